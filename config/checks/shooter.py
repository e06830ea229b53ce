"""Whether the turret, launcher, hood, cameras and shot table make a shooter together."""

import math
import re
from collections.abc import Iterator

from config import Hood, ServoHood
from config.devices import can_reach
from config.robot import RobotConfig
from lib.camera import PhotonCamera
from lib.shot_table import table_problems

LEAST_TURRET_TRAVEL = math.radians(10)
NEW_TABLE = "paste in a new table from `tagshot shot-table`"


def shooter_problems(config: RobotConfig) -> Iterator[str]:
    turret, launcher = config.turret, config.launcher
    if max(map(abs, config.muzzle)) > 1:
        name = "turret.pivot" if turret else "launcher.position"
        yield f"{name} is outside the robot: it is in metres"
    if turret:
        if 0 < turret.max_angle - turret.min_angle < LEAST_TURRET_TRAVEL:
            yield "turret.min_angle to turret.max_angle is under 10 degrees: write `turret = None`"
        if turret.reserve < 0:
            yield "turret.reserve must not be negative"
        if launcher.facing or any(launcher.position):
            yield "launcher.facing and launcher.position are only for a robot with no turret"
    if not (0 < config.shot.pass_spot[0] < 4 and 0 < config.shot.pass_spot[1] < 8):
        yield "shot.pass_spot must be inside the blue alliance's zone, in metres"
    yield from _hood_problems(config)
    yield from _camera_problems(config)


def shot_table_problems(config: RobotConfig) -> Iterator[str]:
    hood, table = config.hood, config.shot.table
    yield from (f"shot.table: {problem}" for problem in table_problems(table))
    if len(table) == 1:
        yield f"shot.table needs two rows or more: {NEW_TABLE}"
    fastest = min(max((row.rps for row in table), default=0.0), config.launcher.max_rps)
    if not can_reach(config.launcher.motor, fastest):
        yield (
            f"launcher cannot reach the {fastest:g} rps in shot.table: "
            f"check launcher.motor.ratio and max_voltage, then {NEW_TABLE}"
        )
    outside = []
    for number, row in enumerate(table, 1):
        if row.rps > config.launcher.max_rps:
            yield f"shot.table: row {number} ({row.rps:g} rps) is above launcher.max_rps"
        if not (0.1 <= row.distance_m <= 20 and 0.2 <= row.flight_s <= 5):
            yield f"shot.table: row {number} must have its distance in metres and flight in seconds"
        if not hood.min_angle - 1e-3 <= math.radians(row.hood_deg) <= hood.max_angle + 1e-3:
            outside.append(f"row {number} ({row.hood_deg:g} deg)")
    if outside:
        yield f"shot.table: {outside[0]} is outside the hood's limits; {NEW_TABLE}"


def _hood_problems(config: RobotConfig) -> Iterator[str]:
    hood = config.hood
    if hood.trench_angle < hood.min_angle:
        yield "hood.trench_angle is below hood.min_angle"
    if isinstance(hood, Hood) and hood.rest_angle > hood.min_angle:
        yield "hood.rest_angle is above hood.min_angle"
    if isinstance(hood, ServoHood):
        low, high = sorted((hood.retracted_angle, hood.extended_angle))
        if not low <= hood.min_angle < hood.max_angle <= high:
            yield (
                "hood.min_angle to hood.max_angle must be some travel between "
                "hood.retracted_angle and hood.extended_angle"
            )
        if not hood.channels or not all(0 <= channel < 20 for channel in hood.channels):
            yield "hood.channels must list the servos' PWM channels, from 0 to 19"
        if not 500 <= hood.pulse_us[0] < hood.pulse_us[1] - 100 <= 2400:
            yield "hood.pulse_us must rise, within 500 to 2500"


def _camera_problems(config: RobotConfig) -> Iterator[str]:
    names = [camera.name for camera in config.vision.cameras]
    for i, camera in enumerate(config.vision.cameras):
        label = f"vision.cameras[{i}]"
        if isinstance(camera, PhotonCamera):
            if not (
                re.fullmatch(r"[^/\s]([^/]*[^/\s])?", camera.name) and camera.name.isprintable()
            ):
                yield f"{label}.name must be its name in PhotonVision, not {camera.name!r}"
        elif not re.fullmatch(r"[\w.-]+", camera.name):
            yield (
                f"{label}.name must be a hostname, not {camera.name!r}. "
                "For PhotonVision, write PhotonCamera in place of Camera"
            )
        if camera.name in names[:i]:
            yield f"{label}.name {camera.name!r} is used twice"
        if max(abs(camera.x), abs(camera.y)) > 1.5 or camera.z > 2:
            yield f"{label} is outside the robot: x, y and z are in metres"
        if camera.on_turret and config.turret is None:
            yield (
                f"{label}.on_turret is set, and there is no turret: "
                "measure it from the robot's centre"
            )
        for name, most in (("pitch", math.pi / 2), ("yaw", math.tau), ("roll", math.tau)):
            if abs(angle := getattr(camera, name)) > most:
                yield f"{label}.{name} is in radians: did you mean math.radians({angle:g})?"
