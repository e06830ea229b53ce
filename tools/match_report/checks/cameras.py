"""Cameras that were covered, late or slow, or whose lens is not as calibrated."""

from collections.abc import Callable, Iterator

import numpy as np

from tools.match_report.finding import Finding, Severity, times
from tools.match_report.measures import Blind, blind_spells
from tools.match_report.pictures import Pictures
from tools.match_report.played import Played
from tools.match_report.series import Span

UNREPORTED, SLOW = 0.012, 0.056  # seconds. The network adds up to 6 ms to each
FEW_FRAMES = 27.0  # a second
WRONG_FOCAL, ENOUGH_TAGS = 0.01, 300
# Seconds of facing tags in vain. Something passes in front of any lens for half a second.
COVERED, ALL_COVERED = 2.0, 0.8
# Among other robots, which hide tags, it must also have moved this many metres meanwhile.
PAST_A_ROBOT = 2.5
MOST_SPELLS = 3  # for one camera, beyond which they are reported together


def check(played: Played) -> list[Finding]:
    return [*_covers(played), *_timing(played), *_lenses(played)]


def _covers(played: Played) -> Iterator[Finding]:
    spells = {camera.name: blind_spells(played, camera) for camera in played.cameras}
    seen = np.unique(
        np.concatenate([[0.0, played.end], *(c.times[c.counts > 0] for c in played.cameras)])
    )
    dark = []
    for i in np.flatnonzero(np.diff(seen) > 1.5):
        gap = Span(max(float(seen[i]), 0.0), float(seen[i + 1]))
        vain = [
            sorted(t for spell in each for t in spell.in_vain if gap.start < t < gap.end)
            for each in spells.values()
        ]
        facing = [each for each in vain if Blind.seconds(each) >= ALL_COVERED]
        # With the gate shut for want of tags, one camera that faced them is evidence enough.
        if len(facing) > 1 or (facing and len(spells) > 1 and gap.seconds > 8):
            dark.append(gap)
            yield _all_covered(played, gap)
    crowded = played.numbers("/Vision/UnderDefence").over(played.times).mean() > 0.05
    for name, each in spells.items():
        faults = [alert.span for alert in played.alerts if f"Camera {name} is of" in alert.text]
        own = []
        for spell in each:
            vain_alone = [t for t in spell.in_vain if not any(a <= t <= b for a, b in dark)]
            if (
                Blind.seconds(vain_alone) >= COVERED
                and (spell.travel > PAST_A_ROBOT or not crowded)
                and not any(spell.span.overlaps(fault) for fault in faults)
            ):
                own.append(spell)
        groups = [own] if len(own) > MOST_SPELLS else [[spell] for spell in own]
        yield from (_covered(name, group) for group in groups)


def _all_covered(played: Played, gap: Span) -> Finding:
    return Finding(
        gap.start,
        "Cameras",
        "cover",
        Severity.MEND if gap.seconds > 10 else Severity.CHECK,
        f"No camera saw a tag for {gap.seconds:.0f} s",
        f"From {gap.start:.0f} to {gap.end:.0f} s tags stood in plain view, and the pose rested on "
        "the wheels alone.",
        "Look for covers left on the lenses, a wrong pipeline or exposure, and the cameras' "
        "shared power or switch." if len(played.cameras) > 1 else "Look at its lens.",
        gap.end,
    )


def _covered(name: str, spells: list[Blind]) -> Finding:
    missed = sum(Blind.seconds(spell.in_vain) for spell in spells)
    first, (start, end) = spells[0].in_vain[0], spells[0].span
    when = times([spell.in_vain[0] for spell in spells])
    return Finding(
        first,
        f"Camera {name}",
        "cover",
        Severity.CHECK,
        f"Camera {name} was covered",
        (f"It saw no tag from {start:.0f} to {end:.0f} s" if len(spells) == 1 else f"It went blind {when}")
        + f", although tags stood in its view for {missed:.1f} s of that time.",
        "Look for a ball, a cable or a mechanism that can get in front of it, and clean its lens.",
        spells[-1].span.end,
    )


def added_latency(played: Played, camera: Pictures) -> float | None:
    """The seconds by which its pictures were older than it and the constants said."""
    learned = played.learned(f"/Vision/Learned/{camera.name}", 8)
    if learned is None or camera.mount is None or len(camera.tags) < ENOUGH_TAGS:
        return None
    return float(learned[6]) - camera.mount.latency


def _timing(played: Played) -> Iterator[Finding]:
    def those(
        measure: Callable[[Pictures], float | None], is_bad: Callable[[float], bool], form: str
    ) -> tuple[str, str]:
        """The part, and each camera's figure."""
        values = {camera.name: measure(camera) for camera in played.cameras}
        bad = {name: value for name, value in values.items() if value and is_bad(value)}
        part = f"Camera {next(iter(bad))}" if len(bad) == 1 else "Cameras"
        return part, ", ".join(f"{name} {form.format(value)}" for name, value in bad.items())

    def ms(seconds: float | None) -> float | None:
        return seconds and seconds * 1000

    part, figures = those(
        lambda c: ms(added_latency(played, c)), lambda v: abs(v) > UNREPORTED * 1000, "{:+.0f} ms"
    )
    if figures:
        yield Finding(
            0.0,
            part,
            "unreported_latency",
            Severity.NOTE,
            "Pictures have more latency than is reported, or less",
            f"They fit the robot's motion best with this added to their age: {figures}.",
            "Run `tagshot calibrate`, or add that to each camera's `latency` in constants.py.",
        )
    part, figures = those(lambda c: ms(c.latency), lambda v: v > SLOW * 1000, "{:.0f} ms")
    if figures:
        yield Finding(
            0.0,
            part,
            "latency",
            Severity.NOTE,
            "Pictures arrive late",
            f"Their latency was: {figures}. So a push takes longer to show.",
            "Lower the resolution or the exposure, or raise the detector's downscale.",
        )
    part, figures = those(lambda c: c.fps, lambda v: v < FEW_FRAMES, "{:.0f} fps")
    if figures:
        yield Finding(
            0.0,
            part,
            "fps",
            Severity.NOTE,
            "The frame rate is low",
            f"While tags were in view it was: {figures}.",
            "Lower the resolution or the exposure, and check that the camera is not hot.",
        )


def _lenses(played: Played) -> Iterator[Finding]:
    for camera in played.cameras:
        learned = played.learned(f"/Vision/Learned/{camera.name}", 8)
        error = 0.0 if learned is None else learned[7] - 1
        if abs(error) > WRONG_FOCAL and len(camera.tags) >= ENOUGH_TAGS:
            yield Finding(
                0.0,
                f"Camera {camera.name}",
                "focal",
                Severity.NOTE,
                f"The lens of {camera.name} is not as calibrated",
                f"Its distances to tags fit best with its focal length out by {error:+.1%}.",
                "Calibrate the lens again, at the resolution that it plays with.",
            )
