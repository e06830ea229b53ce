"""What SysId needs of each mechanism, in the turns that its gains are written against.

Each voltage step is small enough to stay under the current limit, which would spoil kA.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from subsystems.parts import Parts

from commands.pit.routine import Turns
from hardware.device_list import module_constants
from subsystems.mechanism import Mechanism

DRIVE_TRAVEL = 3.0  # metres ahead of where it starts


@dataclass(frozen=True)
class Rig:
    apply: Callable[[float], None]  # volts
    read: Callable[[], tuple[float, float]]  # turns, and turns a second
    working: Callable[[], bool]
    top_volts: float  # where the slow ramp would end
    step_volts: float
    limits: tuple[float, float] = (-math.inf, math.inf)
    max_speed: float = math.inf
    coasts: bool = False

    def brake(self) -> None:
        """Zero volts would let a flywheel spin for a minute. A trickle against it stops it."""
        speed = self.read()[1]
        self.apply(-math.copysign(0.05, speed) if self.coasts and speed else 0.0)


def drive_rig(parts: Parts) -> Rig:
    """The mean of the four, in turns of the motor, as Tuner's drive gains are."""
    swerve, module = parts.drivetrain.swerve, module_constants()[0]
    turns_per_metre = module.drive_motor_gear_ratio / (math.tau * module.wheel_radius)

    def read() -> tuple[float, float]:
        modules = swerve.modules()
        scale = turns_per_metre / len(modules)
        return sum(m.distance for m in modules) * scale, sum(m.speed for m in modules) * scale

    start = read()[0]
    limits = start, start + DRIVE_TRAVEL * turns_per_metre
    return Rig(swerve.set_drive_voltage, read, _modules_working(parts), 4.0, 2.0, limits)


def steer_rig(parts: Parts) -> Rig:
    """The front left module, in turns of the wheel's heading. All four move."""
    swerve = parts.drivetrain.swerve
    angle = Turns(swerve.modules()[0].angle)
    time, speed = parts.drivetrain.odometry.time, 0.0

    def read() -> tuple[float, float]:
        nonlocal time, speed
        if (now := parts.drivetrain.odometry.time) > time:
            before = angle.total
            time, speed = now, (angle.add(swerve.modules()[0].angle) - before) / (now - time)
        return angle.total / math.tau, speed / math.tau

    return Rig(swerve.set_steer_voltage, read, _modules_working(parts), 4.0, 1.5)


def turret_rig(parts: Parts) -> Rig:
    config = parts.turret.config
    return _limited_rig(parts.turret, config.min_angle, config.max_angle, 3.0)


def hood_rig(parts: Parts) -> Rig:
    config = parts.hood.config
    low, high = config.min_angle - config.rest_angle, config.max_angle - config.rest_angle
    return _limited_rig(parts.hood, low, high, 1.5)


def launcher_rig(parts: Parts) -> Rig:
    launcher, match = parts.launcher, parts.match
    time, turns = match.now, 0.0

    def read() -> tuple[float, float]:
        """Its position is not fetched from the motor, since a match has no use for it."""
        nonlocal time, turns
        time, turns = match.now, turns + launcher.rps * (match.now - time)
        return turns, launcher.rps

    return Rig(
        launcher.set_voltage,
        read,
        lambda: launcher.working,
        top_volts=6.0,
        step_volts=2.5,
        max_speed=0.9 * launcher.config.max_rps,
        coasts=True,
    )


def _limited_rig(mechanism: Mechanism, low: float, high: float, top_volts: float) -> Rig:
    margin = (high - low) / 20
    return Rig(
        mechanism.set_voltage,
        lambda: (mechanism.position / math.tau, mechanism.velocity / math.tau),
        lambda: mechanism.working,
        top_volts,
        step_volts=1.5,
        limits=((low + margin) / math.tau, (high - margin) / math.tau),
    )


def _modules_working(parts: Parts) -> Callable[[], bool]:
    return lambda: not parts.drivetrain.swerve.missing_devices()


RIGS = {
    "drive": drive_rig,
    "steer": steer_rig,
    "turret": turret_rig,
    "launcher": launcher_rig,
    "hood": hood_rig,
}
