"""What `tagshot calibrate` prints."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from config.robot import RobotConfig
from lib.game import structure_names
from lib.layout import Layout
from tools.calibrate.fit import TURNED_WITH_THE_TURRET, Fit, Line
from tools.report import table

VOLLEYS = "run the routine's volleys, and enter at least eight verdicts"
# By the end of a value's name, or else by its section.
ADVICE = {
    "wheel_scale": "drive several metres back and forth with tags in view",
    "gyro_scale": "turn three whole turns each way with tags in view",
    "pivot_x": "turn the turret through half a turn with tags in its camera's view",
    "pivot_y": "turn the turret through half a turn with tags in its camera's view",
    "zero_deg": VOLLEYS,
    "feed_delay_s": "run the routine's volleys; the launcher must slow as each ball leaves",
    "drag": "it seldom shows within the routine's ranges, and the exit speed makes up for it",
    "lift": "it seldom shows within the routine's ranges, and the exit speed makes up for it",
    "shot": VOLLEYS,
    "cameras": "drive, and turn both ways, with tags in that camera's view",
}


def not_shown(fit: Fit, config: RobotConfig) -> dict[str, list[str]]:
    """The values that were left as typed, under what would show them."""
    names: dict[str, list[str]] = {}
    by_volleys = {
        f"cameras.{camera.name}.{key}"
        for camera in config.vision.cameras
        for key in TURNED_WITH_THE_TURRET
        if camera.on_turret and not fit.shots
    }
    for line in fit.lines:
        if line.measured is None:
            section, key = line.name.partition(".")[0], line.name.rpartition(".")[2]
            advice = ADVICE.get(key) or ADVICE[section]
            needs_volleys = line.name in by_volleys or (section == "shot" and not fit.shots)
            names.setdefault(VOLLEYS if needs_volleys else advice, []).append(line.name)
    return names


def describe(fit: Fit, config: RobotConfig, notes: Sequence[str]) -> str:
    rows = [_row(line) for line in fit.lines if line.measured is not None]
    parts = [table(("", "Typed", "Measured", "Sigma"), rows)]
    if fit.calibration.tags:
        parts.append(_field(fit, Layout.official(config.layout)))
    parts.append(_residuals(fit))
    paragraphs = [
        *(
            f"Left as typed: {', '.join(names)}. To measure: {advice}."
            for advice, names in not_shown(fit, config).items()
        ),
        *notes,
        *(f"CHECK: {finding}" for finding in fit.findings),
    ]
    filled = (
        textwrap.fill(p, 100, subsequent_indent="  ", break_on_hyphens=False) for p in paragraphs
    )
    return "\n\n".join([*parts, "\n".join(filled)])


def _row(line: Line) -> list[str]:
    digits = 2 if line.name.endswith("_deg") else 4
    least = 10.0**-digits
    values = (line.typed, line.measured, max(line.sigma, least))
    return [line.name, *(f"{value:.{digits}f}" for value in values)]


def _field(fit: Fit, official: Layout) -> str:
    names, tags, rows = structure_names(official), fit.calibration.tags, []
    for structure in sorted({names[number] for number in tags}):
        its = [number for number in tags if names[number] == structure]
        moves = np.array([np.subtract([*tags[n].values()], official.tags[n][:3]) for n in its])
        shift, worst = moves.mean(0), np.linalg.norm(moves - moves.mean(0), axis=1).max()
        sigma = fit.survey.tag_sigma[its].min(0).max()
        rows.append([structure, *(f"{100 * each:.1f}" for each in (*shift, sigma, worst))])
    return table(("From the drawing (cm)", "x", "y", "z", "Sigma", "Worst tag on it"), rows)


def _residuals(fit: Fit) -> str:
    before, after = (
        math.degrees(np.median(np.hypot(errors[:, 1], errors[:, 2])))
        for errors in (fit.survey.before, fit.survey.after)
    )
    rows = [[f"{len(fit.survey.after)} tag sightings (deg)", f"{before:.2f}", f"{after:.2f}"]]
    if shots := fit.shots:
        sizes = (f"{np.median(np.abs(errors)):.2f}" for errors in (shots.before, shots.after))
        rows.append([f"{len(shots.after)} volleys (m)", *sizes])
    return table(("Median residual", "Typed", "Measured"), rows)
