"""Three launcher motors that fire forwards, under a hood on two linear servos. The drivetrain aims.

Copy this file over constants.py, or try it with `--robot servo-hood`.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Auto,
    Camera,
    Drive,
    Follower,
    Launcher,
    Roller,
    ServoHood,
    Shot,
    ShotRow,
    Talon,
    Vision,
)

layout = AprilTagField.k2026RebuiltWelded
# While it shoots, the frame must turn to lead the hub, so the sticks are gentler than with a
# turret.
drive = Drive(bumper_length=0.86, bumper_width=0.86, shooting_acceleration=2.5)
can_bus = "rio"

intake = Roller(Talon(45, ratio=2, brake=False), voltage=8)
feeder = Roller(Talon(44, ratio=3), voltage=8)

launcher = Launcher(
    motor=Talon(
        42,
        ratio=1,
        followers=(Follower(46, opposed=True), Follower(47, opposed=True)),
        brake=False,
        stator_limit=100,
        supply_limit=70,
        kp=0.5,
        ks=0.15,
        kv=0.1237,
        inertia=0.005,
    ),
    wheel_diameter=0.1016,
    exit_ratio=0.47,
    exit_offset=radians(0.0),
    position=(-0.10, 0.0),
    facing=radians(0),
)

hood = ServoHood(
    channels=(0, 1),
    # Read a level on the exit plate at each end of the stroke, and time the stroke.
    retracted_angle=radians(14),
    extended_angle=radians(42),
    stroke_time=2.8,
    min_angle=radians(15),
    max_angle=radians(41),
    # Servos are too slow to duck, so this hood is built to fit under a trench at any angle.
    trench_angle=radians(42),
)

turret = None

vision = Vision(
    cameras=(
        Camera("limelight-front", 0.295, -0.288, 0.274, pitch=radians(-20)),
        Camera("limelight-left", -0.076, 0.311, 0.274, pitch=radians(-20), yaw=radians(90)),
        Camera("limelight-right", 0.212, -0.371, 0.274, pitch=radians(-20), yaw=radians(-90)),
    ),
)
gimbal = None

shot = Shot(
    exit_height=0.52,
    feed_delay=0.1,
    # From `tagshot shot-table`.
    table=(
        ShotRow(distance_m=1.5, rps=42.63, hood_deg=15.0, flight_s=0.945),
        ShotRow(distance_m=2.0, rps=44.25, hood_deg=19.0, flight_s=0.969),
        ShotRow(distance_m=2.5, rps=45.8, hood_deg=23.0, flight_s=0.979),
        ShotRow(distance_m=3.0, rps=47.43, hood_deg=27.0, flight_s=0.981),
        ShotRow(distance_m=3.5, rps=49.62, hood_deg=29.5, flight_s=1.014),
        ShotRow(distance_m=4.0, rps=51.76, hood_deg=32.0, flight_s=1.038),
        ShotRow(distance_m=4.5, rps=53.99, hood_deg=34.0, flight_s=1.067),
        ShotRow(distance_m=5.0, rps=56.26, hood_deg=35.5, flight_s=1.103),
        ShotRow(distance_m=5.5, rps=58.5, hood_deg=37.0, flight_s=1.132),
        ShotRow(distance_m=6.0, rps=60.77, hood_deg=38.0, flight_s=1.17),
        ShotRow(distance_m=6.5, rps=62.99, hood_deg=39.0, flight_s=1.204),
    ),
)

auto = Auto(default="Preload")
period = 0.02
