"""What the operator says about each volley, and the trim that brings the next one nearer."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from commands.calibration.plan import Volley
from hardware.gamepad import Button
from lib.maths import clamp
from lib.practice_log import MOST_STEPS, STEP, Verdict

MOST_TRIM = 0.3  # of the launcher's speed


@dataclass
class Fired:
    number: int
    step: Volley
    distance: float
    rps: float  # by the table
    trim: float  # the share of that which was added
    miss_per_rps: float
    balls: int = 0
    verdict: Verdict | None = None


class Verdicts:
    def __init__(self, publish: Callable[[Verdict], object]) -> None:
        self.fired: list[Fired] = []
        self.waiting: list[Fired] = []  # for a verdict. The operator is asked about the last
        self._answered: list[Fired] = []
        self._long = self._left = 0
        self._publish = publish

    @property
    def judged(self) -> list[Fired]:
        return [each for each in self.fired if each.verdict]

    @property
    def entry(self) -> str:
        return _words(self._long * STEP, self._left * STEP)

    @property
    def last(self) -> str:
        if not self._answered:
            return ""
        volley = self._answered[-1]
        said = _words(*volley.verdict[1:]) if volley.verdict else "not seen"
        return f"Volley {volley.number}: {said}. Operator's B takes it back"

    def trim(self) -> float:
        """The share of the launcher's speed to add. A large miss is hard to judge, so each volley
        is moved toward the middle. The fit uses the speed that was really used."""
        wanted = [
            each.trim - each.verdict.long / (each.miss_per_rps * each.rps)
            for each in self.fired
            if each.verdict
        ]
        recent = wanted[len(wanted) // 2 :]
        return clamp(sum(recent) / len(recent), -MOST_TRIM, MOST_TRIM) if recent else 0.0

    def take(self, pressed: int) -> None:
        """The buttons that the operator has just pressed."""
        if pressed & Button.B:
            if not (self._long or self._left) and self._answered:
                self.waiting.append(volley := self._answered.pop())
                volley.verdict = None
                self._publish(Verdict(volley.number, math.nan, math.nan))
            self._long = self._left = 0
        elif self.waiting and pressed & (Button.A | Button.X):
            self._answered.append(volley := self.waiting.pop())
            if pressed & Button.A:
                volley.verdict = Verdict(volley.number, self._long * STEP, self._left * STEP)
                self._publish(volley.verdict)
            self._long = self._left = 0
        elif self.waiting:
            long = self._long + bool(pressed & Button.UP) - bool(pressed & Button.DOWN)
            left = self._left + bool(pressed & Button.LEFT) - bool(pressed & Button.RIGHT)
            self._long = max(-MOST_STEPS, min(long, MOST_STEPS))
            self._left = max(-MOST_STEPS, min(left, MOST_STEPS))


def _words(long: float, left: float) -> str:
    sizes = ((long, "long"), (-long, "short"), (left, "left"), (-left, "right"))
    return ", ".join(f"{size * 100:.0f} cm {word}" for size, word in sizes if size > 0) or "good"
