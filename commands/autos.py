"""The autonomous routine."""

import wpilib

from commands.shooting.shooter import Shooter
from constants import RobotConfig
from subsystems.parts import Parts


class Autos:
    def __init__(
        self, config: RobotConfig, parts: Parts, shooter: Shooter, field: wpilib.Field2d
    ) -> None:
        self.names = ["Preload"]
        self.default = "Preload"
        self._command = shooter.shoot_until_empty().withTimeout(10)

    def update(self, now: float) -> None:
        pass

    def start(self) -> None:
        self._command.schedule()
