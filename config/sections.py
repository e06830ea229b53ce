"""The entries of constants.py that are not mechanisms. A value with a default may be left out."""

import math
from dataclasses import dataclass, field

from wpimath.units import meters, meters_per_second, radians, radians_per_second, seconds

from lib.camera import Camera
from lib.localization.config import LocalizerConfig
from lib.shot_table import ShotRow


@dataclass(frozen=True, kw_only=True)
class Drive:
    # Outside of bumper to outside of bumper.
    bumper_length: meters
    bumper_width: meters
    deadband: float = 0.1  # of a stick's travel
    max_turn_rate: radians_per_second = 1.5 * math.pi
    # In m/s^2. Lower it until the wheels stop slipping at full stick.
    max_acceleration: float = 8.0
    # While the trigger is held the sticks are gentler, so that the shooter can keep up.
    shooting_speed: meters_per_second = 2.5
    shooting_acceleration: float = 4.0
    shooting_turn_rate: radians_per_second = 2.5
    # When the drivetrain aims the launcher: turn rate for each radian of error, and the hardest
    # that it may brake (rad/s^2) and turn. Lower the first two if the heading overshoots.
    aim_kp: float = 10.0
    aim_braking: float = 14.0
    aim_turn_rate: radians_per_second = 6.0


@dataclass(frozen=True, kw_only=True)
class Vision:
    cameras: tuple[Camera, ...]
    # False sends the same gated measurements to Phoenix's add_vision_measurement instead.
    use_kalman_filter: bool = True
    # Gates, noise and the filter: docs/localization.md lists every value.
    tuning: LocalizerConfig = field(default_factory=LocalizerConfig)


@dataclass(frozen=True, kw_only=True)
class Shot:
    exit_height: meters  # of the ball's centre as it leaves
    # From the feeder starting until the ball leaves. Count frames in a slow-motion video.
    feed_delay: seconds = 0.1
    # From `tagshot shot-table`. Distance runs from where the ball leaves to the hub's centre.
    table: tuple[ShotRow, ...] = ()
    # How far from the centre each mechanism's error alone may put the ball before the gate shuts.
    allowed_miss: meters = 0.13
    # The same for one standard deviation of the pose.
    allowed_pose_miss: meters = 0.15
    max_tilt: radians = math.radians(5)
    # Where passes land for blue; the other spot is its mirror image across the field.
    pass_spot: tuple[meters, meters] = (2.3, 1.7)


@dataclass(frozen=True, kw_only=True)
class Align:
    # From the robot's centre: to the hub's centre, and to the tag on each other structure. A
    # distance that would put the bumpers into something is lengthened until it does not.
    hub_range: meters = 2.46
    tower_distance: meters = 1.75  # its tags are on the wall, 1.14 m behind its front
    outpost_distance: meters = 0.76
    trench_distance: meters = 1.22
    position_tolerance: meters = 0.0762
    heading_tolerance: radians = math.radians(2)
    hold_time: seconds = 0.5
    timeout: seconds = 8.0
    max_distance: meters = 8.0  # it refuses a goal that is farther away
    clearance: meters = 0.06  # kept between the bumpers and the field
    # The motion profile, in m/s^2 and rad/s^2. Lower the braking if it overshoots.
    max_speed: meters_per_second = 3.5
    acceleration: float = 9.0
    braking: float = 6.5
    max_turn_rate: radians_per_second = 4.0
    turn_acceleration: float = 14.0
    driver_strafe: float = 0.5  # share of top speed at full stick
    # Without a trusted pose, three proportional loops steer by this camera. Gains and limits are
    # shares of top speed. Raise a gain if its loop is lazy, and lower it if it wobbles.
    camera: str | None = None  # None, or one that is gone: that which faces most nearly forward
    rotation_gain: float = 0.03  # per degree
    forward_gain: float = 0.8  # per metre
    strafe_gain: float = 0.5  # per metre
    rotation_limit: float = 0.25
    forward_limit: float = 0.30
    strafe_limit: float = 0.20
    # The fastest that alignment and autos drive until the robot knows that it is on a field.
    workshop_speed: meters_per_second = 1.0


@dataclass(frozen=True, kw_only=True)
class AutoAim:
    max_distance: meters = 5.0  # from the hub's centre
    # Turn rate for each radian of heading error. Lower kp if the heading wobbles.
    kp: float = 4.0
    ki: float = 0.0
    kd: float = 0.1
    max_turn_rate: radians_per_second = 1.5
    slew_rate: float = 3.0  # rad/s^2


@dataclass(frozen=True, kw_only=True)
class Auto:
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
    # Your autos' own names for the named commands in robotcontainer.py. "" is for one to pass over.
    names: dict[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Gimbal:
    # Check it with `tagshot gimbal --port DEV info`. On Windows it is like "COM5".
    port: str = "/dev/ttyUSB0"
    # From the robot's centre on the floor to where the pan and tilt axes cross: forward, left, up.
    position: tuple[meters, meters, meters]
    # How far the lens sits in front of that point.
    lens_forward: meters = 0.03
    # The PAN and TILT of `tagshot gimbal move` at which the camera looks level and straight ahead.
    forward_pan: radians = 0.0
    level_tilt: radians = math.radians(42)
    # 1 if a greater PAN turns the camera right, and a greater TILT turns it up. Otherwise -1.
    pan_sign: int = 1
    tilt_sign: int = 1
    # How far the cables let it pan to either side. The servo itself stops at 180 degrees.
    pan_limit: radians = math.radians(180)
    # How far above level to look when scanning or searching for a tag.
    search_pitch: radians = math.radians(10)
    # The tag that marks north on the radar.
    north_tag: int = 3
    # True on a bench with no drivetrain: the heading then comes from the gimbal's own IMU.
    use_imu_heading: bool = False
    # Turn the gimbal's base 90 degrees anticlockwise, and divide 90 by the change in its IMU yaw.
    imu_yaw_scale: float = 1.0
