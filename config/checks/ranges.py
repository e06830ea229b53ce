"""The plausible range of each number, by the kind of entry that it is in."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import config as entry
from config.robot import RobotConfig
from config.swerve import MODULE_NAMES, module_constants
from lib.localization.filter_config import FilterConfig
from lib.localization.measurement import NoiseConfig
from lib.localization.recovery_config import RecoveryConfig

QUARTER, HALF = math.pi / 2, math.pi
# Angles may be negative. Any other number may be only if its name is here.
SIGNED = {"x", "y", "pitch", "yaw", "roll", "pan_sign", "tilt_sign", "lens_forward"}
SIGNED |= {"imu_yaw_scale", "at", "volts", "reading", "stowed", "out", "min_length", "max_length"}

Ranges = dict[str, tuple[float, float]]
CAN_ID, VOLTS, TURN_RATE, POSITIVE = (-1, 62), (0, 16), (0, 25), (0, 1e6)
HOOD_ANGLE, HOOD_TOLERANCE = (-QUARTER, QUARTER), (0, 0.3)
# Far larger, and rounding would make the filter's variances negative.
FIRST_SIGMAS = [name for name in vars(FilterConfig()) if name.startswith("initial_uncertainty")]
# Each must be above its first number, and no more than its second.
RANGES: dict[type, Ranges] = {
    RobotConfig: {"period": (0.004, 0.1)},
    entry.Talon: {
        "can_id": CAN_ID,
        "ratio": (0.01, 1000),
        "stator_limit": (0, 800),
        "supply_limit": (0, 800),
        "max_voltage": VOLTS,
        "inertia": (1e-7, 1e3),
    },
    entry.Spark: {
        "can_id": (0, 62),  # 0 is a SPARK that has not been given an id
        "ratio": (0.01, 1000),
        "stator_limit": (0.99, 150),
        "max_voltage": VOLTS,
        "inertia": (1e-7, 1e3),
    },
    entry.ThroughBore: {"ratio": (0.001, 100), "reading": (-1.001, 1), "version": (0, 2)},
    entry.Follower: {"can_id": CAN_ID},
    entry.CANcoder: {"can_id": CAN_ID, "ratio": (0.001, 100), "reading": (-1.001, 1)},
    entry.Switch: {"channel": (-1, 25)},
    entry.Roller: {"voltage": (-1, 16), "rps": (-1, 500)},
    entry.Arm: {"tolerance": (0, 0.5)},
    entry.Slide: {
        "meters_per_turn": (0.0005, 2),
        "min_length": (-3, 3),
        "max_length": (-3, 3),
        "tolerance": (0, 0.2),
    },
    entry.Turret: {
        "max_speed": POSITIVE,
        "braking": POSITIVE,
        "manual_voltage": VOLTS,
        "tolerance": (0, 0.3),
    },
    entry.Launcher: {
        "wheel_diameter": (0.01, 0.5),
        "exit_ratio": (0.01, 2),
        "exit_offset": (-QUARTER / 2, QUARTER / 2),
        "max_rps": (0, 500),
        "tolerance_rps": POSITIVE,
    },
    entry.Hood: {
        "rest_angle": HOOD_ANGLE,
        "max_angle": (0, QUARTER),
        "trench_angle": HOOD_ANGLE,
        "tolerance": HOOD_TOLERANCE,
    },
    entry.ServoHood: {
        "retracted_angle": HOOD_ANGLE,
        "extended_angle": HOOD_ANGLE,
        "stroke_time": (0.05, 30),
        "max_angle": (0, QUARTER),
        "trench_angle": HOOD_ANGLE,
        "tolerance": HOOD_TOLERANCE,
    },
    entry.FixedHood: {"angle": (0, QUARTER)},
    entry.Drive: {
        "bumper_length": (0.1, 2),
        "bumper_width": (0.1, 2),
        "deadband": (-1, 0.49),
        "max_turn_rate": TURN_RATE,
        "max_acceleration": POSITIVE,
        "shooting_speed": POSITIVE,
        "shooting_acceleration": POSITIVE,
        "shooting_turn_rate": TURN_RATE,
        "aim_kp": (0, 50),
        "aim_braking": POSITIVE,
        "aim_turn_rate": TURN_RATE,
    },
    entry.Shot: {
        "exit_height": (0, 1.8),
        "feed_delay": (-1, 2),
        "allowed_miss": (0, 2),
        "allowed_pose_miss": (0, 2),
        "max_tilt": (0, QUARTER),
    },
    entry.Align: {
        "position_tolerance": (0, 1),
        "heading_tolerance": (0, 0.5),
        "timeout": POSITIVE,
        "max_speed": POSITIVE,
        "acceleration": POSITIVE,
        "braking": POSITIVE,
        "max_turn_rate": TURN_RATE,
        "turn_acceleration": POSITIVE,
        "workshop_speed": POSITIVE,
    },
    NoiseConfig: {"p_xy": (-1, 5), "heading_multi_tag": POSITIVE, "heading_single_tag": POSITIVE},
    FilterConfig: {
        "slip_acceleration": POSITIVE,
        "slip_turn_mismatch": POSITIVE,
        "velocity_blend": (-1, 1),
        "vision_noise_heading": POSITIVE,
        **dict.fromkeys(FIRST_SIGMAS, (-1, 1000)),
    },
    RecoveryConfig: {"heading_frames": (0, 1000)},
    entry.AutoAim: {"max_turn_rate": TURN_RATE, "slew_rate": POSITIVE},
    entry.Gimbal: {"pan_limit": (0, HALF), "search_pitch": (-QUARTER, QUARTER)},
}
MODULE_RANGES: Ranges = {
    "wheel_radius": (0, 0.2),
    "drive_motor_gear_ratio": (0, 1000),
    "steer_motor_gear_ratio": (0, 1000),
    "speed_at12_volts": (0, 15),
    "location_x": (-1, 1),
    "location_y": (-1, 1),
    "drive_motor_id": CAN_ID,
    "steer_motor_id": CAN_ID,
    "encoder_id": CAN_ID,
}


def range_problems(config: RobotConfig) -> Iterator[str]:
    yield from _within(config, "")
    for name, module in zip(MODULE_NAMES, module_constants(), strict=True):
        yield from _out_of_range(module, MODULE_RANGES, f"Tuner's {name.lower()} ")
    if len({(module.location_x, module.location_y) for module in module_constants()}) < 4:
        yield "two of Tuner's modules are in the same place"
    for name in ("pan_sign", "tilt_sign") if config.gimbal else ():
        if (sign := getattr(config.gimbal, name)) not in (1, -1):
            yield f"gimbal.{name} must be 1 or -1, not {sign}"


def _within(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, dict | tuple | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _within(item, f"{path}[{key!r}]")
    elif dataclasses.is_dataclass(value):
        prefix = path and f"{path}."
        for kind in type(value).__mro__:
            yield from _out_of_range(value, RANGES.get(kind, {}), prefix)
        for field in dataclasses.fields(value):
            yield from _within(getattr(value, field.name), prefix + field.name)


def _out_of_range(owner: Any, ranges: Ranges, prefix: str) -> Iterator[str]:
    for name, (low, high) in ranges.items():
        if not low < (value := getattr(owner, name)) <= high:
            zero_up = low == -1 and not name.startswith("location")
            lower = "at least 0" if zero_up else f"above {low:.4g}"
            yield f"{prefix}{name} must be {lower} and at most {high:.4g}, not {value:g}"
