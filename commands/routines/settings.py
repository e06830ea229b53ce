"""The robot that PathPlanner plans for, and whether the app's settings describe this one."""

from pathlib import Path
from typing import Any

from pathplannerlib.config import ModuleConfig, RobotConfig
from wpimath.geometry import Translation2d
from wpimath.system.plant import DCMotor

from commands.routines.files import BadFile, blaming, read_json
from constants import DriveConfig
from hardware.device_list import module_constants
from hardware.tuner_constants import TunerConstants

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
# What only settings.json can say. These stand in while it cannot be read.
STAND_INS = {"robotMass": 60.0, "robotMOI": 6.0, "wheelCOF": 1.0, "driveCurrentLimit": 60.0}
AGREEMENT = 0.02  # a share of the value
SLOWEST = 0.75  # the app asks for a measured top speed, which is somewhat below the motors' own


def load_settings(file: Path, drive: DriveConfig) -> tuple[RobotConfig, str]:
    """The robot, and an alert's text or nothing. Where the two differ, the constants win."""
    try:
        with blaming(file.name):
            data = read_json(file)
            return _robot(data), _disagreements(data, drive)
    except BadFile as error:
        stand_ins = {"driveMotorType": "krakenX60", "maxDriveSpeed": _top_speed() * 0.9}
        return _robot(STAND_INS | stand_ins), f"PathPlanner's {error}"


def _top_speed() -> float:
    return float(TunerConstants.speed_at_12_volts)


def _robot(data: dict[str, Any]) -> RobotConfig:
    numbers = [float(data[key]) for key in (*STAND_INS, "maxDriveSpeed")]
    if min(numbers) <= 0:
        raise ValueError("mass, inertia, grip, current limit and speed must be above zero")
    mass, inertia, grip, current, speed = numbers
    motor = MOTORS.get(str(data["driveMotorType"]).casefold())
    if motor is None:
        raise ValueError(f"the motor {data['driveMotorType']!r} is unknown")
    modules = module_constants()
    gearbox = motor(1).withReduction(modules[0].drive_motor_gear_ratio)
    wheel = ModuleConfig(
        modules[0].wheel_radius, min(speed, _top_speed()), grip, gearbox, current, 1
    )
    if wheel.torqueLoss >= gearbox.torque(current):
        raise ValueError("maxDriveSpeed is so low that PathPlanner finds no torque to drive with")
    places = [Translation2d(each.location_x, each.location_y) for each in modules]
    return RobotConfig(mass, inertia, wheel, places)


def _disagreements(data: dict[str, Any], drive: DriveConfig) -> str:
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
        if abs(float(data[key]) - value) > AGREEMENT * abs(value)
    ]
    if not SLOWEST <= float(data["maxDriveSpeed"]) / _top_speed() <= 1 + AGREEMENT:
        wrong.append(f"maxDriveSpeed should be {_top_speed():.3g} or a little less")
    if not data["holonomicMode"]:
        wrong.append("holonomicMode should be on")
    start = "PathPlanner's settings.json disagrees with the robot's constants: "
    return start + ", ".join(wrong) if wrong else ""
