"""The released base class of a team's own mechanism, which reads its motor by itself."""

import math
from typing import Any

from commands2 import Subsystem

from runtime.alerts import Notice

REBOOT_NOTICE = 5.0  # seconds
# Each request costs time to send, so one this close to the last is not sent. The motor reports
# its position in steps of 0.0015 rad.
SAME_POSITION, SAME_RATE, SAME_SPIN = 0.002, 0.08, 0.4  # rad, rad/s, rad/s


class Mechanism(Subsystem):
    def __init__(self, motor: Any) -> None:
        super().__init__()
        self.working = True  # false while the motor cannot be given orders
        self._name = type(self).__name__
        self._motor = motor
        self._notice = Notice()
        self._last_position = 0.0
        self._goal = self._goal_rate = math.inf
        self._rebooted_until = 0.0

    def update(self, now: float) -> None:
        motor = self._motor
        self.working = motor.connected and motor.configured
        if motor.rebooted:
            motor.set_position(self._last_position)
            self._rebooted_until = now + REBOOT_NOTICE
        elif motor.connected:
            self._last_position = motor.position
        if not self.working:
            # Otherwise it would return to an old request, perhaps with its position lost.
            self._forget_goal()
            motor.stop()
            fault = "has not taken its settings" if motor.connected else "is off the CAN bus"
            self._notice.show(f"{self._name} motor {fault}")
        elif now < self._rebooted_until:
            self._notice.show(f"{self._name} motor rebooted: check its power wires")
        else:
            self._notice.show("")

    @property
    def position(self) -> float:
        """Radians from where it was at power-on."""
        return self._motor.position

    @property
    def velocity(self) -> float:
        return self._motor.velocity

    def set_voltage(self, volts: float) -> None:
        if self.working:
            self._forget_goal()
            self._motor.set_voltage(volts)

    def stop(self) -> None:
        self._forget_goal()
        self._motor.stop()

    def _go_to(self, position: float, rate: float) -> None:
        same = (
            abs(position - self._goal) < SAME_POSITION and abs(rate - self._goal_rate) < SAME_RATE
        )
        if self.working and not same and math.isfinite(position + rate):
            self._goal, self._goal_rate = position, rate
            self._motor.go_to(position, rate)

    def _spin_at(self, rate: float) -> None:
        if self.working and abs(rate - self._goal_rate) >= SAME_SPIN:
            self._goal_rate = rate
            self._motor.spin_at(rate)

    def _forget_goal(self) -> None:
        self._goal = self._goal_rate = math.inf
