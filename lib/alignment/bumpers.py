"""Keeps the robot's bumpers out of the walls and structures.

The robot is taken to be the smallest box, square to the field, that holds it at its heading.
"""

import math
from collections.abc import Iterable, Iterator

from ..game import Box, Field
from .steering import Speeds, stopping_speed

NEAR = 1.5  # metres: nothing farther away can call for braking
LOOK_AHEAD = 0.2  # seconds of turning
BACK_OFF = 0.4  # m/s at which it moves away from something, to make room


class Bumpers:
    def __init__(self, field: Field, length: float, width: float) -> None:
        self.field = field
        self.radius = math.hypot(length, width) / 2
        self._half_length, self._half_width = length / 2, width / 2

    def reach(self, heading: float) -> tuple[float, float]:
        cos, sin = abs(math.cos(heading)), abs(math.sin(heading))
        length, width = self._half_length, self._half_width
        return length * cos + width * sin, length * sin + width * cos

    def fits(
        self, x: float, y: float, heading: float, margin: float, also: Iterable[Box] = ()
    ) -> bool:
        boxes = (*self.field.obstacles, *also)
        return all(gap >= margin for gap, _, _ in self._gaps(x, y, heading, boxes))

    def overlap(self, x: float, y: float, heading: float) -> tuple[float, str]:
        """How far the bumpers are inside a wall or a structure, and which. Zero if they are not."""
        field, (reach_x, reach_y) = self.field, self.reach(heading)
        wall = max(reach_x - min(x, field.length - x), reach_y - min(y, field.width - y))
        found = [(0.0, ""), (wall, "wall")]
        for name, box_x, box_y, half_x, half_y in field.obstacles:
            if abs(x - box_x) < half_x + reach_x and abs(y - box_y) < half_y + reach_y:
                found.append(
                    (-self._widest_gap(x - box_x, y - box_y, heading, half_x, half_y)[0], name)
                )
        return max(found, key=lambda each: each[0])

    def guard(
        self, x: float, y: float, heading: float, speeds: Speeds, margin: float, braking: float
    ) -> Speeds:
        """The nearest speeds to these that can still stop `margin` short of everything."""
        vx, vy, omega = speeds
        reach_x, reach_y = self.reach(heading)
        later_x, later_y = self.reach(heading + omega * LOOK_AHEAD)
        middle_x, middle_y = self.reach(heading + omega * LOOK_AHEAD / 4)
        # How fast turning swings the corners outward.
        swell_x = max(later_x - reach_x, 4 * (middle_x - reach_x), 0.0) / LOOK_AHEAD
        swell_y = max(later_y - reach_y, 4 * (middle_y - reach_y), 0.0) / LOOK_AHEAD
        limits, turn_share = [], 1.0
        for gap, out_x, out_y in self._gaps(x, y, heading, self.field.obstacles):
            allowed = max(stopping_speed(gap - margin, braking), -BACK_OFF)
            swell = abs(out_x) * swell_x + abs(out_y) * swell_y
            if gap < 0 and out_x and out_y:  # beside a corner, a turn either way may touch it
                swell = abs(omega) * self.radius
            if swell > allowed + BACK_OFF:
                turn_share = min(turn_share, (allowed + BACK_OFF) / swell)
            limits.append((gap, out_x, out_y, allowed, swell))
        limits.sort(reverse=True)  # the closest has the last word
        for share in (turn_share, 0.0):  # between two things there may be no room to turn
            vx, vy = speeds.vx, speeds.vy
            for _ in range(8):
                worst = 0.0
                for _gap, out_x, out_y, allowed, swell in limits:
                    excess = swell * share - allowed - vx * out_x - vy * out_y
                    if excess > 1e-3:
                        vx, vy, worst = vx + out_x * excess, vy + out_y * excess, excess
                if not worst:
                    return Speeds(vx, vy, omega * share)
        # Wedged: only a turn that draws the corners in can help.
        return Speeds(vx, vy, 0.0 if swell_x or swell_y else omega)

    def _gaps(
        self, x: float, y: float, heading: float, boxes: Iterable[Box]
    ) -> Iterator[tuple[float, float, float]]:
        """For each thing nearby: the gap to it, and the direction away from it."""
        reach_x, reach_y = self.reach(heading)
        for gap, out_x, out_y in (
            (x - reach_x, 1.0, 0.0),
            (self.field.length - x - reach_x, -1.0, 0.0),
            (y - reach_y, 0.0, 1.0),
            (self.field.width - y - reach_y, 0.0, -1.0),
        ):
            if gap < NEAR:
                yield gap, out_x, out_y
        for _, box_x, box_y, half_x, half_y in boxes:
            gap_x, gap_y = abs(x - box_x) - half_x - reach_x, abs(y - box_y) - half_y - reach_y
            if gap_x > NEAR or gap_y > NEAR:
                continue
            out_x, out_y = math.copysign(1.0, x - box_x), math.copysign(1.0, y - box_y)
            if gap_x > 0 and gap_y > 0:
                gap = math.hypot(gap_x, gap_y)
                yield gap, out_x * gap_x / gap, out_y * gap_y / gap
            elif gap_x < 0 and gap_y < 0:
                way_out = self._way_out(x - box_x, y - box_y, heading, half_x, half_y)
                yield max(gap_x, gap_y), *way_out
            else:
                yield (gap_x, out_x, 0.0) if gap_x > gap_y else (gap_y, 0.0, out_y)

    def _way_out(
        self, dx: float, dy: float, heading: float, half_x: float, half_y: float
    ) -> tuple[float, float]:
        """A slanted robot can be this close to a corner untouched. Its own edges show the way."""
        _, x, y = self._widest_gap(dx, dy, heading, half_x, half_y)
        return (x, y) if dx * x + dy * y > 0 else (-x, -y)

    def _widest_gap(
        self, dx: float, dy: float, heading: float, half_x: float, half_y: float
    ) -> tuple[float, float, float]:
        """The gap to a box along whichever edge's normal parts the two most, and that normal."""
        cos, sin = math.cos(heading), math.sin(heading)
        axes = (1.0, 0.0), (0.0, 1.0), (cos, sin), (-sin, cos)
        halves = *self.reach(heading), self._half_length, self._half_width
        return max(
            (abs(dx * x + dy * y) - half - half_x * abs(x) - half_y * abs(y), x, y)
            for (x, y), half in zip(axes, halves, strict=True)
        )
