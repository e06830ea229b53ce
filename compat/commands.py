"""Commands with their released arguments, which were the whole config and all the parts."""

from collections.abc import Callable
from typing import Any

import wpilib
from commands2 import Command, cmd

from commands.align import auto_aim, limelight_move
from commands.autos import chooser, follow, library, path_guard, plans, routine
from commands.shooter import orchestrator, shooter
from compat.old_constants import converted
from config.load import as_robot
from hardware.gamepad import Button
from lib.game import Structure
from runtime import dashboard
from subsystems.drive import sticks
from subsystems.drive.approach import Approach
from subsystems.shooter import camera_pose, planner, turret_check
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.hood import MotorHood
from subsystems.vision import locator

ALIGN_BUTTONS = dict(zip(Structure, (Button.START, Button.Y, Button.X, Button.B), strict=True))
TRIMS = {Button.UP: (1, 0), Button.DOWN: (-1, 0), Button.RIGHT: (0, 1), Button.LEFT: (0, -1)}


class Sticks(sticks.Sticks):
    def __init__(self, pad: Any, drivetrain: Any, match: Any, shooting: Callable[[], bool]) -> None:
        super().__init__(pad, drivetrain, match, shooting)


class Pilot(Approach):
    def __init__(self, config: Any, parts: Any) -> None:
        super().__init__(as_robot(config).align, parts.drivetrain, parts.match)


class Locator(locator.Locator):
    def __init__(self, parts: Any, camera: str, candidates: Any) -> None:
        super().__init__(parts.localization, parts.match, camera, candidates)


class LimelightMove(limelight_move.LimelightMove):
    def __init__(self, config: Any, parts: Any, structure: Structure, sticks: Any = None) -> None:
        super().__init__(
            as_robot(config).align,
            structure,
            parts.drivetrain,
            parts.localization,
            parts.match,
            sticks,
        )


class AutoAim(auto_aim.AutoAim):
    def __init__(self, config: Any, parts: Any, shooter: Any, sticks: Any) -> None:
        super().__init__(
            config.auto_aim,
            config.align.camera,
            parts.drivetrain,
            sticks,
            shooter,
            parts.localization,
            parts.match,
        )


class DriverAids:
    def __init__(self, config: Any, parts: Any, shooter: Any, sticks: Any) -> None:
        button, drivetrain = sticks.pad.button, parts.drivetrain
        self.moves = {each: LimelightMove(config, parts, each, sticks) for each in Structure}
        self.auto_aim = AutoAim(config, parts, shooter, sticks)
        drivetrain.setDefaultCommand(self.auto_aim)
        for structure, move in self.moves.items():
            button(ALIGN_BUTTONS[structure]).toggleOnTrue(move)
        button(Button.BACK).onTrue(drivetrain.runOnce(drivetrain.stop))
        button(Button.LEFT_BUMPER).toggleOnTrue(self.auto_aim.switch)
        button(Button.RIGHT_BUMPER).onTrue(cmd.runOnce(sticks.reset_forward))


class CameraPose(camera_pose.CameraPose):
    def __init__(
        self, config: Any, drivetrain: Any, localization: Any, turret: Any, match: Any
    ) -> None:
        super().__init__(config.vision.cameras, 0.0, localization, turret, match)


class _HoodLimits:
    reach = MotorHood.reach

    def __init__(self, config: Any) -> None:
        self.config = config


class ShotPlanner(planner.ShotPlanner):
    def __init__(self, config: Any, drivetrain: Any, match: Any, camera: Any) -> None:
        config = as_robot(config)
        hood: Any = _HoodLimits(config.hood)
        super().__init__(
            config.shot,
            config.muzzle,
            config.launcher.max_rps,
            config.period,
            hood,
            camera,
            drivetrain,
            match,
        )


class TurretCheck(turret_check.TurretCheck):
    def __init__(self, config: Any, parts: Any) -> None:
        super().__init__(config.vision.cameras, parts.turret, parts.localization, parts.match)


class ShooterOrchestrator(orchestrator.ShooterOrchestrator):
    def __init__(
        self,
        config: Any,
        planner: Any,
        camera: Any,
        turret: Any,
        launcher: Any,
        hood: Any,
        drivetrain: Any,
        match: Any,
    ) -> None:
        super().__init__(Aiming(turret, launcher, hood, planner, camera, drivetrain, match))


class Shooter(shooter.Shooter):
    def __init__(self, config: Any, parts: Any, operator: Any) -> None:
        drivetrain, match, turret = parts.drivetrain, parts.match, parts.turret
        camera = CameraPose(config, drivetrain, parts.localization, turret, match)
        shots = ShotPlanner(config, drivetrain, match, camera)
        aiming = Aiming(turret, parts.launcher, parts.hood, shots, camera, drivetrain, match)
        super().__init__(aiming, parts.feeder, operator, config.drive.deadband, match)
        self.parts, self._turret_check = parts, TurretCheck(config, parts)

    def update(self, now: float) -> None:
        self._turret_check.update(now)
        super().update(now)

    def borrow(self) -> None:
        self.keep_aiming()


def collect(parts: Any) -> Command:
    return parts.intake.collect()


def eject(parts: Any) -> Command:
    return cmd.parallel(parts.feeder.eject(), parts.intake.eject()).withName("Eject")


def bind_shooter(shooter: Any, tuning: Any, driver: Any, operator: Any) -> None:
    parts, intake_on = shooter.parts, cmd.idle()
    parts.hood.setDefaultCommand(parts.hood.runEnd(parts.hood.stow, parts.hood.stop))
    driver.button(Button.A).toggleOnTrue(intake_on)
    ejecting = driver.button(Button.LEFT_TRIGGER).whileTrue(eject(parts))
    shooting = driver.button(Button.RIGHT_TRIGGER) | operator.button(Button.RIGHT_TRIGGER)
    collecting = operator.button(Button.LEFT_TRIGGER) | intake_on.isScheduled
    (shooting & ~ejecting).whileTrue(shooter.shoot())
    (collecting & ~ejecting).whileTrue(collect(parts))
    operator.button(Button.LEFT_X_MOVED).whileTrue(shooter.manual_turret)
    for button, command in {
        Button.Y: cmd.runOnce(shooter.toggle),
        Button.A: cmd.runOnce(tuning.toggle_manual),
        Button.X: cmd.runOnce(tuning.record),
        Button.BACK: cmd.runOnce(tuning.clear_trim),
        Button.LEFT_BUMPER: tuning.nudge_hood(-2),
        Button.RIGHT_BUMPER: tuning.nudge_hood(2),
        **{button: tuning.trim(*steps) for button, steps in TRIMS.items()},
    }.items():
        operator.button(button).onTrue(command)


def named_commands(config: Any, parts: Any, shooter: Any) -> dict[str, Command]:
    intake, auto = collect(parts), config.auto

    def align() -> Command:
        return LimelightMove(config, parts, Structure.HUB)

    def shoot() -> Command:
        return shooter.shoot_until_empty().withTimeout(auto.shoot_timeout)

    named = {"Align Hub": align(), "AlignAndShoot": cmd.sequence(shooter.rev(), align(), shoot())}
    named |= {"Rev Shooter": shooter.rev(), "Shoot": shoot(), "Idle Shooter": shooter.idle()}
    named |= {
        "Start Intake": cmd.runOnce(intake.schedule),
        "Stop Intake": cmd.runOnce(intake.cancel),
    }
    collecting = cmd.startEnd(intake.schedule, intake.cancel)
    return named | {"Collect": collecting.withTimeout(auto.collect_timeout)}


GROUPS = {
    "sequential": cmd.sequence,
    "parallel": cmd.parallel,
    "race": cmd.race,
    "deadline": cmd.deadline,
}


def _path_driver(config: Any, parts: Any) -> follow.PathDriver:
    return follow.PathDriver(
        converted(config.auto), config.period, parts.drivetrain, Pilot(config, parts), parts.match
    )


class FollowPath(follow.FollowPath):
    def __init__(self, config: Any, parts: Any, path: Any, plan: Any, on_give_up: Any) -> None:
        super().__init__(_path_driver(config, parts), plans.from_generated(path, plan), on_give_up)


class Routine(routine.Routine):
    def __init__(self, file: Any, config: Any, parts: Any, robot: Any) -> None:
        super().__init__(file, _path_driver(config, parts), robot)


class Library(library.Library):
    def __init__(self, config: Any, parts: Any) -> None:
        super().__init__(_path_driver(config, parts))


class Chaperone(path_guard.PathGuard):
    def __init__(self, parts: Any, routine: Any) -> None:
        super().__init__(routine, parts.drivetrain, parts.intake, parts.match)


class Autos(chooser.Autos):
    def __init__(self, config: Any, parts: Any, shooter: Any, field: wpilib.Field2d) -> None:
        named = named_commands(config, parts, shooter)
        super().__init__(
            _path_driver(config, parts), named, parts.intake, parts.localization, field
        )


class Dashboard(dashboard.Dashboard):
    def __init__(self, parts: Any, shooter: Any) -> None:
        super().__init__(parts.match)
        self._shooter = shooter

    def publish_gate(self, now: float) -> None:
        self._shooter.publish_gate(self)

    def publish_shooter(self, now: float) -> None:
        self._shooter.aiming.publish(self)
        self.publish_match(now)


NUMBERS = (
    *(
        f"/Shooter/{name}"
        for name in ("DistanceM", "TargetRps", "Rps", "HoodDeg", "TrimRps", "TrimHoodDeg")
    ),
    "/Turret/AngleDeg",
    "/Match/TimeLeft",
    "/Match/NextShiftIn",
)
