"""A timed path in plain floats, which is cheap enough to sample every loop."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from .maths import wrap


class State(NamedTuple):
    time: float
    x: float
    y: float
    heading: float
    vx: float
    vy: float
    omega: float

    def turned(self, length: float, width: float) -> "State":
        """The other alliance's twin, on a field of this size."""
        time, x, y, heading, vx, vy, omega = self
        return State(time, length - x, width - y, wrap(heading + math.pi), -vx, -vy, omega)


class Trajectory:
    def __init__(self, states: Sequence[State]) -> None:
        if not all(math.isfinite(sum(state)) for state in states):
            raise ValueError("its trajectory has numbers that are not finite")
        self.states = tuple(states)
        self.duration = states[-1].time
        self._times = [state.time for state in states]

    def at(self, time: float) -> State:
        """Held at either end."""
        index = bisect_right(self._times, time)
        if not 0 < index < len(self.states):
            return self.states[-1 if index else 0]
        t0, x0, y0, heading0, vx0, vy0, _ = self.states[index - 1]
        t1, x1, y1, heading1, vx1, vy1, _ = self.states[index]
        share = (time - t0) / (t1 - t0)
        # The speed changes steadily between two states, so distance is not in step with time.
        before, after = math.hypot(vx0, vy0), math.hypot(vx1, vy1)
        mean = (before + after) / 2 or 1.0
        speed = before + (after - before) * share
        covered, pace = share * (before + speed) / 2 / mean, speed / mean / (t1 - t0)
        dx, dy, turn = x1 - x0, y1 - y0, wrap(heading1 - heading0)
        x, y, heading = x0 + dx * covered, y0 + dy * covered, heading0 + turn * covered
        return State(time, x, y, heading, dx * pace, dy * pace, turn * pace)

    def turned(self, length: float, width: float) -> "Trajectory":
        return type(self)([state.turned(length, width) for state in self.states])


class SampledTrajectory(Trajectory):
    """For states that are close in time and have true velocities. It can turn on the spot."""

    def at(self, time: float) -> State:
        index = bisect_right(self._times, time)
        if not 0 < index < len(self.states):
            return self.states[-1 if index else 0]
        before, after = self.states[index - 1 : index + 1]
        share = (time - before.time) / (after.time - before.time)
        after = after._replace(heading=before.heading + wrap(after.heading - before.heading))
        return State(*(a + (b - a) * share for a, b in zip(before, after, strict=True)))
