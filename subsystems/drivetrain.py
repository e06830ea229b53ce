"""The swerve, commanded in the field's frame or its own."""

import math

from commands2 import Subsystem

from constants import DriveConfig
from hardware.interfaces import Swerve
from hardware.tuner_constants import TunerConstants
from lib.gyro_fallback import GyroFallback
from lib.maths import rotate
from lib.pose import Odometry, PoseEstimate
from runtime.alerts import Notice


class Drivetrain(Subsystem):
    def __init__(self, config: DriveConfig, swerve: Swerve) -> None:
        super().__init__()
        self.config = config
        self.swerve = swerve
        self.max_speed = float(TunerConstants.speed_at_12_volts)
        self.odometry = Odometry(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        # The fused pose, which the container sets each loop before any command runs.
        self.pose = PoseEstimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, math.inf, math.inf, False)
        self.commanded = (0.0, 0.0, 0.0)  # field frame
        self._fallback = GyroFallback()
        self._swerve_heading = 0.0
        self._gyro_notice, self._bus_notice = Notice(), Notice()

    def update(self, now: float) -> None:
        raw = self.swerve.read(now)
        self._swerve_heading, self.odometry = raw.heading, self._fallback.update(raw)
        lost = not self.odometry.gyro_ok
        self._gyro_notice.show("Gyro is lost: steering by wheels and cameras" if lost else "")

    def check_devices(self) -> None:
        missing = self.swerve.missing_devices()
        self._bus_notice.show(f"Off the CAN bus: {', '.join(missing)}" if missing else "")

    def drive(self, vx: float, vy: float, omega: float) -> None:
        """Velocities in the field's frame. Anything but finite numbers stops the robot."""
        if not math.isfinite(vx + vy + omega):
            vx = vy = omega = 0.0
        self.commanded = (vx, vy, omega)
        vx, vy = rotate(vx, vy, self._swerve_heading - self.pose.heading)
        self.swerve.drive(vx, vy, omega)

    def drive_relative(self, forward: float, left: float, omega: float) -> None:
        self.drive(*rotate(forward, left, self.pose.heading), omega)

    def stop(self) -> None:
        self.commanded = (0.0, 0.0, 0.0)
        self.swerve.stop()

    def reach_x(self, heading: float) -> float:
        """How far the bumpers stick out from the centre, along the field's length."""
        length, width = self.config.bumper_length, self.config.bumper_width
        return (length * abs(math.cos(heading)) + width * abs(math.sin(heading))) / 2
