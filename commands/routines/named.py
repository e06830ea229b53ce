"""The commands that an auto may name. Each ends by itself. Add your own here."""

from commands2 import Command, cmd

from commands.alignment.limelight_move import LimelightMove
from commands.shooting.bindings import collect
from commands.shooting.shooter import Shooter
from constants import RobotConfig
from lib.alignment.targets import Structure
from subsystems.parts import Parts


def named_commands(config: RobotConfig, parts: Parts, shooter: Shooter) -> dict[str, Command]:
    def align() -> Command:
        return LimelightMove(config, parts, Structure.HUB)

    def shoot() -> Command:
        return shooter.shoot_until_empty().withTimeout(config.auto.shoot_timeout)

    # Scheduled beside the auto, so that it goes on after "Start Intake" has ended.
    intake = collect(parts)
    return {
        "Align Hub": align(),
        "AlignAndShoot": cmd.sequence(shooter.rev(), align(), shoot()),
        "Rev Shooter": shooter.rev(),
        "Shoot": shoot(),
        "Idle Shooter": shooter.idle(),
        "Start Intake": cmd.runOnce(intake.schedule),
        "Stop Intake": cmd.runOnce(intake.cancel),
        "Collect": cmd.startEnd(intake.schedule, intake.cancel).withTimeout(
            config.auto.collect_timeout
        ),
    }
