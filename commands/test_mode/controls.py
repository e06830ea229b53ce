"""Test mode: nothing moves until a button asks for a routine."""

from collections.abc import Callable, Iterable, Mapping

import ntcore
from commands2 import Command, InterruptionBehavior, Subsystem

from commands.test_mode.results import Results
from commands.test_mode.routine import Routine
from hardware.gamepad import Button
from runtime.gamepad import buttons_of
from runtime.state import RobotState

PIT_CHECK, FIRST_POWER_ON, CALIBRATION = "Pit check", "First power-on", "Calibration"
GUIDED = (FIRST_POWER_ON, CALIBRATION)  # these use the gamepads, so only Back or Start stops them
IDLE = "In test mode, press a button here, or Start on a gamepad"
QUIET_TIME = 2.0  # seconds with no press, after the first power-on, until a gamepad starts anything
ANY_BUTTON = int(Button.LEFT_X_MOVED) - 1


def held_buttons(state: RobotState) -> int:
    """On either gamepad."""
    driver, operator = state.inputs.gamepads
    return (buttons_of(driver) | buttons_of(operator)) & ANY_BUTTON


class PitTools(Command):
    """Schedule it when test mode starts. At any other time it does no work at all."""

    def __init__(
        self,
        state: RobotState,
        routines: Mapping[str, Callable[[], Routine[str]]],
        results: Results,
        subsystems: Iterable[Subsystem],
        stop_all: Callable[[], None],
    ) -> None:
        """It requires all the `subsystems`, so that their default commands do not run."""
        super().__init__()
        self.addRequirements(*subsystems)
        self.results = results
        self.running = ""
        self._state, self._routines, self._stop_all = state, routines, stop_all
        table = ntcore.NetworkTableInstance.getDefault().getTable("Pit")
        self._status = table.getStringTopic("Status").publish()
        self._buttons = {name: table.getBooleanTopic(f"Run/{name}").publish() for name in routines}
        self._routine: Routine[str] | None = None
        self._held, self._began_at, self._quiet_until = 0, 0.0, 0.0
        self._light_only("")
        self._status.set(IDLE)

    def getInterruptionBehavior(self) -> InterruptionBehavior:
        """Or one Trigger could end it, and every default command would start."""
        return InterruptionBehavior.kCancelIncoming

    def initialize(self) -> None:
        # A button that was pressed earlier must not set the robot moving as it is enabled.
        self._light_only("")
        self._held, self._began_at = ~0, self._state.now

    def execute(self) -> None:
        state = self._state
        if state.now == self._began_at:  # these inputs were read before the buttons were cleared
            return
        held = held_buttons(state)
        pressed, self._held = held & ~self._held, held
        if self.running == FIRST_POWER_ON or (pressed and state.now < self._quiet_until):
            self._quiet_until = state.now + QUIET_TIME
        if not self.running and state.now < self._quiet_until:
            pressed = 0  # it was meant for a step, as when somebody skips through the last few
        dashboard = state.inputs.dashboard
        lit = [name for name in self._routines if dashboard.get(f"/Pit/Run/{name}") is True]
        if self.running:
            stops = Button.BACK | Button.START if self.running in GUIDED else ANY_BUTTON
            if pressed & stops or lit != [self.running]:
                self._finish("stopped")
        elif lit or pressed & Button.START:
            self._start(lit[0] if lit else PIT_CHECK)
        elif pressed & Button.Y:
            self._start(CALIBRATION)
        if self._routine and not state.inputs.modules:
            self._finish("FAILED: the swerve cannot be read. Restart the robot's code")
        if self._routine:
            try:
                next(self._routine)
            except StopIteration as finished:
                self._finish(finished.value)

    def end(self, interrupted: bool) -> None:
        if self.running:
            self._finish("stopped")

    def close(self) -> None:
        self.end(True)
        self.results.close()
        self._status.close()
        for button in self._buttons.values():
            button.close()

    def _start(self, name: str) -> None:
        self.running, self._routine = name, self._routines[name]()
        self._light_only(name)
        stops = "Back" if name in GUIDED else "Any button"
        self._status.set(f"{name}: running. {stops} stops it")

    def _finish(self, outcome: str) -> None:
        if self._routine:
            self._routine.close()
        self._stop_all()
        self._status.set(f"{self.running}: {outcome}")
        self.running, self._routine = "", None
        self._light_only("")

    def _light_only(self, chosen: str) -> None:
        for name, button in self._buttons.items():
            button.set(name == chosen)
