"""The launcher's volts, the feeder's jams and delay, and a gate that stayed shut."""

import re
from collections.abc import Iterator

from tools.match_report import measures
from tools.match_report.checks import pushes
from tools.match_report.finding import Finding, Severity, times
from tools.match_report.played import Played
from tools.match_report.series import Span

WRONG_KV = 0.025
WRONG_DELAY = 0.04  # seconds. A light feeder looks quick, so a shorter delay needs twice that
JAMMED = re.compile(r"(.*) jammed, and was reversed")
MOST_JAMS = 4  # beyond which they are reported together
SHUT_SHARE, SHUT_SECONDS = 0.5, 10.0  # for one reason, of the time that it was asked to shoot
# How a reason for holding fire begins, the part behind it and what to do. Others are the driver's.
SHUT_BY = (
    ("Launcher", "Launcher", "Check its belt and the battery, then its `kp` and current limit."),
    ("Hood", "Hood", "Check that it moves freely, then its zeroing and its `kp`."),
    ("Turret is turning", "Turret", "Check that it turns freely, then its `kp`."),
    ("Turret angle", "Turret", "Check that its camera can see tags."),
    ("Robot is tilted", "Pigeon", "Unless it was on a bump, run the mount calibration in Tuner X."),
    ("Cannot see", "Cameras", "Check their lenses, pipelines and field map."),
    ("Position is", "Cameras", "Check their lenses, pipelines and field map."),
)


def check(played: Played) -> list[Finding]:
    return [*_launcher(played), *_jams(played), *_delay(played), *_gate(played)]


def _launcher(played: Played) -> Iterator[Finding]:
    kv, typed = played.learned("/Mechanisms/Launcher/LearnedKv"), played.setup.launcher_kv
    if kv is None or typed is None or abs(error := float(kv) / typed - 1) < WRONG_KV:
        return
    yield Finding(
        0.0,
        "Launcher",
        "launcher_kv",
        Severity.MEND if abs(error) > 0.2 else Severity.CHECK,
        f"The launcher needs {abs(error):.0%} {'more' if error > 0 else 'fewer'} volts than typed",
        f"It held its speed with a kv of {kv:.4f}, against {typed:.4f}.",
        (
            "Look for a rubbing belt or a bad bearing. If it spins freely, set"
            if error > 0
            else "Set"
        )
        + f" launcher.motor.kv to {kv:.4f}.",
    )


def _jams(played: Played) -> Iterator[Finding]:
    jams = [(alert, named) for alert in played.alerts if (named := JAMMED.match(alert.text))]
    for group in [jams] if len(jams) > MOST_JAMS else [[jam] for jam in jams]:
        moments = [max(alert.span.start, 0.0) for alert, _ in group]
        yield Finding(
            moments[0],
            "Feeder",
            "jam",
            Severity.MEND if len(jams) > 2 else Severity.CHECK,
            "The feeder jammed" + f" {len(group)} times" * (len(group) > 1),
            f"The {group[0][1][1].lower()} roller stalled {times(moments)}, and was reversed.",
            "Look for a damaged ball, and for where one can wedge.",
            spells=tuple(Span(at, at) for at in moments),
        )


def _delay(played: Played) -> Iterator[Finding]:
    delay, stated = measures.feed_delay(played), played.setup.feed_delay
    if not (delay and stated and delay.rules_out_stated):
        return
    if not -2 * WRONG_DELAY <= delay.seconds - stated <= WRONG_DELAY:
        yield Finding(
            0.0,
            "Feeder",
            "feed_delay",
            Severity.CHECK,
            f"The feed delay is about {delay.seconds:.2f} s, not the {stated:.2f} s stated",
            "Whenever the feeder paused, the balls paused that much later. A shot on the move is "
            "then aimed for the wrong moment.",
            "Run `tagshot calibrate`, or measure shot.feed_delay from a slow-motion video.",
        )


def _gate(played: Played) -> Iterator[Finding]:
    if played.shots is None:  # the log does not say when it was asked to shoot
        return
    seconds = played.gate_seconds()
    asked = sum(seconds.values())
    for reason, shut in seconds.items():
        if reason in pushes.HELD_FIRE and pushes.is_defended(played):
            continue
        for start, part, mend in SHUT_BY:
            if reason.startswith(start) and shut > max(SHUT_SECONDS, SHUT_SHARE * asked):
                yield Finding(
                    played.spans(played.firing & (played.blocked_by == reason))[0].start,
                    part,
                    "gate",
                    Severity.MEND,
                    f"Fire was held for {shut:.0f} of the {asked:.0f} s that it was asked to shoot",
                    f'The gate said "{reason}".',
                    mend,
                )
