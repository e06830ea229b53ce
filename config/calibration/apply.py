"""Turns the typed constants into measured ones, before any subsystem is built from them."""

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from config.calibration.file import Calibration, CalibrationError, Values, read_calibration
from config.calibration.fingerprint import differences, fingerprint
from config.mechanisms import Turret
from config.robot import RobotConfig
from lib.camera import Camera
from lib.layout import Layout
from lib.localization.config import LocalizerConfig

DEPLOYED = Path(__file__).resolve().parents[2] / "deploy" / "calibration.json"
FARTHEST_TAG = 1.0  # metres from its official place


class Calibrated(NamedTuple):
    config: RobotConfig
    layout: Layout
    used: Calibration | None = None  # the parts of the file that are in force
    problem: str = ""  # why the file, or its map of the field, is not


def chosen_file(name: str | None = None) -> Path | None:
    """The file of that name, no file for "none", and otherwise the deployed one if it exists."""
    if name:
        return None if name.lower() == "none" else Path(name)
    return DEPLOYED if DEPLOYED.exists() else None


def load_calibrated(typed: RobotConfig, path: Path | None) -> Calibrated:
    """A file that is broken, or was made for other constants, leaves the typed values."""
    official = Layout.official(typed.layout)
    if path is None:
        return Calibrated(typed, official)
    try:
        calibration = read_calibration(path)
        check_made_for(calibration, typed)
    except CalibrationError as error:
        problem = f"{path.name} is not used, because {error}. Using the typed values"
        return Calibrated(typed, official, None, problem.encode(errors="replace").decode())
    problem = ""
    if calibration.tags and not maps(calibration, typed.layout.name, official):
        problem = f"{path.name} has a map of another field. Using the official map"
        calibration = replace(calibration, tags={})
    layout = measured_layout(official, calibration)
    return Calibrated(measured_robot(typed, calibration), layout, calibration, problem)


def check_made_for(calibration: Calibration, typed: RobotConfig) -> None:
    """A file that was written by hand need not say what it was made for."""
    if calibration.made_for and (changed := differences(calibration.made_for, fingerprint(typed))):
        more = f" and {len(changed) - 2} more" if len(changed) > 2 else ""
        raise CalibrationError(f"it was made for other constants ({', '.join(changed[:2])}{more})")
    names = {camera.name for camera in typed.vision.cameras}
    if strangers := sorted(calibration.cameras.keys() - names):
        raise CalibrationError(f"this robot has no camera {strangers[0][:40]!r}")
    if calibration.turret and not typed.turret:
        raise CalibrationError("this robot has no turret")
    low, high = math.degrees(typed.hood.min_angle), math.degrees(typed.hood.max_angle)
    for row in calibration.table:
        if not (low - 0.01 <= row.hood_deg <= high + 0.01 and row.rps <= typed.launcher.max_rps):
            raise CalibrationError(f"the hood or launcher cannot make its {row.distance_m} m shot")


def maps(calibration: Calibration, name: str, official: Layout) -> bool:
    """Whether its tags are those of this layout."""
    return calibration.layout == name and all(
        number in official.tags
        and math.dist([place[axis] for axis in "xyz"], official.tags[number][:3]) < FARTHEST_TAG
        for number, place in calibration.tags.items()
    )


def measured_layout(official: Layout, calibration: Calibration) -> Layout:
    moved = {n: official.tags[n]._replace(**place) for n, place in calibration.tags.items()}
    return replace(official, tags=official.tags | moved)


def measured_camera(typed: Camera, values: Values) -> Camera:
    changes = {
        key.removesuffix("_deg").removesuffix("_s"): math.radians(value) if "_deg" in key else value
        for key, value in values.items()
    }
    return replace(typed, **changes)  # type: ignore[arg-type]


def measured_tuning(typed: LocalizerConfig, calibration: Calibration) -> LocalizerConfig:
    changes = {f"initial_{name}": scale for name, scale in calibration.drive.items()}
    return replace(typed, filter=replace(typed.filter, **changes))  # type: ignore[arg-type]


def measured_robot(typed: RobotConfig, calibration: Calibration) -> RobotConfig:
    shot, launcher = calibration.shot, typed.launcher
    cameras = tuple(
        measured_camera(camera, calibration.cameras.get(camera.name, {}))
        for camera in typed.vision.cameras
    )
    tuning = measured_tuning(typed.vision.tuning, calibration)
    offset = shot.get("exit_offset_deg", math.degrees(launcher.exit_offset))
    side = math.radians(shot.get("side_deg", 0.0))
    return replace(
        typed,
        vision=replace(typed.vision, cameras=cameras, tuning=tuning),
        turret=typed.turret and _measured_turret(typed.turret, calibration.turret),
        launcher=replace(
            launcher,
            exit_ratio=shot.get("exit_ratio", launcher.exit_ratio),
            exit_offset=math.radians(offset),
            facing=launcher.facing + (0.0 if typed.turret else side),
        ),
        shot=replace(
            typed.shot,
            feed_delay=shot.get("feed_delay_s", typed.shot.feed_delay),
            table=calibration.table or typed.shot.table,
        ),
    )


def _measured_turret(typed: Turret, values: Values) -> Turret:
    """The limits move with the zero, so that they stay as far from the hard stops."""
    turn = math.radians(values.get("zero_deg", 0.0))
    return replace(
        typed,
        pivot=(values.get("pivot_x", typed.pivot[0]), values.get("pivot_y", typed.pivot[1])),
        zero=replace(typed.zero, at=typed.origin + turn),
        min_angle=typed.min_angle + turn,
        max_angle=typed.max_angle + turn,
    )
