from tests.gimbal.test_page import page  # noqa: F401
from tests.logs.teams import write_log
from tests.report.logs import HOSTILE, entries_of, hostile_entries

SECTIONS = ["findings", "field", "gate", "timeline", "cameras", "battery", "loop", "learned"]


def test_the_page_at_a_laptops_width(page, report, faulty_log, tmp_path):  # noqa: F811
    entries = entries_of(faulty_log)
    hostile = {key: each for key, each in hostile_entries().items() if "BlockedBy" not in key[0]}
    blocked = ("NT:/Shooter/BlockedBy", "string")
    hostile[blocked] = [(t, why and HOSTILE.encode()) for t, why in entries[blocked]]
    data = report(write_log(tmp_path / "a&b.wpilog", entries | hostile))
    fetched, errors = [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(report.page.as_uri())

    assert fetched == [report.page.as_uri()] and errors == []
    assert page.title() == "Match report: a&b.wpilog"
    assert page.locator("script, img, [onerror], [onclick]").count() == 0
    for place in ("#findings", "#gate", "#alerts"):
        assert HOSTILE in page.inner_text(place)

    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    tops = [page.locator(f"#{name}").bounding_box()["y"] for name in SECTIONS]
    assert tops == sorted(tops) and page.locator("#finding-1").bounding_box()["y"] < 200
    parts = page.locator("#findings .part").all_inner_texts()
    assert parts == [each["part"] for each in data["findings"]]
    assert page.locator("#field .shot").count() == data["shots"] > 10
    assert page.locator("#cameras tr").count() == 5
    for chart in ("#battery", "#loop"):
        assert page.locator(f"{chart} .line").first.bounding_box()["width"] > 900
    wheels = page.locator("#learned tr", has_text="Wheel radius")
    assert wheels.locator(".large").inner_text().startswith("+0.1")

    pin = page.locator("#field a").last
    target = pin.get_attribute("href")
    pin.locator("circle").click()
    assert -1 <= page.locator(target).bounding_box()["y"] < 400
