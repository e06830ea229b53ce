"""The first step for any motor, which settles its sign and its followers', and then a roller's."""

from commands.test_mode.fuel import FuelPath
from commands.test_mode.power_on.jog import STILL_ROTOR, Jog
from commands.test_mode.power_on.part import TURNS, Answer, Finding, Part, Step, change, roundest
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism

DIRECTION, RATIO = "direction", "ratio"
SEEN_TO_MOVE = 0.3  # radians of the rotor
TURNS_TO_COUNT = 3
WAYS = {1: "so as to draw fuel in", -1: "so as to move fuel toward the launcher", 0: "forward"}


class MotorPart(Part):
    def __init__(self, state: RobotState, mechanism: Mechanism, place: str) -> None:
        super().__init__(mechanism.title)
        self.mechanism, self.place = mechanism, place
        self.counts: dict[str, float] = {}  # as each step was answered
        self._jog = Jog(state, mechanism)
        self._lowest = self._highest = 0.0
        self._stalls: set[int] = set()
        self._agreement = [0] * len(mechanism.config.motor.followers)

    @property
    def sign(self) -> int:
        """-1 once its motor is known to be reversed. The bumpers and `count` then allow for it."""
        return -1 if DIRECTION in self.answers and not self.answers[DIRECTION].yes else 1

    @property
    def count(self) -> float:
        return self._jog.count * self.sign

    def direction_step(self, way: str) -> Step:
        text = (
            f"Stand clear, and watch the {self.title.lower()}. Hold the right bumper for a moment, "
            f"then the left. Does the RIGHT bumper move it {way}?"
        )
        return Step(DIRECTION, text, asks=True, needed=True)

    def move(self, step: Step, direction: int) -> str:
        jog, inputs = self._jog, self.mechanism.inputs
        note = jog.move(direction * self.sign)
        self._lowest, self._highest = min(self._lowest, jog.count), max(self._highest, jog.count)
        if jog.stalled:
            self._stalls.add(direction)
        turning = STILL_ROTOR / self.mechanism.config.motor.ratio
        for i, follower in enumerate(inputs.followers):  # they coast, so the leader turns them
            if follower.connected and min(abs(follower.velocity), abs(inputs.velocity)) > turning:
                self._agreement[i] += 1 if follower.velocity * inputs.velocity > 0 else -1
        return note

    def take(self, step: Step, answer: Answer) -> str:
        if not self._has_moved:
            return "Its motor has not turned yet. Use a bumper, or press Y if neither moves it"
        if not self._jog.still:
            return "Wait until it has stopped"
        self.counts[step.name] = self.count
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        motor, line = self.mechanism.config.motor, f"{self.place}.motor"
        if not self.mechanism.inputs.connected:
            return [
                Finding("FAIL", f"{line}: {motor.controller} {motor.can_id} is off the CAN bus")
            ]
        if len(self._stalls) == 2 and not self._has_moved:
            why = "it is jammed or unplugged, or its encoder is dead"
            return [Finding("FAIL", f"{line} counts no movement either way: {why}")]
        if DIRECTION not in self.answers:
            return []
        found = [
            Finding("PASS", f"{line}.inverted is right")
            if self.sign > 0
            else change(f"{line}.inverted", not motor.inverted, "it moves the wrong way")
        ]
        for i, follower in enumerate(motor.followers):
            name, agreement = f"{line}.followers[{i}]", self._agreement[i]
            if not self.mechanism.inputs.followers[i].connected:
                found.append(
                    Finding(
                        "FAIL", f"{name}: {motor.controller} {follower.can_id} is off the CAN bus"
                    )
                )
            elif agreement < 0:
                why = f"{motor.controller} {follower.can_id} would fight its leader"
                found.append(change(f"{name}.opposed", not follower.opposed, why))
            elif agreement:
                found.append(Finding("PASS", f"{name}.opposed is right"))
            else:
                found.append(
                    Finding("WATCH", f"{name} is not turned by its leader: check its belt")
                )
        return found

    def judge_ratio(self, counted: float, measured: float, slack: float) -> Finding:
        """How far it went by its motor and by a person, and by how much those may differ."""
        line = f"{self.place}.motor.ratio"
        if abs(counted - measured) <= slack:
            return Finding("PASS", f"{line} is right, to {slack / measured:.0%}")
        ratio = roundest(
            self.mechanism.config.motor.ratio * counted / measured, slack / measured / 2
        )
        why = f"it went {measured / counted:.0%} as far as its motor counted"
        return change(
            line, ratio, f"{why}. That is good to {slack / measured:.0%}: count the teeth"
        )

    def end(self) -> None:
        self.mechanism.nudge(0.0)

    @property
    def _has_moved(self) -> bool:
        return (self._highest - self._lowest) * self.mechanism.config.motor.ratio > SEEN_TO_MOVE


class SpinningPart(MotorPart):
    """A roller or the launcher."""

    def __init__(self, state: RobotState, mechanism: Mechanism, place: str, fuel: FuelPath) -> None:
        throws = mechanism is fuel.launcher
        super().__init__(state, mechanism, place)
        self._way = "so as to throw a ball out" if throws else WAYS[fuel.safe_direction(mechanism)]
        self._began = 0.0

    def steps(self) -> list[Step]:
        text = (
            "Note where its tape mark is now. With the right bumper, turn it until the mark has "
            f"come round {TURNS_TO_COUNT} times. If you go past, come back with the left."
        )
        start = TURNS_TO_COUNT * TURNS.size
        return [self.direction_step(self._way), Step(RATIO, text, unit=TURNS, start=start)]

    def begin(self, step: Step) -> None:
        super().begin(step)
        self._began = self.count

    def take(self, step: Step, answer: Answer) -> str:
        if step.name == RATIO and answer.value < TURNS.size:
            return "Count at least one whole turn"
        if step.name == RATIO and self.count <= self._began:
            return "It has not gone forward in this step. Use the right bumper"
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        found = super().findings()
        if answer := self.answers.get(RATIO):
            counted = self.counts[RATIO] - self._began
            found.append(self.judge_ratio(counted, answer.value, TURNS.slack))
        return found
