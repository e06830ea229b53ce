"""Aiming from a moving robot.

The shot table gives the velocity that a ball needs, over the ground, to score from here. The ball
inherits the muzzle's velocity, so the launcher must supply the difference. The ball then flies
the very path of a standing shot, and drag needs no separate correction.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .ballistics import GRAVITY
from .shot_table import Shot, ShotTable

# A hurried shot must still fall at least this steeply (down over along) to clear the hub's side.
MIN_DESCENT = 0.7
SLOWEST = 1.3  # the longest flight, as a multiple of the table's
OVERRUN = 0.12
ON_LIMIT = 1e-3  # radians


class Limits(NamedTuple):
    min_hood: float
    max_hood: float
    max_rps: float


class Trim(NamedTuple):
    rps: float = 0.0
    hood: float = 0.0


class Aim(NamedTuple):
    yaw: float  # field direction of the barrel
    rps: float
    hood: float
    flight: float
    distance: float
    reachable: bool  # false if the table or a mechanism's limits rule this shot out
    # Metres by which the ball misses for an error of one radian, or one turn per second.
    miss_per_yaw: float
    miss_per_hood: float
    miss_per_rps: float


def _retimed(shot: Shot, rise: float, scale: float) -> tuple[float, float]:
    """The level and upward speeds that reach the same target in `scale` times the flight time."""
    old, new = shot.flight_s, shot.flight_s * scale
    return shot.level_speed / scale, shot.up_speed + rise / new - rise / old + GRAVITY * (
        new - old
    ) / 2


def aim(
    table: ShotTable, dx: float, dy: float, vx: float, vy: float, limits: Limits, trim: Trim
) -> Aim:
    """(dx, dy) runs from the muzzle to the target, and (vx, vy) is the muzzle's velocity."""
    distance = max(math.hypot(dx, dy), 1e-6)
    along_x, along_y = dx / distance, dy / distance
    closing, crossing = vx * along_x + vy * along_y, vy * along_x - vx * along_y
    shot = table.lookup(distance)
    level, up, flight = shot.level_speed, shot.up_speed, shot.flight_s
    # The table's own numbers calibrate the launcher, so a standing shot is exactly the table's.
    rps_per_speed = (shot.rps + trim.rps) / math.hypot(level, up)
    hood_offset = math.radians(shot.hood_deg) + trim.hood - math.atan2(level, up)

    hood = math.atan2(math.hypot(level - closing, crossing), up) + hood_offset
    is_safe = True
    if not limits.min_hood <= hood <= limits.max_hood:
        # Driving at the hub calls for a steeper hood than there is, and away for a flatter one.
        # A quicker or a higher arc brings it back within its travel. A fixed hood always needs one.
        too_steep = hood < limits.min_hood
        limit = limits.min_hood if too_steep else limits.max_hood

        def beyond(scale: float) -> float:
            level, up = _retimed(shot, table.rise, scale)
            return math.atan2(math.hypot(level - closing, crossing), up) + hood_offset - limit

        # It looks a little beyond what is safe, for the sake of a ball that has already been fed.
        quickest = _quickest(shot, table.rise)
        scale = _root(beyond, 1.0, quickest - OVERRUN if too_steep else SLOWEST + OVERRUN)
        is_safe = quickest <= scale <= SLOWEST
        level, up = _retimed(shot, table.rise, scale)
        flight *= scale
        hood = limit if abs(left_over := beyond(scale)) < ON_LIMIT else limit + left_over

    forward = level - closing
    own_level = max(math.hypot(forward, crossing), 1e-6)
    rps = math.hypot(own_level, up) * rps_per_speed
    # A little more upward speed keeps the ball aloft longer, and so carries it this much farther.
    carry = level * flight / max(GRAVITY * flight / 2 - table.rise / flight, 0.5)
    cos, sin = forward / own_level * flight, crossing / own_level * flight
    return Aim(
        math.atan2(dy, dx) + math.atan2(-crossing, forward),
        rps,
        hood,
        flight,
        distance,
        is_safe
        and table.nearest <= distance <= table.farthest
        and limits.min_hood <= hood <= limits.max_hood
        and 0 < rps <= limits.max_rps,
        own_level * flight,
        math.hypot(up * cos - own_level * carry, up * sin),
        math.hypot(own_level * cos + up * carry, own_level * sin) / max(rps, 1.0),
    )


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    """Where it crosses zero between the two, by false position. If it does not, the nearer end."""
    at_start, at_end = function(start), function(end)
    if at_start * at_end >= 0:
        return start if abs(at_start) < abs(at_end) else end
    for _ in range(8):
        middle = (start * at_end - end * at_start) / (at_end - at_start)
        value = function(middle)
        if abs(value) < ON_LIMIT / 10:
            break
        if value * at_end < 0:
            start, at_start = end, at_end
        else:
            at_start /= 2  # or one end could stay put for ever
        end, at_end = middle, value
    return middle


def _quickest(shot: Shot, rise: float) -> float:
    """The least share of the table's flight time at which the ball still comes down steeply."""
    distance = shot.level_speed * shot.flight_s
    least = math.sqrt(max(2 * (rise + MIN_DESCENT * distance) / GRAVITY, 0.04))
    return min(least / shot.flight_s, 1.0)
