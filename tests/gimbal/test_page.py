"""The robot's gimbal code and `tagshot coprocessor` as separate processes, and a real browser."""

import contextlib
import re
import shutil
import socket
import sys

import pytest

from tests.gimbal.helpers import free_port, wait_until
from tests.gimbal.live import call, start_coprocessor, start_robot
from tests.gimbal.test_detect import picture

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
CAMERA = ("--camera", "sim", "--size", "960x600")


@pytest.fixture
def started():
    with contextlib.ExitStack() as stack:
        yield lambda child: stack.enter_context(contextlib.closing(child))


@pytest.fixture
def page():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (chromium := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not on the PATH")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=90_000)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        # A 1366 x 768 laptop, less the Driver Station's window.
        yield browser.new_page(viewport={"width": 1366, "height": 500})
        browser.close()


def test_a_scan_and_tracking_from_the_page(page, started, tmp_path):
    from playwright.sync_api import expect

    port, errors, fetched = free_port(), [], []
    robot, coprocessor = (
        started(start_robot(port, tmp_path)),
        started(start_coprocessor(port, *CAMERA)),
    )
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(coprocessor.ready, wait_until="domcontentloaded")
    activity, banner = page.locator("#activity-text"), page.locator("#banner")
    expect(page.locator("#camera-status")).to_contain_text("fps")
    expect(page.locator("#imu")).to_contain_text("yaw")
    expect(page.locator("#stream")).to_have_js_property("naturalWidth", 640)

    page.click("#scan")
    wait_until(lambda: 0 < page.locator("#progress").evaluate("bar => bar.value") < 1)
    expect(activity).to_contain_text("Tags mapped")
    mark = page.locator('#radar [data-tag="26"] rect')
    expect(mark).to_have_css("fill", "rgb(242, 204, 61)")  # yellow: known, but out of view

    page.click('#tag-rows [data-tag="26"]')
    page.click("#track")
    expect(activity).to_contain_text("Tracking tag 26")
    expect(mark).to_have_css("fill", "rgb(63, 220, 90)")

    def turned(element):
        transform = page.get_attribute(element, "transform")
        return float(re.fullmatch(r"rotate\((.*)\)", transform)[1])

    robot.tell("-0.8")
    wait_until(lambda: 45 < turned("#robot") < 180)  # clockwise, from north toward east
    robot.tell("0")
    wait_until(lambda: 315 < turned("#camera") < 335)  # the camera stays on the tag
    assert call(coprocessor.ready + "api/state")[1]["robot"]["pan_deg"] < -70

    page.fill("#north-tag", "26")
    page.click("#calibrate-north")
    expect(activity).to_contain_text("North is tag 26")
    assert not 3 < turned("#camera") < 357
    page.fill("#pan", "40")
    expect(activity).to_contain_text("At pan 40.0")

    overflow = "n => Math.max(n.scrollWidth - n.clientWidth, n.scrollHeight - n.clientHeight)"
    assert all(part.evaluate(overflow) <= 0 for part in page.locator("html, section").all())

    robot.tell("disable")
    expect(banner).to_contain_text("The robot is disabled")
    expect(page.locator("#scan")).to_be_disabled()
    robot.tell("unplug")
    expect(banner).to_contain_text("cannot open")
    robot.close()
    expect(banner).to_contain_text("Stale: no data from the robot")
    coprocessor.close()
    expect(banner).to_contain_text("Stale: the coprocessor does not answer")
    assert not errors and all(url.startswith(coprocessor.ready) for url in fetched)


def test_with_no_robot_the_page_shows_the_tags_in_a_picture_file(page, started, tmp_path):
    from playwright.sync_api import expect

    picture().save(tmp_path / "tag.png")
    coprocessor = started(start_coprocessor(free_port(), "--camera", tmp_path / "tag.png"))
    page.goto(coprocessor.ready, wait_until="domcontentloaded")
    expect(page.locator("#tag-rows")).to_contain_text("18.0")
    expect(page.locator("#banner")).to_contain_text("No robot")


def test_one_command_starts_the_whole_simulated_robot_and_stops_it(started):
    port = free_port()
    coprocessor = started(start_coprocessor(port, *CAMERA, "--with-robot", "--nogui"))
    address = coprocessor.ready
    wait_until(lambda: call(address + "api/move", {"pan": 150, "tilt": 0})[0] == 200, timeout=120)
    wait_until(lambda: call(address + "api/state")[1]["robot"]["pan_deg"] > 149, timeout=60)
    wait_until(lambda: call(address + "api/state")[1]["camera"]["fresh"], timeout=60)
    coprocessor.close()
    if sys.platform != "win32":  # there, terminate() gives it no chance to tidy up
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port)).close()


def test_the_coprocessor_outlives_a_robot_restart_and_repeats_no_command(started, tmp_path):
    port = free_port()
    address = started(start_coprocessor(port, "--camera", "sim", "--size", "640x400")).ready

    def robot_state():
        state = call(address + "api/state")[1]
        return state["link"]["fresh"] and state["robot"]["connected"] and state["robot"]

    def robot_sees_tags():
        return (state := robot_state()) and any(tag["in_view"] for tag in state["tags"])

    for _ in range(2):
        robot = started(start_robot(port, tmp_path))
        activity = wait_until(robot_state, timeout=90)["activity"]
        assert activity["status"] == "idle" and "first move" in activity["message"]
        assert call(address + "api/track", {"tag": 26}) == (200, {"ok": True})
        wait_until(robot_sees_tags, timeout=90)
        robot.tell("disable")
        wait_until(
            lambda: call(address + "api/scan", {}) == (409, {"error": "the robot is disabled"})
        )
        robot.close()
        wait_until(lambda: not call(address + "api/state")[1]["link"]["fresh"])
        assert call(address + "api/scan", {})[0] == 503
