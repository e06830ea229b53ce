"""Launcher and hood settings by distance, for a robot that stands still."""

import bisect
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .ballistics import launch_for


class ShotRow(NamedTuple):
    distance_m: float
    rps: float
    hood_deg: float  # from vertical
    flight_s: float


class Shot(NamedTuple):
    """A row between the rows, with the ball's launch velocity that its flight time implies."""

    rps: float
    hood_deg: float
    flight_s: float
    level_speed: float
    up_speed: float


def table_problems(rows: Sequence[ShotRow]) -> list[str]:
    """What is wrong with a table, naming each row by its number from 1."""
    if not rows:
        return ["it has no rows: paste in the output of `tagshot shot-table`"]
    problems = [
        f"row {number} needs a positive {name}, not {value}"
        for number, row in enumerate(rows, 1)
        for name, value in row._asdict().items()
        if not 0 < value < math.inf
    ]
    return problems + [
        f"row {number} ({row.distance_m} m) is not farther than the row before it"
        for number, (before, row) in enumerate(pairwise(rows), 2)
        if row.distance_m <= before.distance_m
    ]


class ShotTable:
    def __init__(self, rows: Sequence[ShotRow], rise: float) -> None:
        """`rise` is the target's height above the launcher's exit."""
        if problems := table_problems(rows):
            raise ValueError("shot table: " + "; ".join(problems))
        self.rise = rise
        self.nearest, self.farthest = rows[0].distance_m, rows[-1].distance_m
        self._distances = [row.distance_m for row in rows]
        self._shots = [
            Shot(
                row.rps, row.hood_deg, row.flight_s, *launch_for(row.distance_m, rise, row.flight_s)
            )
            for row in rows
        ]

    def lookup(self, distance: float) -> Shot:
        """Interpolates between rows, and holds the first or last row beyond them."""
        if not distance > self.nearest:
            return self._shots[0]
        if distance >= self.farthest:
            return self._shots[-1]
        i = bisect.bisect(self._distances, distance)
        share = (distance - self._distances[i - 1]) / (self._distances[i] - self._distances[i - 1])
        near, far = self._shots[i - 1], self._shots[i]
        return Shot(
            near[0] + (far[0] - near[0]) * share,
            near[1] + (far[1] - near[1]) * share,
            near[2] + (far[2] - near[2]) * share,
            near[3] + (far[3] - near[3]) * share,
            near[4] + (far[4] - near[4]) * share,
        )
