"""The flywheel. Speeds here are in turns per second, as drivers and the shot table give them."""

import math

from commands2 import Command

from constants import LauncherConfig
from hardware.interfaces import Motor
from lib.maths import clamp
from subsystems.mechanism import Mechanism

DIP = 0.015  # a ball takes at least this share of the wheel's speed
RECOVERY = 0.13  # seconds that the wheel takes to win it back


class Launcher(Mechanism):
    def __init__(self, config: LauncherConfig, motor: Motor) -> None:
        super().__init__(motor)
        self.config = config
        self.target_rps = 0.0
        self.last_ball_at = -math.inf  # when the wheel last dipped
        # Its error, held at the earlier value in a dip: the next ball meets a recovered wheel.
        self.steady_error_rps = 0.0
        self._error = self._earlier_error = 0.0

    def update(self, now: float) -> None:
        super().update(now)
        error = self.rps - self.target_rps
        if self.target_rps and self._error > -DIP * self.target_rps > error:
            self.last_ball_at = now
            # The last reading may already have caught the start of the dip.
            self.steady_error_rps = max(self.steady_error_rps, self._earlier_error)
        if now - self.last_ball_at > RECOVERY or error < -10 * DIP * self.target_rps:
            self.steady_error_rps = error
        self._earlier_error, self._error = self._error, error

    @property
    def rps(self) -> float:
        return self._motor.velocity / math.tau

    def is_at_speed(self, rps: float) -> bool:
        return abs(self.rps - rps) <= self.config.tolerance_rps

    def spin(self, rps: float) -> None:
        rps = clamp(rps, 0.0, self.config.max_rps)
        if abs(rps - self.target_rps) > DIP * rps:
            # A new target is no dip, and the wheel's old error says nothing about it.
            self._earlier_error = self._error = self.steady_error_rps = self.rps - rps
        self.target_rps = rps
        self._spin_at(rps * math.tau)

    def spin_up(self, rps: float) -> Command:
        """Holds the speed until it is cancelled."""
        return self.runEnd(lambda: self.spin(rps), self.stop)

    def stop(self) -> None:
        self.target_rps = 0.0
        super().stop()
