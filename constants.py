"""Every number that a team must measure or tune. docs/your-robot.md gives the order.

Units are metres, radians and seconds unless a name says otherwise. The swerve's own numbers are in
hardware/tuner_constants.py, which Tuner X generates.
"""

import math
from dataclasses import dataclass, field

from robotpy_apriltag import AprilTagField
from wpimath.units import (
    amperes,
    kilogram_square_meters,
    meters,
    meters_per_second,
    radians,
    radians_per_second,
    seconds,
    volts,
)

from lib.camera import Camera
from lib.localization.localizer import LocalizerConfig
from lib.shot_table import ShotRow


@dataclass(frozen=True)
class MotorConfig:
    can_id: int
    ratio: float  # motor turns for one turn of the mechanism
    # Flip this if positive volts do not move it the way that its section calls positive.
    inverted: bool = False
    brake: bool = True
    stator_limit: amperes = 60
    supply_limit: amperes = 40
    max_voltage: volts = 12
    # Gains as Tuner X and SysId show them: volts, against turns of the mechanism.
    kp: float = 0.0
    kd: float = 0.0
    ks: float = 0.0
    kv: float = 0.0
    # Empty for a Kraken or Falcon on its own TalonFX. For a TalonFXS, the motor's name in
    # Phoenix's MotorArrangementValue, such as "MINION_JST" or "NEO550_JST".
    fxs_motor: str = ""
    # Of the mechanism about its axis, from CAD. Only the simulation uses it.
    inertia: kilogram_square_meters = 0.001


@dataclass(frozen=True)
class DriveConfig:
    # Outside of bumper to outside of bumper.
    bumper_length: meters = 0.86
    bumper_width: meters = 0.86
    deadband: float = 0.1  # of a stick's travel
    max_turn_rate: radians_per_second = 1.5 * math.pi
    # In m/s^2. Lower it until the wheels stop slipping at full stick.
    max_acceleration: float = 8.0
    # While the trigger is held the sticks are gentler, so that the shooter can keep up.
    shooting_speed: meters_per_second = 2.5
    shooting_acceleration: float = 4.0
    shooting_turn_rate: radians_per_second = 2.5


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
    # Gates, noise and the filter: docs/localization.md lists every value.
    tuning: LocalizerConfig = field(default_factory=LocalizerConfig)


@dataclass(frozen=True)
class TurretConfig:
    """Zero is straight ahead, where it must point at power-on. Positive is anticlockwise."""

    motor: MotorConfig = MotorConfig(
        can_id=41, ratio=30, max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.71, inertia=0.2
    )
    # From the robot's centre to the turret's axis: forward, then left.
    pivot: tuple[meters, meters] = (-0.12, 0.10)
    # Turn it by hand to each hard stop, read /Turret/AngleDeg, and stay 10 degrees short.
    min_angle: radians = math.radians(-220)
    max_angle: radians = math.radians(220)
    # Between volleys it unwinds rather than wait this close to a limit.
    reserve: radians = math.radians(30)
    # For long moves. Lower the braking (rad/s^2) if it overshoots.
    max_speed: radians_per_second = 15.0
    braking: float = 80.0
    manual_voltage: volts = 2.0  # at full stick


@dataclass(frozen=True)
class LauncherConfig:
    """Positive throws the ball."""

    motor: MotorConfig = MotorConfig(
        can_id=42,
        ratio=1,
        brake=False,
        stator_limit=100,
        supply_limit=70,
        kp=0.5,
        ks=0.15,
        kv=0.1237,
        inertia=0.003,
    )
    wheel_diameter: meters = 0.1016
    # `tagshot shot-table SHOTS.csv` measures these two: the ball's speed over the wheel's surface
    # speed, and how much flatter the ball leaves than the hood reads.
    exit_ratio: float = 0.47
    exit_offset: radians = math.radians(0.0)
    max_rps: float = 90.0
    tolerance_rps: float = 1.0  # for `is_at_speed`; the fire gate works out its own


@dataclass(frozen=True)
class HoodConfig:
    """Angles are the ball's path from vertical, so positive is a flatter shot."""

    motor: MotorConfig = MotorConfig(
        can_id=43,
        ratio=80,
        stator_limit=30,
        supply_limit=20,
        kp=400,
        ks=0.15,
        kv=7.64,
        fxs_motor="MINION_JST",
        inertia=0.05,
    )
    # It must rest on its lower stop at power-on. Lay a level on the exit plate there.
    rest_angle: radians = math.radians(8)
    min_angle: radians = math.radians(10)
    max_angle: radians = math.radians(52)
    # The highest that passes under a trench (0.565 m), and the time to lower it from the top.
    trench_angle: radians = math.radians(14)
    duck_time: seconds = 0.3
    tolerance: radians = math.radians(1)  # for `is_at`; the fire gate works out its own


@dataclass(frozen=True)
class RollerConfig:
    """Positive moves fuel toward the launcher."""

    motor: MotorConfig
    voltage: volts


@dataclass(frozen=True)
class ShotConfig:
    exit_height: meters = 0.52  # of the ball's centre as it leaves, on the turret's axis
    # From the feeder starting until the ball leaves. Count frames in a slow-motion video.
    feed_delay: seconds = 0.1
    # Paste in the output of `tagshot shot-table`. Distance runs from turret axis to hub centre.
    table: tuple[ShotRow, ...] = (
        ShotRow(distance_m=1.2, rps=44.26, hood_deg=10.5, flight_s=1.037),
        ShotRow(distance_m=1.5, rps=43.62, hood_deg=14.0, flight_s=0.99),
        ShotRow(distance_m=2.0, rps=42.4, hood_deg=22.5, flight_s=0.856),
        ShotRow(distance_m=2.5, rps=44.31, hood_deg=27.0, flight_s=0.867),
        ShotRow(distance_m=3.0, rps=46.72, hood_deg=29.5, flight_s=0.915),
        ShotRow(distance_m=3.5, rps=49.05, hood_deg=32.0, flight_s=0.951),
        ShotRow(distance_m=4.0, rps=51.48, hood_deg=33.5, flight_s=1.001),
        ShotRow(distance_m=4.5, rps=53.83, hood_deg=35.0, flight_s=1.042),
        ShotRow(distance_m=5.0, rps=56.14, hood_deg=36.5, flight_s=1.078),
        ShotRow(distance_m=5.5, rps=58.45, hood_deg=37.5, flight_s=1.12),
        ShotRow(distance_m=6.0, rps=60.7, hood_deg=39.0, flight_s=1.145),
        ShotRow(distance_m=6.5, rps=62.96, hood_deg=39.5, flight_s=1.191),
    )
    # How far from the centre each mechanism's error alone may put the ball before the gate shuts.
    allowed_miss: meters = 0.13
    # The same for one standard deviation of the pose.
    allowed_pose_miss: meters = 0.15
    max_tilt: radians = math.radians(5)
    # Where passes land for blue; the other spot is its mirror image across the field.
    pass_spot: tuple[meters, meters] = (2.3, 1.7)


@dataclass(frozen=True)
class AlignConfig:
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
    camera: str = "limelight-b"
    rotation_gain: float = 0.03  # per degree
    forward_gain: float = 0.8  # per metre
    strafe_gain: float = 0.5  # per metre
    rotation_limit: float = 0.25
    forward_limit: float = 0.30
    strafe_limit: float = 0.20


@dataclass(frozen=True)
class AutoAimConfig:
    max_distance: meters = 5.0  # from the hub's centre
    # Turn rate for each radian of heading error. Lower kp if the heading wobbles.
    kp: float = 4.0
    ki: float = 0.0
    kd: float = 0.1
    max_turn_rate: radians_per_second = 1.5
    slew_rate: float = 3.0  # rad/s^2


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


@dataclass(frozen=True)
class GimbalConfig:
    # Check it with `tagshot gimbal --port DEV info`. On Windows it is like "COM5".
    port: str = "/dev/ttyUSB0"
    # From the robot's centre on the floor to where the pan and tilt axes cross: forward, left, up.
    position: tuple[meters, meters, meters] = (0.25, 0.20, 0.45)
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


@dataclass(frozen=True)
class RobotConfig:
    # Lengthen this if /Loop/TotalMs shows that your roboRIO cannot keep up.
    period: seconds = 0.02
    # k2026RebuiltWelded or k2026RebuiltAndyMark: ask your event, and load the same map in cameras.
    layout: AprilTagField = AprilTagField.k2026RebuiltWelded
    # The bus of the five mechanism motors: "rio", or a CANivore's name.
    can_bus: str = "rio"
    drive: DriveConfig = DriveConfig()
    vision: VisionConfig = VisionConfig()
    turret: TurretConfig = TurretConfig()
    launcher: LauncherConfig = LauncherConfig()
    hood: HoodConfig = HoodConfig()
    feeder: RollerConfig = RollerConfig(MotorConfig(can_id=44, ratio=3), voltage=8)
    intake: RollerConfig = RollerConfig(MotorConfig(can_id=45, ratio=2, brake=False), voltage=8)
    shot: ShotConfig = ShotConfig()
    align: AlignConfig = AlignConfig()
    auto_aim: AutoAimConfig = AutoAimConfig()
    auto: AutoConfig = AutoConfig()
    # None for a robot without one.
    gimbal: GimbalConfig | None = GimbalConfig()
