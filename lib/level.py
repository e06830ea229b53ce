"""Learns what the gyro reads on a level floor, so that a crooked mount is not taken for a bump."""

import math

STEADY = math.radians(0.7)  # within which readings count as the same
STEADY_TIME = 0.6
WORTH_LEARNING, MOST = math.radians(1), math.radians(15)


class Level:
    def __init__(self) -> None:
        self.offset = (0.0, 0.0)  # pitch and roll
        self.steady_error = 0.0  # the lasting tilt that it read there, learned or not
        self._first, self._steady_for = (0.0, 0.0), 0.0

    def tilt(self, pitch: float, roll: float) -> float:
        return math.hypot(pitch - self.offset[0], roll - self.offset[1])

    def observe(
        self, pitch: float, roll: float, on_flat_floor: bool, is_sure: bool, dt: float
    ) -> None:
        """Unless it `is_sure` of the floor, a lasting tilt is noted and not learned."""
        if not on_flat_floor or math.dist((pitch, roll), self._first) > STEADY:
            self._first, self._steady_for = (pitch, roll), 0.0
            return
        self._steady_for += dt
        if self._steady_for > STEADY_TIME:
            self.steady_error = math.hypot(pitch, roll)
        if self._steady_for > STEADY_TIME and is_sure:
            self.offset = (pitch, roll) if WORTH_LEARNING < self.steady_error < MOST else (0.0, 0.0)
