"""A ball's flight in a vertical plane, with drag and no lift."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .game import FUEL_DRAG

GRAVITY, DRAG = 9.81, FUEL_DRAG
STEP = 0.04


class Point(NamedTuple):
    time: float
    x: float
    z: float


def path(vx: float, vz: float) -> Iterator[Point]:
    """Endless points from the launch on, by the midpoint method."""
    time = x = z = 0.0
    while True:
        yield Point(time, x, z)
        drag = DRAG * math.hypot(vx, vz)
        mid_vx, mid_vz = vx - drag * vx * STEP / 2, vz - (drag * vz + GRAVITY) * STEP / 2
        drag = DRAG * math.hypot(mid_vx, mid_vz)
        time, x, z = time + STEP, x + mid_vx * STEP, z + mid_vz * STEP
        vx, vz = vx - drag * mid_vx * STEP, vz - (drag * mid_vz + GRAVITY) * STEP


def _between(before: Point, after: Point, share: float) -> Point:
    arch = GRAVITY * STEP**2 * share * (1 - share) / 2
    time, x, z = (a + (b - a) * share for a, b in zip(before, after, strict=True))
    return Point(time, x, z + arch)


def _first(vx: float, vz: float, beyond: Callable[[Point], float], falling: bool) -> Point:
    """Where `beyond` first turns positive; only once the ball is `falling`, if that is asked."""
    points = path(vx, vz)
    before = next(points)
    while True:
        after = next(points)
        if beyond(after) > 0 and not (falling and after.z >= before.z):
            if beyond(before) > 0:
                return before
            change = beyond(after) - beyond(before)
            share = -beyond(before) / change
            share -= beyond(_between(before, after, share)) / change
            return _between(before, after, min(max(share, 0.0), 1.0))
        if after.time > 10.0:
            return after
        before = after


def landing(speed: float, hood: float, rise: float) -> Point:
    """Where it falls through `rise` above the launch; or its peak, if it never gets that high."""
    return _first(speed * math.sin(hood), speed * math.cos(hood), lambda p: rise - p.z, True)


def height_at(speed: float, hood: float, distance: float) -> float:
    vx, vz = speed * math.sin(hood), speed * math.cos(hood)
    return _first(vx, vz, lambda p: p.x - distance, False).z


def speed_to_pass(distance: float, rise: float, hood: float) -> float | None:
    """The speed that takes a ball through a point, or None if no sane speed does."""
    low, high = 1.0, 30.0
    if height_at(high, hood, distance) < rise:
        return None
    for _ in range(20):
        middle = (low + high) / 2
        if height_at(middle, hood, distance) < rise:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def launch_for(distance: float, rise: float, time: float) -> tuple[float, float]:
    """The level and upward speeds that reach a point after `time`."""
    vx, vz = distance / time, rise / time + GRAVITY * time / 2
    for _ in range(6):
        reached = _first(vx, vz, lambda p: p.time - time, False)
        vx, vz = vx + (distance - reached.x) / time, vz + (rise - reached.z) / time
    return vx, vz
