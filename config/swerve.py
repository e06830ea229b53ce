"""The swerve, as the file from Tuner X describes it."""

from typing import Any

from phoenix6 import hardware

from hardware.tuner_constants import TunerConstants

MODULE_NAMES = ("Front left", "Front right", "Back left", "Back right")
FASTEST_MOTOR = 668.0  # rad/s with no load: a Falcon 500, a little faster than a Kraken X60


def module_constants() -> list[Any]:
    """Phoenix's `SwerveModuleConstants`, in the order of MODULE_NAMES."""
    tuner = TunerConstants
    return [tuner.front_left, tuner.front_right, tuner.back_left, tuner.back_right]


def top_speed() -> float:
    """The typed speed, unless the gearing cannot reach it.

    A request that ran far ahead of the wheels would keep them at full power after the stick is
    let go, until it had slowed to their speed.
    """
    wheel = module_constants()[0]
    reachable = FASTEST_MOTOR / wheel.drive_motor_gear_ratio * wheel.wheel_radius
    return float(min(TunerConstants.speed_at_12_volts, reachable))


def swerve_bus() -> str:
    return str(TunerConstants.drivetrain_constants.can_bus_name)


def device_types(module: Any) -> tuple[Any, Any, Any]:
    """The drive, steer and encoder classes that a module's constants call for."""
    drive, steer = (
        hardware.TalonFX if kind.name == "TALON_FX_INTEGRATED" else hardware.TalonFXS
        for kind in (module.drive_motor_type, module.steer_motor_type)
    )
    source = module.feedback_source.name
    if "CANCODER" in source:
        return drive, steer, hardware.CANcoder
    return drive, steer, hardware.CANdi if "CANDI" in source else hardware.TalonFXS
