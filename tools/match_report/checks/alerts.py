"""Turns each of the robot's errors and warnings that no check has explained into a finding."""

import re

from tools.match_report.finding import Finding, Severity, times
from tools.match_report.played import Played
from tools.match_report.topics import Alert

# An alert that a check measures better, with the whole match to go on, and that check's kinds.
MEASURED = (
    (r"Turret was \S+ deg \S+ of (zero|its count)", ("turret_zero", "mount")),
    (r"Turret slipped, and was zeroed", ("turret_slip",)),
    (r"Turret slipped \d", ("turret_slip", "knock")),
    (r"Camera .* (is knocked|of its stated yaw|is not as)", ("knock", "mount", "turret_slip")),
    (r"Camera .* is not as .* latency=", ("unreported_latency",)),
    (r"Launcher needs other volts", ("launcher_kv",)),
    (r"Wheels roll", ("wheel_radius",)),
    (r"Pigeon reads", ("pigeon_tilt",)),
    (r"Drivetrain takes", ("drive_lag",)),
    (r"Battery is weak|Brownout", ("battery",)),
    (r"Loop overrun", ("loop",)),
)
USUAL_IN_PRACTICE = re.compile(r"No valid game data|Alliance is unknown|Driving at 1 m/s")
PARTS = (
    (r"(Camera .+?) (?:is|has|points|rebooted|sends|needs)\b", ""),
    (r"Gyro|Pigeon", "Pigeon"),
    (r"Off the CAN bus|Drivetrain|Wheels", "Drivetrain"),
    (r"Brownout|Battery", "Battery"),
    (r"The pose|The heading|Vision|/vision", "Pose"),
    (r".*gamepad", "Gamepad"),
    (r"Code error|Robot code", "Code"),
    (r".*calibration", "Calibration"),
    (r"(?i).*\bautos?\b|Path", "Auto"),
    (r"(Turret|Launcher|Hood|Feeder|Gimbal|Log|Loop|Pit check)\b", ""),
    (r"([A-Z]\w*(?: \w+)?) (?:motor|follower|is jammed|is stopped|has no zero|keeps|slipped)", ""),
)
SETTLING = 0.5  # seconds into the match, by which the alerts of a waiting robot have cleared
TO_WEIGH = 15.0  # seconds of log after an alert, with which a check can overrule it
MOST = 30


def the_rest(played: Played, found: list[Finding]) -> list[Finding]:
    kinds = {finding.kind for finding in found}
    groups: dict[str, list[Alert]] = {}
    for alert in played.alerts:
        checks = {kind for form, those in MEASURED if re.match(form, alert.text) for kind in those}
        weighed = checks and played.learns and max(alert.span.start, 0) < played.end - TO_WEIGH
        usual = not played.on_field and USUAL_IN_PRACTICE.match(alert.text)
        stale = alert.span.end < min(SETTLING, played.end)
        if alert.level != "info" and not (checks & kinds or weighed or usual or stale):
            groups.setdefault(re.sub(r"(?<!\S)[-+]?\d[\d.]*", "", alert.text), []).append(alert)
    return [_finding(played, group) for group in list(groups.values())[:MOST]]


def part_named(text: str) -> str:
    for form, part in PARTS:
        if named := re.match(form, text):
            return part or named[1]
    return "Robot"


def _finding(played: Played, alerts: list[Alert]) -> Finding:
    last, starts = alerts[-1], [max(alert.span.start, 0.0) for alert in alerts]
    seconds = sum(alert.span.end - start for alert, start in zip(alerts, starts, strict=True))
    lasted = last.span.end >= played.end
    return Finding(
        starts[0],
        part_named(last.text),
        "alert",
        Severity.MEND if last.level == "error" else Severity.CHECK,
        last.text.rstrip("."),
        f"The robot showed this {last.level} {times(starts)}, for {seconds:.0f} s in all"
        + (", and until the end." if lasted else "."),
        "docs/troubleshooting.md says what to do about each alert.",
        None if lasted else last.span.end,
        tuple(alert.span for alert in alerts),
    )
