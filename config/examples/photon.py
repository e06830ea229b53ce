"""A turret and a hood, with four PhotonVision cameras: three on the frame, and one on the turret.

Copy this file over constants.py, or try it with `--robot photon`.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Auto,
    Drive,
    Follower,
    HomeOnStop,
    Hood,
    KnownStart,
    Launcher,
    PhotonCamera,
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

hood = Hood(
    motor=Talon(
        43,
        ratio=80,
        fxs_motor="MINION_JST",
        stator_limit=30,
        supply_limit=20,
        kp=400,
        ks=0.15,
        kv=7.64,
        inertia=0.05,
    ),
    zero=HomeOnStop(volts=-1.5),
    rest_angle=radians(8),
    min_angle=radians(10),
    max_angle=radians(52),
    trench_angle=radians(14),
)

turret = Turret(
    motor=Talon(41, ratio=30, max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.71, inertia=0.2),
    zero=KnownStart(at=radians(0)),  # point it there before every power-on
    pivot=(-0.12, 0.10),
    min_angle=radians(-220),
    max_angle=radians(220),
)

vision = Vision(
    # Each name is the one on PhotonVision's web page. A Limelight's `Camera` line may stand here
    # too.
    cameras=(
        PhotonCamera("Front", 0.295, -0.288, 0.274, pitch=radians(-20)),
        PhotonCamera("Back Left", -0.28, 0.28, 0.274, pitch=radians(-20), yaw=radians(120)),
        PhotonCamera("Back Right", -0.28, -0.28, 0.274, pitch=radians(-20), yaw=radians(-120)),
        PhotonCamera("Turret", 0.15, 0.0, 0.50, pitch=radians(-25), on_turret=True),
    ),
)
gimbal = None

shot = Shot(
    exit_height=0.52,
    feed_delay=0.1,
    # From `tagshot shot-table`.
    table=(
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
    ),
)

auto = Auto(default="Preload")
period = 0.02
