"""The constants that a calibration corrects. If one of them changes, it no longer holds."""

from collections.abc import Mapping
from typing import Any

from config.mechanisms import Hood, ServoHood
from config.robot import RobotConfig
from config.swerve import module_constants

# These describe the hardware, so a log made with other values says nothing about this robot.
HARDWARE = (
    "camera names",
    "the swerve's wheels",
    "turret.motor.ratio",
    "turret.zero",
    "launcher.motor.ratio",
    "launcher.wheel_diameter",
    "hood",
)


def fingerprint(config: RobotConfig) -> dict[str, Any]:
    """Plain JSON values, each under the name that a team knows it by."""
    launcher, hood, turret, wheel = config.launcher, config.hood, config.turret, module_constants()
    cameras = sorted(config.vision.cameras, key=lambda camera: camera.name)
    hood_values = [hood.rest_angle]
    if isinstance(hood, Hood):
        hood_values = [hood.origin, hood.motor.ratio]
    elif isinstance(hood, ServoHood):
        hood_values = [hood.retracted_angle, hood.extended_angle, *hood.pulse_us]
    values = {
        "camera names": [camera.name for camera in cameras],
        **{
            f"camera {c.name}": [c.x, c.y, c.z, c.roll, c.pitch, c.yaw, c.on_turret]
            for c in cameras
        },
        "the swerve's wheels": [wheel[0].wheel_radius, wheel[0].drive_motor_gear_ratio],
        "turret.motor.ratio": turret and turret.motor.ratio,
        "turret.zero": turret and [type(turret.zero).__name__, turret.origin],
        "turret.pivot" if turret else "launcher.position": config.muzzle,
        "launcher.motor.ratio": launcher.motor.ratio,
        "launcher.wheel_diameter": launcher.wheel_diameter,
        "launcher.facing": launcher.facing,
        "launcher.exit_ratio": launcher.exit_ratio,
        "launcher.exit_offset": launcher.exit_offset,
        "hood": hood_values,
        "the hood's limits": [hood.min_angle, hood.max_angle],
        "shot.exit_height": config.shot.exit_height,
        "shot.feed_delay": config.shot.feed_delay,
        "shot.table": sum(sum(row) for row in config.shot.table),  # a checksum
    }
    return {name: _plain(value) for name, value in values.items()}


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """The names of the values in `now` that `then` disagrees with."""
    return [name for name, value in now.items() if then.get(name) != value]


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return round(value, 5) if isinstance(value, float) else value
