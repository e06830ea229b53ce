"""The autos' settings."""

import math
from dataclasses import dataclass

from wpimath.units import meters, radians, seconds


@dataclass(frozen=True)
class AutoConfig:
    folder: str = "deploy/pathplanner"  # from the folder that holds robot.py
    default: str = "Preload"
    # Speed for each metre, and turn rate for each radian, off the path. Lower them if it weaves.
    translation_kp: float = 5.0
    rotation_kp: float = 5.0
    # An alert shows while the robot stands farther than this from its auto's start.
    start_tolerance: meters = 0.25
    start_heading_tolerance: radians = math.radians(10)
    # The longest that the named commands Shoot and Collect run.
    shoot_timeout: seconds = 8.0
    collect_timeout: seconds = 4.0


AUTO = AutoConfig()
