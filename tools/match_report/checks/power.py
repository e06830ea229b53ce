"""A weak battery, a loss of power, and a loop that ran late."""

from collections.abc import Iterator

import numpy as np

from subsystems.battery_share import FLAT, WEAK
from tools.match_report.finding import Finding, Severity, times
from tools.match_report.played import Played
from tools.match_report.topics import Alert


def check(played: Played) -> list[Finding]:
    return [*_battery(played), *_cut(played), *_loop(played)]


def _raised(played: Played, start: str) -> list[Alert]:
    return [alert for alert in played.alerts if alert.text.startswith(start)]


def _onsets(alerts: list[Alert]) -> list[float]:
    """An alert whose number changes is still the same one."""
    ends = {alert.span.end for alert in alerts}
    return [max(alert.span.start, 0.0) for alert in alerts if alert.span.start not in ends]


def _battery(played: Played) -> Iterator[Finding]:
    brownouts = _onsets(_raised(played, "Brownout"))
    milliohms, evidence = played.learned("/Battery/Milliohms"), []
    if resting := played.numbers("/Battery/RestingVolts"):
        at_first = float(resting.typical(played.topics.start, min(played.end, 1.0)))
        if at_first < FLAT:
            evidence.append(f"It began the match at only {at_first:.1f} V.")
    if milliohms is not None and milliohms > WEAK * 1000:
        evidence.append(
            f"Its resistance with the wiring was {milliohms:.0f} milliohms; a sound one is under "
            f"{WEAK * 1000:.0f}."
        )
    if brownouts:
        evidence.append(f"The robot browned out {times(brownouts)}.")
    if not evidence:
        return
    if volts := played.numbers("/Battery/Volts"):
        evidence.append(f"The lowest reading was {np.min(volts.values):.1f} V.")
    yield Finding(
        min(brownouts, default=0.0),
        "Battery",
        "battery",
        Severity.MEND if brownouts else Severity.CHECK,
        "The battery caused a brownout" if brownouts else "The battery is weak",
        " ".join(evidence),
        "Change it, and tighten its terminals and the main breaker's."
        + " If a fresh one does the same, lower the current limits." * bool(brownouts),
    )


def _cut(played: Played) -> Iterator[Finding]:
    """Away from a field, a log that was closed in good order is only someone stopping the code."""
    if played.ends_enabled and (played.on_field or played.topics.log.cut_short):
        volts = played.numbers("/Battery/Volts")
        yield Finding(
            played.end,
            "Power",
            "cut_short",
            Severity.MEND,
            f"The log is cut short at {played.end:.0f} s, with the robot still enabled",
            "The roboRIO lost power, or the program or its log stopped."
            + (f" The battery last read {volts.values[-1]:.1f} V." if volts else ""),
            "Tug the battery's leads, the main breaker's and the roboRIO's, and check the USB "
            "stick. A later log may hold the rest of the match.",
        )


def _loop(played: Played) -> Iterator[Finding]:
    overruns = _raised(played, "Loop overrun")
    gaps = played.numbers("/Loop/WorstGapMs").over(played.times)[played.enabled]
    if (onsets := _onsets(overruns)) and len(gaps):
        period = played.setup.period or 0.02
        if (worst := float(gaps.max())) > 1500 * period:
            yield Finding(
                onsets[0],
                "Loop",
                "loop",
                Severity.CHECK,
                "The loop overran",
                f"It ran late {times(onsets)}, with up to {worst:.0f} ms between loops that should "
                f"be {period * 1000:.0f} ms apart.",
                "Find the slow stage under Loop time. Reboot the roboRIO, or lengthen `period`.",
                overruns[-1].span.end,
                tuple(alert.span for alert in overruns),
            )
