"""Lets the filter learn a camera's angles afresh when they jump, and remembers the size of it.

Only a change counts as a knock. A mount that has been askew since power-on was built that way.
"""

import math
from collections import Counter, defaultdict
from statistics import median

from .kalman import PoseFilter
from .observation import Residual
from .turret import TurretOffset

ESTABLISHED = 10  # accepted pictures, after which a camera's angles count as known
JUMP_SIGMA = math.radians(2)  # of a first estimate of the new angle
TILT_CHECKS, TILT_SECONDS = 4, 0.2  # for which the tags' height must be wrong
LEAST_KNOCK, KNOCK_SIGMAS = math.radians(2), 3.0


class Knocks:
    def __init__(self, pose_filter: PoseFilter) -> None:
        self._filter = pose_filter
        camera = pose_filter.states.turret_camera
        self.turret = TurretOffset(pose_filter, camera) if camera else None
        self.forget()

    def forget(self) -> None:
        self._accepted: Counter[str] = Counter()
        self._tilts: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self._before: dict[int, tuple[float, float]] = {}  # a state's value and sigma
        if self.turret:
            self.turret.forget()

    def add(self, residual: Residual) -> None:
        time, camera = residual.measurement[:2]
        self._accepted[camera] += residual.accepted
        if residual.tilt is None:
            return
        run = self._tilts[camera]
        if not residual.tilt or (run and time - run[-1][0] > 1.0):
            run.clear()
            return
        run.append((time, residual.tilt))
        if len(run) >= TILT_CHECKS and time - run[0][0] > TILT_SECONDS:
            at, tilt = self._filter.states.cameras[camera], median(tilt for _, tilt in run)
            self._loosen(camera, at.pitch, JUMP_SIGMA, tilt)
            self._loosen(camera, at.roll, JUMP_SIGMA, 0.0)
            run.clear()

    def turn(self, camera: str, angle: float, sigma: float = JUMP_SIGMA) -> None:
        """A camera now points about `angle` further left than the filter expects."""
        states = self._filter.states
        if not (self.turret and camera in states.on_turret):
            self._loosen(camera, states.cameras[camera].yaw, sigma, angle)
        elif abs(angle) > LEAST_KNOCK or not self.turret.measured:
            self.turret.jump(angle)
        else:
            self._filter.loosen(states.turret, abs(angle) + sigma / 4, angle)

    def change(self, index: int) -> float:
        """How far one of a camera's angles has jumped since power-on, or 0 if not clearly."""
        if index not in self._before:
            return 0.0
        before, sigma = self._before[index]
        change = self._filter.state[index] - before
        sigma = max(sigma, self._filter.sigma(index))
        return change if abs(change) > max(LEAST_KNOCK, KNOCK_SIGMAS * sigma) else 0.0

    def of(self, camera: str) -> tuple[float, float]:
        """How far a camera has been knocked to the left, and out of level."""
        at = self._filter.states.cameras[camera]
        return self.change(at.yaw), math.hypot(self.change(at.pitch), self.change(at.roll))

    def _loosen(self, camera: str, index: int, sigma: float, shift: float) -> None:
        pose_filter = self._filter
        if self._accepted[camera] >= ESTABLISHED and not self.change(index):
            self._before[index] = pose_filter.state[index], pose_filter.sigma(index)
        pose_filter.spreads.leave_out(index)
        pose_filter.loosen(index, sigma, shift)
