"""Every number that a team must measure or tune. SI units: metres, radians, seconds.

The swerve's numbers are in hardware/tuner_constants.py, which Tuner X generates.
"""

import math
from dataclasses import dataclass, field

from robotpy_apriltag import AprilTagField
from wpimath.units import meters, radians

from lib.camera import Camera


@dataclass(frozen=True)
class DriveConfig:
    # Outside of bumper to outside of bumper.
    bumper_length: meters = 0.86
    bumper_width: meters = 0.86


@dataclass(frozen=True)
class TurretConfig:
    # From the robot's centre to the turret's axis: forward, then left.
    pivot: tuple[meters, meters] = (-0.12, 0.10)


@dataclass(frozen=True)
class VisionConfig:
    # One line per Limelight, named by its hostname. Measure to the centre of the lens.
    cameras: tuple[Camera, ...] = (
        Camera("limelight-a", -0.076, 0.311, 0.274, math.radians(-20), math.radians(90)),
        Camera("limelight-b", 0.295, -0.288, 0.273, math.radians(-20)),
        Camera("limelight-c", 0.212, -0.371, 0.273, math.radians(-20), math.radians(-90)),
        Camera("limelight-turret", 0.15, 0.0, 0.50, math.radians(-25), on_turret=True),
    )
    # False sends the same gated measurements to Phoenix's add_vision_measurement instead.
    use_kalman_filter: bool = True


@dataclass(frozen=True)
class GimbalConfig:
    port: str = "/dev/ttyUSB0"
    # From the robot's centre on the floor to the lens: forward, left, up.
    position: tuple[meters, meters, meters] = (0.25, 0.20, 0.45)
    # The tilt to ask for when scanning and tracking.
    tilt: radians = math.radians(42)


@dataclass(frozen=True)
class RobotConfig:
    # Lengthen this if /Loop/TotalMs shows that your roboRIO cannot keep up.
    period: float = 0.02
    # k2026RebuiltWelded or k2026RebuiltAndyMark: ask your event, and load the same map in cameras.
    layout: AprilTagField = AprilTagField.k2026RebuiltWelded
    drive: DriveConfig = field(default_factory=DriveConfig)
    vision: VisionConfig = field(default_factory=VisionConfig)
    turret: TurretConfig = field(default_factory=TurretConfig)
    # None for a robot without one.
    gimbal: GimbalConfig | None = field(default_factory=GimbalConfig)
