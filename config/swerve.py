"""The swerve, as the file from Tuner X describes it."""

from typing import Any

from phoenix6 import hardware

from hardware.tuner_constants import TunerConstants

MODULE_NAMES = ("Front left", "Front right", "Back left", "Back right")


def module_constants() -> list[Any]:
    """Phoenix's `SwerveModuleConstants`, in the order of MODULE_NAMES."""
    tuner = TunerConstants
    return [tuner.front_left, tuner.front_right, tuner.back_left, tuner.back_right]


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
