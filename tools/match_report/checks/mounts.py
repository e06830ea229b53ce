"""Cameras that are crooked or were knocked, and a turret that is off its zero or has slipped."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tools.match_report.finding import Finding, Severity, side
from tools.match_report.pictures import Pictures
from tools.match_report.played import Played
from tools.match_report.pointing import JUMP, Level, pointing

# Degrees and metres. A careful build is within a fifth of these, as one sigma.
CROOKED, MISPLACED = 1.5, 0.025
FAR_OFF = 4.0  # degrees, beyond which a fault is among the worst
LOOSE = 0.7  # degrees of free play in a turret
RECALIBRATE = "run `tagshot calibrate`"


def check(played: Played) -> list[Finding]:
    found, pointed = list(_slips_by_encoder(played)), pointing(played)
    for camera in played.cameras:
        if camera.mount and camera.name in pointed and (levels := pointed[camera.name].levels):
            on_turret = camera.mount.on_turret
            found += _from_the_start(played, camera, levels[0], on_turret)
            found += [_jump(played, camera, a, b, on_turret) for a, b in pairwise(levels)]
    play = max((each.backlash or 0.0 for each in pointed.values()), default=0.0)
    if play > LOOSE:
        found.append(
            Finding(
                0.0,
                "Turret",
                "backlash",
                Severity.MEND if play > 2.5 else Severity.CHECK,
                f"The turret has {play:.1f} deg of backlash",
                "Its camera shows it trailing its motor by half of that, whichever way it turns.",
                "Tighten its belt or chain, and look for a worn gear or a loose hub.",
            )
        )
    return found


def _slips_by_encoder(played: Played) -> Iterator[Finding]:
    """The robot corrects these at once, so the tags show no jump."""
    for alert in played.alerts:
        if alert.text.startswith("Turret slipped, and was zeroed"):
            at = max(alert.span.start, 0.0)
            yield Finding(
                at,
                "Turret",
                "turret_slip",
                Severity.MEND,
                "The turret slipped",
                f"At {at:.0f} s its encoder and its motor's count parted, and it was zeroed again.",
                "Check its belt's tension and its gears.",
            )


def _turret_share(played: Played, level: Level) -> tuple[float, float]:
    """The degrees that the robot put down to the turret by that level's end, and their sigma."""
    start, end = level.span
    last_part = max(start, end - 6), max(start, end - 1)
    offset, sigma = (
        played.numbers(f"/Vision/Learned/TurretOffset{name}Deg") for name in ("", "Sigma")
    )
    if not (offset and sigma):  # release 0.1 learned neither
        return level.yaw / 2, math.inf
    return float(offset.typical(*last_part)), float(sigma.typical(*last_part))


def _from_the_start(
    played: Played, camera: Pictures, level: Level, on_turret: bool
) -> Iterator[Finding]:
    angles, mount = {"yaw": level.yaw, "pitch": level.pitch}, camera.mount
    if on_turret:
        share, sigma = _turret_share(played, level)
        total, share = level.yaw - played.setup.turret_shift, share - played.setup.turret_shift
        angles["yaw"] = total - share
        # A turret that is off its zero is the likelier, so it is named unless it has been cleared.
        cleared = abs(share) < 0.3 * abs(total) and sigma < 0.3 * abs(total)
        if max(abs(total), abs(share) - sigma) > CROOKED and not cleared:
            is_sure = abs(share) > 3 * sigma
            both = is_sure and abs(total - share) > CROOKED + 2 * sigma
            yield _turret_zero(played, camera, share if both else total, share, is_sure)
            angles["yaw"] *= both
        elif cleared:
            angles["yaw"] = total
    place: dict[str, float] = {}
    learned = played.numbers(f"/Vision/Learned/{camera.name}", 8)
    if learned and mount:
        row = learned.typical(*np.linspace(*level.span, 5)[2:4])
        angles["roll"] = row[3] - math.degrees(mount.roll)
        place = {axis: row[i] - getattr(mount, axis) for i, axis in enumerate("xyz")}
    angles = {name: error for name, error in angles.items() if abs(error) > CROOKED}
    place = {name: error for name, error in place.items() if abs(error) > MISPLACED}
    if not (mount and (angles or place)):
        return
    errors = [f"{error:+.1f} deg in {name}" for name, error in angles.items()]
    errors += [f"{error * 100:+.1f} cm in {name}" for name, error in place.items()]
    edits = [f"{k}=radians({math.degrees(getattr(mount, k)) + e:.1f})" for k, e in angles.items()]
    edits += [f"{name}={getattr(mount, name) + error:.3f}" for name, error in place.items()]
    yield Finding(
        0.0,
        f"Camera {camera.name}",
        "mount",
        Severity.CHECK if max(map(abs, [0, *angles.values()])) > FAR_OFF else Severity.NOTE,
        f"Camera {camera.name} is not mounted as stated",
        f"The tags show it out by {', '.join(errors)}.",
        f"Straighten it, or {RECALIBRATE}, or type {', '.join(edits)} in constants.py.",
    )


def _turret_zero(
    played: Played, camera: Pictures, angle: float, corrected: float, is_sure: bool
) -> Finding:
    mend = {
        "": "Check how it is zeroed.",
        "KnownStart": "Line it up with its mark before switching on.",
    }.get(played.setup.turret_zero, f"Measure its sensor's zero again, or {RECALIBRATE}.")
    return Finding(
        0.0,
        "Turret",
        "turret_zero",
        Severity.MEND if abs(angle) > FAR_OFF else Severity.CHECK,
        f"The turret was {abs(angle):.1f} deg {side(angle)} of its zero from power-on",
        "The tags were that far from where its sensor's angle put them."
        + f" The aim was corrected by {abs(corrected):.1f} deg."
        * bool(played.numbers("/Vision/Learned/TurretOffsetDeg")),
        mend + f" If that was right, {camera.name} is askew on it instead." * (not is_sure),
    )


def _jump(
    played: Played, camera: Pictures, before: Level, after: Level, on_turret: bool
) -> Finding:
    yaw, pitch = after.yaw - before.yaw, after.pitch - before.pitch
    last, first = before.span.end, after.span.start
    when = f"At {first:.0f} s" if first - last < 1.5 else f"Between {last:.0f} and {first:.0f} s"
    if on_turret and abs(pitch) < JUMP / 2:  # a turret cannot slip up or down
        (earlier, _), (later, sigma) = (_turret_share(played, each) for each in (before, after))
        if (later - earlier) / yaw > 0.35 or sigma > 0.35 * abs(yaw):
            doubt = f" If those are sound, {camera.name} was knocked instead."
            return Finding(
                first,
                "Turret",
                "turret_slip",
                Severity.MEND,
                f"The turret slipped {abs(yaw):.1f} deg {side(yaw)}",
                f"{when} the tags jumped that far in its view, and its motor's count did not.",
                "Check its belt's tension and its gears, and line it up again."
                + doubt * (abs(yaw) < 4 * sigma),
            )
    turns = [(yaw, side(yaw)), (pitch, "down" if pitch > 0 else "up")]
    size = " and ".join(f"{abs(by):.1f} deg {way}" for by, way in turns if abs(by) > JUMP / 2)
    return Finding(
        first,
        f"Camera {camera.name}",
        "knock",
        Severity.MEND,
        f"Camera {camera.name} was knocked {size}",
        f"{when} the tags jumped that far in its view, and stayed there.",
        "Straighten and tighten its mount, and guard it from hits.",
    )
