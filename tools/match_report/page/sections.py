"""The page's tables and charts. Each function gives the content of one section."""

import numpy as np

from lib.localization.frames import Reason
from tools.match_report.comparison import comparisons
from tools.match_report.finding import Finding
from tools.match_report.page.charts import BLUE, BY_SEVERITY, GREEN, GREY, ORANGE, RED, bars, lines
from tools.match_report.page.markup import Markup, absent, legend, table, tag
from tools.match_report.pictures import Pictures
from tools.match_report.played import STEP, Played
from tools.match_report.series import Series, Span, spans

MOST_ROWS = 12
STAGES = ("Total", "Read", "Pose", "Commands", "Publish")
USED = (Reason.ACCEPTED.value, Reason.TWIN_USED.value)
NO_VERDICT = ("", Reason.NO_TAGS.value, Reason.SKIPPED.value)
PLAINLY = {Reason.OUTLIER.value: "too far from the pose"}


def gate(played: Played) -> list[Markup]:
    seconds = played.gate_seconds()
    total = sum(seconds.values())
    if not total:
        return [tag("p", "It was never asked to shoot.", class_="quiet")]
    rows = []
    for reason, spent in list(seconds.items())[:MOST_ROWS]:
        style = f"width:{spent / total:.0%};background:{ORANGE if reason else GREEN}"
        bar = tag("div", tag("div", style=style), class_="share")
        rows.append((reason or "Open", f"{spent:.1f} s", f"{spent / total:.0%}", bar))
    asked = "the shooter was on" if played.shots is None else "it was asked to shoot"
    return [
        tag("p", f"Of the {total:.0f} s for which {asked}.", class_="quiet"),
        table(("Gate", "Time", "Share", ""), rows),
    ]


def shooting(played: Played, findings: list[Finding]) -> list[Markup]:
    rows = [
        (
            reason or "Gate open",
            [
                (
                    played.spans(played.firing & (played.blocked_by == reason)),
                    ORANGE if reason else GREEN,
                )
            ],
        )
        for reason in list(played.gate_seconds())[:MOST_ROWS]
    ]
    rows += [
        (
            f"Finding {number}: {each.part}",
            [
                (
                    list(each.spells) or [Span(each.t, each.until or each.t)],
                    BY_SEVERITY[each.severity],
                )
            ],
        )
        for number, each in enumerate(findings, 1)
        if each.t > 0 or each.until
    ]
    speeds = {
        "Launcher's target": played.numbers("/Shooter/TargetRps"),
        "Launcher's speed": played.numbers("/Shooter/Rps"),
    }
    return [bars(played.end, rows), lines(played.end, "rps", speeds)]


def cameras(played: Played) -> list[Markup]:
    if not played.cameras:
        return absent("any camera's pictures")
    header = (
        "Camera",
        "Pictures",
        "Rate",
        "Latency",
        "Seeing tags",
        "Used",
        "Most often refused as",
    )
    rows, strips = [], []
    for camera in played.cameras:
        seeing = _covering(camera.times[camera.counts > 0], played.end)
        rows.append(_camera_row(played, camera, seeing))
        sending = _covering(camera.times, played.end)
        strips.append((camera.name, [(sending, "#dfe3ea"), (seeing, BLUE)]))
    strips.append(("Pose trusted", [(played.spans(played.trusted), GREEN)]))
    return [
        table(header, rows),
        legend((("Seeing tags", BLUE), ("Sending, with no tag", "#dfe3ea"))),
        bars(played.end, strips),
    ]


def _covering(moments: np.ndarray, end: float) -> list[Span]:
    """Pictures less than half a second apart make one stretch."""
    moments = moments[moments >= 0]
    return spans(moments, np.diff(np.append(moments, end)) < 0.5, end)


def _camera_row(played: Played, camera: Pictures, seeing: list[Span]) -> tuple[str, ...]:
    reasons = played.topics.texts(f"/SmartDashboard/{camera.name}_rejectReason")
    verdicts = reasons.over(camera.times[(camera.counts > 0) & (camera.times > 0)] + 0.1, "")
    # A verdict is published a little after its picture, so it can be that of an empty one.
    verdicts = verdicts[~np.isin(verdicts, NO_VERDICT)]
    used = np.isin(verdicts, USED)
    names, counts = np.unique(verdicts[~used], return_counts=True)
    refusal = ""
    if len(names) and (share := counts.max() / len(used)) >= 0.005:
        name = str(names[counts.argmax()])
        refusal = f"{PLAINLY.get(name, name)} ({share:.0%})"
    return (
        camera.name,
        str((camera.times >= 0).sum()),
        f"{camera.fps:.0f} fps" if camera.fps else "",
        f"{camera.latency * 1000:.0f} ms" if camera.latency else "",
        f"{sum(span.seconds for span in seeing) / played.end:.0%} of the time",
        f"{used.mean():.0%}" if len(used) else "",
        refusal,
    )


def battery(played: Played) -> list[Markup]:
    volts, amps = played.numbers("/Battery/Volts"), {"Drive": played.numbers("/Battery/DriveAmps")}
    for name in played.topics.names_under("/Mechanisms")[:MOST_ROWS]:
        series = played.numbers(f"/Mechanisms/{name}/Amps")
        amps[name] = Series(series.times, abs(series.values))
    amps = {name: series for name, series in amps.items() if series}
    if not (volts or amps):
        return absent("the battery's volts or the motors' currents")
    resting = played.numbers("/Battery/RestingVolts")
    currents = table(
        ("Current", *amps),
        [
            ("Mean", *(f"{each.at(played.times).mean():.0f} A" for each in amps.values())),
            ("Most", *(f"{each.values.max():.0f} A" for each in amps.values())),
        ],
    )
    drive = {"Drive, from the battery": amps.pop("Drive", Series())}
    return [
        lines(played.end, "V", {"Battery": volts, "With no load": resting}, 13, bottom=6),
        lines(played.end, "A", drive),
        lines(played.end, "A", amps),
        currents,
        tag("p", "For a mechanism, this is the stator current of its first motor.", class_="quiet"),
    ]


def loop(played: Played) -> list[Markup]:
    stages = {name: played.numbers(f"/Loop/{name}Ms") for name in STAGES}
    gaps = played.numbers("/Loop/WorstGapMs")
    if not stages["Total"]:
        return absent("the loop's times")
    total = stages["Total"].at(played.times)
    text = f"A loop took {total.mean():.1f} ms on average, and {total.max():.1f} ms over the "
    text += f"worst second. Its period is {(played.setup.period or STEP) * 1000:.0f} ms."
    return [
        tag("p", text),
        lines(played.end, "ms", stages),
        lines(played.end, "ms", {"Longest gap between two loops, each second": gaps}, 30),
    ]


def learned(played: Played) -> list[Markup]:
    rows = [
        (*cells, tag("b", difference, class_="large") if is_large else difference)
        for *cells, difference, is_large in comparisons(played)
    ]
    if not rows:
        return absent("what the robot learned")
    header: tuple[str, ...] = ("Value", "Typed", "Calibrated", "Learned", "Difference")
    if not any(row[2] for row in rows):
        header, *rows = (row[:2] + row[3:] for row in (header, *rows))
    note = "Learned values are from the last third of the match, so they include any slip or knock."
    return [table(header, rows), tag("p", note, class_="quiet")]


def alerts(played: Played) -> list[Markup]:
    colours = {"error": RED, "warning": ORANGE, "info": GREY}
    rows = [
        (
            f"{alert.span.start:.1f} to {alert.span.end:.1f} s",
            tag("b", alert.level.capitalize(), style=f"color:{colours[alert.level]}"),
            alert.text,
        )
        for alert in played.alerts
    ]
    return [table(("When", "Level", "Text"), rows) if rows else tag("p", "There were none.")]
