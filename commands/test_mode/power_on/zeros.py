"""Judges each kind of zeroing, from what its sensors did on the way from one end to the other."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from commands.test_mode.power_on.part import Finding, Unit, change, roundest
from commands.test_mode.routine import Turns
from config import HomeOnStop, HomeOnSwitch, Hood, KnownStart
from config.mechanisms import Positioned
from config.zeroing import Zeroing, encoders_of
from lib.encoders import READING_ERROR, turns_apart
from runtime.state import RobotState

LEAST_RATIO_ERROR = 0.02  # an encoder's own error can make up this much
LEAST_TURNS = 0.01


class Survey(NamedTuple):
    """Where a mechanism truly was at each step, in radians or metres."""

    unit: Unit
    offset: float  # its true position is this, plus `per_count` for each radian that it counts
    per_count: float
    measured: tuple[str, str]  # the two steps at which a person measured it
    places: dict[str, float]
    span: float  # between those two, by the person's own numbers
    low: float | None
    high: float | None
    start: float | None  # where it is put before power-on


class Sensors:
    """Follows a mechanism's switch and encoders while it moves."""

    def __init__(self, state: RobotState, name: str, zero: Zeroing) -> None:
        self.levels: dict[bool, tuple[float, float]] = {}  # the range of counts at each level
        self.turns: dict[str, dict[int, float]] = {}  # by step and encoder, unwrapped
        self.missing: set[int] = set()
        self._state, self._name = state, name
        self._switch = zero.switch if isinstance(zero, HomeOnSwitch) else None
        self._turned: dict[int, Turns] = {}

    def observe(self, count: float) -> None:
        inputs = self._state.inputs
        if self._switch:
            level = inputs.switches[self._switch.channel]
            low, high = self.levels.get(level, (count, count))
            self.levels[level] = min(low, count), max(high, count)
        for i, reading in enumerate(inputs.encoders.get(self._name, ())):
            if reading is None:
                self.missing.add(i)
            else:
                self._turned.setdefault(i, Turns(0.0)).add(reading * math.tau)

    def keep(self, step: str) -> None:
        self.turns[step] = {i: each.total / math.tau for i, each in self._turned.items()}


def judge_zero(place: str, config: Positioned, survey: Survey, sensors: Sensors) -> list[Finding]:
    zero, unit, origin = config.zero, survey.unit, config.origin
    found: dict[str, Finding] = {}

    def compare(line: str, typed: float, true: float | None, what: str) -> None:
        if true is not None and abs(true - typed) > unit.slack:
            found[line] = change(line, unit.code(true), f"{what} at {unit.show(true)}")
        elif true is not None:
            found.setdefault(line, Finding("PASS", f"{line} is right"))

    at = f"{place}.zero.at"
    if isinstance(config, Hood):
        rest = f"{place}.rest_angle"
        compare(rest, config.rest_angle, survey.low, "its lower stop is")
        if zero.at is None and survey.low is not None and found[rest].verdict == "FAIL":
            origin = survey.low  # it is zeroed at its rest angle, whatever that becomes
    if isinstance(zero, KnownStart):
        compare(at, origin, survey.start, "before power-on you put it")
    elif isinstance(zero, HomeOnStop):
        compare(at, origin, survey.low if zero.volts < 0 else survey.high, "it homes on a stop")
    elif not isinstance(zero, HomeOnSwitch):
        return [*found.values(), *_judge_encoders(place, config, origin, survey, sensors)]
    elif len(sensors.levels) < 2:
        why = f"check its wires, and that it is on DIO {zero.switch.channel}"
        found[at] = Finding("FAIL", f"{place}.zero.switch never changed from end to end: {why}")
    else:
        # It is tripped over the shorter stretch.
        level = min(
            sensors.levels, key=lambda each: sensors.levels[each][1] - sensors.levels[each][0]
        )
        low, high = sorted(survey.offset + survey.per_count * c for c in sensors.levels[level])
        line, volts = f"{place}.zero.switch.active_low", zero.volts
        found[line] = Finding("PASS", f"{line} is right")
        if level == zero.switch.active_low:
            found[line] = change(line, not level, "it reads as tripped when it is clear")
        behind, gap = (survey.high, high) if volts < 0 else (survey.low, low)
        if behind is not None and abs(behind - gap) < unit.slack:
            line, volts = f"{place}.zero.volts", -volts
            found[line] = change(line, f"{volts:g}", "its switch is at the other end")
        compare(at, origin, high if volts < 0 else low, "its switch trips")
    return list(found.values())


def _judge_encoders(
    place: str, config: Positioned, origin: float, survey: Survey, sensors: Sensors
) -> Iterator[Finding]:
    encoders, (first, second), slack = encoders_of(config.zero), survey.measured, survey.unit.slack
    names = [f"{place}.zero{end}" for end in ((".first", ".second") if encoders[1:] else ("",))]
    lines: dict[int, tuple[float, float]] = {}  # its reading at `origin`, and its slope
    for i, (encoder, name) in enumerate(zip(encoders, names, strict=True)):
        if i in sensors.missing:
            yield Finding("FAIL", f"{name}: {encoder.label} is {encoder.lost}")
            continue
        turned = sensors.turns[second][i] - sensors.turns[first][i]
        if abs(turned) < LEAST_TURNS:
            yield Finding("FAIL", f"{name} does not turn with it: check its magnet and its can_id")
            continue
        slope = turned / (survey.places[second] - survey.places[first])
        lines[i] = sensors.turns[first][i] + slope * (origin - survey.places[first]), slope
        ratio = abs(turned) * math.tau / (survey.span * config.scale)
        doubt = max(slack / survey.span, LEAST_RATIO_ERROR)
        if is_reversed := (turned < 0) != encoder.inverted:
            yield change(f"{name}.inverted", turned < 0, "it counts the wrong way")
        if abs(ratio / encoder.ratio - 1) > doubt:
            why = f"that is good to {doubt:.0%}, and it must be exact: count the teeth"
            yield change(f"{name}.ratio", roundest(ratio, doubt / 4), why)
        elif not is_reversed:
            yield Finding("PASS", f"{name}.inverted and ratio are right")
    # Two readings must be of the very same place. One that is right fixes it better than a person.
    shifts = [turns_apart(encoders[i].reading, at) / slope for i, (at, slope) in lines.items()]
    shift = min(shifts, key=abs, default=0.0)
    for i, (at, slope) in lines.items():
        reading = turns_apart(at + slope * shift * (abs(shift) <= slack), 0.0)
        if abs(shift) > slack or abs(turns_apart(reading, encoders[i].reading)) > READING_ERROR / 2:
            why = f"that is what it reads at {survey.unit.show(origin)}"
            yield change(f"{names[i]}.reading", f"{reading:.4f}", why)
        else:
            yield Finding("PASS", f"{names[i]}.reading is right")
