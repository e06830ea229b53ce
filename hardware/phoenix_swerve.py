"""CTRE's swerve. Only native requests are used in a match, so no Python runs in its thread."""

import math
from typing import Any

import wpilib
from phoenix6 import BaseStatusSignal, configs, hardware, swerve, utils
from phoenix6.spns.spn_value import SpnValue
from phoenix6.swerve import requests
from wpimath.geometry import Pose2d, Rotation2d

from config.swerve import MODULE_NAMES, device_types, module_constants
from hardware.inputs import ModuleReading
from hardware.phoenix_shortcuts import DriveState, FieldCentricDrive, SignalBatch, is_fresh
from hardware.tuner_constants import TunerConstants
from lib.coupling import Coupling
from lib.maths import wrap
from lib.pose import Odometry

BUILD_ATTEMPTS = 3
GYRO_SILENCE = 0.15  # seconds without a frame before the gyro counts as lost
MAX_AGE = 0.05  # seconds that are believed of a measurement's age
STALLED_AGE = 0.25  # older than this, the odometry's thread has stopped
SUPPLY, CURRENT_RATE = SpnValue.PRO_SUPPLY_AND_TEMP_SUPPLY_CURRENT, 50.0  # Hz
STEER_SPEED, STEERING = SpnValue.PRO_ROTOR_POS_AND_VEL_VELOCITY, 1.0  # rotor turns a second
GYRO_SIGNALS = (
    SpnValue.PIGEON2_ANGULAR_VELOCITY_Z_WORLD,
    SpnValue.PIGEON2_PITCH,
    SpnValue.PIGEON2_ROLL,
)


class PhoenixSwerve:
    def __init__(self) -> None:
        self._constants = module_constants()
        # On a busy bus Phoenix can give up configuring a module, and only prints that it has.
        for attempts_left in reversed(range(BUILD_ATTEMPTS)):
            self.drivetrain: Any = swerve.SwerveDrivetrain(
                *device_types(self._constants[0]),
                TunerConstants.drivetrain_constants,
                self._constants,
            )
            self._unconfigured = self._find_unconfigured()
            if not (self._unconfigured and attempts_left):
                break
            self.drivetrain.close()
        pigeon = self.drivetrain.pigeon2
        self._state = DriveState(self.drivetrain)
        motors = [
            m for each in self.drivetrain.modules for m in (each.drive_motor, each.steer_motor)
        ]
        BaseStatusSignal.set_update_frequency_for_all(
            CURRENT_RATE, [motor.get_supply_current(False) for motor in motors]
        )
        steering = motors[1::2]
        BaseStatusSignal.set_update_frequency_for_all(
            self.drivetrain.get_odometry_frequency(),
            [motor.get_rotor_velocity(False) for motor in steering],
        )
        self._signals = SignalBatch(
            [(pigeon, signal) for signal in GYRO_SIGNALS]
            + [(motor, STEER_SPEED) for motor in steering]
            + [(motor, SUPPLY) for motor in motors]
        )
        readings = self._signals.readings
        self._gyro, self._steer_speeds, self._currents = readings[:3], readings[3:7], readings[7:]
        first = self._constants[0]
        wheel_turns = first.coupling_gear_ratio / first.drive_motor_gear_ratio
        self._coupling = Coupling(
            [(each.location_x, each.location_y) for each in self._constants],
            wheel_turns / first.steer_motor_gear_ratio * math.tau * first.wheel_radius,
        )
        self._field_centric = (
            requests.FieldCentric()
            .with_drive_request_type(swerve.SwerveModule.DriveRequestType.VELOCITY)
            .with_forward_perspective(requests.ForwardPerspectiveValue.BLUE_ALLIANCE)
        )
        self._quick_drive = FieldCentricDrive(self.drivetrain, self._field_centric)
        self._point = requests.PointWheelsAt()
        self._drive_voltage = requests.SysIdSwerveTranslation()
        self._steer_voltage = requests.SysIdSwerveSteerGains()
        self._sent: tuple[float, float, float] | None = None
        self._time = 0.0

    def read(self, now: float) -> Odometry:
        measured_at = self._state.refresh()
        self._signals.refresh()
        phoenix_time, now = utils.get_current_time_seconds(), wpilib.Timer.getFPGATimestamp()
        yaw_rate, pitch, roll = self._gyro
        gyro_ok = is_fresh(yaw_rate, phoenix_time, GYRO_SILENCE)
        pose, speeds = self._state.pose, self._state.speeds
        vx, vy, omega = speeds.vx, speeds.vy, speeds.omega
        rates = [each.outValue if each.error >= 0 else 0.0 for each in self._steer_speeds]
        if math.hypot(*rates) > STEERING:
            false = self._coupling.false_motion(rates, [each.angle for each in self._state.modules])
            vx, vy, omega = vx - false[0], vy - false[1], omega - false[2]
        # A loop that runs late must not make the odometry's time go backwards.
        self._time = max(now - min(phoenix_time - measured_at, MAX_AGE), self._time + 1e-4)
        return Odometry(
            self._time,
            pose.x,
            pose.y,
            wrap(pose.theta),
            vx,
            vy,
            omega,
            math.radians(yaw_rate.outValue) if gyro_ok else omega,
            math.radians(math.hypot(pitch.outValue, roll.outValue)) if gyro_ok else 0.0,
            gyro_ok,
            math.radians(pitch.outValue) if gyro_ok else 0.0,
            math.radians(roll.outValue) if gyro_ok else 0.0,
            phoenix_time - measured_at > STALLED_AGE,
            amps=sum([each.outValue for each in self._currents if each.error >= 0]),
        )

    def drive(self, vx: float, vy: float, omega: float) -> None:
        if self._sent is None:
            request = self._field_centric
            request.velocity_x, request.velocity_y, request.rotational_rate = vx, vy, omega
            self.drivetrain.set_control(request)
        elif (vx, vy, omega) != self._sent:
            self._quick_drive.update(vx, vy, omega)
        self._sent = (vx, vy, omega)

    def stop(self) -> None:
        self.drive(0.0, 0.0, 0.0)

    def point_wheels(self, angle: float) -> None:
        self._apply(self._point.with_module_direction(Rotation2d(angle)))

    def set_drive_voltage(self, volts: float) -> None:
        self._apply(self._drive_voltage.with_volts(volts))

    def set_steer_voltage(self, volts: float) -> None:
        self._apply(self._steer_voltage.with_volts(volts))

    def modules(self) -> list[ModuleReading]:
        state = self.drivetrain.get_state()
        readings = []
        for i, module in enumerate(self.drivetrain.modules):
            rotor = module.steer_motor.get_rotor_position(False).refresh(False).value
            steer = rotor * math.tau / self._constants[i].steer_motor_gear_ratio
            rolled, speed = state.module_positions[i], state.module_states[i].speed
            readings.append(ModuleReading(rolled.distance, speed, rolled.angle.radians(), steer))
        return readings

    def missing_devices(self) -> list[str]:
        return self._unconfigured + [
            f"{name} {part}"
            for name, module in zip(MODULE_NAMES, self.drivetrain.modules, strict=True)
            for part, device in (
                ("drive", module.drive_motor),
                ("steer", module.steer_motor),
                ("encoder", module.encoder),
            )
            if not device.is_connected
        ]

    def add_vision_measurement(
        self, pose: Pose2d, time: float, std_devs: tuple[float, float, float]
    ) -> None:
        # Phoenix has its own clock. This is the only place that converts to it.
        self.drivetrain.add_vision_measurement(pose, utils.fpga_to_current_time(time), std_devs)

    def reset_pose(self, pose: Pose2d) -> None:
        self.drivetrain.reset_pose(pose)

    def _find_unconfigured(self) -> list[str]:
        """Motors that answer, but not with the settings that Phoenix should have given them."""
        wrong = []
        for name, module, wanted in zip(
            MODULE_NAMES, self.drivetrain.modules, self._constants, strict=True
        ):
            for part, motor, gains in (
                ("drive", module.drive_motor, wanted.drive_motor_gains),
                ("steer", module.steer_motor, wanted.steer_motor_gains),
            ):
                fxs = isinstance(motor, hardware.TalonFXS)
                found: Any = (
                    configs.TalonFXSConfiguration() if fxs else configs.TalonFXConfiguration()
                )
                if not motor.configurator.refresh(found, 0.3).is_ok():
                    continue
                by_rotor = not fxs and found.feedback.feedback_sensor_source.name == "ROTOR_SENSOR"
                same_gain = math.isclose(found.slot0.k_p, gains.k_p, rel_tol=0.01, abs_tol=0.002)
                if not same_gain or (part == "steer" and by_rotor):
                    wrong.append(f"{name} {part} (has not taken its settings: restart the code)")
        return wrong

    def _apply(self, request: Any) -> None:
        self._sent = None
        self.drivetrain.set_control(request)
