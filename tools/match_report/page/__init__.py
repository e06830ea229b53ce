"""The report as one page. It has no script and fetches nothing, so it opens anywhere."""

from pathlib import Path

from tools.match_report.finding import Finding
from tools.match_report.page import field, sections
from tools.match_report.page.markup import Markup, prose, tag
from tools.match_report.played import Played

STYLE = Path(__file__).with_name("style.css")
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
UNSEEN = (
    "A log cannot show where balls landed. So it says nothing of an error in exit speed, in the "
    "hood's zero or the ball's line out of the barrel, or of drag, lift and scatter. If shots "
    "missed and nothing above explains it, run the calibration routine."
)


def render(played: Played, findings: list[Finding], notes: list[str]) -> str:
    title = f"Match report: {played.name}"
    head = tag(
        "head",
        Markup('<meta charset="utf-8">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup('<link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", Markup(STYLE.read_text(encoding="utf-8"))),
    )
    body = tag(
        "body",
        tag("h1", title),
        tag("p", summary(played), class_="quiet"),
        *(tag("p", note, class_="notice") for note in notes),
        _section("findings", "Findings", _findings(findings), tag("p", UNSEEN, class_="quiet")),
        tag(
            "div",
            _section("field", "Path and shots", *field.draw(played, findings)),
            _section("gate", "Why the gate was shut", *sections.gate(played)),
            class_="pair",
        ),
        _section("timeline", "Timeline", *sections.shooting(played, findings)),
        _section("cameras", "Cameras", *sections.cameras(played)),
        _section("battery", "Battery and currents", *sections.battery(played)),
        _section("loop", "Loop time", *sections.loop(played)),
        _section("learned", "Learned against typed", *sections.learned(played)),
        _section("alerts", "Alerts", *sections.alerts(played)),
    )
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def summary(played: Played) -> str:
    red = played.numbers("/FMSInfo/IsRedAlliance")
    auto = played.topics.texts("/SmartDashboard/Auto/active")
    facts = [
        red and ("Red" if red.at(played.end / 2) else "Blue") + " alliance",
        f"{played.end:.0f} s " + ("on a field" if played.on_field else "of practice"),
        auto and auto.at(0.0) and f"auto {auto.at(0.0)}",
        played.shots is not None and f"about {len(played.shots)} shots",
    ]
    return ", ".join(str(fact) for fact in facts if fact)


def _section(name: str, title: str, *content: Markup) -> Markup:
    return tag("section", tag("h2", title), *content, id=name)


def _findings(findings: list[Finding]) -> Markup:
    if not findings:
        return tag("p", "Nothing to mend: the log shows no fault.", class_="sound")
    return tag("ol", *(_finding(n, each) for n, each in enumerate(findings, 1)))


def _finding(number: int, finding: Finding) -> Markup:
    return tag(
        "li",
        tag("span", number, class_="number"),
        tag(
            "div",
            tag("b", finding.part, class_="part"),
            tag("div", f"{finding.severity.label}, {finding.when}", class_="quiet"),
        ),
        tag("div", tag("h3", finding.title), tag("div", finding.evidence)),
        tag("div", *prose(finding.mend), class_="advice"),
        class_=finding.severity.name.lower(),
        id=f"finding-{number}",
    )
