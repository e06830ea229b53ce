"""The robot that PathPlanner plans for, and whether the app's settings describe this one."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pathplannerlib.config import ModuleConfig, RobotConfig
from wpimath.geometry import Translation2d
from wpimath.system.plant import DCMotor

from config import Drive
from config.swerve import module_constants
from hardware.tuner_constants import TunerConstants
from runtime.pathplanner.json_files import BadFile, blaming, number, read_json

MOTORS = {
    "krakenx60": DCMotor.krakenX60,
    "krakenx60foc": DCMotor.krakenX60FOC,
    "falcon500": DCMotor.falcon500,
    "falcon500foc": DCMotor.falcon500FOC,
    "vortex": DCMotor.neoVortex,
    "neo": DCMotor.NEO,
    "cim": DCMotor.CIM,
    "minicim": DCMotor.miniCIM,
}
STAND_IN_MOTOR = "krakenX60"


class Setting(NamedTuple):
    """A number that only settings.json can give."""

    low: float
    high: float
    stand_in: float  # used when the file's value is outside that range, or cannot be read
    unit: str = ""


SETTINGS = {
    "robotMass": Setting(15, 90, 60.0, " kg"),
    "robotMOI": Setting(0.5, 20, 6.0, " kg m^2"),
    "wheelCOF": Setting(0.5, 3, 1.0),
    "driveCurrentLimit": Setting(10, 400, 60.0, " A"),
}
STAND_INS = {key: setting.stand_in for key, setting in SETTINGS.items()}
AGREEMENT = 0.02  # a share of the value
SLOWEST = 0.75  # the app asks for a measured top speed, which is somewhat below the motors' own
REACHABLE, IMPOSSIBLE = 0.97, 1.05  # shares of the speed of a motor with no load
MOST_FRICTION = 0.25  # a share of the torque at the current limit
LEAST_ACCELERATION = 2.5  # m/s^2


def load_settings(file: Path, drive: Drive) -> tuple[RobotConfig, str]:
    """The robot, and an alert's text or nothing. Where the two differ, the constants win."""
    try:
        with blaming(file.name):
            data = read_json(file)
            robot, unusable = _robot(data)
            wrong = ", ".join(_disagreements(data, drive) + unusable)
        start = "PathPlanner's settings.json disagrees with the robot's constants: "
        complaint = wrong and start + wrong
    except BadFile as error:
        robot, _ = _robot(STAND_INS | {"driveMotorType": STAND_IN_MOTOR, "maxDriveSpeed": 0})
        complaint = f"PathPlanner's {error}. Paths are planned for {robot.massKG:g} kg on Krakens"
    text = ". ".join(filter(None, (complaint, *_hindrances(robot))))
    return robot, text.encode(errors="replace").decode()  # JSON can hold half a character


def _robot(data: dict[str, Any]) -> tuple[RobotConfig, list[str]]:
    """The robot, and what is wrong with each value that had to be replaced."""
    modules, values, unusable = module_constants(), dict(STAND_INS), []
    for key, (low, high, _, unit) in SETTINGS.items():
        if low <= number(data[key], key) <= high:
            values[key] = float(data[key])
        else:
            unusable.append(f"{key} should be from {low} to {high}{unit}")
    motor = MOTORS.get(str(data["driveMotorType"]).casefold())
    if motor is None:
        raise ValueError(f"the motor {data['driveMotorType']!r} is unknown")
    gearbox = motor(1).withReduction(modules[0].drive_motor_gear_ratio)
    radius = modules[0].wheel_radius
    typed_top = float(TunerConstants.speed_at_12_volts)
    top, speed = (
        min(typed_top, REACHABLE * gearbox.freeSpeed * radius),
        number(data["maxDriveSpeed"], "maxDriveSpeed"),
    )
    if not SLOWEST * top <= speed <= (1 + AGREEMENT) * max(top, typed_top):
        unusable.append(f"maxDriveSpeed should be {top:.3g} or a little less")
        speed = top
    current = min(values["driveCurrentLimit"], modules[0].slip_current)
    wheel = ModuleConfig(radius, min(speed, top), values["wheelCOF"], gearbox, current, 1)
    # PathPlannerLib takes all the torque that is left at the top speed to be friction. That is
    # wrong for a speed that a team chose to limit, and can leave no torque to accelerate with.
    wheel.torqueLoss = min(wheel.torqueLoss, MOST_FRICTION * gearbox.torque(current))
    places = [Translation2d(each.location_x, each.location_y) for each in modules]
    return RobotConfig(values["robotMass"], values["robotMOI"], wheel, places), unusable


def _disagreements(data: dict[str, Any], drive: Drive) -> list[str]:
    modules = module_constants()
    ours = {
        "driveWheelRadius": modules[0].wheel_radius,
        "driveGearing": modules[0].drive_motor_gear_ratio,
        "robotLength": drive.bumper_length,
        "robotWidth": drive.bumper_width,
    }
    for corner, module in zip(("fl", "fr", "bl", "br"), modules, strict=True):
        ours |= {f"{corner}ModuleX": module.location_x, f"{corner}ModuleY": module.location_y}
    wrong = [
        f"{key} should be {value:.4g}"
        for key, value in ours.items()
        if not abs(number(data[key], key) - value) <= AGREEMENT * abs(value)
    ]
    if not data["holonomicMode"]:
        wrong.append("holonomicMode should be on")
    return wrong


def _hindrances(robot: RobotConfig) -> Iterator[str]:
    """Names each setting that makes the robot slower than it is asked to be."""
    wheel, typed_top = robot.moduleConfig, float(TunerConstants.speed_at_12_volts)
    free_speed = wheel.driveMotor.freeSpeed * wheel.wheelRadiusMeters
    if typed_top > IMPOSSIBLE * free_speed:
        yield (
            f"speed_at_12_volts in tuner_constants.py is {typed_top:.3g} m/s, but with that gearing"
            f" and those wheels the motors give {REACHABLE * free_speed:.3g}: correct one of them"
        )
    torque = wheel.driveMotor.torque(wheel.driveCurrentLimit) - wheel.torqueLoss
    acceleration = robot.numModules * torque / wheel.wheelRadiusMeters / robot.massKG
    if acceleration < LEAST_ACCELERATION:
        limit = (
            "driveCurrentLimit in settings.json"
            if wheel.driveCurrentLimit < module_constants()[0].slip_current
            else "slip_current in tuner_constants.py"
        )
        yield (
            f"Autos are slow: {wheel.driveCurrentLimit:g} A accelerates {robot.massKG:g} kg at only"
            f" {acceleration:.1f} m/s^2. Raise {limit}, or correct robotMass"
        )
