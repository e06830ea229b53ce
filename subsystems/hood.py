"""Sets how steeply the ball leaves. Angles are from vertical."""

from constants import HoodConfig
from hardware.interfaces import Motor
from lib.maths import clamp
from subsystems.mechanism import Mechanism, limited_voltage


class Hood(Mechanism):
    def __init__(self, config: HoodConfig, motor: Motor) -> None:
        super().__init__(motor)
        self.config = config
        self.near_trench = False  # it will have to duck before a ball fed now has left
        self.ducking = False  # it stays down, whoever asks

    @property
    def angle(self) -> float:
        return self._motor.position + self.config.rest_angle

    def is_at(self, angle: float) -> bool:
        return abs(self.angle - angle) <= self.config.tolerance

    def aim(self, angle: float, rate: float = 0.0) -> None:
        config = self.config
        goal = clamp(
            angle, config.min_angle, config.min_angle if self.ducking else config.max_angle
        )
        self._go_to(goal - config.rest_angle, rate if goal == angle else 0.0)

    def stow(self) -> None:
        """Lowers it to fit under a trench, then lets the brake hold it."""
        if self.is_at(self.config.min_angle):
            self.stop()
        else:
            self.aim(self.config.min_angle)

    def set_voltage(self, volts: float) -> None:
        config = self.config
        super().set_voltage(
            limited_voltage(
                volts, config.motor.max_voltage, self.angle, config.min_angle, config.max_angle
            )
        )
