"""Subsystems with their released arguments. Each read its own device, and here still does, into
the one state that all those of a robot share."""

from collections.abc import Callable
from typing import Any

import wpilib
from commands2 import CommandScheduler
from robotpy_apriltag import AprilTagField

import config as entry
from compat.hardware import as_motor
from compat.old_constants import converted
from config.load import as_robot
from hardware.dashboard import DashboardPort
from hardware.gamepad import GamepadPort
from lib.game import Field
from lib.layout import Layout
from runtime import health
from runtime.match_log import log_space_problem
from runtime.reader import read_station
from runtime.state import RobotState
from subsystems import intake
from subsystems.drive import drivetrain
from subsystems.gimbal.gimbal import Gimbal
from subsystems.mechanism import roller
from subsystems.mechanism.registry import Mechanisms
from subsystems.shooter import feeder, hood, launcher, turret
from subsystems.vision import cameras, dashboard, localization


def _shared_state() -> Any:
    scheduler: Any = CommandScheduler.getInstance()
    if not hasattr(scheduler, "released_state"):
        MatchState(Field(Layout.official(AprilTagField.k2026RebuiltWelded)))
    return scheduler.released_state


def _add_inputs(state: RobotState, **values: Any) -> None:
    state.inputs = state.inputs._replace(**values)


class MatchState(RobotState):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        vars(CommandScheduler.getInstance())["released_state"] = self
        self._dashboard, self._pads = DashboardPort(), (GamepadPort(0), GamepadPort(1))

    def update(self, now: float) -> None:
        self.take(
            self.inputs._replace(
                time=now,
                station=read_station(now, self.inputs.station),
                gamepads=tuple(pad.read() for pad in self._pads),
                battery=wpilib.RobotController.getBatteryVoltage(),
                dashboard=self._dashboard.read(),
            )
        )


class Drivetrain(drivetrain.Drivetrain):
    def __init__(self, config: Any, swerve: Any) -> None:
        super().__init__(converted(config), swerve, _shared_state())

    @property
    def pose(self) -> Any:
        return self._state.pose

    @pose.setter
    def pose(self, pose: Any) -> None:
        self._state.pose = pose

    def update(self, now: float) -> None:
        modules = self.swerve.modules() if self._state.test else ()
        _add_inputs(self._state, odometry=self.swerve.read(now), modules=modules)
        super().update(now)

    def check_devices(self) -> None:
        _add_inputs(self._state, swerve_missing=self.swerve.missing_devices())
        self.check(self._state.now)


def _update(mechanism: Any, kind: Any, now: float) -> None:
    state = mechanism._state
    if state.now != now:
        state.update(now)
    _add_inputs(state, motors={**state.inputs.motors, mechanism.name: mechanism._motor.read()})
    kind.update(mechanism, now)
    mechanism.publish()


class Turret(turret.Turret):
    def __init__(self, config: Any, motor: Any, has_camera: bool) -> None:
        super().__init__("turret", converted(config), as_motor(motor), _shared_state())
        self.has_camera = has_camera

    def update(self, now: float) -> None:
        _update(self, turret.Turret, now)


class Launcher(launcher.Launcher):
    def __init__(self, config: Any, motor: Any) -> None:
        super().__init__("launcher", converted(config), as_motor(motor), _shared_state())

    def update(self, now: float) -> None:
        _update(self, launcher.Launcher, now)


class Hood(hood.MotorHood):
    def __init__(self, config: Any, motor: Any) -> None:
        super().__init__("hood", converted(config), as_motor(motor), _shared_state())

    def update(self, now: float) -> None:
        _update(self, hood.MotorHood, now)

    def is_at(self, angle: float) -> bool:
        return super().is_at(angle)


class Roller(roller.Roller):
    def __init__(self, config: Any, motor: Any) -> None:
        super().__init__(
            type(self).__name__.lower(), converted(config), as_motor(motor), _shared_state()
        )

    def update(self, now: float) -> None:
        _update(self, roller.Roller, now)


def _one_roller(name: str, config: Any, motor: Any) -> tuple[dict[str, Any], Mechanisms]:
    rollers = {name: converted(config)}
    return rollers, Mechanisms(rollers, {name: as_motor(motor)}, _shared_state())


class Feeder(feeder.Feeder):
    def __init__(self, config: Any, motor: Any) -> None:
        rollers, mechanisms = _one_roller("feeder", config, motor)
        super().__init__(entry.Feeder(rollers=rollers), mechanisms, _shared_state())

    def update(self, now: float) -> None:
        _update(self.rollers[0], roller.Roller, now)


class Intake(intake.Intake):
    def __init__(self, config: Any, motor: Any) -> None:
        rollers, mechanisms = _one_roller("intake", config, motor)
        super().__init__(entry.Intake(rollers=rollers), mechanisms)

    def update(self, now: float) -> None:
        _update(self.rollers[0], roller.Roller, now)


class Localization(localization.Localization):
    def __init__(
        self,
        config: Any,
        layout: Layout,
        swerve: Any,
        turret_angle_at: Callable[[float], float | None],
    ) -> None:
        config = as_robot(config)
        super().__init__(
            config.vision, config.layout, swerve, config.muzzle, turret_angle_at, layout
        )
        self._dashboard = DashboardPort()

    def update(self, now: float, odometry: Any, enabled: bool, forward: float) -> None:
        self.take(now, odometry, self.read(now), self._dashboard.read(), enabled, forward)

    def close(self) -> None:
        self._dashboard.close()
        super().close()


class Vision(cameras.Cameras):
    def __init__(self, config: Any, localizer: Any, turret: Any, telemetry: Any) -> None:
        super().__init__(config.vision.cameras, localizer, turret, telemetry)

    def frames(self, now: float) -> list[Any]:
        return self.take(now, self.read(now, poses=True)) or []

    def sightings(self, name: str, now: float, wanted: float = cameras.WANTED_SECONDS) -> list[Any]:
        if name in self.cameras:
            self.take(now, {name: self.cameras[name].read(poses=False, tags=True)})
        return super().sightings(name, now, wanted)


class Telemetry(dashboard.Telemetry):
    def __init__(self, config: Any) -> None:
        super().__init__(config.vision.cameras, as_robot(config).muzzle, config.layout.name)


class Tunables(dashboard.Tunables):
    def __init__(self, defaults: Any) -> None:
        super().__init__(defaults)
        self._port = DashboardPort()

    def switch(self) -> bool:
        self.read()
        return self.disabled

    def read(self) -> Any:
        return self.take(self._port.read())


class Health(health.Health):
    def __init__(self, parts: Any, driver: Any, operator: Any) -> None:
        super().__init__(parts.match, driver, operator)
        self._drivetrain = parts.drivetrain

    def check_seldom(self, now: float) -> None:
        _add_inputs(self._state, log_problem=log_space_problem())
        self._drivetrain.check_devices()
        super().check_seldom(now)


class Parts:
    def __init__(self, config: Any, devices: Any) -> None:
        config = as_robot(config)
        layout = Layout.official(config.layout)
        self.match: Any = MatchState(Field(layout))
        self.drivetrain = Drivetrain(config.drive, devices.swerve)
        self.turret = Turret(config.turret, devices.turret, False)
        self.launcher = Launcher(config.launcher, devices.launcher)
        self.hood = Hood(config.hood, devices.hood)
        self.feeder = Feeder(config.feeder, devices.feeder)
        self.intake = Intake(config.intake, devices.intake)
        self.localization = Localization(config, layout, devices.swerve, self.turret.angle_at)
        self.gimbal = config.gimbal and Gimbal(
            config.gimbal, self.localization.heading_at, devices.open_gimbal
        )

    @classmethod
    def of(cls, container: Any) -> "Parts":
        parts = cls.__new__(cls)
        parts.match = container.state
        for name in (
            "drivetrain",
            "turret",
            "launcher",
            "hood",
            "feeder",
            "intake",
            "localization",
            "gimbal",
        ):
            setattr(parts, name, getattr(container, name))
        return parts

    @property
    def mechanisms(self) -> tuple[Any, ...]:
        return tuple(
            filter(None, (self.turret, self.launcher, self.hood, self.feeder, self.intake))
        )

    def locate(self, now: float) -> None:
        state, localization = self.match, self.localization
        Localization.update(localization, now, state.odometry, state.enabled, state.side.forward)
        state.set_pose(localization.estimate, localization.odometry)
        state.structures_seen = localization.structures_seen

    def stop(self) -> None:
        for each in (self.drivetrain, *self.mechanisms):
            each.stop()

    def close(self) -> None:
        self.localization.close()
        if self.gimbal:
            self.gimbal.close()
        if isinstance(self.match, MatchState):
            self.match._dashboard.close()
