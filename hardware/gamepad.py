"""An Xbox gamepad, read once per loop."""

from enum import IntFlag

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
_D_PAD = {0: int(Button.UP), 90: int(Button.RIGHT), 180: int(Button.DOWN), 270: int(Button.LEFT)}


def _axis(port: int, index: int) -> float:
    value = DriverStation.getStickAxis(port, index)
    return value if -1.0 <= value <= 1.0 else 0.0


class Gamepad:
    """Outside teleop it reads as untouched, so a held button acts afresh on each enable."""

    def __init__(self, port: int, deadband: float) -> None:
        self.port = port
        self.left_x = self.left_y = self.right_x = 0.0  # right and down are positive
        self._deadband = deadband
        self._buttons = 0
        self._bindings = EventLoop()
        self._hid = XboxController(port)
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
            port = self.port
            self.left_x, self.left_y, self.right_x = _axis(port, 0), _axis(port, 1), _axis(port, 4)
            buttons = DriverStation.getStickButtons(port) & 0x3FF
            buttons |= _D_PAD.get(self._hid.getPOV(), 0)
            if _axis(port, 2) > PRESSED:
                buttons |= _LEFT_TRIGGER
            if _axis(port, 3) > PRESSED:
                buttons |= _RIGHT_TRIGGER
            if abs(self.left_x) > 2 * self._deadband:
                buttons |= _LEFT_X_MOVED
        else:
            self.left_x = self.left_y = self.right_x = 0.0
        if buttons != self._buttons:
            self._buttons = buttons
            self._bindings.poll()
