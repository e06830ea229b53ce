"""A driver who laps the alliance zone on a curved path, changing speed and spinning."""

import math
import random

from lib.maths import clamp
from sim.driver_station import SimPad
from sim.world.world import World

# For blue: past the hub, round one corner of the zone, past the tower, and round the other.
CORNERS = (
    *((2.95, 3.0), (2.95, 5.1), (3.1, 6.6), (2.0, 7.35), (0.65, 7.3), (0.75, 5.7)),
    *((2.1, 4.9), (2.1, 2.7), (0.75, 2.1), (0.65, 0.75), (2.0, 0.7), (3.1, 1.5)),
)
SPEEDS, TOP_TURN_RATE = (1.0, 2.5), 2.0
CORNERING, SPEEDING_UP, SPINNING_UP = 3.3, 1.8, 4.0  # m/s^2, m/s^2, rad/s^2
LOOK_AHEAD = 0.3  # seconds


class Circuit:
    def __init__(self, seed: int) -> None:
        self._rng = rng = random.Random(f"{seed} circuit")
        points = [(x + rng.uniform(-0.08, 0.08), y + rng.uniform(-0.08, 0.08)) for x, y in CORNERS]
        for _ in range(4):  # Chaikin's corner cutting
            points = [
                (a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share)
                for a, b in zip(points, points[1:] + points[:1], strict=True)
                for share in (0.25, 0.75)
            ]
        first = rng.randrange(len(points))
        self._points = (points[first:] + points[:first])[:: rng.choice((1, -1))]
        self.start = self._points[0]
        self._index = 0
        self._speed = self._turn_rate = self._wanted_speed = self._wanted_turn = 0.0
        self._change_at = 0.0
        self._time: float | None = None

    def step(self, world: World, pad: SimPad) -> None:
        dt, self._time = 0.0 if self._time is None else world.time - self._time, world.time
        if world.time >= self._change_at:
            self._change_at = world.time + self._rng.uniform(2, 4)
            self._wanted_speed = self._rng.uniform(*SPEEDS)
            self._wanted_turn = self._rng.uniform(-TOP_TURN_RATE, TOP_TURN_RATE)
        here = world.field.from_blue(world.referee.alliance, world.chassis.x, world.chassis.y)
        while math.dist(here, self._point(0)) < 0.15 + LOOK_AHEAD * self._speed:
            self._index += 1
        wanted = clamp(
            math.sqrt(CORNERING * self._tightest_radius()), SPEEDS[0], self._wanted_speed
        )
        self._speed += clamp(wanted - self._speed, -SPEEDING_UP * dt, SPEEDING_UP * dt)
        self._turn_rate += clamp(
            self._wanted_turn - self._turn_rate, -SPINNING_UP * dt, SPINNING_UP * dt
        )
        # A driver sees the field from their own wall, which for both alliances is blue's view.
        goal = self._point(0)
        scale = self._speed / math.dist(here, goal)
        pad.steer((goal[0] - here[0]) * scale, (goal[1] - here[1]) * scale, self._turn_rate)

    def _point(self, ahead: int) -> tuple[float, float]:
        return self._points[(self._index + ahead) % len(self._points)]

    def _tightest_radius(self) -> float:
        radii = []
        for i in (-6, -2, 2, 6):
            a, b, c = self._point(i - 3), self._point(i), self._point(i + 3)
            twice_area = abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
            radii.append(
                math.dist(a, b) * math.dist(b, c) * math.dist(a, c) / (2 * twice_area + 1e-9)
            )
        return min(radii)
