"""Runs beside an auto, and stops whatever the auto leaves running."""

from commands2 import Command

from commands.routines.routine import Routine
from subsystems.parts import Parts

UNATTENDED = 0.2  # seconds that a path's end speed may last before something must steer again


class Chaperone(Command):
    def __init__(self, parts: Parts, routine: Routine) -> None:
        super().__init__()
        self.routine, self._parts = routine, parts
        self._request, self._steered_at = parts.drivetrain.commanded, parts.match.now

    def execute(self) -> None:
        drivetrain, now = self._parts.drivetrain, self._parts.match.now
        if drivetrain.commanded is not self._request:  # each request is a new tuple
            self._request, self._steered_at = drivetrain.commanded, now
        elif now - self._steered_at > UNATTENDED and any(self._request):
            drivetrain.stop()

    def isFinished(self) -> bool:
        return not self.routine.command.isScheduled()

    def end(self, interrupted: bool) -> None:
        self._parts.drivetrain.stop()
        if collecting := self._parts.intake.getCurrentCommand():
            collecting.cancel()
