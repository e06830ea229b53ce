"""An Xbox gamepad, read once per loop."""

from enum import IntFlag

import hal
from commands2.button import Trigger
from wpilib import DriverStation, XboxController
from wpilib.event import EventLoop
from wpilib.interfaces import GenericHID

PRESSED = 0.5  # how far a trigger travels before it counts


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


# Plain integers, since arithmetic on enums is slow.
_LEFT_TRIGGER, _RIGHT_TRIGGER = int(Button.LEFT_TRIGGER), int(Button.RIGHT_TRIGGER)
_LEFT_X_MOVED = int(Button.LEFT_X_MOVED)
_IN_TELEOP = 1 << 17  # so that a change of mode counts as a change of buttons
_CENTRED = [0.0] * 5
_D_PAD = {0: int(Button.UP), 90: int(Button.RIGHT), 180: int(Button.DOWN), 270: int(Button.LEFT)}


class Gamepad:
    """Outside teleop it reads as untouched, so a held button acts afresh on each enable."""

    def __init__(self, port: int, deadband: float, bindings: EventLoop) -> None:
        """Gamepads that share `bindings` can have their buttons combined."""
        self.port = port
        self.left_x = self.left_y = self.right_x = 0.0  # right and down are positive
        self._deadband = deadband
        self._buttons = 0
        self._bindings = bindings
        self._hid = XboxController(port)
        self._axes, self._hats = hal.JoystickAxes(), hal.JoystickPOVs()
        self._axis_values, self._hat_values = self._axes.axes, self._hats.povs
        self._rumble_until: float | None = None
        self._now = 0.0

    def button(self, button: Button) -> Trigger:
        """Its bindings are looked at only when a button changes, so combine it only with others."""
        bit = int(button)
        return Trigger(self._bindings, lambda: bool(self._buttons & bit))

    def held(self, button: Button) -> bool:
        return bool(self._buttons & int(button))

    @property
    def connected(self) -> bool:
        return DriverStation.isJoystickConnected(self.port)

    def rumble(self, seconds: float, strength: float = 1.0) -> None:
        self._hid.setRumble(GenericHID.RumbleType.kBothRumble, strength)
        self._rumble_until = self._now + seconds

    def update(self, now: float, teleop: bool) -> None:
        self._now = now
        if self._rumble_until is not None and now >= self._rumble_until:
            self._hid.setRumble(GenericHID.RumbleType.kBothRumble, 0.0)
            self._rumble_until = None
        buttons = 0
        if teleop:
            # Straight from the HAL: WPILib's getters cost a call for each axis, and on the field
            # they print a slow stack trace every second while a gamepad is unplugged.
            hal.getJoystickAxes(self.port, self._axes)
            hal.getJoystickPOVs(self.port, self._hats)
            axes = [
                each if -1.0 <= each <= 1.0 else 0.0
                for each in self._axis_values[: self._axes.count]
            ]
            self.left_x, self.left_y, left_trigger, right_trigger, self.right_x = (axes + _CENTRED)[
                :5
            ]
            buttons = DriverStation.getStickButtons(self.port) & 0x3FF | _IN_TELEOP
            if self._hats.count:
                buttons |= _D_PAD.get(self._hat_values[0], 0)
            if left_trigger > PRESSED:
                buttons |= _LEFT_TRIGGER
            if right_trigger > PRESSED:
                buttons |= _RIGHT_TRIGGER
            if abs(self.left_x) > 2 * self._deadband:
                buttons |= _LEFT_X_MOVED
        else:
            self.left_x = self.left_y = self.right_x = 0.0
        if buttons != self._buttons:
            self._buttons = buttons
            self._bindings.poll()
