"""The driver's buttons that steer the robot."""

from commands2 import cmd

from commands.alignment.auto_aim import AutoAim
from commands.alignment.limelight_move import LimelightMove
from commands.driving import Sticks
from commands.shooting.shooter import Shooter
from constants import RobotConfig
from hardware.gamepad import Button
from lib.alignment.targets import Structure
from subsystems.parts import Parts

ALIGN_BUTTONS = {
    Structure.HUB: Button.START,
    Structure.TOWER: Button.Y,
    Structure.OUTPOST: Button.X,
    Structure.TRENCH: Button.B,
}


class DriverAids:
    def __init__(self, config: RobotConfig, parts: Parts, shooter: Shooter, sticks: Sticks) -> None:
        pad = sticks.pad
        self.moves = {each: LimelightMove(config, parts, each, sticks) for each in Structure}
        for structure, button in ALIGN_BUTTONS.items():
            pad.button(button).toggleOnTrue(self.moves[structure])
        # Needing the drivetrain is enough to cancel whichever alignment has it.
        pad.button(Button.BACK).onTrue(cmd.runOnce(lambda: None, parts.drivetrain))

        self.auto_aim = AutoAim(config, parts, shooter, sticks)
        parts.drivetrain.setDefaultCommand(self.auto_aim)
        pad.button(Button.LEFT_BUMPER).toggleOnTrue(self.auto_aim.switch)
        pad.button(Button.RIGHT_BUMPER).onTrue(cmd.runOnce(sticks.reset_forward))
