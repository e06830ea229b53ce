"""The steps for the parts that have no Talon: a hood on servos, and the beam break."""

from commands.test_mode.power_on.part import DEGREES, Answer, Finding, Part, Step, change
from config import Switch
from runtime.state import RobotState
from subsystems.shooter.hood import ServoHood

LOW, HIGH = "low end", "high end"
CLEAR, BLOCKED = "clear", "blocked"


class ServoHoodPart(Part):
    """Two measured angles give the line from the servos' stroke to the hood's angle."""

    def __init__(self, hood: ServoHood) -> None:
        super().__init__("Hood")
        self._hood = hood
        self._asked: dict[str, float] = {}  # the angle that the program believed at each step

    def steps(self) -> list[Step]:
        text = (
            "Hold the {} bumper until the servos stop. Let go sooner if they strain. Then measure "
            "the ball's path from vertical, with a level on the exit plate, and enter that."
        )
        return [
            Step(LOW, text.format("left"), unit=DEGREES, needed=True),
            Step(HIGH, text.format("right"), unit=DEGREES),
        ]

    def move(self, step: Step, direction: int) -> str:
        hood, config = self._hood, self._hood.config
        if not direction:
            hood.stop()
        elif hood.zeroed:
            hood.aim(config.max_angle if direction > 0 else config.min_angle)
        else:  # they report nothing, so they cannot be stopped until they have been somewhere known
            hood.aim((config.min_angle + config.max_angle) / 2)
            return "Keep holding: the servos go to the middle first"
        return ""

    def take(self, step: Step, answer: Answer) -> str:
        hood, low = self._hood, self._asked.get(LOW, 0.0)
        if not hood.zeroed:
            return "Hold the bumper for longer"
        travel = hood.config.max_angle - hood.config.min_angle
        if step.name == HIGH and hood.angle - low < travel / 4:
            return "It has hardly moved since its low end. Hold the right bumper"
        self._asked[step.name] = hood.angle
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        if len(self.answers) < 2:
            return []
        low, high = self.answers[LOW].value, self.answers[HIGH].value
        if abs(high - low) < DEGREES.slack:
            return [Finding("FAIL", "hood.channels: the hood did not move. Check the PWM cables")]
        slope = (high - low) / (self._asked[HIGH] - self._asked[LOW])
        found = []
        for field in ("retracted_angle", "extended_angle"):
            typed = getattr(self._hood.config, field)
            true = low + slope * (typed - self._asked[LOW])
            found.append(
                change(f"hood.{field}", DEGREES.code(true), "by the two angles that you measured")
                if abs(true - typed) > DEGREES.slack
                else Finding("PASS", f"hood.{field} is right")
            )
        return found

    def end(self) -> None:
        self._hood.stop()


class BeamPart(Part):
    def __init__(self, state: RobotState, beam: Switch) -> None:
        super().__init__("Beam break")
        self._state, self._beam = state, beam
        self._levels: dict[str, bool] = {}

    def steps(self) -> list[Step]:
        return [
            Step(CLEAR, "Nothing moves here. See that nothing is in the beam.", needed=True),
            Step(BLOCKED, "Hold a long strip of card in the beam. Take it out after this step."),
        ]

    def take(self, step: Step, answer: Answer) -> str:
        self._levels[step.name] = self._state.inputs.switches[self._beam.channel]
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        if len(self.answers) < 2:
            return []
        line, clear = "feeder.beam_break", self._levels[CLEAR]
        if clear == self._levels[BLOCKED]:
            why = f"check its wires and its aim, and that it is on DIO {self._beam.channel}"
            return [Finding("FAIL", f"{line} never changed: {why}")]
        if clear != self._beam.active_low:
            return [change(f"{line}.active_low", clear, "it reads as blocked when it is clear")]
        return [Finding("PASS", f"{line}.active_low is right")]
