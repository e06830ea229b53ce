"""Phoenix's swerve: its kinematics, module control and odometry, from the same Tuner constants."""

import math
from typing import Any

from wpimath.estimator import SwerveDrive4PoseEstimator
from wpimath.geometry import Pose2d, Rotation2d, Translation2d
from wpimath.kinematics import SwerveDrive4Kinematics, SwerveModulePosition

from config.swerve import MODULE_NAMES, module_constants
from hardware.inputs import ModuleReading
from hardware.phoenix_swerve import GYRO_SILENCE
from hardware.tuner_constants import TunerConstants
from lib.maths import wrap
from lib.pose import Odometry
from sim.lockstep.motor import VELOCITY_LAG
from sim.world.battery import Battery
from sim.world.chassis import Chassis

DRIVE, POINT, DRIVE_VOLTS, STEER_VOLTS = range(4)


def _voltage_gains(gains: Any, output: Any, fallback: tuple[float, ...]) -> tuple[float, ...]:
    """Only voltage control is modelled: gains in amperes are swapped for ordinary ones."""
    return (gains.k_p, gains.k_d, gains.k_s, gains.k_v) if output.name == "VOLTAGE" else fallback


class LockstepSwerve:
    def __init__(self, chassis: Chassis, battery: Battery | None = None) -> None:
        first = module_constants()[0]
        self._drive_gains = _voltage_gains(
            first.drive_motor_gains, first.drive_motor_closed_loop_output, (0.15, 0.0, 0.2, 0.124)
        )
        self._steer_gains = _voltage_gains(
            first.steer_motor_gains, first.steer_motor_closed_loop_output, (100.0, 0.5, 0.1, 0.0)
        )
        self.unplugged: set[str] = set()  # such as "Front left drive"
        self._chassis, self._battery = chassis, battery
        self._max_speed = float(TunerConstants.speed_at_12_volts)
        self._angles = [0.0] * len(chassis.modules)
        self._gyro_on, self._gyro_silent_for = True, 0.0
        self.restart()

    def restart(self) -> None:
        """As when the robot's code starts: the odometry begins afresh."""
        self._request = self._arriving = (DRIVE, 0.0, 0.0, 0.0)
        self._x = self._y = self._heading = self._yaw_rate = self._age = 0.0
        self._tilt = (0.0, 0.0)  # pitch and roll
        self._gyro_zero = self._chassis.gyro_angle
        self._motion = self._reported = (0.0, 0.0, 0.0)
        self._estimator: SwerveDrive4PoseEstimator | None = None
        self._estimator_turn = 0.0

    def lose_gyro(self) -> None:
        self._gyro_on = False

    def restore_gyro(self) -> None:
        """It comes back from a restart, reading zero."""
        self._gyro_on, self._gyro_zero = True, self._chassis.gyro_angle

    def read(self, now: float) -> Odometry:
        time, x, y, heading = now - self._age, self._x, self._y, self._heading
        if self._estimator is not None:
            pose = self._estimator.updateWithTime(time, Rotation2d(heading), self._positions())
            self._estimator_turn = pose.rotation().radians() - heading
            x, y, heading = pose.x, pose.y, heading + self._estimator_turn
        vx, vy, omega = self._reported
        volts = max(self._battery.volts, 1.0) if self._battery else 12.0
        amps = sum(plant.watts(plant, volts) for plant in self._chassis.plants) / volts
        if self._gyro_silent_for >= GYRO_SILENCE:
            return Odometry(time, x, y, wrap(heading), vx, vy, omega, omega, 0.0, False, amps=amps)
        return Odometry(
            time,
            x,
            y,
            wrap(heading),
            vx,
            vy,
            omega,
            self._yaw_rate,
            math.hypot(*self._tilt),
            True,
            *self._tilt,
            amps=amps,
        )

    def drive(self, vx: float, vy: float, omega: float) -> None:
        self._arriving = (DRIVE, vx, vy, omega)

    def stop(self) -> None:
        self.drive(0.0, 0.0, 0.0)

    def point_wheels(self, angle: float) -> None:
        self._arriving = (POINT, angle, 0.0, 0.0)

    def set_drive_voltage(self, volts: float) -> None:
        self._arriving = (DRIVE_VOLTS, volts, 0.0, 0.0)

    def set_steer_voltage(self, volts: float) -> None:
        self._arriving = (STEER_VOLTS, volts, 0.0, 0.0)

    def modules(self) -> list[ModuleReading]:
        return [
            ModuleReading(
                drive.position * drive.direction * radius,
                drive.velocity * drive.direction * radius,
                steer.position,
                steer.position * steer.direction,
            )
            for _, _, radius, drive, steer in self._chassis.modules
        ]

    def missing_devices(self) -> list[str]:
        return sorted(self.unplugged)

    def add_vision_measurement(
        self, pose: Pose2d, time: float, std_devs: tuple[float, float, float]
    ) -> None:
        self._conventional().addVisionMeasurement(pose, time, std_devs)

    def reset_pose(self, pose: Pose2d) -> None:
        self._conventional().resetPose(pose)

    def control(self, dt: float, supply: float) -> None:
        """Reads the sensors, then sets each motor's voltage for the next step."""
        self._update_odometry(dt)
        (mode, a, b, omega), self._request = self._request, self._arriving
        modules = self._chassis.modules
        speeds = self._module_targets(a, b, omega, dt) if mode == DRIVE else [0.0] * len(modules)
        if mode in (POINT, DRIVE_VOLTS):
            self._angles = [a if mode == POINT else 0.0] * len(modules)
        steer_p, steer_d, steer_s, _ = self._steer_gains
        drive_p, _, drive_s, drive_v = self._drive_gains
        for (_, _, radius, drive, steer), angle, speed in zip(
            modules, self._angles, speeds, strict=True
        ):
            error = (angle - steer.position + math.pi) % math.tau - math.pi
            if abs(error) > math.pi / 2 and mode != DRIVE_VOLTS:
                error, speed = error - math.copysign(math.pi, error), -speed
            steer_volts = (steer_p * error - steer_d * steer.velocity) / math.tau
            steer_volts += math.copysign(steer_s, error)
            rotor = drive.ratio / math.tau
            goal = speed * math.cos(error) / radius * rotor
            drive_volts = drive_v * goal + drive_p * (
                goal - drive.velocity * drive.direction * rotor
            )
            drive_volts += math.copysign(drive_s, goal) if goal else 0.0
            if mode == DRIVE_VOLTS:
                drive_volts = a
            elif mode == STEER_VOLTS:
                drive_volts, steer_volts = 0.0, a
            drive.volts = max(-supply, min(drive_volts, supply))
            steer.volts = max(-supply, min(steer_volts, supply))
        if self.unplugged:
            for name, module in zip(MODULE_NAMES, modules, strict=True):
                if f"{name} drive" in self.unplugged:
                    module.drive.volts = 0.0
                if f"{name} steer" in self.unplugged:
                    module.steer.volts = 0.0

    def _module_targets(self, vx: float, vy: float, omega: float, dt: float) -> list[float]:
        """Sets each module's angle and returns its speed. At rest they keep their angles."""
        if not (vx or vy or omega):
            return [0.0] * len(self._angles)
        heading = self._heading + self._estimator_turn + omega * dt / 2
        cos, sin = math.cos(heading), math.sin(heading)
        forward, left = vx * cos + vy * sin, vy * cos - vx * sin
        wheels = [(forward - omega * m.y, left + omega * m.x) for m in self._chassis.modules]
        self._angles = [math.atan2(y, x) for x, y in wheels]
        speeds = [math.hypot(x, y) for x, y in wheels]
        fastest = max(speeds)
        return (
            [s * self._max_speed / fastest for s in speeds] if fastest > self._max_speed else speeds
        )

    def _update_odometry(self, dt: float) -> None:
        chassis, (old_vx, old_vy, _), old_heading = self._chassis, self._motion, self._heading
        self._motion = vx, vy, omega = chassis.kinematics.motion(by_encoders=True)
        share, (a, b, c) = dt / (dt + VELOCITY_LAG), self._reported
        self._reported = (a + (vx - a) * share, b + (vy - b) * share, c + (omega - c) * share)
        if self._gyro_on:
            self._heading, self._yaw_rate = chassis.gyro_angle - self._gyro_zero, chassis.gyro_rate
            self._tilt, self._gyro_silent_for = (chassis.gyro_pitch, chassis.roll), 0.0
        else:
            self._gyro_silent_for += dt
        heading = (self._heading + old_heading) / 2
        cos, sin = math.cos(heading) * dt / 2, math.sin(heading) * dt / 2
        self._x += (vx + old_vx) * cos - (vy + old_vy) * sin
        self._y += (vx + old_vx) * sin + (vy + old_vy) * cos
        self._age = dt

    def _positions(self) -> Any:
        return tuple(SwerveModulePosition(m.distance, Rotation2d(m.angle)) for m in self.modules())

    def _conventional(self) -> SwerveDrive4PoseEstimator:
        """WPILib's estimator stands in for Phoenix's, once something asks for it."""
        if self._estimator is None:
            kinematics = SwerveDrive4Kinematics(
                *(Translation2d(m.x, m.y) for m in self._chassis.modules)
            )
            start = Pose2d(self._x, self._y, self._heading)
            self._estimator = SwerveDrive4PoseEstimator(
                kinematics, start.rotation(), self._positions(), start
            )
        return self._estimator
