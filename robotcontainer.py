"""Every button binding and named command, and your own subsystems.

robotcore.py builds the rest: the drivetrain, shooter, intake, cameras and gamepads.
"""

from functools import partial
from pathlib import Path

from commands2 import Command, cmd

import compat
from commands.align.auto_aim import AutoAim
from commands.align.limelight_move import LimelightMove
from config import Arm, Slide
from config.load import as_robot
from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.gamepad import Button
from lib.game import Structure
from robotcore import RobotCore
from subsystems.climber import Climber


@compat.keeps_old_attributes
class RobotContainer(RobotCore):
    def __init__(
        self, config: RobotConfig, devices: Devices, calibration: Path | None = None
    ) -> None:
        super().__init__(as_robot(config), devices, calibration)
        config, state = self.config, self.state
        has_climber = isinstance(config.own.get("climber"), Arm | Slide)
        self.climber = self.mechanisms.build("climber", Climber) if has_climber else None
        self.moves = {
            structure: self.align_to(structure, by_driver=True) for structure in Structure
        }
        self.auto_aim = AutoAim(
            config.auto_aim,
            config.align.camera,
            self.drivetrain,
            self.sticks,
            self.shooter,
            self.localization,
            state,
        )
        self.bind_buttons()
        self.finish(self.named_commands())

    def bind_buttons(self) -> None:
        driver, operator = self.driver.button, self.operator.button
        shooter, tuning, intake = self.shooter, self.tuning, self.intake

        self.drivetrain.setDefaultCommand(self.auto_aim)  # plain driving until it is switched on
        self.hood.setDefaultCommand(self.hood.runEnd(self.hood.stow, self.hood.stop))
        if intake.deploy:
            intake.setDefaultCommand(intake.runEnd(intake.stow, intake.stop))

        driver(Button.START).toggleOnTrue(self.moves[Structure.HUB])
        driver(Button.Y).toggleOnTrue(self.moves[Structure.TOWER])
        driver(Button.X).toggleOnTrue(self.moves[Structure.OUTPOST])
        driver(Button.B).toggleOnTrue(self.moves[Structure.TRENCH])
        driver(Button.BACK).onTrue(self.drivetrain.runOnce(self.drivetrain.stop))  # ends aligning
        driver(Button.LEFT_BUMPER).toggleOnTrue(self.auto_aim.switch)
        driver(Button.RIGHT_BUMPER).onTrue(cmd.runOnce(self.sticks.reset_forward))
        if self.climber:
            driver(Button.UP).whileTrue(self.climber.reach())
            driver(Button.DOWN).whileTrue(self.climber.pull())

        # Ejecting wins. Shooting and collecting start again when it ends, if still asked for.
        intake_on = cmd.idle().withName("Intake on")
        driver(Button.A).toggleOnTrue(intake_on)
        ejecting = driver(Button.LEFT_TRIGGER)
        shooting = driver(Button.RIGHT_TRIGGER) | operator(Button.RIGHT_TRIGGER)
        collecting = operator(Button.LEFT_TRIGGER) | partial(self.scheduler.isScheduled, intake_on)
        ejecting.whileTrue(cmd.parallel(self.feeder.eject(), intake.eject()))
        (shooting & ~ejecting).whileTrue(shooter.shoot())
        (collecting & ~ejecting).whileTrue(intake.collect())

        operator(Button.Y).onTrue(cmd.runOnce(shooter.toggle))
        operator(Button.A).onTrue(cmd.runOnce(tuning.toggle_manual))
        operator(Button.X).onTrue(cmd.runOnce(tuning.record))
        operator(Button.BACK).onTrue(cmd.runOnce(tuning.clear_trim))
        operator(Button.UP).onTrue(tuning.trim(rps_steps=1))
        operator(Button.DOWN).onTrue(tuning.trim(rps_steps=-1))
        operator(Button.RIGHT).onTrue(tuning.trim(hood_steps=1))
        operator(Button.LEFT).onTrue(tuning.trim(hood_steps=-1))
        operator(Button.LEFT_BUMPER).onTrue(tuning.nudge_hood(-2))
        operator(Button.RIGHT_BUMPER).onTrue(tuning.nudge_hood(2))
        operator(Button.LEFT_X_MOVED).whileTrue(shooter.manual_turret)

    def named_commands(self) -> dict[str, Command]:
        """What an auto may name. Each must end by itself."""
        shooter, auto = self.shooter, self.config.auto
        # These two run beside the auto, so they keep going after "Start ..." has ended.
        collect, firing = self.intake.collect(), shooter.shoot()
        firing.requirements.clear()  # or starting it would cancel an auto that also has "Shoot"

        def shoot() -> Command:
            until_empty = shooter.shoot_until_empty().withTimeout(auto.shoot_timeout)
            return until_empty.beforeStarting(cmd.runOnce(firing.cancel))

        return {
            "Align Hub": self.align_to(Structure.HUB),
            "AlignAndShoot": cmd.sequence(shooter.rev(), self.align_to(Structure.HUB), shoot()),
            "Rev Shooter": shooter.rev(),
            "Shoot": shoot(),
            "Start Shooting": cmd.runOnce(firing.schedule),
            "Stop Shooting": cmd.runOnce(firing.cancel),
            "Idle Shooter": shooter.idle(),
            "Start Intake": cmd.runOnce(collect.schedule),
            "Stop Intake": cmd.runOnce(collect.cancel),
            "Collect": cmd.startEnd(collect.schedule, collect.cancel).withTimeout(
                auto.collect_timeout
            ),
        }

    def align_to(self, structure: Structure, by_driver: bool = False) -> LimelightMove:
        """At the hub it ends with the side that shoots toward it."""
        facing = self.config.facing if structure is Structure.HUB else 0.0
        sticks = self.sticks if by_driver else None
        return LimelightMove(
            self.config.align,
            structure,
            self.drivetrain,
            self.localization,
            self.state,
            sticks,
            facing,
        )
