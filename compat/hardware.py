"""Devices and gamepads with their released arguments."""

from collections.abc import Callable
from typing import Any

from wpilib import DriverStation
from wpilib.event import EventLoop

from hardware import devices
from hardware.gamepad import GamepadPort
from hardware.inputs import MotorInputs
from runtime import gamepad


class _ReleasedMotor:
    """A motor that a team wrote to the released interface, which had attributes and no `read`."""

    def __init__(self, motor: Any) -> None:
        self._motor = motor

    def __getattr__(self, name: str) -> Any:
        return getattr(self._motor, name)

    def read(self) -> MotorInputs:
        motor = self._motor
        # With no current to go by, homing takes any standstill for the stop.
        return MotorInputs(
            motor.position,
            motor.velocity,
            0.0,
            2.0,
            motor.connected,
            motor.configured,
            not motor.rebooted,
        )

    def set_voltage(self, volts: float, past_limits: bool = False) -> None:
        self._motor.set_voltage(volts)


def as_motor(motor: Any) -> Any:
    return motor if hasattr(motor, "read") else _ReleasedMotor(motor)


class Devices(devices.Devices):
    def __init__(
        self,
        swerve: Any,
        turret: Any,
        launcher: Any,
        hood: Any,
        feeder: Any,
        intake: Any,
        refresh_motors: Callable[[], None],
        open_gimbal: Any = None,
    ) -> None:
        motors = {
            "turret": turret,
            "launcher": launcher,
            "hood": hood,
            "feeder": feeder,
            "intake": intake,
        }
        motors = {name: as_motor(motor) for name, motor in motors.items()}
        super().__init__(swerve, motors, refresh_motors, open_gimbal=open_gimbal)


class Gamepad(gamepad.Gamepad):
    def __init__(self, port: int, deadband: float, bindings: EventLoop) -> None:
        super().__init__(port, deadband)
        self._port = GamepadPort(port)

    @property
    def connected(self) -> bool:
        return DriverStation.isJoystickConnected(self.port)

    def update(self, now: float, teleop: bool) -> None:
        self.take(now, self._port.read(), teleop)
        self._poll()
