"""The steps for the swerve and the gyro, by which the cameras are then measured."""

from commands.test_mode.power_on.part import Answer, Finding, Part, Step
from commands.test_mode.routine import Turns
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain

FORWARD, TURN = "forward", "turn"
SPEED, TURN_RATE = 0.25, 0.5  # m/s and rad/s
LEAST_TIME = 0.4  # seconds of driving, in which a person can see which way it goes
LEAST_SHARE = 0.5
CURE = "run the pit check to name the module, and mend it in Tuner X"


class DrivePart(Part):
    def __init__(self, state: RobotState, drivetrain: Drivetrain) -> None:
        super().__init__("Drivetrain")
        self._state, self._drivetrain = state, drivetrain
        self._heading = Turns(state.odometry.heading)
        self._driven = self._asked = self._turned = 0.0
        self._direction = 0

    def steps(self) -> list[Step]:
        forward = (
            "Put the robot on carpet with 1 m clear all round. Hold the right bumper for a second, "
            "then the left. Does the RIGHT bumper drive it straight toward its own front?"
        )
        turn = "Does the RIGHT bumper turn it on the spot anticlockwise, seen from above?"
        return [Step(FORWARD, forward, asks=True, needed=True), Step(TURN, turn, asks=True)]

    def begin(self, step: Step) -> None:
        super().begin(step)
        self._driven = self._asked = self._turned = 0.0

    def move(self, step: Step, direction: int) -> str:
        state, before = self._state, self._heading.total
        self._turned += (self._heading.add(state.odometry.heading) - before) * self._direction
        self._asked += TURN_RATE * state.dt * abs(self._direction)
        self._direction = direction if step.name == TURN else 0
        self._driven += state.dt * abs(direction)
        forward = SPEED * direction if step.name == FORWARD else 0.0
        self._drivetrain.drive_relative(forward, 0.0, TURN_RATE * self._direction)
        return ""

    def take(self, step: Step, answer: Answer) -> str:
        if self._driven < LEAST_TIME:
            return "Hold a bumper for longer first"
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        if not all(answer.yes for answer in self.answers.values()):
            return [Finding("FAIL", f"The swerve does not go the way that it is asked: {CURE}")]
        if TURN not in self.answers:
            return []
        if not self._state.odometry.gyro_ok:
            return [Finding("FAIL", "The Pigeon is off the CAN bus")]
        if self._turned < LEAST_SHARE * self._asked:
            why = "run its mount calibration in Tuner X"
            return [Finding("FAIL", f"The Pigeon did not count that turn as anticlockwise: {why}")]
        return [Finding("PASS", "The swerve and the Pigeon go the right way")]

    def end(self) -> None:
        self._drivetrain.stop()
