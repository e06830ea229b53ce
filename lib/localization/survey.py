"""Sums over the tags at the end of a botpose array."""

import math
from collections.abc import Sequence

from ..layout import Layout
from .frames import HEAD, PER_TAG, TAG_COUNT


def survey(
    layout: Layout, values: Sequence[float]
) -> tuple[float, float, float, float, float, int] | None:
    """Spread, sum of 1 / range^2, worst ambiguity, the tags' middle and the nearest tag.

    None if a tag is unknown. The tags come from the array's own tail, since `rawfiducials` may
    be of another frame.
    """
    x, y, z = values[:3]
    squares = harmonic = worst = tags_x = tags_y = most = nearest = 0.0
    for i in range(HEAD, len(values), PER_TAG):
        tag = layout.tags.get(values[i])  # type: ignore[call-overload]
        if tag is None:
            return None
        to_camera, to_robot, ambiguity = values[i + 4 : i + 7]
        by_pose = math.hypot(tag[0] - x, tag[1] - y, tag[2] - z)
        reach = to_robot if to_robot > 0.01 else to_camera if to_camera > 0.01 else by_pose
        squares += (by_pose - reach) ** 2
        weight = 1 / (reach * reach + 1e-6)
        harmonic += weight
        tags_x += weight * tag[0]
        tags_y += weight * tag[1]
        if weight > most:
            most, nearest = weight, values[i]
        if ambiguity > worst:
            worst = ambiguity
    count = values[TAG_COUNT]
    spread = math.sqrt(squares / count) if count > 1 else 0.0
    return spread, harmonic, worst, tags_x / harmonic, tags_y / harmonic, int(nearest)
