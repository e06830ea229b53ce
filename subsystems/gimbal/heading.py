"""A heading from the gimbal's own IMU, for a bench with no drivetrain. It drifts."""

import math

from lib.history import History
from lib.maths import wrap

REBOOT_GAP = 0.3  # seconds
NEAR_ZERO = math.radians(2)


class ImuHeading:
    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._history = History()
        self._heading = self._yaw = 0.0
        self._time = -math.inf

    def add(self, time: float, yaw_degrees: float) -> None:
        if time <= self._time:
            return
        yaw = math.radians(yaw_degrees)
        # A reboot sets the yaw back to zero, though the base has not turned.
        if not (time - self._time > REBOOT_GAP and abs(yaw) < NEAR_ZERO):
            self._heading += self._scale * wrap(yaw - self._yaw)
        self._time, self._yaw = time, yaw
        self._history.add(time, self._heading)

    def at(self, time: float) -> float:
        return self._history.at(time)
