"""What the guide is made of: parts of the robot, each with steps that lead to findings."""

import math
from typing import NamedTuple

from commands.test_mode.results import Verdict


class Unit(NamedTuple):
    """Of a number that a person enters."""

    name: str
    size: float  # in SI units
    fine: float  # steps of the D-pad
    coarse: float
    slack: float  # SI. Two careful measurements of one thing differ by less than this

    def show(self, value: float) -> str:
        return f"{round(value / self.size, 1):g} {self.name}"

    def code(self, value: float) -> str:
        """As it is written in constants.py."""
        return f"radians({math.degrees(value):.1f})" if self.name == "deg" else f"{value:.3f}"


DEGREES = Unit("deg", math.radians(1), 0.5, 5.0, math.radians(1.5))
SIGHTED_DEGREES = DEGREES._replace(slack=math.radians(2.5))  # by eye along the frame
MILLIMETRES = Unit("mm", 0.001, 1.0, 20.0, 0.005)
TURNS = Unit("turns", math.tau, 0.25, 1.0, 0.15 * math.tau)


class Step(NamedTuple):
    name: str
    text: str
    asks: bool = False  # it is a question, so B answers no
    unit: Unit | None = None  # it takes a number
    start: float = 0.0  # that number until it is changed, in SI units
    needed: bool = False  # to skip it is to skip the rest of its part


class Answer(NamedTuple):
    yes: bool
    value: float  # SI


class Finding(NamedTuple):
    verdict: Verdict  # FAIL: change something. WATCH: not settled. PASS: found right
    text: str


def change(line: str, value: object, why: str) -> Finding:
    """`line` is a place in constants.py, such as "turret.motor.ratio"."""
    return Finding("FAIL", f"{line} = {value}: {why}")


def roundest(value: float, share: float) -> str:
    """The number with the fewest digits that is within this share of `value`."""
    digits = next((d for d in range(4) if abs(round(value, d) - value) <= share * abs(value)), 4)
    return f"{round(value, digits):g}"


class Part:
    """A new one is made each time that the guide comes to it."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.answers: dict[str, Answer] = {}  # by step

    def steps(self) -> list[Step]:
        """There are always as many, though their words may depend on earlier answers."""
        raise NotImplementedError

    def begin(self, step: Step) -> None:
        self.answers.pop(step.name, None)

    def move(self, step: Step, direction: int) -> str:
        """Called every loop, with 1, -1 or 0 from the bumpers. The result is a note to show."""
        return ""

    def take(self, step: Step, answer: Answer) -> str:
        """The result is why the answer cannot be taken yet, or nothing."""
        self.answers[step.name] = answer
        return ""

    def findings(self) -> list[Finding]:
        """From whichever steps have been answered."""
        raise NotImplementedError

    def end(self) -> None:
        """Stops whatever it moves."""
