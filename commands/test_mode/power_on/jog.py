"""Moves a mechanism slowly while a button is held, however wrong its constants are.

It uses no gain, limit or zero. The volts creep up until the motor's own rotor turns at a slow
speed, and they are cut when it pushes on something.
"""

import math

from config import Slide
from config.mechanisms import Positioned
from lib.maths import clamp
from runtime.state import RobotState
from subsystems.mechanism.base import NUDGE_VOLTS, Mechanism

TURN_SPEED, SLIDE_SPEED, SPIN_SPEED = 0.6, 0.08, 3.0  # rad/s, m/s and rad/s, if its ratio is right
SLOWEST_ROTOR, FASTEST_ROTOR, STILL_ROTOR = 6.0, 60.0, 1.0  # rad/s
START_VOLTS, VOLTS_PER_SECOND = 0.1, 1.5
STALL_TIME = 0.2
JUMP = 0.015  # radians in one loop, beyond its speed, that can only be a new zero


class Jog:
    def __init__(self, state: RobotState, mechanism: Mechanism) -> None:
        self.count = 0.0  # radians since it was made, by the sign and ratio as they are typed
        self.stalled = False  # until the button is let go
        self._state, self._mechanism = state, mechanism
        config = mechanism.config
        self._ratio, self._most = config.motor.ratio, min(NUDGE_VOLTS, config.motor.max_voltage)
        self._has_position = isinstance(config, Positioned)
        speed = TURN_SPEED if self._has_position else SPIN_SPEED
        if isinstance(config, Slide):
            speed = SLIDE_SPEED * config.scale
        self._rotor_speed = clamp(speed * self._ratio, SLOWEST_ROTOR, FASTEST_ROTOR)
        self._position, self._time = mechanism.position, state.now
        self._direction, self._volts, self._stalled_for = 0, START_VOLTS, 0.0

    @property
    def still(self) -> bool:
        return abs(self._mechanism.velocity) * self._ratio < STILL_ROTOR

    def move(self, direction: int) -> str:
        """Call it every loop. The result is why it does not move, or nothing."""
        mechanism, dt = self._mechanism, self._state.dt
        self._follow()
        if direction != self._direction:
            self._direction, self._volts = direction, START_VOLTS
            self._stalled_for, self.stalled = 0.0, False
        if not (mechanism.inputs.connected and mechanism.inputs.configured):
            self._volts = START_VOLTS
            mechanism.nudge(0.0)
            return "Its motor does not answer. Check its can_id, its bus and its wires"
        if direction:
            share = abs(mechanism.velocity) * self._ratio / self._rotor_speed
            creep = VOLTS_PER_SECOND * dt * (1 - share)
            self._volts = clamp(self._volts + creep, 0.0, self._most)
            pushing = self.still and self._volts == self._most
            self._stalled_for = self._stalled_for + dt if pushing else 0.0
            self.stalled = self.stalled or self._stalled_for > STALL_TIME
        mechanism.nudge(0.0 if self.stalled else direction * self._volts)
        return "It will go no farther this way, so it has stopped pushing" if self.stalled else ""

    def _follow(self) -> None:
        mechanism, now = self._mechanism, self._state.now
        by_speed = mechanism.velocity * (now - self._time)
        moved, self._position = mechanism.position - self._position, mechanism.position
        is_sound = self._has_position and abs(moved - by_speed) < JUMP + abs(by_speed)
        step, self._time = moved if is_sound else by_speed, now
        self.count += step if math.isfinite(step) else 0.0
