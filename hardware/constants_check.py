"""Refuses impossible constants at start-up, before any device is built from them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from phoenix6 import signals

from constants import RobotConfig
from hardware.device_list import MODULE_NAMES, module_constants, motor_specs
from hardware.phoenix_swerve import device_types
from hardware.tuner_constants import TunerConstants
from lib.shot_table import table_problems
from lib.validation import ConstantsError, field_problems, unit_problems

QUARTER, HALF = math.pi / 2, math.pi
# Angles may be negative. Any other number may be only if its name is here.
SIGNED = {
    "x",
    "y",
    "pitch",
    "yaw",
    "roll",
    "pan_sign",
    "tilt_sign",
    "lens_forward",
    "imu_yaw_scale",
}
# Each must be above its first number, and no more than its second.
RANGES = {
    "period": (0.004, 0.1),
    "drive.bumper_length": (0, 2),
    "drive.bumper_width": (0, 2),
    "drive.max_turn_rate": (0, 25),
    "drive.max_acceleration": (0, math.inf),
    "drive.shooting_speed": (0, math.inf),
    "drive.shooting_acceleration": (0, math.inf),
    "drive.shooting_turn_rate": (0, 25),
    "turret.max_speed": (0, math.inf),
    "turret.braking": (0, math.inf),
    "turret.manual_voltage": (0, 16),
    "launcher.wheel_diameter": (0, 0.5),
    "launcher.exit_ratio": (0, 2),
    "launcher.max_rps": (0, 500),
    "launcher.tolerance_rps": (0, math.inf),
    "hood.rest_angle": (-QUARTER, QUARTER),
    "hood.max_angle": (0, QUARTER),
    "hood.trench_angle": (-QUARTER, QUARTER),
    "hood.tolerance": (0, 0.3),
    "feeder.voltage": (0, 16),
    "intake.voltage": (0, 16),
    "shot.exit_height": (0, 1.8),
    "shot.allowed_miss": (0, 2),
    "shot.allowed_pose_miss": (0, 2),
    "shot.max_tilt": (0, QUARTER),
    "align.position_tolerance": (0, 1),
    "align.heading_tolerance": (0, 0.5),
    "align.timeout": (0, math.inf),
    "align.max_speed": (0, math.inf),
    "align.acceleration": (0, math.inf),
    "align.braking": (0, math.inf),
    "align.max_turn_rate": (0, 25),
    "align.turn_acceleration": (0, math.inf),
    "auto_aim.max_turn_rate": (0, 25),
    "auto_aim.slew_rate": (0, math.inf),
}
MOTOR_RANGES = {
    "can_id": (-1, 62),
    "ratio": (0, 1000),
    "stator_limit": (0, 800),
    "supply_limit": (0, 800),
    "max_voltage": (0, 16),
    "inertia": (0, math.inf),
}
GIMBAL_RANGES = {
    "pan_limit": (0, HALF),
    "search_pitch": (-QUARTER, QUARTER),
}
MODULE_RANGES = {
    "wheel_radius": (0, 0.2),
    "drive_motor_gear_ratio": (0, 1000),
    "steer_motor_gear_ratio": (0, 1000),
    "speed_at12_volts": (0, 15),
    "location_x": (-1, 1),
    "location_y": (-1, 1),
    "drive_motor_id": (-1, 62),
    "steer_motor_id": (-1, 62),
    "encoder_id": (-1, 62),
}


def check_constants(config: RobotConfig) -> None:
    # The later checks do arithmetic, so they wait until every value is of the right kind.
    problems = [*field_problems(config)] or [*unit_problems(config, SIGNED)] or [*_problems(config)]
    if problems:
        raise ConstantsError("impossible constants: " + "; ".join(problems))


def _problems(config: RobotConfig) -> Iterator[str]:
    yield from _out_of_range(config, RANGES, "")
    if config.drive.deadband >= 0.5:
        yield f"drive.deadband must be below 0.5, not {config.drive.deadband:g}"
    yield from _motor_problems(config)
    yield from _shooter_problems(config)
    yield from _camera_problems(config)
    for name, module in zip(MODULE_NAMES, module_constants(), strict=True):
        yield from _out_of_range(module, MODULE_RANGES, f"Tuner's {name.lower()} ")
    if len({(module.location_x, module.location_y) for module in module_constants()}) < 4:
        yield "two of Tuner's modules are in the same place"
    yield from _shared_can_ids(config)
    if config.gimbal:
        yield from _out_of_range(config.gimbal, GIMBAL_RANGES, "gimbal.")
        for name in ("pan_sign", "tilt_sign"):
            if (sign := getattr(config.gimbal, name)) not in (1, -1):
                yield f"gimbal.{name} must be 1 or -1, not {sign}"


def _out_of_range(owner: Any, ranges: dict[str, Any], prefix: str) -> Iterator[str]:
    for name, (low, high) in ranges.items():
        if not low < (value := attrgetter(name)(owner)) <= high:
            lower = "at least 0" if name.endswith("_id") else f"above {low:.4g}"
            upper = f" and at most {high:.4g}" if high < math.inf else ""
            yield f"{prefix}{name} must be {lower}{upper}, not {value:g}"


def _motor_problems(config: RobotConfig) -> Iterator[str]:
    for name, spec in motor_specs(config).items():
        motor = spec.config
        yield from _out_of_range(motor, MOTOR_RANGES, f"{name}.motor.")
        if motor.fxs_motor and motor.fxs_motor not in signals.MotorArrangementValue.__members__:
            yield f"{name}.motor.fxs_motor {motor.fxs_motor!r} is not a MotorArrangementValue"


def _shooter_problems(config: RobotConfig) -> Iterator[str]:
    turret, hood, table = config.turret, config.hood, config.shot.table
    if not turret.min_angle <= 0 <= turret.max_angle:
        yield "turret.min_angle to turret.max_angle must include 0, where it points at power-on"
    if turret.reserve < 0:
        yield "turret.reserve must not be negative"
    if max(map(abs, turret.pivot)) > 1:
        yield "turret.pivot is outside the robot: it is in metres"
    if hood.rest_angle > hood.min_angle:
        yield "hood.rest_angle is above hood.min_angle"
    if hood.trench_angle < hood.min_angle:
        yield "hood.trench_angle is below hood.min_angle"
    yield from (f"shot.table: {problem}" for problem in table_problems(table))
    for number, row in enumerate(table, 1):
        if row.rps > config.launcher.max_rps:
            yield f"shot.table: row {number} ({row.rps:g} rps) is above launcher.max_rps"
        if not hood.min_angle - 1e-3 <= math.radians(row.hood_deg) <= hood.max_angle + 1e-3:
            yield (
                f"shot.table: row {number} ({row.hood_deg:g} deg) is outside the hood's limits; "
                "paste in a new table from `tagshot shot-table`"
            )


def _camera_problems(config: RobotConfig) -> Iterator[str]:
    names = [camera.name for camera in config.vision.cameras]
    for i, camera in enumerate(config.vision.cameras):
        label = f"vision.cameras[{i}]"
        if not re.fullmatch(r"[\w.-]+", camera.name):
            yield f"{label}.name must be a hostname, not {camera.name!r}"
        if camera.name in names[:i]:
            yield f"{label}.name {camera.name!r} is used twice"
        if max(abs(camera.x), abs(camera.y)) > 1.5 or camera.z > 2:
            yield f"{label} is outside the robot: x, y and z are in metres"
        for name, most in (("pitch", QUARTER), ("yaw", math.tau), ("roll", math.tau)):
            if abs(angle := getattr(camera, name)) > most:
                yield f"{label}.{name} is in radians: did you mean math.radians({angle:g})?"


def _shared_can_ids(config: RobotConfig) -> Iterator[str]:
    """An id may be reused on another bus, or by another kind of device."""
    users: dict[tuple[str, str, int], list[str]] = defaultdict(list)

    def add(bus: str, kind: str, can_id: int, name: str) -> None:
        users["rio" if bus.lower() in ("", "rio", "roborio") else bus, kind, can_id].append(name)

    for name, spec in motor_specs(config).items():
        kind = "TalonFXS" if spec.config.fxs_motor else "TalonFX"
        add(config.can_bus, kind, spec.config.can_id, f"{name}.motor.can_id")
    bus = TunerConstants.drivetrain_constants.can_bus_name
    for name, module in zip(MODULE_NAMES, module_constants(), strict=True):
        drive, steer, encoder = (kind.__name__ for kind in device_types(module))
        add(bus, drive, module.drive_motor_id, f"Tuner's {name.lower()} drive motor")
        add(bus, steer, module.steer_motor_id, f"Tuner's {name.lower()} steer motor")
        if encoder != "TalonFXS":  # which would be the steer motor's own data port
            # One CANdi has two inputs, so it may serve two modules.
            kind = module.feedback_source.name[-10:] if encoder == "CANdi" else encoder
            add(bus, kind, module.encoder_id, f"Tuner's {name.lower()} encoder")
    for (bus, kind, can_id), names in users.items():
        if len(names) > 1:
            yield f"{' and '.join(names)} share CAN id {can_id} ({kind} on bus {bus!r})"
