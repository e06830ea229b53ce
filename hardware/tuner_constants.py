"""The swerve's devices and dimensions. Replace this whole file with the one Tuner X generates.

These describe an imaginary robot: Kraken X60 modules on 4 in wheels, 22 in apart.
"""

from typing import Any

from phoenix6 import CANBus, configs, signals, swerve
from wpimath.units import inchesToMeters

_SPEED_AT_12_VOLTS = 4.57
_HALF_TRACK = inchesToMeters(11)

_STEER_GAINS = configs.Slot0Configs().with_k_p(100).with_k_d(0.5).with_k_s(0.1).with_k_v(1.59)
_STEER_GAINS.static_feedforward_sign = signals.StaticFeedforwardSignValue.USE_CLOSED_LOOP_SIGN
_STEER_CONFIG = configs.TalonFXConfiguration()
_STEER_CONFIG.current_limits.stator_current_limit = 60

_FACTORY: Any = (
    swerve.SwerveModuleConstantsFactory[Any, Any, Any]()
    .with_wheel_radius(inchesToMeters(2))
    .with_speed_at12_volts(_SPEED_AT_12_VOLTS)
    .with_slip_current(80)
    .with_drive_motor_gear_ratio(6.75)
    .with_drive_motor_gains(configs.Slot0Configs().with_k_p(0.15).with_k_s(0.2).with_k_v(0.124))
    .with_drive_motor_initial_configs(configs.TalonFXConfiguration())
    .with_steer_motor_gear_ratio(12.8)
    .with_steer_motor_gains(_STEER_GAINS)
    .with_steer_motor_initial_configs(_STEER_CONFIG)
    .with_coupling_gear_ratio(50 / 14)
    .with_encoder_initial_configs(configs.CANcoderConfiguration())
)


def _module(first_id: int, offset_turns: float, forward: int, left: int) -> Any:
    return _FACTORY.create_module_constants(
        drive_motor_id=first_id,
        steer_motor_id=first_id + 1,
        encoder_id=first_id + 2,
        encoder_offset=offset_turns,
        location_x=forward * _HALF_TRACK,
        location_y=left * _HALF_TRACK,
        drive_motor_inverted=left < 0,
        steer_motor_inverted=True,
        encoder_inverted=False,
    )


class TunerConstants:
    canbus = CANBus("canivore")
    speed_at_12_volts = _SPEED_AT_12_VOLTS
    drivetrain_constants = (
        swerve.SwerveDrivetrainConstants().with_can_bus_name(canbus.name).with_pigeon2_id(13)
    )
    front_left = _module(1, 0.152, forward=1, left=1)
    front_right = _module(4, -0.487, forward=1, left=-1)
    back_left = _module(7, 0.219, forward=-1, left=1)
    back_right = _module(10, -0.172, forward=-1, left=-1)
