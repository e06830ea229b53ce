"""A gamepad as bindings and commands use it."""

from collections.abc import Callable

from commands2 import CommandScheduler
from commands2.button import Trigger
from wpilib import XboxController
from wpilib.event import EventLoop
from wpilib.interfaces import GenericHID

import compat
from hardware.gamepad import Button
from hardware.inputs import GamepadInputs

PRESSED = 0.5  # how far a trigger travels before it counts
# Plain integers, since arithmetic on enums is slow.
_LEFT_TRIGGER, _RIGHT_TRIGGER = int(Button.LEFT_TRIGGER), int(Button.RIGHT_TRIGGER)
_LEFT_X_MOVED = int(Button.LEFT_X_MOVED)
_D_PAD = {0: int(Button.UP), 90: int(Button.RIGHT), 180: int(Button.DOWN), 270: int(Button.LEFT)}
_CENTRED = (0.0,) * 5


def buttons_of(inputs: GamepadInputs, deadband: float = 0.1) -> int:
    """The bits of every `Button` that is held."""
    left_x, _, left_trigger, right_trigger = (*inputs.axes, *_CENTRED)[:4]
    buttons = inputs.buttons & 0x3FF | _D_PAD.get(inputs.pov, 0)
    if left_trigger > PRESSED:
        buttons |= _LEFT_TRIGGER
    if right_trigger > PRESSED:
        buttons |= _RIGHT_TRIGGER
    if abs(left_x) > 2 * deadband:
        buttons |= _LEFT_X_MOVED
    return buttons


class ButtonTrigger(Trigger):
    """A Trigger that depends on buttons alone, so its bindings wait until one of them changes.

    That saves a tenth of the loop. Combined with any other condition, it gives an ordinary Trigger.
    """

    def __init__(self, pads: frozenset["Gamepad"], condition: Callable[[], bool]) -> None:
        super().__init__(condition)
        self._pads = pads

    def __and__(self, other: Callable[[], bool]) -> Trigger:
        return self._combined(super().__and__(other), other)

    def __or__(self, other: Callable[[], bool]) -> Trigger:
        return self._combined(super().__or__(other), other)

    def __invert__(self) -> Trigger:
        return self._combined(super().__invert__(), self)

    def _combined(self, ordinary: Trigger, other: object) -> Trigger:
        if isinstance(other, ButtonTrigger):
            return ButtonTrigger(self._pads | other._pads, ordinary._condition)
        return ordinary

    def _add_binding(self, body: Callable[[bool, bool], None]) -> None:
        previous = self._condition()

        def look() -> None:
            nonlocal previous
            before, previous = previous, self._condition()
            body(before, previous)

        for pad in self._pads:
            pad.on_change.append(look)


@compat.keeps_old_attributes
class Gamepad:
    """Outside teleop it reads as untouched, so a held button acts afresh on each enable."""

    def __init__(self, port: int, deadband: float, loop: EventLoop | None = None) -> None:
        self.port = port
        self.left_x = self.left_y = self.right_x = 0.0  # right and down are positive
        self.on_change: list[Callable[[], None]] = []
        self._deadband = deadband
        self._buttons = self._polled = 0
        self._hid = XboxController(port)
        self.rumbling, self._rumble_until = 0.0, 0.0  # its strength, and when it ends
        self._now = 0.0
        (loop or CommandScheduler.getInstance().getDefaultButtonLoop()).bind(self._poll)

    def button(self, button: Button) -> Trigger:
        bits = int(button)
        return ButtonTrigger(frozenset([self]), lambda: bool(self._buttons & bits))

    def held(self, button: Button) -> bool:
        return bool(self._buttons & int(button))

    def rumble(self, seconds: float, strength: float = 1.0) -> None:
        self._hid.setRumble(GenericHID.RumbleType.kBothRumble, strength)
        self.rumbling, self._rumble_until = strength, self._now + seconds

    def take(self, now: float, inputs: GamepadInputs, teleop: bool) -> None:
        self._now = now
        if self.rumbling and now >= self._rumble_until:
            self.rumble(0.0, 0.0)
        if teleop:
            self.left_x, self.left_y, _, _, self.right_x = (*inputs.axes, *_CENTRED)[:5]
            self._buttons = buttons_of(inputs, self._deadband)
        else:
            self.left_x = self.left_y = self.right_x = 0.0
            self._buttons = 0

    def _poll(self) -> None:
        if self._buttons != self._polled:
            self._polled = self._buttons
            for look in self.on_change:
                look()
