"""The driver's buttons that steer the robot."""

from commands2 import cmd

from commands.driving import Sticks
from commands.shooting.shooter import Shooter
from constants import RobotConfig
from hardware.gamepad import Button
from subsystems.parts import Parts


class DriverAids:
    def __init__(self, config: RobotConfig, parts: Parts, shooter: Shooter, sticks: Sticks) -> None:
        sticks.pad.button(Button.RIGHT_BUMPER).onTrue(cmd.runOnce(sticks.reset_forward))
