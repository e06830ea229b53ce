"""Your robot, in the order that you measure it. docs/your-robot.md walks through this file.

Units are metres, radians and seconds. config/ lists every value that an entry can take, and
config/examples/ has robots of other shapes to copy over this file. The swerve's own numbers are in
hardware/tuner_constants.py, which Tuner X generates.
"""

from math import radians

from robotpy_apriltag import AprilTagField

from config import (
    Align,
    Auto,
    AutoAim,
    Camera,
    Drive,
    Gimbal,
    HomeOnStop,
    Hood,
    KnownStart,
    Launcher,
    Roller,
    Shot,
    ShotRow,
    Talon,
    Turret,
    Vision,
)

# 1. The field and the frame

# k2026RebuiltWelded or k2026RebuiltAndyMark: ask your event, and load the same map in the cameras.
layout = AprilTagField.k2026RebuiltWelded
# Outside of bumper to outside of bumper.
drive = Drive(bumper_length=0.86, bumper_width=0.86)

# 2. The mechanisms. A `ratio` is motor turns for one turn of the mechanism; SysId gives the gains.

# The bus of every motor that names none of its own: "rio", or a CANivore's name.
can_bus = "rio"

intake = Roller(Talon(45, ratio=2, brake=False), voltage=8)
feeder = Roller(Talon(44, ratio=3), voltage=8)

launcher = Launcher(
    motor=Talon(
        42,
        ratio=1,
        brake=False,
        stator_limit=100,
        supply_limit=70,
        kp=0.5,
        ks=0.15,
        kv=0.1237,
        inertia=0.003,
    ),
    wheel_diameter=0.1016,
    # `tagshot shot-table SHOTS.csv` measures these two.
    exit_ratio=0.47,
    exit_offset=radians(0.0),
    max_rps=90.0,
)

# Angles are the ball's path from vertical. ServoHood and FixedHood are the other kinds.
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
    # Rest it on its lower stop, and read a level laid on the exit plate.
    rest_angle=radians(8),
    min_angle=radians(10),
    max_angle=radians(52),
    # The highest that passes under a trench (0.565 m), and the time to lower it from the top.
    trench_angle=radians(14),
    duck_time=0.3,
)

# Zero is straight ahead, and positive is anticlockwise. With None, the drivetrain aims.
turret = Turret(
    motor=Talon(41, ratio=30, max_voltage=10, kp=130, kd=0.5, ks=0.15, kv=3.71, inertia=0.2),
    zero=KnownStart(at=radians(0)),  # point it there before every power-on
    # From the robot's centre to the turret's axis: forward, then left.
    pivot=(-0.12, 0.10),
    # Turn it by hand to each hard stop, read /Turret/AngleDeg, and stay 10 degrees short.
    min_angle=radians(-220),
    max_angle=radians(220),
)

# 3. The cameras

vision = Vision(
    # One line per Limelight: its hostname, then forward, left and up to the centre of its lens.
    # A negative pitch looks up. Measure a turret's camera from the turret's axis.
    cameras=(
        Camera("limelight-a", -0.076, 0.311, 0.274, pitch=radians(-20), yaw=radians(90)),
        Camera("limelight-b", 0.295, -0.288, 0.273, pitch=radians(-20)),
        Camera("limelight-c", 0.212, -0.371, 0.273, pitch=radians(-20), yaw=radians(-90)),
        Camera("limelight-turret", 0.15, 0.0, 0.50, pitch=radians(-25), on_turret=True),
    ),
)

# None for a robot without one. Check the port with `tagshot gimbal --port DEV info`.
gimbal = Gimbal(port="/dev/ttyUSB0", position=(0.25, 0.20, 0.45))

# 4. The shot

shot = Shot(
    exit_height=0.52,  # of the ball's centre as it leaves
    # From the feeder starting until the ball leaves. Count frames in a slow-motion video.
    feed_delay=0.1,
    # Paste in the output of `tagshot shot-table`.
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

# 5. The driver's aids and the autos

# Without a trusted pose, alignment steers by `camera`, which should face forward.
align = Align(hub_range=2.46, max_speed=3.5, camera="limelight-b")
auto_aim = AutoAim(max_distance=5.0)
# If your autos use other names for commands, say what each means: names={"launch": "Shoot"}.
auto = Auto(default="Preload", names={})

# Lengthen this if /Loop/TotalMs shows that your roboRIO cannot keep up.
period = 0.02
