"""The calibration routine as its two students meet it: their buttons, and what it tells them."""

from collections.abc import Generator

import ntcore

from commands.calibration.coverage import Coverage
from commands.calibration.moves import Moves
from commands.calibration.plan import MOST_BALLS, Drive, plan
from commands.calibration.steps import Steps
from commands.calibration.verdicts import Verdicts
from hardware.gamepad import Button
from lib import practice_log
from runtime.dashboard import Dashboard
from runtime.gamepad import buttons_of
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.feeder import Feeder

PROMPT, PROGRESS, PERCENT = "/Calibration/Prompt", "/Calibration/Progress", "/Calibration/Percent"
LAST, POORLY_KNOWN = "/Calibration/Last", "/Calibration/PoorlyKnown"
START = "Enable in test mode, and press Y to start or carry on"
HOLD = "Driver: hold the right trigger"
ASK = "Operator: where did volley"
BIGGEST_VOLLEY = 6  # balls


class CalibrationRoutine:
    """It keeps its place while the robot is disabled, as it must be to load fuel."""

    def __init__(
        self,
        drivetrain: Drivetrain,
        aiming: Aiming,
        feeder: Feeder,
        coverage: Coverage,
        dashboard: Dashboard,
        state: RobotState,
    ) -> None:
        network = ntcore.NetworkTableInstance.getDefault()
        every = ntcore.PubSubOptions(keepDuplicates=True, sendAll=True)
        self._samples = network.getDoubleArrayTopic(practice_log.SHOOTER).publish(every)
        self._said = network.getDoubleArrayTopic(practice_log.VERDICT).publish(every)
        self._verdicts = Verdicts(lambda verdict: self._said.set(list(verdict)))
        self._moves = Moves(drivetrain, state)
        self._steps = Steps(self._moves, aiming, feeder, self._verdicts, self._record, state)
        self._plan = plan(aiming.planner.table.nearest)
        self._drivetrain, self._aiming, self._feeder = drivetrain, aiming, feeder
        self._coverage, self._dashboard, self._state = coverage, dashboard, state
        self._index = self._fired_before = 0
        self._step: Generator[None, None, str] | None = None
        self._skipped = ""
        self._is_moving = False
        self._show(START)

    def run(self) -> Generator[None, None, str]:
        """One loop at a time. It stays open after the last step, so a verdict can be taken back."""
        planner, held = self._aiming.planner, ~0
        trim = planner.trim
        try:
            while True:
                driver, operator = map(buttons_of, self._state.inputs.gamepads)
                pressed, held = operator & ~held, operator
                self._show(self._work(bool(driver & Button.RIGHT_TRIGGER), pressed))
                yield
        finally:
            self._stop()
            planner.trim = trim
            self._dashboard.show(PROMPT, START)

    def close(self) -> None:
        self._samples.close()
        self._said.close()

    @property
    def _balls(self) -> int:
        return sum(each.balls for each in self._verdicts.fired)

    def _work(self, go: bool, pressed: int) -> str:
        """Returns what the students should do now."""
        verdicts, problem = self._verdicts, self._moves.problem
        self._coverage.update()
        is_firing = self._step is not None and len(verdicts.fired) > self._fired_before
        if is_firing and go and not problem:
            self._advance()
            return "Operator: watch where the balls come down"
        if is_firing:
            self._stop()
        verdicts.take(pressed)
        if verdicts.waiting:
            self._stop()
            volley = verdicts.waiting[-1]
            empty = "" if volley.balls else " No ball was felt: is the hopper empty?"
            return (
                f"{ASK} {volley.number} come down? D-pad: one press for each ball's width. "
                f"A enters: {verdicts.entry}. B undoes. X: not seen.{empty}"
            )
        if skip := bool(pressed & Button.RIGHT_BUMPER) - bool(pressed & Button.LEFT_BUMPER):
            self._stop()
            self._index = max(0, min(self._index + skip, len(self._plan)))
        if self._index >= len(self._plan) or self._balls > MOST_BALLS - BIGGEST_VOLLEY:
            self._stop()
            return "Done: disable, copy the log, and run `tagshot calibrate`"
        if not go or (problem and self._step):
            self._stop()
        elif problem:
            self._is_moving = True
            self._moves.by_sticks()
        else:
            self._advance()
        if problem:
            return f"{HOLD}, and steer with the sticks {problem}"
        is_drive = isinstance(self._plan[min(self._index, len(self._plan) - 1)], Drive)
        return f"{HOLD}. The robot " + ("drives and turns" if is_drive else "drives and shoots")

    def _advance(self) -> None:
        if self._step is None:
            step, steps = self._plan[self._index], self._steps
            self._step = steps.drive(step) if isinstance(step, Drive) else steps.volley(step)
            self._fired_before, self._is_moving = len(self._verdicts.fired), True
        try:
            next(self._step)
        except StopIteration as finished:
            self._step, self._index = None, self._index + 1
            self._skipped = finished.value and f"Step {self._index} was skipped: {finished.value}"

    def _stop(self) -> None:
        """A step that was cut short starts again, unless its volley has been fired."""
        if self._step is not None:
            self._index += len(self._verdicts.fired) > self._fired_before
            self._step = None
        if self._is_moving:
            self._is_moving = self._aiming.firing = False
            self._drivetrain.turn_limits = None
            for part in (self._drivetrain, self._aiming, self._feeder):
                part.stop()

    def _record(self, sample: practice_log.ShooterSample) -> None:
        self._samples.set(list(sample), round(self._state.now * 1e6))

    def _show(self, prompt: str) -> None:
        show, done, steps = self._dashboard.show, self._index, len(self._plan)
        show(PROMPT, prompt)
        show(PROGRESS, f"Step {min(done + 1, steps)} of {steps}, {self._balls} balls")
        show(PERCENT, float(100 * done // steps))
        show(LAST, self._skipped or self._verdicts.last)
        show(POORLY_KNOWN, self._coverage.poorly_known(self._verdicts.judged))
