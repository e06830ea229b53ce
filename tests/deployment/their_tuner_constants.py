"""Another team's swerve, in the shape of a file from Tuner X. Every number differs from ours."""

from phoenix6 import CANBus, configs, hardware, signals, swerve, units
from wpimath.units import inchesToMeters

from subsystems.command_swerve_drivetrain import CommandSwerveDrivetrain


class TunerConstants:
    canbus = CANBus("chassis", "./logs/example.hoot")
    speed_at_12_volts: units.meters_per_second = 3.6

    drivetrain_constants = (
        swerve.SwerveDrivetrainConstants()
        .with_can_bus_name(canbus.name)
        .with_pigeon2_id(30)
        .with_pigeon2_configs(None)
    )

    _creator: swerve.SwerveModuleConstantsFactory[
        configs.TalonFXConfiguration, configs.TalonFXConfiguration, configs.CANcoderConfiguration
    ] = (
        swerve.SwerveModuleConstantsFactory()
        .with_drive_motor_gear_ratio(8.14)
        .with_steer_motor_gear_ratio(150 / 7)
        .with_coupling_gear_ratio(3.0)
        .with_wheel_radius(inchesToMeters(1.9))
        .with_steer_motor_gains(
            configs.Slot0Configs()
            .with_k_p(90)
            .with_k_d(0.4)
            .with_k_s(0.1)
            .with_k_v(2.66)
            .with_static_feedforward_sign(signals.StaticFeedforwardSignValue.USE_CLOSED_LOOP_SIGN)
        )
        .with_drive_motor_gains(configs.Slot0Configs().with_k_p(0.1).with_k_v(0.124))
        .with_steer_motor_closed_loop_output(swerve.ClosedLoopOutputType.VOLTAGE)
        .with_drive_motor_closed_loop_output(swerve.ClosedLoopOutputType.VOLTAGE)
        .with_slip_current(120.0)
        .with_speed_at12_volts(speed_at_12_volts)
        .with_drive_motor_type(swerve.DriveMotorArrangement.TALON_FX_INTEGRATED)
        .with_steer_motor_type(swerve.SteerMotorArrangement.TALON_FX_INTEGRATED)
        .with_feedback_source(swerve.SteerFeedbackType.REMOTE_CANCODER)
        .with_drive_motor_initial_configs(configs.TalonFXConfiguration())
        .with_steer_motor_initial_configs(configs.TalonFXConfiguration())
        .with_encoder_initial_configs(configs.CANcoderConfiguration())
        .with_steer_inertia(0.01)
        .with_drive_inertia(0.01)
        .with_steer_friction_voltage(0.2)
        .with_drive_friction_voltage(0.2)
    )

    front_left = _creator.create_module_constants(21, 20, 20, 0.31, 0.33, 0.24, True, False, False)
    front_right = _creator.create_module_constants(
        23, 22, 21, -0.08, 0.33, -0.24, False, False, False
    )
    back_left = _creator.create_module_constants(25, 24, 22, 0.44, -0.33, 0.24, True, False, False)
    back_right = _creator.create_module_constants(
        27, 26, 23, -0.27, -0.33, -0.24, False, False, False
    )

    @classmethod
    def create_drivetrain(cls) -> CommandSwerveDrivetrain:
        return CommandSwerveDrivetrain(
            hardware.TalonFX,
            hardware.TalonFX,
            hardware.CANcoder,
            cls.drivetrain_constants,
            [cls.front_left, cls.front_right, cls.back_left, cls.back_right],
        )
