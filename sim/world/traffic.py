"""How a person steers a robot across the field and round other robots."""

import math
from collections.abc import Callable, Iterable

from lib.game import Field

Point = tuple[float, float]
CLEARANCE = 1.25  # between the centres of two robots that pass without touching
LOOK_AHEAD = 2.2
ROOM = 0.5  # from a robot's centre to a wall or structure
BUMP_ENTRY, BUMP_LANE = 1.45, 0.35  # from a bump's centre: along the field, and across it


def is_open(field: Field, x: float, y: float) -> bool:
    """Whether a robot fits there."""
    inside = ROOM < x < field.length - ROOM and ROOM < y < field.width - ROOM
    return inside and not any(box.contains(x, y, ROOM) for box in field.obstacles)


def next_waypoint(field: Field, here: Point, goal: Point) -> Point:
    """The goal itself, or the way over a bump if a hub's row of structures lies between."""
    way = math.copysign(1, goal[0] - here[0])
    for side in (field.blue, field.red)[:: int(way)]:
        row = side.hub.x
        if (goal[0] - row) * way < 0 or (here[0] - row) * way > BUMP_ENTRY - 0.3:
            continue
        lane = min(side.bumps, key=lambda bump: abs(bump.y - here[1]) + abs(bump.y - goal[1]) / 3).y
        if abs(here[0] - row) < BUMP_ENTRY - 0.45:  # already in a gap, perhaps a trench
            lane = min((*side.bumps, *side.trenches), key=lambda gap: abs(gap.y - here[1])).y
        elif abs(here[1] - lane) > BUMP_LANE:
            return row - way * BUMP_ENTRY, lane
        return here[0] + way, lane
    return goal


def go_round(
    field: Field,
    here: Point,
    velocity: Point,
    robots: Iterable[Point],
    is_wanted: Callable[[float, float], bool] = lambda x, y: True,
) -> Point:
    """Turns `velocity` to pass the nearest robot in its way, on a side that has room and
    leads to a place that `is_wanted`."""
    (x, y), speed = here, math.hypot(*velocity)
    if speed < 0.1:
        return velocity
    course = math.atan2(velocity[1], velocity[0])
    for distance, bearing in sorted(
        (math.hypot(a - x, b - y), math.atan2(b - y, a - x)) for a, b in robots
    ):
        if distance > LOOK_AHEAD:
            break
        off = math.remainder(course - bearing, math.tau)
        needed = math.asin(min(CLEARANCE / max(distance, 1e-6), 1.0))
        if abs(off) < needed:
            for side in (1, -1) if off >= 0 else (-1, 1):
                cos, sin = math.cos(bearing + side * needed), math.sin(bearing + side * needed)
                if is_open(field, x + 0.6 * cos, y + 0.6 * sin) and is_wanted(x + cos, y + sin):
                    return speed * cos, speed * sin
            break  # there is no way round, so push
    return velocity
