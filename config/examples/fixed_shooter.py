"""Neither a turret nor a hood: the launcher fires to the left, at one angle. The drivetrain aims,
and the launcher's speed sets the range.

Copy this file over constants.py, or try it with `--robot fixed-shooter`.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Auto,
    Camera,
    Drive,
    FixedHood,
    Follower,
    Launcher,
    Roller,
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
    position=(0.0, 0.10),
    facing=radians(90),
)

hood = FixedHood(angle=radians(28))  # the ball's path from vertical
turret = None

vision = Vision(
    cameras=(
        Camera("limelight-left", -0.076, 0.311, 0.274, pitch=radians(-20), yaw=radians(90)),
        Camera("limelight-front", 0.295, -0.288, 0.274, pitch=radians(-20)),
        Camera("limelight-right", 0.212, -0.371, 0.274, pitch=radians(-20), yaw=radians(-90)),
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
