"""The filter's state, and the half of the filter that moves it with the odometry."""

import math
from collections.abc import Sequence

import numpy as np

from ..game import Box
from ..maths import rotate
from ..pose import Odometry
from .filter_config import FilterConfig
from .motion import (
    BUMP_LOSS,
    GYRO_BIAS,
    GYRO_SCALE,
    HEADING,
    JACOBIAN_CELLS,
    LATENCY,
    OMEGA,
    SLIDE_X,
    SLIDE_Y,
    WHEEL_LEAD,
    WHEEL_SCALE,
    Step,
    X,
    Y,
    move,
)
from .observation import Moment, Noise, Residual
from .play import TurretPlay
from .repeats import Repeats
from .spreads import Spreads
from .states import StateMap
from .track import Track

TILT_MEMORY = 0.15  # seconds for which a tilt is held, for the pictures that are on their way
OUTLASTS = 0.3  # the chance that a shove goes on past the time that it was given
DRIFT_CELLS = np.ix_(*[(X, Y, SLIDE_X, SLIDE_Y)] * 2)


class Predictor:
    def __init__(
        self,
        config: FilterConfig,
        cameras: Sequence[str],
        bumps: Sequence[Box] = (),
        states: StateMap | None = None,
    ) -> None:
        self.config = config
        self.states = states = states or StateMap(config, cameras)
        self.track = Track()
        self.slip = 0.0
        self.last_verdict: Residual | None = None
        self.last_noises: list[Noise] = []  # of the measurements last corrected with
        # Each camera's variance as a multiple of the modelled: along, across, heading.
        self.noise_scales = {name: [1.0, 1.0, 1.0] for name in cameras}
        self._first_variances = np.square(states.sigmas)
        # Learned values may creep. A structure stays put, and the turret's states only jump.
        self._noise = self._first_variances * config.process_noise_calibration**2
        self._noise[states.turret :] = 0.0
        if states.turret_camera:
            self._noise[states.cameras[states.turret_camera].yaw] *= 0.01
        self._limits = np.negative(states.limits), np.array(states.limits)
        self._jacobian = np.eye(WHEEL_SCALE, LATENCY)  # the other states do not move
        self._jacobian_cells = np.array([row * LATENCY + column for row, column in JACOBIAN_CELLS])
        self._place = self.track.place  # the odometry that `state` goes with
        self._wheel_velocity = (0.0, 0.0)  # in the track's frame
        self._rolled = (0.0, 0.0, 0.0)  # the sum of the odometry's steps, in the field frame
        self._bumps = bumps
        self._on_bump = self._tilt = 0.0
        self._spreads_at = -math.inf
        self._repeats = Repeats()
        self.forget()
        self.reset(0.0, 0.0, 0.0)

    def forget(self) -> None:
        """Drop all that has been learned. Follow it with `reset`."""
        self.covariance = np.diag(self._first_variances)
        self.state = [0.0] * len(self.covariance)
        self.state[WHEEL_SCALE] = self.config.initial_wheel_scale - 1
        self.state[GYRO_SCALE] = self.config.initial_gyro_scale - 1
        self.state[BUMP_LOSS] = self.config.initial_bump_loss
        self.spreads, self._play = Spreads(self.states), TurretPlay(self.states)
        for scales in self.noise_scales.values():
            scales[:] = 1.0, 1.0, 1.0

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
        self._place, self._wheel_velocity = self.track.place, self.track.velocity
        self._slide_ends = -math.inf
        self._repeats.clear()

    def loosen(self, index: int, sigma: float, shift: float = 0.0) -> None:
        """Move one state and add to its uncertainty, after something that no model covers."""
        self.state[index] += shift
        self.covariance[index, index] += sigma * sigma
        self._repeats.clear()

    def sigma(self, index: int) -> float:
        return math.sqrt(abs(self.covariance.item(index, index)))

    def hold_slide(self, until: float) -> None:
        """Keep the slide from fading until that time, and then end it."""
        self._slide_ends = until

    def fade_slide(self, kept: float) -> None:
        for index in (SLIDE_X, SLIDE_Y):
            self.state[index] *= kept
            self.covariance[index] *= kept
            self.covariance[:, index] *= kept

    def add_odometry(self, odometry: Odometry) -> None:
        first = self._place[0] == -math.inf
        if self.track.add(odometry) and first:
            self._place = self.track.place
            self._wheel_velocity = self.track.velocity

    def predict(self, least_slip: float = 0.0, sliding: float = 0.0) -> None:
        """Catch up with the odometry. `sliding` is extra velocity noise while being pushed."""
        if not self.track.place[0] > self._place[0]:
            return
        c, now = self.config, self.track.latest
        if self._place[0] < self._slide_ends <= self.track.place[0]:
            self._end_slide()
        step = self._next_step()
        state, jacobian, rolled = self.state, self._jacobian, self._rolled
        x, y, heading, vx, vy = state[:5]
        jacobian.put(self._jacobian_cells, move(state, step))
        self._rolled = (
            rolled[0] + state[X] - x - vx * step.dt,
            rolled[1] + state[Y] - y - vy * step.dt,
            rolled[2] + state[HEADING] - heading,
        )

        speed, turn_rate = math.hypot(now.vx, now.vy), abs(now.yaw_rate)
        strain = math.hypot(step.forward_change, step.left_change) / step.dt / c.slip_acceleration
        skid = (now.omega - now.yaw_rate) / c.slip_turn_mismatch
        self.slip = 1.0 if step.on_bump else min(1.0, max(least_slip, strain**2 + skid**2))
        slipping = 1 + c.slip_process_noise_gain * self.slip
        xy = (c.process_noise_xy**2 + (c.process_noise_per_speed * speed) ** 2) * slipping
        xy += step.on_bump * c.process_noise_bump**2
        slide = c.process_noise_velocity**2 * slipping + sliding * sliding
        if sliding:  # the wheels may change speed and the body not
            self._repeats.clear()
            slide += (step.forward_change**2 + step.left_change**2) / step.dt
        heading = c.process_noise_heading**2 + (c.process_noise_per_turn_rate * turn_rate) ** 2
        if not now.gyro_ok:
            heading += (c.process_noise_wheel_heading * (0.1 + speed + turn_rate)) ** 2
        rate = ((1 - step.rate_gain) * c.process_noise_omega) ** 2
        rate += (step.rate_gain * c.imu_yaw_rate_noise) ** 2 / step.dt
        self._noise[:WHEEL_SCALE] = xy, xy, heading, slide, slide, rate, c.process_noise_imu_bias**2
        covariance = self.covariance
        covariance[:WHEEL_SCALE] = jacobian.dot(covariance[:LATENCY])
        covariance[:, :WHEEL_SCALE] = covariance[:, :LATENCY].dot(jacobian.T)
        covariance.flat[:: len(covariance) + 1] += self._noise * step.dt

    def pose_at(self, time: float) -> tuple[float, float, float]:
        """The present estimate, carried by odometry to a recent time. Heading is unwrapped."""
        return self._moment(time)[:3]

    def _moment(self, time: float) -> Moment:
        state = self.state
        t0, x0, y0, h0 = self._place
        t1, x1, y1, h1, vx, vy, omega = self.track.sample_at(time)
        dt = t1 - t0 if t1 != t0 else 0.0
        sliding = self._slide_ends - t0 if t0 < self._slide_ends < t1 else dt
        cos, sin = math.cos(state[HEADING] - h0), math.sin(state[HEADING] - h0)
        scale, lead = 1 + state[WHEEL_SCALE] - state[BUMP_LOSS] * self._on_bump, state[WHEEL_LEAD]
        gained_x, gained_y = self._wheel_velocity[0] - vx, self._wheel_velocity[1] - vy
        dx, dy = (x1 - x0) * scale + lead * gained_x, (y1 - y0) * scale + lead * gained_y
        return Moment(
            state[X] + cos * dx - sin * dy + state[SLIDE_X] * sliding,
            state[Y] + sin * dx + cos * dy + state[SLIDE_Y] * sliding,
            state[HEADING] + h1 - h0,
            (cos * vx - sin * vy) * scale + state[SLIDE_X],
            (sin * vx + cos * vy) * scale + state[SLIDE_Y],
            omega,
            -dt,
            cos * gained_x - sin * gained_y,
            sin * gained_x + cos * gained_y,
        )

    def velocity(self) -> tuple[float, float, float]:
        """In the field frame, from the newest odometry and with no smoothing."""
        state, now = self.state, self.track.latest
        scale = 1 + state[WHEEL_SCALE] - state[BUMP_LOSS] * self._on_bump
        vx, vy = self.track.velocity
        vx, vy = rotate(vx * scale, vy * scale, state[HEADING] - self._place[3])
        omega = state[OMEGA]
        if now.time != self._place[0]:
            omega = now.yaw_rate - state[GYRO_BIAS] * now.gyro_ok
        return vx + state[SLIDE_X], vy + state[SLIDE_Y], omega

    def _end_slide(self) -> None:
        """Finish a shove that is due to end before the newest odometry."""
        state, left = self.state, self._slide_ends - self._place[0]
        vx, vy = state[SLIDE_X], state[SLIDE_Y]
        state[X], state[Y] = state[X] + vx * left, state[Y] + vy * left
        state[SLIDE_X] = state[SLIDE_Y] = 0.0
        rates = 0.0, 0.0, vx, vy
        self.covariance[DRIFT_CELLS] += OUTLASTS * np.outer(rates, rates)

    def _next_step(self) -> Step:
        """What the odometry has measured since the last prediction."""
        c, now = self.config, self.track.latest
        t0, x0, y0, h0 = self._place
        t1, x1, y1, h1 = self._place = self.track.place
        dt = min(t1 - t0, 60.0)  # a longer gap is a jump of the clock
        forward, left = rotate(x1 - x0, y1 - y0, -h0)
        vx, vy = self.track.velocity
        change = rotate(vx - self._wheel_velocity[0], vy - self._wheel_velocity[1], -h0)
        self._wheel_velocity = vx, vy

        # A robot astride the crest is level, and not every robot reports its tilt: ask the map too.
        dx, dy = rotate(forward, left, self.state[HEADING])
        x, y = self.state[X] + dx, self.state[Y] + dy
        was_on_bump, self._on_bump = self._on_bump, float(now.tilt > c.bump_tilt)
        for _, bump_x, bump_y, half_x, half_y in self._bumps:
            if abs(x - bump_x) < half_x and abs(y - bump_y) < half_y:
                self._on_bump = 1.0
        self._tilt = max(now.tilt, self._tilt * math.exp(-dt / TILT_MEMORY))

        rate_variance = self.covariance.item(OMEGA, OMEGA) + c.process_noise_omega**2 * dt
        return Step(
            *(dt, forward, left, h1 - h0, *change, now.yaw_rate),
            (was_on_bump + self._on_bump) / 2,
            1.0 if now.gyro_ok else 0.0,
            1.0 if t1 < self._slide_ends else (1 - c.velocity_blend) ** (dt / 0.02),
            rate_variance / (rate_variance + c.imu_yaw_rate_noise**2),
        )
