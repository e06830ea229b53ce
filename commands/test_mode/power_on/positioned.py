"""The steps for whatever goes to a position.

A person measures it at two places. Those tie its motor's count to the truth, which gives its ratio,
where its ends are, and where its zero is.
"""

import math

from commands.test_mode.power_on.motor import MotorPart
from commands.test_mode.power_on.part import (
    DEGREES,
    MILLIMETRES,
    SIGHTED_DEGREES,
    Answer,
    Finding,
    Step,
    change,
)
from commands.test_mode.power_on.zeros import Sensors, Survey, judge_zero
from commands.test_mode.words import positive_way
from config import Hood, KnownStart, Slide, Turret
from runtime.state import RobotState
from subsystems.mechanism.positioned import PositionedMechanism

LOW, HIGH, START = "low end", "high end", "power-on place"
MARKS = "first mark", "second mark"
TURRET_MARGIN = math.radians(10)  # from a limit to its end. Anything else keeps 1.5 slacks
UNUSED_SHARE = 0.25
WRONG_CONSTANTS = "the first power-on found it wrong in constants.py. Change that, and deploy"


def turret_marks(turret: Turret) -> tuple[float, float]:
    """Two angles within its limits that are easy to judge against the frame."""
    low, high = map(math.degrees, turret.limits)
    middle = round((low + high) / 180) * 90
    for grid in (90, 45, 15):
        marks = [m for m in range(middle - 90, middle + 91, grid) if low <= m <= high]
        if len(marks) > 1:
            return math.radians(marks[0]), math.radians(marks[-1])
    return turret.limits


def mark_step(name: str, angle: float) -> Step:
    degrees = round(math.degrees(angle))
    sides = {0: " (straight ahead)", 90: " (left)", 180: " (straight back)", 270: " (right)"}
    text = (
        f"With the bumpers, point the turret {degrees} deg anticlockwise of the robot's front"
        f"{sides.get(degrees % 360, '')}. Judge it against the frame. If it cannot get there, "
        "enter where it does point."
    )
    return Step(name, text, unit=SIGHTED_DEGREES, start=math.radians(degrees))


class PositionedPart(MotorPart):
    def __init__(self, state: RobotState, mechanism: PositionedMechanism, place: str) -> None:
        super().__init__(state, mechanism, place)
        self._config = config = mechanism.config
        self._is_turret = isinstance(config, Turret)
        self._unit = MILLIMETRES if isinstance(config, Slide) else DEGREES
        self._measured = LOW, HIGH  # the steps at which a person says where it is
        if self._is_turret:
            self._unit, self._measured = SIGHTED_DEGREES, MARKS
        self._blamed = False
        self._sensors = Sensors(state, mechanism.name, config.zero)

    def steps(self) -> list[Step]:
        config = self._config
        steps = [self.direction_step(positive_way(config))]
        if isinstance(config.zero, KnownStart):
            text = "With the bumpers, bring it to where you put it before every power-on."
            steps.append(Step(START, text))
        if isinstance(config, Turret):
            steps += map(mark_step, MARKS, turret_marks(config))
        return [*steps, self._end_step(LOW, "left"), self._end_step(HIGH, "right")]

    def move(self, step: Step, direction: int) -> str:
        note = super().move(step, direction)
        self._sensors.observe(self.count * self.sign)
        return note

    def take(self, step: Step, answer: Answer) -> str:
        for first, second in ((LOW, HIGH), MARKS):
            if step.name != second or first not in self.answers:
                continue
            if self.count <= self.counts[first]:
                return f"It is no higher than at its {first}. Move it, or go back to its direction"
            if step.unit and answer.value < self.answers[first].value + 2 * step.unit.slack:
                return f"The number must be well above that at its {first}. Measure again"
        if not (refusal := super().take(step, answer)):
            self._sensors.keep(step.name)
        return refusal

    def findings(self) -> list[Finding]:
        found = super().findings()
        if all(name in self.answers for name in self._measured):
            ratio, survey = self._survey()
            found += [ratio, *self._judge_limits(survey)]
            found += judge_zero(self.place, self._config, survey, self._sensors)
        if any(each.verdict == "FAIL" for each in found) and self.answers:
            self.mechanism.fault, self._blamed = self.mechanism.fault or WRONG_CONSTANTS, True
        elif self.mechanism.fault == WRONG_CONSTANTS and (
            self._blamed or len(self.answers) == len(self.steps())
        ):
            self.mechanism.fault = ""  # it was a wrong answer, and has been put right
        return found

    def _end_step(self, name: str, bumper: str) -> Step:
        text = (
            f"Hold the {bumper} bumper until it rests on its hard stop. Let go sooner if a cable "
            "pulls tight or it would hit something."
        )
        if self._is_turret:
            return Step(name, text)
        what = "its angle, as constants.py counts it, with a level"
        if isinstance(self._config, Hood):
            what = "the ball's path from vertical, with a level on the exit plate"
        elif isinstance(self._config, Slide):
            what = "its length, as constants.py counts it, with a tape"
        return Step(name, f"{text} Then measure {what}, and enter that.", unit=self._unit)

    def _survey(self) -> tuple[Finding, Survey]:
        (a, b), scale = (self.counts[name] for name in self._measured), self._config.scale
        at_a, at_b = (self.answers[name].value for name in self._measured)
        ratio = self.judge_ratio((b - a) / scale, at_b - at_a, self._unit.slack)
        if ratio.verdict == "FAIL":
            scale = (b - a) / (at_b - at_a)
            if isinstance(self._config, Slide):
                ratio = ratio._replace(text=f"{ratio.text}, and check meters_per_turn")
        offset = (at_a + at_b - (a + b) / scale) / 2
        places = {name: offset + self.counts[name] / scale for name in self.answers}
        ends = (places.get(name) for name in (LOW, HIGH, START))
        return ratio, Survey(
            self._unit, offset, self.sign / scale, self._measured, places, at_b - at_a, *ends
        )

    def _judge_limits(self, survey: Survey) -> list[Finding]:
        unit, (low, high), found = self._unit, self._config.limits, []
        margin = TURRET_MARGIN if self._is_turret else 1.5 * unit.slack
        kind = "length" if isinstance(self._config, Slide) else "angle"
        for field, limit, end, inward in (
            ("min", low, survey.low, 1),
            ("max", high, survey.high, -1),
        ):
            if end is None:
                continue
            line, spare = f"{self.place}.{field}_{kind}", (limit - end) * inward
            better, why = unit.code(end + inward * margin), f"its travel ends at {unit.show(end)}"
            if spare < -unit.slack / 2:
                found.append(change(line, better, f"{why}, so it would hit its stop"))
            elif spare > margin + UNUSED_SHARE * (high - low):
                found.append(Finding("WATCH", f"{line} is safe, but could be {better}: {why}"))
            else:
                found.append(Finding("PASS", f"{line} is right: {why}"))
        return found
