"""Each value that the robot learned, beside the one that was typed and any that was calibrated."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lib.camera import Camera
from tools.match_report import measures
from tools.match_report.checks import cameras, drive, field, mounts, shooter
from tools.match_report.played import Played

Values = Sequence[float] | np.ndarray | float | None


class Comparison(NamedTuple):
    what: str
    typed: str
    calibrated: str  # empty if no calibration changes it
    learned: str
    difference: str  # from the calibrated value if there is one, and otherwise from the typed
    is_large: bool


def comparisons(played: Played) -> list[Comparison]:
    rows = []
    for what, digits, limit, typed, stated, learned in _values(played):
        if learned is not None and stated is not None:
            error = np.atleast_1d(learned) - np.atleast_1d(stated)
            first, second, third = (_show(each, digits) for each in (typed, stated, learned))
            shown = first, second * (second != first), third
            is_large = bool(abs(error).max() > limit)
            rows.append(Comparison(what, *shown, _show(error, digits, "+"), is_large))
    return rows


def _show(values: Values, digits: int, sign: str = "") -> str:
    each = () if values is None else np.atleast_1d(values).round(digits) + 0.0
    return ", ".join(f"{value:{sign}.{digits}f}" for value in each)


def _values(played: Played) -> Iterator[tuple[str, int, float, Values, Values, Values]]:
    """Its name, its digits, the error that is large, and it as typed, as stated and as learned."""
    setup, learned = played.setup, played.learned
    scale, inches = learned("/Vision/Filter/WheelScale"), (setup.wheel_radius or 0) / drive.INCH
    if scale is not None:
        what, unit = ("Wheel radius (in)", inches) if inches else ("Wheel radius, over typed", 1.0)
        yield what, 3, drive.WRONG_RADIUS * unit, unit, unit * setup.wheel_scale, unit * scale
    if kv := setup.launcher_kv:
        true_kv = learned("/Mechanisms/Launcher/LearnedKv")
        yield "Launcher kv (V/rps)", 4, shooter.WRONG_KV * kv, kv, kv, true_kv
    if delay := measures.feed_delay(played):
        limit = shooter.WRONG_DELAY if delay.rules_out_stated else math.inf
        yield "Feed delay (s)", 2, limit, setup.typed_feed_delay, setup.feed_delay, delay.seconds
    if (offset := learned("/Vision/Learned/TurretOffsetDeg")) is not None:
        stated = setup.ran_with_turret_zero + setup.turret_shift
        yield "Turret zero (deg)", 1, mounts.CROOKED, 0, stated, setup.ran_with_turret_zero + offset
    yield "Pigeon's tilt (deg)", 1, drive.CROOKED, 0, 0, learned("/Drive/LevelErrorDeg")
    for alliance in ("Blue", "Red"):
        offset = learned(f"/Vision/Learned/{alliance}HubOffset", 2)
        yield f"{alliance} hub's offset x, y (m)", 3, field.HUB_MOVED, (0, 0), (0, 0), offset
    for name, mount in setup.mounts.items():
        if (row := learned(f"/Vision/Learned/{name}", 8)) is None:
            continue
        typed, stated_row = _row(setup.typed_mounts.get(name, mount)), _row(mount)
        for what, digits, limit, part in (
            ("x, y, z (m)", 3, mounts.MISPLACED, slice(0, 3)),
            ("roll, pitch, yaw (deg)", 1, mounts.CROOKED, slice(3, 6)),
            ("added latency (s)", 3, cameras.UNREPORTED, slice(6, 7)),
            ("focal length's scale", 3, cameras.WRONG_FOCAL, slice(7, 8)),
        ):
            yield f"{name} {what}", digits, limit, typed[part], stated_row[part], row[part]


def _row(mount: Camera) -> list[float]:
    angles = map(math.degrees, (mount.roll, mount.pitch, mount.yaw))
    return [mount.x, mount.y, mount.z, *angles, mount.latency, 1.0]
