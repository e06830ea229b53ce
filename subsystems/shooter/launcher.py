"""The flywheel. Speeds here are in turns per second, as drivers and the shot table give them."""

import math
from collections import deque
from typing import Any

from commands2 import Command

import config as entry
from config.devices import expected_kv
from hardware.interfaces import Motor
from lib.game import FUEL_MASS
from lib.maths import clamp
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism

DIP = 0.015  # a ball takes at least this share of the wheel's speed
RECOVERY = 0.13  # seconds that the wheel takes to win it back
LAG = 0.035  # seconds by which the wheel trails a changing request
LEARNING_TIME = 0.3  # seconds in which it learns most of an error in `kv`
SETTLED = 0.01  # share of its speed by which the error may change in one loop while it learns
KV_BOUNDS, KV_ALARM = (0.7, 1.4), 0.07
KV_NEWS = 0.025  # a smaller change leaves the alert's text alone
ALARM_TIME = 0.8  # seconds of learning that the alert averages over
PLAUSIBLE_KV = (0.6, 1.7)  # times what its motor and ratio suggest


class Launcher(Mechanism):
    config: entry.Launcher

    def __init__(self, name: str, config: entry.Launcher, motor: Motor, state: RobotState) -> None:
        super().__init__(name, config, motor, state)
        self.kv_scale = 1.0  # the volts that it really needs for a speed, over those typed
        self._alarm, self._mean_scale, self._advised_scale = "", 1.0, 1.0
        self._kv_mistake = _kv_mistake(config)
        self._target_rate = 0.0
        self.target_rps = 0.0
        self.last_ball_at = -math.inf  # when the wheel last dipped
        self._dips: deque[float] = deque(maxlen=4)  # for the log: more than fit between two reports
        # Its error, held at the earlier value in a dip: the next ball meets a recovered wheel.
        self.steady_error_rps = 0.0
        self._last_error = self._earlier_error = 0.0

    def update(self, now: float) -> None:
        super().update(now)
        error = self.rps - self.target_rps
        if self.target_rps and self._last_error > -DIP * self.target_rps > error:
            self.last_ball_at = now
            self._dips.append(now)
            # The last reading may already have caught the start of the dip.
            self.steady_error_rps = max(self.steady_error_rps, self._earlier_error)
        if now - self.last_ball_at > RECOVERY or error < -10 * DIP * self.target_rps:
            self.steady_error_rps = error
        if self.target_rps and self.working and now - self.last_ball_at > 2 * RECOVERY:
            self._learn(error)
        self._earlier_error, self._last_error = self._last_error, error

    @property
    def rps(self) -> float:
        return self.inputs.velocity / math.tau

    @property
    def feels_a_ball(self) -> bool:
        """In this loop. A heavy wheel dips by less than DIP, but just as suddenly."""
        config = self.config
        share = FUEL_MASS * (config.wheel_diameter / 2) ** 2 * config.exit_ratio
        least = share / config.motor.inertia / 4  # a quarter of what a ball's momentum takes
        slowed = self._earlier_error - self._last_error > least * self.target_rps > 0
        return slowed or self.last_ball_at == self._state.now

    def is_at_speed(self, rps: float) -> bool:
        return abs(self.rps - rps) <= self.config.tolerance_rps

    def spin(self, rps: float, rate: float = 0.0) -> None:
        """`rate` is how fast the speed that is wanted is itself changing."""
        self._target_rate, motor = rate, self.config.motor
        rps = clamp(rps, 0.0, self.config.max_rps)
        if abs(rps - self.target_rps) > DIP * rps:
            # A new target is no dip, and the wheel's old error says nothing about it.
            self._earlier_error = self._last_error = self.steady_error_rps = self.rps - rps
        self.target_rps = rps
        # Asking for a little more makes the motor's own loop add the volts that `kv` lacks.
        self._spin_at(rps * math.tau * (1 + (self.kv_scale - 1) * motor.kv / (motor.kv + motor.kp)))

    def spin_up(self, rps: float) -> Command:
        """Holds the speed until it is cancelled."""
        return self.runEnd(lambda: self.spin(rps), self.stop)

    def stop(self) -> None:
        self.target_rps = 0.0
        super().stop()

    def _learn(self, error: float) -> None:
        motor, state = self.config.motor, self._state
        has_volts_left = abs(self.inputs.volts) < 0.95 * min(
            motor.max_voltage, state.inputs.battery
        )
        steady = abs(error - self._earlier_error) < SETTLED * self.target_rps
        if not (steady and has_volts_left and self.rps > self.target_rps / 2):
            return
        short = (
            -(error + self._target_rate * LAG) / self.target_rps * (motor.kv + motor.kp) / motor.kv
        )
        self.kv_scale = clamp(
            self.kv_scale + short * state.dt / LEARNING_TIME / max(1.0, abs(short) / 0.1),
            *KV_BOUNDS,
        )
        self._mean_scale += (self.kv_scale - self._mean_scale) * state.dt / ALARM_TIME

    def _warning(self, now: float) -> str:
        return super()._warning(now) or self._kv_mistake or self._alarm

    def _telemetry(self) -> dict[str, Any]:
        kv = self.config.motor.kv * self.kv_scale
        off = min(abs(self.kv_scale - 1), abs(self._mean_scale - 1))
        is_news = abs(self.kv_scale - self._advised_scale) > KV_NEWS
        if off < KV_ALARM / 2:
            self._alarm = ""
        elif off > KV_ALARM and (not self._alarm or (is_news and not self.target_rps)):
            self._advised_scale = self.kv_scale
            self._alarm = (
                "Launcher needs other volts than typed: check its belt, "
                f"or set launcher.motor.kv to {kv:.3f}"
            )
        dips = {"DipTimes": list(self._dips)} if self._dips else {}
        return super()._telemetry() | {"LearnedKv": round(kv, 4)} | dips


def _kv_mistake(config: entry.Launcher) -> str:
    """A `kv` in the wrong units is too far out to be learned."""
    expected = expected_kv(config.motor)
    if PLAUSIBLE_KV[0] < config.motor.kv / expected < PLAUSIBLE_KV[1]:
        return ""
    return (
        f"launcher.motor.kv is far from the {expected:.3f} that its motor and ratio suggest: "
        "check both. kv is in volts for one turn of the wheel a second"
    )
