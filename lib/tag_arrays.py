"""Writes what any camera saw as the arrays of Limelight OS 2026, which the gates and aiming read.

Every vector here is forward, left and up from the lens, in metres.
"""

import math
from collections.abc import Sequence

from .localization.frames import HEAD, PER_TAG, Frame, Reason
from .rotations import Rotation, apply

# A picture's capture time, its rawfiducials, and targetpose_cameraspace of its primary tag.
Tags = tuple[float, Sequence[float], Sequence[float]]
NO_TAGS: Tags = (-math.inf, (), ())


def no_tags(arrived: float, latency: float, camera: str) -> Frame:
    values = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1e3 * latency, 0.0, 0.0, 0.0, 0.0)
    return Frame(arrived - latency, camera, values, values)


def damaged(arrived: float, camera: str, reason: Reason) -> Frame:
    """A frame that the gates drop and count: as NOT_FINITE if that is why, else as MALFORMED."""
    values = (math.inf,) * HEAD if reason is Reason.NOT_FINITE else ()
    return Frame(arrived, camera, values, values)


def tag_row(
    tag: int, vector: Sequence[float], area: float, to_robot: float, ambiguity: float
) -> tuple[float, ...]:
    """One tag's seven values. `area` is its share of the picture, from 0 to 1."""
    forward, left, up = vector
    tx, ty = math.degrees(math.atan2(-left, forward)), math.degrees(math.atan2(up, forward))
    return tag, tx, ty, area, math.hypot(forward, left, up), to_robot, ambiguity


def tail(latency: float, span: float, rows: Sequence[float]) -> tuple[float, ...]:
    """All of a botpose array after its pose. `span` is between the two tags farthest apart."""
    count = len(rows) // PER_TAG
    distance, area = sum(rows[4::PER_TAG]) / count, sum(rows[3::PER_TAG]) / count
    return (1e3 * latency, count, span, distance, 100 * area, *rows)


def target_pose(vector: Sequence[float], rotation: Rotation) -> tuple[float, ...]:
    """`rotation` is the tag's in the camera's frame. Its x axis points out of its face."""
    forward, left, up = apply(rotation, (1.0, 0.0, 0.0))
    about_x, about_y = math.atan2(-up, math.hypot(forward, left)), math.atan2(left, -forward)
    return -vector[1], -vector[2], vector[0], math.degrees(about_x), math.degrees(about_y), 0.0
