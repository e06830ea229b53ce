"""Takes fuel off the floor, with any number of rollers on an arm or a slide, or on the frame."""

from commands2 import Command, Subsystem

import compat
import config as entry
from config.robot import DEPLOY
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.mechanism.registry import Mechanisms
from subsystems.mechanism.roller import Roller


@compat.keeps_old_attributes
class Intake(Subsystem):
    def __init__(self, config: entry.Intake, mechanisms: Mechanisms) -> None:
        super().__init__()
        self.rollers = [mechanisms.build(name, Roller) for name in config.rollers]
        self.deploy = mechanisms.build(DEPLOY, PositionedMechanism) if config.deploy else None
        self._config = config

    def collect(self) -> Command:
        return self.runEnd(self.forward, self.stop).withName("Collect")

    def eject(self) -> Command:
        return self.runEnd(self.reverse, self.stop).withName("Eject")

    def forward(self) -> None:
        self._put_out()
        for roller in self.rollers:
            roller.forward()

    def reverse(self) -> None:
        self._put_out()
        for roller in self.rollers:
            roller.reverse()

    def stow(self) -> None:
        """Brings it in, and then lets the brake hold it."""
        if self.deploy and self.deploy.is_at(self._config.stowed):
            self.deploy.stop()
        elif self.deploy:
            self.deploy.go_to(self._config.stowed)

    def stop(self) -> None:
        for roller in self.rollers:
            roller.stop()
        if self.deploy:
            self.deploy.stop()

    def _put_out(self) -> None:
        if self.deploy:
            self.deploy.go_to(self._config.out)
