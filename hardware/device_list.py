"""The robot's CAN devices as its two files of constants describe them."""

from typing import Any, NamedTuple

from constants import MotorConfig, RobotConfig
from hardware.tuner_constants import TunerConstants

MODULE_NAMES = ("Front left", "Front right", "Back left", "Back right")


class MotorSpec(NamedTuple):
    config: MotorConfig
    limits: tuple[float, float] | None = None  # soft limits, in radians from its power-on place


def module_constants() -> list[Any]:
    """Phoenix's `SwerveModuleConstants`, in the order of MODULE_NAMES."""
    tuner = TunerConstants
    return [tuner.front_left, tuner.front_right, tuner.back_left, tuner.back_right]


def motor_specs(config: RobotConfig) -> dict[str, MotorSpec]:
    turret, hood = config.turret, config.hood
    hood_limits = (hood.min_angle - hood.rest_angle, hood.max_angle - hood.rest_angle)
    return {
        "turret": MotorSpec(turret.motor, (turret.min_angle, turret.max_angle)),
        "launcher": MotorSpec(config.launcher.motor),
        "hood": MotorSpec(hood.motor, hood_limits),
        "feeder": MotorSpec(config.feeder.motor),
        "intake": MotorSpec(config.intake.motor),
    }
