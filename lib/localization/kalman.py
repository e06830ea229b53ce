"""An extended Kalman filter: odometry moves the pose, and tags correct it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .batch import Batch
from .measurement import Measurement
from .motion import (
    GYRO_BIAS,
    HEADING,
    LATENCY,
    SLIDE_X,
    SLIDE_Y,
    WHEEL_SCALE,
    X,
    Y,
)
from .observation import Residual, compare
from .prediction import DRIFT_CELLS, Predictor

SPREADS_PERIOD = 0.5  # seconds between updates of how large each kind of error is
ONE_THREAD = 250_000  # multiplications


class Drift(NamedTuple):
    """How far the estimate is from where the wheels and gyro alone would have put it."""

    time: float
    x: float
    y: float
    heading: float
    vx: float
    vy: float
    variance: float  # of the position, along the least certain direction

    def at(self, time: float) -> tuple[float, float]:
        return self.x + self.vx * (time - self.time), self.y + self.vy * (time - self.time)


class PoseFilter(Predictor):
    """Give `add_odometry` every sample. Call `predict` and then `correct` as often as you like."""

    def assume(self, index: int, value: float) -> None:
        """Fix one state at a value, and change the others to go with it."""
        column = self.covariance[index].copy()
        gain = column / (column[index] + 1e-8)
        self.state = (gain * (value - self.state[index]) + self.state).tolist()
        self.covariance -= np.outer(gain, column)

    def drift(self) -> Drift:
        (x, y, heading, vx, vy), rolled = self.state[:5], self._rolled
        place = x - rolled[0], y - rolled[1], heading - rolled[2]
        return Drift(self._place[0], *place, vx, vy, self.position_uncertainty() ** 2)

    def set_drift(self, drift: Sequence[float], covariance: np.ndarray, seconds: float) -> None:
        """Take up a shove: x, y and their rates, which then hold for `seconds` without fading."""
        state, (x, y, vx, vy) = self.state, drift
        state[X], state[Y] = self._rolled[0] + x, self._rolled[1] + y
        state[SLIDE_X], state[SLIDE_Y] = vx, vy
        self.covariance[DRIFT_CELLS] += covariance
        self._slide_ends = self._place[0] + seconds

    def mount_index(self, camera: str) -> int:
        return self.states.cameras[camera].yaw

    def mount_shift(self, camera: str) -> tuple[float, float]:
        """How far forward and left of its stated place a camera seems to be."""
        at = self.states.cameras[camera]
        return self.state[at.forward], self.state[at.left]

    def position_covariance(self) -> tuple[float, float, float]:
        """xx, xy and yy, in square metres."""
        item, floor = self.covariance.item, self.config.uncertainty_floor**2
        floor += self.spreads.variances.get("face", 0.0)  # for single tags, which have no states
        return item(X, X) + floor, item(X, Y), item(Y, Y) + floor

    def position_uncertainty(self) -> float:
        """The standard deviation along the least certain direction."""
        xx, xy, yy = self.position_covariance()
        return math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy))

    def heading_uncertainty(self) -> float:
        return self.sigma(HEADING)

    def velocity_uncertainty(self) -> float:
        now, item = self.track.latest, self.covariance.item
        wheels = (now.vx * now.vx + now.vy * now.vy) * item(WHEEL_SCALE, WHEEL_SCALE)
        return math.sqrt(abs(max(item(SLIDE_X, SLIDE_X), item(SLIDE_Y, SLIDE_Y)) + wheels))

    def diagnostics(self) -> dict[str, float | bool]:
        values = {"Slip": self.slip, "GyroBias": self.state[GYRO_BIAS]}
        values["WheelScale"] = 1 + self.state[WHEEL_SCALE]
        if residual := self.last_verdict:
            values["LastAccepted"] = residual.accepted
            values["LastMahalanobis"] = residual.mahalanobis
            values["LastDistanceWeight"] = residual.distance_weight
        return values

    def correct(self, measurements: Sequence[Measurement]) -> list[Residual]:
        """Fuse measurements of any recent times, in any order, as one update."""
        if not measurements:
            return []
        state, states = self.state, self.states
        self._play.update(measurements, state, self.covariance)
        batch = Batch(self.config, states, state, self._tilt)
        aim_sigmas: dict[str, float] = {}
        for m in measurements:
            if m.camera not in aim_sigmas:
                aim_sigmas[m.camera] = self.aim_sigma(m.camera)
            # However late it is, it is compared with where the robot was when it was taken.
            then = self._moment(m.time - self.latency(m.camera))
            widening = self._repeats.widening(m, then) if m.mount else 1.0
            batch.add(m, then, self.noise_scales[m.camera], aim_sigmas[m.camera], widening)
        observation = batch.jacobian()
        cross = _product(observation, self.covariance)
        innovation = cross.dot(observation.T)
        residuals = batch.gate(innovation.tolist())
        self.last_verdict, self.last_noises = residuals[-1], batch.noises

        innovation.flat[:: len(innovation) + 1] += batch.variances
        gain = np.linalg.inv(innovation).dot(cross)
        mean = np.dot(batch.errors, gain) + state
        self.state = np.minimum(np.maximum(mean, self._limits[0]), self._limits[1]).tolist()
        self.covariance -= _product(cross.T, gain)
        if not 0 <= self._place[0] - self._spreads_at < SPREADS_PERIOD:
            self._spreads_at = self._place[0]
            self.covariance = (self.covariance + self.covariance.T) * 0.5
            self.state = self.spreads.update(self.state, self.covariance)
        return residuals

    def latency(self, camera: str) -> float:
        """Seconds by which a camera's pictures are older than they say."""
        return self.state[LATENCY] + self.state[self.states.cameras[camera].latency]

    def position_error(self, m: Measurement, turn: float = 0.0) -> tuple[float, float]:
        """The position that a picture shows minus the estimate, if the heading were `turn` more."""
        x, y, heading = self.pose_at(m.time - self.latency(m.camera))
        return compare(m, (x, y, heading + turn), self.state, self.states)[:2]

    def aim_sigma(self, camera: str) -> float:
        """The uncertainty about which way a camera points on the field."""
        item, yaw = self.covariance.item, self.states.cameras[camera].yaw
        variance = item(HEADING, HEADING) + 2 * item(HEADING, yaw) + item(yaw, yaw)
        if camera in self.states.on_turret:
            turret = self.states.turret
            variance += item(turret, turret) + 2 * (item(turret, HEADING) + item(turret, yaw))
        return math.sqrt(abs(variance))


def _product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """In pieces if it is large, or numpy would wake other threads, which costs more."""
    rows = max(ONE_THREAD // b.size, 1)
    if len(a) <= rows:
        return np.dot(a, b)
    return np.concatenate([a[i : i + rows].dot(b) for i in range(0, len(a), rows)])
