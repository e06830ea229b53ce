"""What every motor-driven mechanism shares: watching its motor and telling the drivers."""

from commands2 import Subsystem

from hardware.interfaces import Motor
from subsystems.alerts import Notice

REBOOT_NOTICE = 5.0  # seconds


class Mechanism(Subsystem):
    def __init__(self, motor: Motor) -> None:
        super().__init__()
        self.working = True  # false while the motor cannot be given orders
        self._name = type(self).__name__
        self._motor = motor
        self._notice = Notice()
        self._last_position = 0.0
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
            self._motor.set_voltage(volts)

    def stop(self) -> None:
        self._motor.stop()


def limited_voltage(volts: float, most: float, position: float, low: float, high: float) -> float:
    """Clamped, and zero if it pushes past a limit. The way back is always open."""
    if (volts > 0 and position < high) or (volts < 0 and position > low):
        return max(-most, min(volts, most))
    return 0.0
