"""A Phoenix swerve under REV mechanisms: a NEO turret zeroed by two through-bore encoders, a
homed NEO 550 hood, two Vortex launcher motors, and an intake arm with an encoder on its axle.

Copy this file over constants.py, or try it with `--robot rev`. On a real robot and under
`robotpy sim` it needs robotpy-rev: see docs/mechanisms.md.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Arm,
    Auto,
    Camera,
    Drive,
    Feeder,
    Follower,
    HomeOnStop,
    Hood,
    Intake,
    Launcher,
    Roller,
    Shot,
    ShotRow,
    SparkFlex,
    SparkMax,
    ThroughBore,
    Turret,
    TwoEncoders,
    Vision,
)

layout = AprilTagField.k2026RebuiltWelded
drive = Drive(bumper_length=0.86, bumper_width=0.86)
can_bus = "rio"

intake = Intake(
    rollers={"intake": Roller(SparkMax(45, ratio=2, brake=False), voltage=8)},
    # Zero is straight up. Positive is out and down.
    deploy=Arm(
        motor=SparkMax(48, ratio=40, max_voltage=6, kp=60, ks=0.15, kv=5.07, inertia=0.25),
        # On the arm's axle, and plugged into its SPARK. Stand the arm straight up, and type in
        # /Mechanisms/Intake deploy/Encoders.
        zero=ThroughBore(reading=0.3172),
        min_angle=radians(2),
        max_angle=radians(102),
    ),
    stowed=radians(3),
    out=radians(100),
)

feeder = Feeder(
    rollers={
        "indexer": Roller(SparkMax(51, ratio=3), voltage=9),
        "kicker": Roller(
            SparkFlex(44, ratio=3, stator_limit=60, kp=0.1, ks=0.15, kv=0.318), rps=21
        ),
    },
)

launcher = Launcher(
    motor=SparkFlex(
        42,
        ratio=1,
        followers=(Follower(46, opposed=True),),
        brake=False,
        stator_limit=80,
        kp=0.5,
        ks=0.15,
        kv=0.1061,
        inertia=0.004,
    ),
    wheel_diameter=0.1016,
    exit_ratio=0.47,
    exit_offset=radians(0.0),
)

hood = Hood(
    motor=SparkMax(
        43,
        ratio=100,
        kind="NEO 550",
        stator_limit=20,
        max_voltage=6,
        kp=300,
        ks=0.15,
        kv=6.55,
        inertia=0.05,
    ),
    zero=HomeOnStop(volts=-1.5),
    rest_angle=radians(8),
    min_angle=radians(10),
    max_angle=radians(52),
    trench_angle=radians(14),
)

turret = Turret(
    motor=SparkMax(
        41, ratio=30, stator_limit=60, max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.81, inertia=0.2
    ),
    # Gears of 19 and 21 teeth on the turret's ring of 200. A SPARK has one data port, so the second
    # is on the roboRIO. Point the turret straight ahead, and type in /Mechanisms/Turret/Encoders.
    zero=TwoEncoders(
        ThroughBore(reading=0.2134, ratio=200 / 19, inverted=True),
        ThroughBore(reading=-0.3871, ratio=200 / 21, inverted=True, channel=2),
    ),
    pivot=(-0.12, 0.10),
    min_angle=radians(-220),
    max_angle=radians(220),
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
