"""Runs beside an auto, and stops whatever the auto leaves running."""

from commands2 import Command, Subsystem

from commands.autos.routine import Routine
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain

UNATTENDED = 0.2  # seconds that a path's end speed may last before something must steer again


class PathGuard(Command):
    def __init__(
        self, routine: Routine, drivetrain: Drivetrain, intake: Subsystem, state: RobotState
    ) -> None:
        super().__init__()
        self.routine = routine
        self._drivetrain, self._intake, self._state = drivetrain, intake, state

    def execute(self) -> None:
        if self._state.now - self._drivetrain.requested_at > UNATTENDED:
            self._drivetrain.stop()

    def isFinished(self) -> bool:
        return not self.routine.command.isScheduled()

    def end(self, interrupted: bool) -> None:
        self._drivetrain.stop()
        if collecting := self._intake.getCurrentCommand():
            collecting.cancel()
