"""An Xbox gamepad's buttons, and its port on the Driver Station."""

from enum import IntFlag

import hal
from wpilib import DriverStation

from hardware.inputs import GamepadInputs


class Button(IntFlag):
    """The first ten are the Driver Station's own bits."""

    A = 1 << 0
    B = 1 << 1
    X = 1 << 2
    Y = 1 << 3
    LEFT_BUMPER = 1 << 4
    RIGHT_BUMPER = 1 << 5
    BACK = 1 << 6
    START = 1 << 7
    LEFT_STICK = 1 << 8
    RIGHT_STICK = 1 << 9
    LEFT_TRIGGER = 1 << 10
    RIGHT_TRIGGER = 1 << 11
    UP = 1 << 12
    RIGHT = 1 << 13
    DOWN = 1 << 14
    LEFT = 1 << 15
    LEFT_X_MOVED = 1 << 16


class GamepadPort:
    """Straight from the HAL: WPILib's getters cost a call for each axis, and on the field they
    print a slow stack trace every second while a gamepad is unplugged."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._axes, self._hats = hal.JoystickAxes(), hal.JoystickPOVs()
        self._axis_values, self._hat_values = self._axes.axes, self._hats.povs

    def read(self) -> GamepadInputs:
        hal.getJoystickAxes(self._port, self._axes)
        hal.getJoystickPOVs(self._port, self._hats)
        return GamepadInputs(
            [
                each if -1.0 <= each <= 1.0 else 0.0
                for each in self._axis_values[: self._axes.count]
            ],
            DriverStation.getStickButtons(self._port),
            self._hat_values[0] if self._hats.count else -1,
        )
