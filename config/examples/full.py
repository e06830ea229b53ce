"""A robot with everything: a turret zeroed by two encoders, a homed hood, two launcher motors,
three feed rollers with a beam break, an intake on an arm, a climber, and two CAN buses.

Copy this file over constants.py, or try it with `--robot full`.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Arm,
    Auto,
    Camera,
    CANcoder,
    Drive,
    Feeder,
    Follower,
    HomeOnStop,
    HomeOnSwitch,
    Hood,
    Intake,
    Launcher,
    Roller,
    Shot,
    ShotRow,
    Slide,
    Switch,
    Talon,
    Turret,
    TwoEncoders,
    Vision,
)

layout = AprilTagField.k2026RebuiltWelded
drive = Drive(bumper_length=0.86, bumper_width=0.86)
can_bus = "rio"

intake = Intake(
    rollers={
        "intake": Roller(
            Talon(45, ratio=2, brake=False, followers=(Follower(47, opposed=True),)), voltage=8
        )
    },
    # Zero is straight up, against its stop. Positive is out and down.
    deploy=Arm(
        motor=Talon(
            48, ratio=40, max_voltage=6, stator_limit=40, kp=60, ks=0.15, kv=4.96, inertia=0.25
        ),
        zero=HomeOnStop(volts=-1.5, at=radians(0)),
        min_angle=radians(2),
        max_angle=radians(102),
    ),
    stowed=radians(3),
    out=radians(100),
)

feeder = Feeder(
    # In the order that fuel meets them.
    rollers={
        "spindexer": Roller(Talon(50, ratio=9, inertia=0.02), voltage=9),
        "indexer": Roller(Talon(51, ratio=3), voltage=9),
        "kicker": Roller(Talon(44, ratio=3, bus="canivore", kp=0.3, ks=0.15, kv=0.372), rps=21),
    },
    beam_break=Switch(0),
)

launcher = Launcher(
    motor=Talon(
        42,
        ratio=1,
        followers=(Follower(46, opposed=True),),
        bus="canivore",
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
        bus="canivore",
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
    motor=Talon(
        41, ratio=30, bus="canivore", max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.71, inertia=0.2
    ),
    # Gears of 19 and 21 teeth on the turret's ring of 200. Point it straight ahead, and type in
    # the two numbers at /Mechanisms/Turret/Encoders.
    zero=TwoEncoders(
        CANcoder(31, reading=0.2134, ratio=200 / 19, inverted=True),
        CANcoder(32, reading=-0.3871, ratio=200 / 21, inverted=True),
    ),
    pivot=(-0.12, 0.10),
    min_angle=radians(-220),
    max_angle=radians(220),
)

# A mechanism of the team's own: subsystems/climber.py, on the driver's D-pad.
climber = Slide(
    motor=Talon(55, ratio=25, stator_limit=80, kp=20, ks=0.15, kv=3.1, inertia=0.02),
    zero=HomeOnSwitch(Switch(1), volts=-1.5, at=0.0),
    meters_per_turn=0.1,
    min_length=0.005,
    max_length=0.45,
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
