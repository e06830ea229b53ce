"""A world's `drive_lag_s`, for either back end."""

import math
from typing import Any

from hardware.interfaces import Swerve

ARRIVED = 1e-3  # m/s or rad/s


class LateSwerve:
    """Stands between the robot and its swerve, and passes each drive request on gradually."""

    def __init__(self, swerve: Swerve, lag: float) -> None:
        self._swerve, self._lag = swerve, lag
        self._wanted: tuple[float, ...] | None = None  # None during any other kind of request
        self._sent: tuple[float, ...] = (0.0, 0.0, 0.0)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._swerve, name)

    def drive(self, vx: float, vy: float, omega: float) -> None:
        self._wanted = (vx, vy, omega)

    def stop(self) -> None:
        self.drive(0.0, 0.0, 0.0)

    def point_wheels(self, angle: float) -> None:
        self._forget()
        self._swerve.point_wheels(angle)

    def set_drive_voltage(self, volts: float) -> None:
        self._forget()
        self._swerve.set_drive_voltage(volts)

    def set_steer_voltage(self, volts: float) -> None:
        self._forget()
        self._swerve.set_steer_voltage(volts)

    def step(self, dt: float) -> None:
        if self._wanted is None:
            return
        share = -math.expm1(-dt / self._lag)
        self._sent = tuple(
            wanted if abs(wanted - sent) < ARRIVED else sent + (wanted - sent) * share
            for wanted, sent in zip(self._wanted, self._sent, strict=True)
        )
        self._swerve.drive(*self._sent)

    def _forget(self) -> None:
        self._wanted, self._sent = None, (0.0, 0.0, 0.0)
