"""An extended Kalman filter: odometry moves the pose, and tags correct it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..maths import clamp, rotate, wrap
from ..pose import Odometry
from .filter_config import FilterConfig
from .measurement import Measurement
from .motion import (
    BUMP_LOSS,
    FIRST_MOUNT,
    GYRO_BIAS,
    HEADING,
    JACOBIAN_CELLS,
    LATENCY,
    OMEGA,
    SLIDE_X,
    SLIDE_Y,
    WHEEL_SCALE,
    Step,
    X,
    Y,
    move,
)
from .track import Track

IGNORED = 1e12  # a variance that leaves a row of an update with no effect


class Verdict(NamedTuple):
    """How a measurement compared with the pose at its capture time."""

    measurement: Measurement
    accepted: bool
    mahalanobis: float  # squared
    dx: float  # the measured position less the estimated one
    dy: float
    heading_error: float | None
    distance_weight: float


class PoseFilter:
    """Give `add_odometry` every sample. Call `predict` and then `correct` as often as you like."""

    def __init__(self, config: FilterConfig, cameras: Sequence[str]) -> None:
        self.config = c = config
        self.track = Track()
        self.slip = 0.0
        self.last_verdict: Verdict | None = None
        self._mounts = {name: FIRST_MOUNT + i for i, name in enumerate(cameras)}
        # Each camera's variance as a multiple of the modelled: along, across, heading.
        self.noise_scales = {name: [1.0, 1.0, 1.0] for name in cameras}
        learned = [
            c.initial_uncertainty_wheel_scale,
            c.initial_uncertainty_gyro_scale,
            c.initial_uncertainty_wheel_lead,
            c.initial_uncertainty_bump_loss,
            c.initial_uncertainty_latency,
            *[c.initial_uncertainty_mount] * len(cameras),
        ]
        rates = [c.initial_uncertainty_omega, c.initial_uncertainty_imu_bias]
        self.covariance = np.diag(np.square([0.0] * 5 + rates + learned))
        size = len(self.covariance)
        self.state = [0.0] * size
        self._drift = np.diag(np.square([0.0] * 7 + learned)) * c.process_noise_calibration**2
        self._jacobian = np.eye(size)
        self._jacobian_cells = np.array([row * size + column for row, column in JACOBIAN_CELLS])
        self._noise_cells = np.arange(7) * (size + 1)
        self._place = self.track.place  # the odometry that `state` goes with
        self._wheel_velocity = (0.0, 0.0)  # in the track's frame
        self._on_bump = 0.0
        self.reset(0.0, 0.0, 0.0)

    def reset(
        self,
        x: float,
        y: float,
        heading: float,
        xy_sigma: float | None = None,
        heading_sigma: float | None = None,
    ) -> None:
        """Set the whole pose, as of the newest odometry. What has been learned is kept."""
        c = self.config
        xy = c.initial_uncertainty_xy if xy_sigma is None else xy_sigma
        turn = c.initial_uncertainty_heading if heading_sigma is None else heading_sigma
        speed = c.initial_uncertainty_velocity
        self.state[:5] = x, y, heading, 0.0, 0.0
        self.covariance[:5] = self.covariance[:, :5] = 0.0
        self.covariance[:5, :5] = np.diag(np.square([xy, xy, turn, speed, speed]))
        self._place = self.track.place

    def loosen(self, index: int, sigma: float, shift: float = 0.0) -> None:
        """Move one state and add to the doubt about it, after something that no model covers."""
        self.state[index] += shift
        self.covariance[index, index] += sigma * sigma

    def mount_index(self, camera: str) -> int:
        return self._mounts[camera]

    def add_odometry(self, odometry: Odometry) -> None:
        first = self._place[0] == -math.inf
        if self.track.add(odometry) and first:
            self._place = self.track.place
            self._wheel_velocity = odometry.vx, odometry.vy

    def predict(self, least_slip: float = 0.0, sliding: float = 0.0) -> None:
        """Catch up with the odometry. `sliding` is extra velocity noise while being pushed."""
        c, now = self.config, self.track.latest
        t0, x0, y0, h0 = self._place
        t1, x1, y1, h1 = self._place = self.track.place
        if not t1 > t0:
            return
        dt = t1 - t0
        vx, vy = rotate(now.vx, now.vy, h1)
        change = rotate(vx - self._wheel_velocity[0], vy - self._wheel_velocity[1], -h0)
        self._wheel_velocity = vx, vy
        on_bump = 1.0 if now.tilt > c.bump_tilt else 0.0
        speed, turn_rate = math.hypot(now.vx, now.vy), abs(now.yaw_rate)
        acceleration = math.hypot(*change) / dt / c.slip_acceleration
        skid = (now.omega - now.yaw_rate) / c.slip_turn_mismatch
        self.slip = min(1.0, max(least_slip, on_bump, self._on_bump, acceleration**2 + skid**2))

        rate_doubt = self.covariance.item(OMEGA, OMEGA) + c.process_noise_omega**2 * dt
        rate_gain = rate_doubt / (rate_doubt + c.imu_yaw_rate_noise**2)
        step = Step(
            dt,
            *rotate(x1 - x0, y1 - y0, -h0),
            h1 - h0,
            *change,
            now.yaw_rate,
            (on_bump + self._on_bump) / 2,
            1.0 if now.gyro_ok else 0.0,
            (1 - c.velocity_blend) ** (dt / 0.02),
            rate_gain,
        )
        self._on_bump = on_bump
        jacobian = self._jacobian
        jacobian.put(self._jacobian_cells, move(self.state, step))

        slipping = 1 + c.slip_process_noise_gain * self.slip
        xy = (c.process_noise_xy**2 + (c.process_noise_per_speed * speed) ** 2) * slipping
        slide = c.process_noise_velocity**2 * slipping + sliding * sliding
        heading = c.process_noise_heading**2 + (c.process_noise_per_turn_rate * turn_rate) ** 2
        if not now.gyro_ok:
            heading += (c.process_noise_wheel_heading * (0.1 + speed + turn_rate)) ** 2
        rate = (1 - rate_gain) ** 2 * c.process_noise_omega**2
        rate += (rate_gain * c.imu_yaw_rate_noise) ** 2 / dt
        noise = self._drift
        noise.put(
            self._noise_cells, (xy, xy, heading, slide, slide, rate, c.process_noise_imu_bias**2)
        )
        self.covariance = jacobian.dot(self.covariance).dot(jacobian.T) + noise * dt

    def pose_at(self, time: float) -> tuple[float, float, float]:
        """The present estimate, carried by odometry to a recent time. Heading is unwrapped."""
        state = self.state
        t0, x0, y0, h0 = self._place
        t1, x1, y1, h1 = self.track.at(time)
        dt = t1 - t0 if t1 != t0 else 0.0
        dx, dy = rotate(x1 - x0, y1 - y0, state[HEADING] - h0)
        scale = 1 + state[WHEEL_SCALE] - state[BUMP_LOSS] * self._on_bump
        return (
            state[X] + dx * scale + state[SLIDE_X] * dt,
            state[Y] + dy * scale + state[SLIDE_Y] * dt,
            state[HEADING] + h1 - h0,
        )

    def velocity(self) -> tuple[float, float, float]:
        """In the field frame, from the newest odometry and with no smoothing."""
        state, now = self.state, self.track.latest
        scale = 1 + state[WHEEL_SCALE] - state[BUMP_LOSS] * self._on_bump
        heading = state[HEADING] + self.track.place[3] - self._place[3]
        vx, vy = rotate(now.vx * scale, now.vy * scale, heading)
        omega = state[OMEGA]
        if now.time != self._place[0]:
            omega = now.yaw_rate - state[GYRO_BIAS] * now.gyro_ok
        return vx + state[SLIDE_X], vy + state[SLIDE_Y], omega

    def position_covariance(self) -> tuple[float, float, float]:
        """xx, xy and yy, in square metres."""
        item, floor = self.covariance.item, self.config.uncertainty_floor**2
        return item(X, X) + floor, item(X, Y), item(Y, Y) + floor

    def position_uncertainty(self) -> float:
        """The standard deviation along the least certain direction."""
        xx, xy, yy = self.position_covariance()
        return math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy))

    def heading_uncertainty(self) -> float:
        return math.sqrt(abs(self.covariance.item(HEADING, HEADING)))

    def diagnostics(self) -> dict[str, float | bool]:
        values = {"Slip": self.slip, "GyroBias": self.state[GYRO_BIAS]}
        values["WheelScale"] = 1 + self.state[WHEEL_SCALE]
        if verdict := self.last_verdict:
            values["LastAccepted"] = verdict.accepted
            values["LastMahalanobis"] = verdict.mahalanobis
            values["LastDistanceWeight"] = verdict.distance_weight
        return values

    def correct(self, measurements: Sequence[Measurement]) -> list[Verdict]:
        """Fuse measurements of any recent times, in any order, as one update."""
        if not measurements:
            return []
        rows: list[list[float]] = []
        errors: list[float] = []
        variances: list[float] = []
        velocity = self.velocity()
        compared = [self._compare(m, velocity, rows, errors, variances) for m in measurements]
        observation = np.array(rows)
        cross = observation.dot(self.covariance)
        innovation = cross.dot(observation.T)
        expected = innovation.tolist()

        verdicts = []
        for measurement, (row, size, dx, dy, heading_error, weight) in zip(
            measurements, compared, strict=True
        ):
            kept, distance = self._gate(row, size, expected, errors, variances)
            self._learn_noise(measurement.camera, row, kept, expected, errors, variances)
            variances[row + kept : row + size] = [IGNORED] * (size - kept)
            verdicts.append(Verdict(measurement, kept > 0, distance, dx, dy, heading_error, weight))
        self.last_verdict = verdicts[-1]

        innovation.flat[:: len(rows) + 1] += variances
        gain = np.linalg.solve(innovation, cross)
        changes = np.dot(errors, gain).tolist()
        self.state = [value + change for value, change in zip(self.state, changes, strict=True)]
        covariance = self.covariance - cross.T.dot(gain)
        self.covariance = (covariance + covariance.T) * 0.5
        return verdicts

    def _compare(
        self,
        m: Measurement,
        velocity: tuple[float, float, float],
        rows: list[list[float]],
        errors: list[float],
        variances: list[float],
    ) -> tuple[int, int, float, float, float | None, float]:
        """Append rows for the range, the bearing (in metres) and perhaps the heading."""
        c, state, first = self.config, self.state, len(rows)
        mount = self._mounts[m.camera]
        x, y, heading = self.pose_at(m.time - state[LATENCY])
        heading += state[mount]
        age = self._place[0] - m.time
        vx, vy, omega = velocity
        omega += m.turret_rate

        direction = math.atan2(m.tags_y - y, m.tags_x - x)
        cos, sin = math.cos(direction), math.sin(direction)
        expected_range = math.hypot(m.tags_x - x, m.tags_y - y)
        reach = math.hypot(m.tags_x - m.x, m.tags_y - m.y)
        bearing = math.atan2(m.tags_y - m.y, m.tags_x - m.x) - m.heading
        errors += (reach - expected_range, expected_range * wrap(bearing + heading - direction))

        weight = 1 + c.vision_distance_weight_gain * reach * reach
        scales = self.noise_scales[m.camera]
        # MegaTag2 assumes a level robot and the heading it was sent; wrong, they bend its range.
        bent = 0.0
        if m.megatag == 2:
            bent = 0.5 * reach * abs(wrap(m.heading - heading)) + self.track.latest.tilt
        sliding = age * age * self.slip * 0.01
        for hx, hy, turn, sigma, scale in (
            (-cos, -sin, 0.0, m.along_sigma, scales[0]),
            (sin, -cos, -expected_range, m.across_sigma, scales[1]),
        ):
            rate = hx * vx + hy * vy + turn * omega
            row = [0.0] * len(state)
            row[:5] = hx, hy, turn, -hx * age, -hy * age
            row[LATENCY], row[mount] = -rate, turn
            rows.append(row)
            variances.append(
                (sigma * c.vision_noise_xy) ** 2 * weight * scale
                + (rate * c.vision_timing_noise) ** 2
                + bent * bent
                + sliding
            )
            bent = self.track.latest.tilt if m.megatag == 2 else 0.0

        heading_error = None
        if m.seen_heading is not None:
            heading_error = wrap(m.seen_heading - heading)
            sigma = m.heading_sigma * c.vision_noise_heading
            # One tag's heading errs the same way frame after frame: use it only to get started.
            if m.tag_count > 1 or self.heading_uncertainty() > sigma / 4:
                row = [0.0] * len(state)
                row[HEADING], row[LATENCY], row[mount] = 1.0, -omega, 1.0
                rows.append(row)
                errors.append(heading_error)
                variances.append(
                    sigma * sigma * weight * scales[2] + (omega * c.vision_timing_noise) ** 2
                )
        seen_x, seen_y = m.position_if(heading)
        return first, len(rows) - first, seen_x - x, seen_y - y, heading_error, weight

    def _gate(
        self, i: int, size: int, s: list[list[float]], errors: list[float], variances: list[float]
    ) -> tuple[int, float]:
        """How many of the rows from `i` to keep, and their squared Mahalanobis distance.

        Each row's error is taken given the rows before it (an LDL factorisation, by hand).
        """
        c, j, k = self.config, i + 1, i + 2
        d0, e0 = s[i][i] + variances[i], errors[i]
        l10 = s[j][i] / d0
        d1, e1 = s[j][j] + variances[j] - l10 * l10 * d0, errors[j] - l10 * e0
        position = whole = e0 * e0 / d0 + e1 * e1 / d1
        if size == 3:
            l20 = s[k][i] / d0
            l21 = (s[k][j] - l20 * l10 * d0) / d1
            d2 = s[k][k] + variances[k] - l20 * l20 * d0 - l21 * l21 * d1
            whole += (errors[k] - l20 * e0 - l21 * e1) ** 2 / d2
        if not c.vision_gating or (size == 3 and whole <= c.vision_mahalanobis_gate):
            return size, whole
        return (2 if position <= c.vision_mahalanobis_gate_xy else 0), position

    def _learn_noise(
        self,
        camera: str,
        first: int,
        kept: int,
        s: list[list[float]],
        errors: list[float],
        variances: list[float],
    ) -> None:
        """Widen a camera's noise while its errors run larger than expected, and the reverse."""
        scales, rate = self.noise_scales[camera], self.config.vision_noise_learning_rate
        for kind in range(kept):
            i = first + kind
            surprise = errors[i] * errors[i] / (s[i][i] + variances[i])
            scales[kind] = clamp(scales[kind] * (1 + rate * (min(surprise, 9) - 0.8)), 0.5, 25.0)
