"""Takes the modules' steering out of the speeds that a swerve reports.

Steering a coaxial module turns its drive motor too. Phoenix allows for that in its positions, but
not in its speeds, so each turn of the stick would look like a jolt and throw the aim off.
"""

import math
from collections.abc import Iterable, Sequence


class Coupling:
    def __init__(self, places: Sequence[tuple[float, float]], metres_per_turn: float) -> None:
        """`metres_per_turn`: how far a wheel seems to roll in one turn of its steer motor."""
        count = len(places)
        self._centre = x0, y0 = tuple(sum(each) / count for each in zip(*places, strict=True))
        self._places = [(x - x0, y - y0) for x, y in places]
        self._linear = metres_per_turn / count
        self._turning = metres_per_turn / sum(x * x + y * y for x, y in self._places)

    def false_motion(
        self, steer_rps: Iterable[float], angles: Iterable[float]
    ) -> tuple[float, float, float]:
        """The vx, vy and omega that the steering adds to the reported ones."""
        vx = vy = omega = 0.0
        for rate, angle, (x, y) in zip(steer_rps, angles, self._places, strict=True):
            forward, left = rate * math.cos(angle), rate * math.sin(angle)
            vx, vy, omega = vx + forward, vy + left, omega + x * left - y * forward
        omega, (x0, y0) = omega * self._turning, self._centre
        return vx * self._linear + omega * y0, vy * self._linear - omega * x0, omega
