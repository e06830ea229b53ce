"""Writes a pose that a team's own code solved as a botpose array, for the robot's gates."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean

from lib.layout import Layout
from tools.logs.poses import yaw_of

ASSUMED_LATENCY = 0.05  # seconds from a picture to the loop that logs its pose


def tags_facing(layout: Layout, place: Sequence[float]) -> list[int]:
    """The tags whose printed side can be seen from there, or all of them if there is none."""
    facing = [
        number
        for number, tag in layout.tags.items()
        if (place[0] - tag.x) * math.cos(tag.yaw) + (place[1] - tag.y) * math.sin(tag.yaw) > 0
    ]
    return facing or list(layout.tags)


def nearest_to_range(
    layout: Layout, place: Sequence[float], tags: Iterable[int], reach: float, count: int
) -> list[int]:
    """The tags whose distance is most like `reach`."""
    return sorted(tags, key=lambda n: abs(math.dist(place, layout.tags[n][:3]) - reach))[:count]


def botpose(
    layout: Layout, pose: Sequence[float], tags: Sequence[int], ambiguity: float, latency: float
) -> tuple[float, ...]:
    """`pose` is a Pose3d's seven numbers. Each tag's range is left at 0, which means unknown."""
    x, y, z, qw, qx, qy, qz = pose
    if not tags:
        return (0.0,) * 6 + (1000 * latency,) + (0.0,) * 4
    roll = math.atan2(2 * (qw * qx + qy * qz), 1 - 2 * (qx * qx + qy * qy))
    pitch = math.asin(max(-1.0, min(1.0, 2 * (qw * qy - qz * qx))))
    places = [layout.tags[tag][:3] for tag in tags]
    span = max(math.dist(a, b) for a in places for b in places)
    reach = fmean(math.dist((x, y, z), place) for place in places)
    angles = map(math.degrees, (roll, pitch, yaw_of(qw, qx, qy, qz)))
    tail = (value for tag in tags for value in (tag, 0.0, 0.0, 0.0, 0.0, 0.0, ambiguity))
    return (x, y, z, *angles, 1000 * latency, len(tags), span, reach, 0.0, *tail)
