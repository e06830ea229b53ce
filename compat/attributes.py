"""These classes' attributes in release 0.1. `self` is an object of the present class."""

from functools import cached_property
from operator import attrgetter
from types import SimpleNamespace
from typing import Any


def _at(path: str) -> property:
    return property(attrgetter(path))


def _motor(name: str) -> property:
    return property(lambda self: self.motors[name])


def _roller(name: str) -> property:
    return property(lambda self: getattr(self.rollers[-1], name))


class RobotContainer:
    @cached_property
    def parts(self: Any) -> Any:
        from compat.subsystems import Parts

        self.shooter.parts = Parts.of(self)
        return self.shooter.parts

    @cached_property
    def aids(self: Any) -> Any:
        return SimpleNamespace(moves=self.moves, auto_aim=self.auto_aim)


class Devices:
    refresh_motors = _at("refresh")
    turret, launcher, hood = _motor("turret"), _motor("launcher"), _motor("hood")
    feeder, intake = _motor("feeder"), _motor("intake")


class Drivetrain:
    pose, odometry = _at("_state.pose"), _at("_state.odometry")

    def check_devices(self: Any) -> None:
        self.check(self._state.now)


class Feeder:
    """In release 0.1 it is one roller."""

    config, working, set_voltage = _roller("config"), _roller("working"), _roller("set_voltage")
    position, velocity = _roller("position"), _roller("velocity")


Intake = Feeder


class Shooter:
    borrow = _at("keep_aiming")


class ShooterOrchestrator:
    firing = _at("_aiming.firing")


class Gamepad:
    @property
    def connected(self: Any) -> bool:
        from wpilib import DriverStation

        return DriverStation.isJoystickConnected(self.port)
