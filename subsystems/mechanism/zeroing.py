"""Finds where a mechanism is, in the way that its `zero` in constants.py says.

Positions here are radians of the mechanism from its zero, as its motor counts them.
"""

import math
from typing import NamedTuple

from config import HomeOnStop, HomeOnSwitch
from config.mechanisms import Positioned
from config.zeroing import encoders_of
from hardware.inputs import Inputs, MotorInputs
from lib.encoders import position_from, span, turns_apart
from subsystems.mechanism.jam import STILL, evidence

STALL_TIME = 0.15  # seconds of pushing at a standstill that mean a hard stop
CREEP_SHARE = 0.3  # of the homing volts beyond friction, for the last approach to a switch
HOMING_TIMEOUT = 25.0
STEADY = 0.3  # rad/s below which two encoders, read a moment apart, still agree
FROM_THE_FAR_STOP = "If it only began at its other stop, disable and press its button under /Zero"


class Progress(NamedTuple):
    volts: float | None = None  # to apply now
    found: float | None = None  # where it is
    problem: str = ""  # why it cannot go on for now
    fault: str = ""  # why it must stop for good
    warning: str = ""


class Zeroing:
    """One attempt to find a zero. This base class is for a KnownStart: a person must set it."""

    moves = False

    def __init__(self, name: str, config: Positioned) -> None:
        self._name, self._config = name, config

    def step(self, motor: MotorInputs, inputs: Inputs, dt: float) -> Progress:
        return Progress(
            problem=(
                "put it in its power-on place, then press its button under /Zero, or power-cycle"
            )
        )


class _Homing(Zeroing):
    moves = True

    def __init__(self, name: str, config: Positioned) -> None:
        super().__init__(name, config)
        self._stalled_for = self._elapsed = 0.0
        self._start: float | None = None

    def step(self, motor: MotorInputs, inputs: Inputs, dt: float) -> Progress:
        self._elapsed += dt
        if self._start is None:
            self._start = motor.position
        still = abs(motor.velocity) < STILL and abs(motor.amps) > 1.0
        self._stalled_for = self._stalled_for + evidence(dt) if still else 0.0
        if self._elapsed > HOMING_TIMEOUT:
            return Progress(fault="homing never ended. Check its belt, and raise zero.volts")
        return self._home(motor, inputs, motor.position - self._start)

    def _home(self, motor: MotorInputs, inputs: Inputs, travelled: float) -> Progress:
        raise NotImplementedError


class StopHoming(_Homing):
    def _home(self, motor: MotorInputs, inputs: Inputs, travelled: float) -> Progress:
        config = self._config
        zero: HomeOnStop = config.zero  # type: ignore[assignment]
        farthest = max(abs(config.to_count(limit)) for limit in config.limits)
        # A reversed motor sets off from the stop that it should find, and finds the other. One that
        # was left against that other stop looks the same, and a match is not thrown away for it.
        doubt = ""
        if abs(travelled) > 1.02 * farthest:
            doubt = "homing went farther than its travel. Check `inverted` and `ratio`"
        if doubt and not inputs.station.fms_attached:
            return Progress(fault=f"{doubt}. {FROM_THE_FAR_STOP}")
        if self._stalled_for > STALL_TIME:
            return Progress(found=0.0, warning=doubt and f"carries on for the match, but {doubt}")
        return Progress(zero.volts)


class SwitchHoming(_Homing):
    """Finds the switch, backs off it, and creeps up to it, so it always trips at the same edge."""

    def __init__(self, name: str, config: Positioned) -> None:
        super().__init__(name, config)
        self._phase = "seek"  # or "seek back", "back off", "creep"
        self._last = 0.0

    def _home(self, motor: MotorInputs, inputs: Inputs, travelled: float) -> Progress:
        zero: HomeOnSwitch = self._config.zero  # type: ignore[assignment]
        tripped = inputs.switches[zero.switch.channel] != zero.switch.active_low
        phase, last, self._last = self._phase, self._last, motor.position
        if phase == "creep" and tripped:  # the edge passed at some time in the last loop
            return Progress(found=(motor.position - last) / 2)
        if tripped:
            self._phase = "back off"
        elif phase == "back off":
            self._phase = "creep"
        if self._phase != phase:
            self._stalled_for = 0.0
        elif self._stalled_for > 2 * STALL_TIME:
            if phase != "seek":
                return Progress(
                    fault=f"its switch on DIO {zero.switch.channel} never changed. Check its wires"
                )
            self._phase, self._stalled_for = "seek back", 0.0  # a Hall sensor may lie behind it
        friction = math.copysign(self._config.motor.ks, zero.volts)
        volts = (
            friction + CREEP_SHARE * (zero.volts - friction)
            if self._phase == "creep"
            else zero.volts
        )
        return Progress(volts if self._phase in ("seek", "creep") else -volts)


class Encoders(Zeroing):
    """One absolute encoder, or two on different gears."""

    def __init__(self, name: str, config: Positioned) -> None:
        super().__init__(name, config)
        self._encoders = encoders_of(config.zero)
        self._ratios = [each.ratio for each in self._encoders]
        low, high = (config.to_count(limit) / math.tau for limit in config.limits)
        # It may lie beyond its limits, as far as the encoders can still tell.
        spare = min((span(self._ratios) - (high - low)) / 2, 0.1)
        self._range = low - spare, high + spare
        self.period = math.tau / self._ratios[0]  # after which the first encoder repeats

    def step(self, motor: MotorInputs, inputs: Inputs, dt: float) -> Progress:
        turns = self._turns(inputs)
        if len(turns) < len(self._encoders):
            return Progress(problem=self.missing(inputs))
        if abs(motor.velocity) > STEADY:
            return Progress()
        found = position_from(turns, self._ratios, *self._range)
        if found is None:
            return Progress(
                problem="its encoders fit no place in its travel. Check each `reading` and `ratio`"
            )
        return Progress(found=found * math.tau)

    def missing(self, inputs: Inputs) -> str:
        """Names the first encoder that gives no reading."""
        readings = zip(self._encoders, inputs.encoders[self._name], strict=True)
        encoder = next(each for each, reading in readings if reading is None)
        return f"its {encoder.label} is {encoder.lost}"

    def disagreement(self, position: float, inputs: Inputs) -> float | None:
        """How far from `position` the first encoder puts it. None while one is off the bus."""
        turns = self._turns(inputs)
        if len(turns) < len(self._encoders):
            return None
        return turns_apart(turns[0], position / self.period) * self.period

    def _turns(self, inputs: Inputs) -> list[float]:
        return [
            (each.reading - reading if each.inverted else reading - each.reading)
            for each, reading in zip(self._encoders, inputs.encoders[self._name], strict=True)
            if reading is not None
        ]


def zeroing_for(name: str, config: Positioned) -> Zeroing:
    if encoders_of(config.zero):
        return Encoders(name, config)
    if isinstance(config.zero, HomeOnStop):
        return StopHoming(name, config)
    return (SwitchHoming if isinstance(config.zero, HomeOnSwitch) else Zeroing)(name, config)
