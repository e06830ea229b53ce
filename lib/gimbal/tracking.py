"""The arithmetic of keeping a tag in view."""

import math
from collections.abc import Iterator

from ..maths import clamp, wrap

MIN_BLEND, MAX_BLEND, FULL_BLEND_ERROR = 0.06, 0.42, math.radians(25)
BLEND_PERIOD = 0.02  # the blends are per this many seconds


def blend_angle(angle: float, toward: float, fraction: float) -> float:
    """Part of the way from one direction to another, by the shorter way round."""
    return wrap(angle + fraction * wrap(toward - angle))


def smooth(angle: float, toward: float, dt: float) -> float:
    """Gentle with a small error, which is mostly noise, and quick with a large one."""
    error = wrap(toward - angle)
    size = min(abs(error) / FULL_BLEND_ERROR, 1.0)
    blend = MIN_BLEND + (MAX_BLEND - MIN_BLEND) * size
    return wrap(angle + (1 - (1 - blend) ** (dt / BLEND_PERIOD)) * error)


def reachable_pan(wanted: float, present: float, low: float, high: float, slack: float) -> float:
    """The pan between the stops that looks toward `wanted`.

    When the short way crosses a stop, the gimbal waits there while the target is within `slack`,
    and so still in the picture. After that it goes the long way round.
    """
    short = present + wrap(wanted - present)
    if low <= short <= high:
        return short
    beyond = abs(short - clamp(short, low, high))
    if beyond <= slack:
        return clamp(short, low, high)
    long = short - math.tau if short > high else short + math.tau
    better = long if abs(long - clamp(long, low, high)) < beyond - slack / 2 else short
    return clamp(better, low, high)


def search_offsets() -> Iterator[float]:
    """Where to look, from where a tag was last seen: 55 degrees each way, then all round."""
    while True:
        for degrees in (*range(5, 56, 10), *range(-5, -56, -10), *range(-90, -361, -45)):
            yield math.radians(degrees)


def stops_between(start: float, end: float, step: float) -> list[float]:
    """Evenly spaced, at most `step` apart, with both ends."""
    gaps = math.ceil(abs(end - start) / step - 1e-9)
    return [start + (end - start) * i / gaps for i in range(gaps)] + [end]
