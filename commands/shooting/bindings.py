"""The buttons that work the shooter and the rollers."""

from functools import partial

from commands2 import Command, cmd

from commands.shooting.shooter import Shooter
from commands.shooting.tuning import ShotTuning
from hardware.gamepad import Button, Gamepad
from subsystems.parts import Parts

TRIMS = {Button.UP: (1, 0), Button.DOWN: (-1, 0), Button.RIGHT: (0, 1), Button.LEFT: (0, -1)}


def collect(parts: Parts) -> Command:
    return parts.intake.runEnd(parts.intake.forward, parts.intake.stop).withName("Collect")


def eject(parts: Parts) -> Command:
    rollers = (parts.feeder, parts.intake)
    return cmd.parallel(*(each.runEnd(each.reverse, each.stop) for each in rollers)).withName(
        "Eject"
    )


def bind_shooter(shooter: Shooter, tuning: ShotTuning, driver: Gamepad, operator: Gamepad) -> None:
    parts = shooter.parts
    parts.hood.setDefaultCommand(parts.hood.runEnd(parts.hood.stow, parts.hood.stop))

    def toggle_manual() -> None:
        if shooter.manual.running:
            shooter.manual.cancel()
        else:
            tuning.start_manual()

    def nudge_hood(steps: int) -> None:
        tuning.start_manual()
        tuning.step(0, steps)

    # One condition for each roller's job, so that it resumes when an interruption ends.
    ejecting = driver.button(Button.LEFT_TRIGGER)
    shooting = driver.button(Button.RIGHT_TRIGGER) | operator.button(Button.RIGHT_TRIGGER)
    intake_switch = cmd.idle().withName("Intake on")
    driver.button(Button.A).toggleOnTrue(intake_switch)
    collecting = operator.button(Button.LEFT_TRIGGER) | intake_switch.isScheduled
    ejecting.whileTrue(eject(parts))
    (shooting & ~ejecting).whileTrue(shooter.shoot())
    (collecting & ~ejecting).whileTrue(collect(parts))

    operator.button(Button.Y).onTrue(cmd.runOnce(shooter.toggle))
    operator.button(Button.A).onTrue(cmd.runOnce(toggle_manual))
    operator.button(Button.LEFT_BUMPER).onTrue(cmd.runOnce(partial(nudge_hood, -2)))
    operator.button(Button.RIGHT_BUMPER).onTrue(cmd.runOnce(partial(nudge_hood, 2)))
    operator.button(Button.LEFT_X_MOVED).whileTrue(shooter.manual_turret)
    operator.button(Button.X).onTrue(cmd.runOnce(tuning.record))
    operator.button(Button.BACK).onTrue(cmd.runOnce(tuning.clear_trim))
    for button, steps in TRIMS.items():
        operator.button(button).onTrue(cmd.runOnce(partial(tuning.step, *steps)))
