"""Sets how steeply the ball leaves. Angles are from vertical."""

from constants import HoodConfig
from hardware.interfaces import Motor
from lib.maths import clamp
from runtime.alerts import WARNING, Notice
from subsystems.jam import STILL, JamGuard
from subsystems.mechanism import Mechanism, limited_voltage

JAM_ERROR = 0.05  # radians
HOMING_VOLTS, HOMING_STALL = -1.5, 0.2  # and seconds at a standstill that mean it is there


class Hood(Mechanism):
    def __init__(self, config: HoodConfig, motor: Motor) -> None:
        super().__init__(motor)
        self.config = config
        self.near_trench = False  # it will have to duck before a ball fed now has left
        self.ducking = False  # it stays down, whoever asks
        self.homing = False  # its motor has rebooted, and it is feeling for its lower stop
        self._jam, self._status = JamGuard(), Notice(WARNING)
        self._now = self._homed_for = 0.0
        self._dt = 0.0

    def update(self, now: float) -> None:
        if self._motor.rebooted:
            # It may have fallen while it had no brake. Calling this the top lets the motor's soft
            # limit pass the whole way down.
            self.homing, self._homed_for = True, 0.0
            self._last_position = self.config.max_angle
        super().update(now)
        self._now, self._dt = now, min(now - self._now, 0.1)
        self._jam.update(now, self._motor.velocity)
        self._status.show("Hood is jammed: keep out of the trenches" if self._jam.jammed else "")

    @property
    def angle(self) -> float:
        return self._motor.position + self.config.rest_angle

    def is_at(self, angle: float) -> bool:
        return abs(self.angle - angle) <= self.config.tolerance and not self.homing

    def aim(self, angle: float, rate: float = 0.0) -> None:
        config = self.config
        goal = clamp(
            angle, config.min_angle, config.min_angle if self.ducking else config.max_angle
        )
        if self.homing:
            self._home()
        elif self._jam.may_drive(self.working and abs(goal - self.angle) > JAM_ERROR):
            self._go_to(goal - config.rest_angle, rate if goal == angle else 0.0)
        else:
            self.stop()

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

    def _home(self) -> None:
        super().set_voltage(HOMING_VOLTS)
        stalled = self.working and abs(self.velocity) < STILL
        self._homed_for = self._homed_for + self._dt if stalled else 0.0
        if self._homed_for >= HOMING_STALL:
            self.homing = False
            self.stop()
            self._motor.set_position(0.0)
