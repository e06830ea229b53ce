"""Counts pictures that are taken from one spot. They share their errors, so each says less.

Without this, a robot that stands for minutes before a match would grow sure of a wrong mount.
"""

import math
from collections.abc import Sequence

from .measurement import Measurement

SAME_METRES, SAME_RADIANS = 0.08, math.radians(3)
HALF_WEIGHT_AFTER = 30  # pictures
MOST_WIDENING = 100.0


class Repeats:
    def __init__(self) -> None:
        self._spots: dict[str, tuple[float, float, float]] = {}
        self._counts: dict[str, int] = {}

    def clear(self) -> None:
        """Something has jumped, so pictures of the same view count in full again."""
        self._spots.clear()

    def widening(self, m: Measurement, pose: Sequence[float]) -> float:
        """What to multiply this picture's variances by. Call it once for each picture."""
        x, y, facing = pose[0], pose[1], pose[2] + (m.turret.angle if m.turret else 0.0)
        spot = self._spots.get(m.camera)
        if (
            spot is None
            or math.hypot(x - spot[0], y - spot[1]) > SAME_METRES
            or abs(facing - spot[2]) > SAME_RADIANS
        ):
            self._spots[m.camera], self._counts[m.camera] = (x, y, facing), 0
            return 1.0
        self._counts[m.camera] += 1
        return min(1 + self._counts[m.camera] / HALF_WEIGHT_AFTER, MOST_WIDENING)
