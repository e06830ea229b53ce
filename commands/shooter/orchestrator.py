"""Keeps the turret, launcher and hood on the shot until it is cancelled."""

from commands2 import Command

import compat
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.planner import ShotSolution


@compat.keeps_old_attributes
class ShooterOrchestrator(Command):
    """Aims, but never runs the feeder. `is_ready()` says when a ball may be fed."""

    def __init__(self, aiming: Aiming) -> None:
        super().__init__()
        self.running = False
        self._aiming = aiming
        self.addRequirements(aiming.launcher, aiming.hood, *filter(None, [aiming.turret]))

    @property
    def blocked_by(self) -> str:
        return self._aiming.blocked_by

    @property
    def solution(self) -> ShotSolution | None:
        return self._aiming.solution

    def is_ready(self) -> bool:
        return not self.blocked_by

    def initialize(self) -> None:
        self.running = True

    def execute(self) -> None:
        self._aiming.aim()

    def end(self, interrupted: bool) -> None:
        self.running = False
        self._aiming.stop()
