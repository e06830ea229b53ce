"""Runs both fits, and gathers their answers into a calibration."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from config.calibration.apply import measured_camera, measured_layout
from config.calibration.file import CAMERA, DRIVE, SHOT, TURRET, Calibration, Ranges, Values
from config.calibration.fingerprint import fingerprint
from config.robot import RobotConfig
from lib.game import Field, structure_names
from lib.layout import Layout
from tools.calibrate.balls import volleys
from tools.calibrate.first_guess import FEWEST_SIGHTINGS
from tools.calibrate.flight import shot_table
from tools.calibrate.logs import Recording
from tools.calibrate.mistakes import camera_mistakes
from tools.calibrate.shots import ShotFit, fit_feed_delay, fit_shots, typed_model
from tools.calibrate.survey import Survey, survey
from tools.calibrate.unknowns import CAMERA as CAMERA_UNKNOWNS

BAD_LENS = 0.015  # share of the focal length
FARTHEST_TAG = 0.5  # metres from its official place
TURNED_WITH_THE_TURRET = ("x", "y", "yaw_deg")


class Line(NamedTuple):
    """One value, in the file's units."""

    name: str  # such as "cameras.limelight-a.x"
    typed: float
    measured: float | None  # None if the logs do not show it
    sigma: float


@dataclass
class Fit:
    calibration: Calibration
    survey: Survey
    shots: ShotFit | None = None
    lines: list[Line] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)

    def put(self, section: Values, ranges: Ranges, line: Line) -> None:
        """A value that was not shown, or that no robot could have, is left out of the file."""
        key = line.name.rpartition(".")[2]
        low, high = ranges[key]
        if line.measured is not None and not low <= line.measured <= high:
            self.findings.append(
                f"{line.name} came out as {line.measured:.3g}, which is too far from its typed "
                "value to be a calibration. Measure it again by hand."
            )
            line = line._replace(measured=None)
        if line.measured is not None:
            section[key] = round(line.measured, 5)
        self.lines.append(line)


def calibrate(
    config: RobotConfig,
    recordings: Sequence[Recording],
    advance: Callable[[], object] = lambda: None,
) -> Fit:
    found = survey(config, recordings, advance)
    fit = Fit(Calibration(made_for=fingerprint(config)), found, findings=list(found.findings))
    _put_field(fit, config, any(each.at_event for each in recordings))
    layout = measured_layout(Layout.official(config.layout), fit.calibration)
    fired = [volley for each in recordings for volley in volleys(config, found, each)]
    shots = fit_shots(config, Field(layout), fired)
    table = shot_table(config, shots.model) if shots and shots.explains else ()
    if shots and len(table) < 2:
        fit.findings.append(
            "No launcher explains the verdicts, so the shot is left as typed. Long is beyond the "
            "hub and left is the robot's left. Check the launcher's and the hood's `ratio`."
        )
    fit.shots = shots = shots if len(table) >= 2 else None
    fit.calibration.table = table if shots else ()
    side = shots.model.side if shots and math.isfinite(shots.sigma.side) else None

    _put_cameras(fit, config, side)
    for name in DRIVE:
        index = getattr(found.unknowns, name)
        fit.put(fit.calibration.drive, DRIVE, _line(found, f"drive.{name}", index))
    if config.turret:
        for name, index in zip(("pivot_x", "pivot_y"), found.unknowns.pivot, strict=True):
            fit.put(fit.calibration.turret, TURRET, _line(found, f"turret.{name}", index))
        zero = Line("turret.zero_deg", 0.0, None, math.inf)
        if shots and side is not None:
            usual = float(np.median([volley.turret_zero for volley in fired])) + side
            zero = Line(zero.name, 0.0, math.degrees(usual), math.degrees(shots.sigma.side))
        fit.put(fit.calibration.turret, TURRET, zero)
    _put_shot(fit, config, fit_feed_delay(fired))
    return fit


def keep_shot(fit: Fit, config: RobotConfig, earlier: Calibration) -> None:
    """For logs with no volleys: takes over all that only volleys can show."""
    new, kept = fit.calibration, {"turret.zero_deg", *(f"shot.{key}" for key in SHOT)}
    new.shot, new.table = earlier.shot, earlier.table
    new.turret |= {key: value for key, value in earlier.turret.items() if key == "zero_deg"}
    for name in (camera.name for camera in config.vision.cameras if camera.on_turret):
        old = earlier.cameras.get(name, {})
        values = {key: old[key] for key in TURNED_WITH_THE_TURRET if key in old}
        new.cameras[name] = new.cameras.get(name, {}) | values
        kept |= {f"cameras.{name}.{key}" for key in values}
    fit.lines = [line for line in fit.lines if line.name not in kept]


def no_longer_measured(fit: Fit, earlier: Calibration) -> list[str]:
    """The values that `earlier` had corrected, and that this fit leaves as typed."""
    sections = {f"cameras.{name}": values for name, values in earlier.cameras.items()}
    sections |= {"drive": earlier.drive, "turret": earlier.turret}
    had = {f"{name}.{key}": value for name, its in sections.items() for key, value in its.items()}
    return [
        line.name
        for line in fit.lines
        if line.measured is None and abs(had.get(line.name, line.typed) - line.typed) > 1e-4
    ]


def _line(found: Survey, name: str, index: int) -> Line:
    unknowns, unit = found.unknowns, math.degrees(1) if name.endswith("_deg") else 1.0
    typed, value, sigma = (
        float(values[index]) * unit for values in (unknowns.typed, unknowns.value, unknowns.sigma)
    )
    return Line(name, typed, value if unknowns.is_shown(index) else None, sigma)


def _put_cameras(fit: Fit, config: RobotConfig, side: float | None) -> None:
    found, cameras = fit.survey, config.vision.cameras
    for camera, indices in zip(cameras, found.unknowns.cameras, strict=True):
        lines = {
            key: _line(found, f"cameras.{camera.name}.{key}", index)
            for key, index in zip(CAMERA, indices, strict=False)
        }
        if camera.on_turret:
            sigma = math.degrees(fit.shots.sigma.side) if fit.shots else math.inf
            lines |= _from_the_balls_line(lines, side, sigma)
        values: Values = {}
        for line in lines.values():
            fit.put(values, CAMERA, line)
        if values:  # a camera is written whole, so that other tools can read it
            typed = {key: round(line.typed, 5) for key, line in lines.items()}
            fit.calibration.cameras[camera.name] = typed | values
        focal = indices[CAMERA_UNKNOWNS.index("focal")]
        if found.unknowns.is_shown(focal) and abs(error := found.unknowns.value[focal]) > BAD_LENS:
            fit.findings.append(
                f"Camera {camera.name} has a focal length that is {error:+.1%} off: calibrate its "
                "lens on the Limelight's page."
            )
    measured = [measured_camera(c, fit.calibration.cameras.get(c.name, {})) for c in cameras]
    fit.findings += camera_mistakes(cameras, measured)


def _from_the_balls_line(
    lines: dict[str, Line], side: float | None, side_sigma: float
) -> dict[str, Line]:
    """The survey measures the turret's angle from its camera, but the robot's is where the ball
    goes. Without that, which way the camera faces on the turret and where it stands are unknown."""
    x, y, yaw = (lines[key] for key in TURNED_WITH_THE_TURRET)
    if side is None or x.measured is None or y.measured is None:
        return {key: lines[key]._replace(measured=None) for key in TURNED_WITH_THE_TURRET}
    lens = complex(x.measured, y.measured) * cmath.exp(-1j * side)
    facing = (yaw.typed if yaw.measured is None else yaw.measured) - math.degrees(side)
    return {
        "x": x._replace(measured=lens.real),
        "y": y._replace(measured=lens.imag),
        "yaw_deg": yaw._replace(measured=facing, sigma=math.hypot(yaw.sigma, side_sigma)),
    }


def _put_shot(fit: Fit, config: RobotConfig, delay: tuple[float, float] | None) -> None:
    shots, section = fit.shots, fit.calibration.shot
    names = ("exit_ratio", "exit_offset_deg", "side_deg", "drag", "lift")
    for i, name in enumerate(names):
        unit = math.degrees(1) if name.endswith("_deg") else 1.0
        if name == "side_deg" and config.turret:
            continue  # it is part of the turret's zero
        line = Line(f"shot.{name}", typed_model(config)[i] * unit, None, math.inf)
        if shots and math.isfinite(shots.sigma[i]):
            line = line._replace(measured=shots.model[i] * unit, sigma=shots.sigma[i] * unit)
        fit.put(section, SHOT, line)
    measured, sigma = delay or (None, math.inf)
    fit.put(section, SHOT, Line("shot.feed_delay_s", config.shot.feed_delay, measured, sigma))


def _put_field(fit: Fit, config: RobotConfig, at_event: bool) -> None:
    """A tag that was not seen moves with the rest of its structure."""
    found, names = fit.survey, structure_names(Layout.official(config.layout))
    seen = np.concatenate([part.seen.tag for part in found.parts])
    counts, places = np.bincount(seen, minlength=max(names) + 1), found.unknowns.tag_places()
    tags: dict[int, Values] = {}
    for structure in set(names.values()):
        its = [tag for tag in names if names[tag] == structure]
        moved = np.linalg.norm((places - found.unknowns.official)[its], axis=1).max()
        if counts[its].sum() >= FEWEST_SIGHTINGS and moved < FARTHEST_TAG:
            tags |= {n: dict(zip("xyz", places[n].round(4).tolist(), strict=True)) for n in its}
    fit.calibration = replace(
        fit.calibration, layout=config.layout.name, at_event=at_event, tags=tags
    )
