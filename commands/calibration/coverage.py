"""Counts what the routine has gathered, to say what is still poorly known."""

import math
from collections.abc import Callable, Sequence

from commands.calibration.verdicts import Fired
from lib.camera import Camera, Sighting
from runtime.state import RobotState

ENOUGH_SECONDS = 3.0  # of tags for each camera while turning, and again while driving
ENOUGH_TURN, ENOUGH_DISTANCE = 3 * math.tau, 20.0  # radians each way, and metres
ENOUGH_VOLLEYS, FAR = 6, 3.0  # of each kind; and metres


class Coverage:
    def __init__(
        self,
        cameras: Sequence[Camera],
        sightings: Callable[[str], list[Sighting]],
        state: RobotState,
    ) -> None:
        self._sightings, self._state = sightings, state
        self._turning = {camera.name: 0.0 for camera in cameras}
        self._driving = dict(self._turning)
        self._left = self._right = self._driven = 0.0

    def update(self) -> None:
        odometry, dt = self._state.odometry, self._state.dt
        speed, rate = math.hypot(odometry.vx, odometry.vy), odometry.yaw_rate
        self._left += max(rate, 0.0) * dt
        self._right += max(-rate, 0.0) * dt
        self._driven += speed * dt
        for name in self._unseen():
            if self._sightings(name):
                self._turning[name] += dt * (abs(rate) > 0.3)
                self._driving[name] += dt * (speed > 0.3)

    def poorly_known(self, judged: Sequence[Fired]) -> str:
        standing = [each.distance for each in judged if each.step.end is None]
        lacks = {
            "wheel radius": self._driven < ENOUGH_DISTANCE,
            "gyro scale": min(self._left, self._right) < ENOUGH_TURN,
            "near shots": sum(distance < FAR for distance in standing) < ENOUGH_VOLLEYS,
            "far shots": sum(distance >= FAR for distance in standing) < ENOUGH_VOLLEYS,
            "moving shots": len(judged) - len(standing) < ENOUGH_VOLLEYS,
        }
        names = [*self._unseen(), *(name for name, lacking in lacks.items() if lacking)]
        return ", ".join(names) or "nothing"

    def _unseen(self) -> list[str]:
        turning, driving = self._turning, self._driving
        return [name for name in turning if min(turning[name], driving[name]) < ENOUGH_SECONDS]
