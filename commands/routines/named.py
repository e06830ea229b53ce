"""The commands that an auto may name. Each ends by itself. Add your own here."""

from commands2 import Command, cmd

from commands.routines.config import AUTO
from commands.shooting.bindings import collect
from commands.shooting.shooter import Shooter
from constants import RobotConfig
from subsystems.parts import Parts


def named_commands(config: RobotConfig, parts: Parts, shooter: Shooter) -> dict[str, Command]:
    def shoot() -> Command:
        return shooter.shoot_until_empty().withTimeout(AUTO.shoot_timeout)

    # Scheduled beside the auto, so that it goes on after "Start Intake" has ended.
    intake = collect(parts)
    return {
        "Rev Shooter": shooter.rev(),
        "Shoot": shoot(),
        "Idle Shooter": shooter.idle(),
        "Start Intake": cmd.runOnce(intake.schedule),
        "Stop Intake": cmd.runOnce(intake.cancel),
        "Collect": cmd.startEnd(intake.schedule, intake.cancel).withTimeout(
            AUTO.collect_timeout
        ),
    }
