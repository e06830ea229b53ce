"""Driving by the sticks."""

from typing import TYPE_CHECKING

from commands2 import Command

from subsystems.drive.drivetrain import Drivetrain

if TYPE_CHECKING:
    from subsystems.drive.sticks import Sticks


class Drive(Command):
    """Plain driving. The drivetrain's default command is AutoAim, which builds on it."""

    def __init__(self, drivetrain: Drivetrain, sticks: "Sticks") -> None:
        super().__init__()
        self._drivetrain, self._sticks = drivetrain, sticks
        self.addRequirements(drivetrain)

    def execute(self) -> None:
        self._drivetrain.drive(*self._sticks.translation(), self._sticks.rotation())

    def end(self, interrupted: bool) -> None:
        self._drivetrain.stop()
