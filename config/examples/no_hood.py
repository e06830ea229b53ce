"""A turret with less than a full turn, and a fixed exit angle. The drivetrain covers the rest of
the turn, and the launcher's speed sets the range.

Copy this file over constants.py, or try it with `--robot no-hood`.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Auto,
    Camera,
    Drive,
    FixedHood,
    Follower,
    KnownStart,
    Launcher,
    Roller,
    Shot,
    ShotRow,
    Talon,
    Turret,
    Vision,
)

layout = AprilTagField.k2026RebuiltWelded
drive = Drive(bumper_length=0.86, bumper_width=0.86)
can_bus = "rio"

intake = Roller(Talon(45, ratio=2, brake=False), voltage=8)
feeder = Roller(Talon(44, ratio=3), voltage=8)

launcher = Launcher(
    motor=Talon(
        42,
        ratio=1,
        followers=(Follower(46, opposed=True),),
        brake=False,
        stator_limit=100,
        supply_limit=70,
        kp=0.5,
        ks=0.15,
        kv=0.1237,
        inertia=0.004,
    ),
    wheel_diameter=0.1016,
    exit_ratio=0.47,
    exit_offset=radians(0.0),
)

hood = FixedHood(angle=radians(28))  # the ball's path from vertical

turret = Turret(
    motor=Talon(41, ratio=30, max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.71, inertia=0.2),
    zero=KnownStart(at=radians(0)),  # point it there before every power-on
    pivot=(-0.12, 0.10),
    min_angle=radians(-135),
    max_angle=radians(135),
)

vision = Vision(
    cameras=(
        Camera("limelight-front", 0.295, -0.288, 0.274, pitch=radians(-20)),
        Camera("limelight-left", -0.076, 0.311, 0.274, pitch=radians(-20), yaw=radians(90)),
        Camera("limelight-right", 0.212, -0.371, 0.274, pitch=radians(-20), yaw=radians(-90)),
        Camera("limelight-turret", 0.15, 0.0, 0.50, pitch=radians(-25), on_turret=True),
    ),
)
gimbal = None

shot = Shot(
    exit_height=0.52,
    feed_delay=0.1,
    # From `tagshot shot-table`.
    table=(
        ShotRow(distance_m=2.25, rps=42.63, hood_deg=28.0, flight_s=0.781),
        ShotRow(distance_m=2.5, rps=44.09, hood_deg=28.0, flight_s=0.842),
        ShotRow(distance_m=3.0, rps=47.1, hood_deg=28.0, flight_s=0.954),
        ShotRow(distance_m=3.5, rps=50.12, hood_deg=28.0, flight_s=1.055),
        ShotRow(distance_m=4.0, rps=53.1, hood_deg=28.0, flight_s=1.148),
        ShotRow(distance_m=4.5, rps=56.03, hood_deg=28.0, flight_s=1.235),
        ShotRow(distance_m=5.0, rps=58.9, hood_deg=28.0, flight_s=1.316),
        ShotRow(distance_m=5.5, rps=61.72, hood_deg=28.0, flight_s=1.394),
        ShotRow(distance_m=6.0, rps=64.5, hood_deg=28.0, flight_s=1.469),
        ShotRow(distance_m=6.5, rps=67.24, hood_deg=28.0, flight_s=1.54),
    ),
)

auto = Auto(default="Preload")
period = 0.02
