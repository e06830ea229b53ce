"""Checks a motor's count against other measures of the same motion."""

import math

from config.devices import AnyMotor
from hardware.inputs import MotorInputs

OHMS_ALLOWANCE = 2.5  # times the maker's figure, for hot windings, wiring and smaller motors
LEAST_VOLTS, SURE_TIME = 0.4, 0.07
SLIP = math.radians(3)  # beyond the play in any sound gearbox
ENCODER_DELAY = 0.02  # seconds by which two devices' readings may differ in age
PROVEN_AFTER = 0.4  # radians of travel in agreement


class VoltageCheck:
    """Finds a dead encoder. A motor with volts on it and little current must be turning."""

    def __init__(self, motor: AnyMotor) -> None:
        model = motor.model
        self._ohms = OHMS_ALLOWANCE * 12 / model.stall_current
        self._volts_per_speed = 12 * motor.ratio / model.free_speed
        self._wrong_for = 0.0

    def fault(self, motor: MotorInputs, dt: float) -> str:
        spare = abs(motor.volts) - self._ohms * abs(motor.amps)
        if spare > LEAST_VOLTS and abs(motor.velocity) * self._volts_per_speed < spare / 5:
            self._wrong_for += dt
        else:
            self._wrong_for = 0.0
        if self._wrong_for < SURE_TIME:
            return ""
        return "its encoder is dead, or its motor is unplugged from its controller"


class EncoderCheck:
    """Compares the motor's count with an absolute encoder, to find a slip or wrong constants.

    It is a slip only if the two had agreed over a good stretch of travel since the last zeroing.
    """

    def __init__(self, travel: float) -> None:
        self.proven = False
        self._needed = min(PROVEN_AFTER, travel / 2)
        self._start: float | None = None
        self._wrong_for = 0.0

    def disagrees(self, motor: MotorInputs, gap: float, period: float, dt: float) -> bool:
        if self._start is None:
            self._start = motor.position
        blur = abs(motor.velocity) * ENCODER_DELAY
        if SLIP + blur > period / 3:  # too fast to tell
            return False
        if abs(motor.position - self._start) > self._needed and abs(gap) < SLIP / 3 + blur / 2:
            self.proven = True
        self._wrong_for = self._wrong_for + dt if abs(gap) > SLIP + blur else 0.0
        return self._wrong_for > SURE_TIME / 2
