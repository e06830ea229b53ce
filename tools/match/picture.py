"""A picture of one match: the true and estimated paths, each shot, and the pose's error."""

import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from lib.game import HUB_OPENING_RADIUS, ZONE_DEPTH, Box, Field
from lib.game.simulated.referee import Shot
from sim.full_match import Result, Track
from sim.opponents.robot import SIDE

ALLIANCE_COLOURS = {"blue": "#2f6fd0", "red": "#d04040"}
SHOT_STYLES = {
    "Scored": ("#1a9850", "o"),
    "Missed": ("#d7191c", "x"),
    "Hub inactive": ("#000000", "s"),
    "Pass": ("#7b3294", "^"),
}


def draw_match(result: Result, title: str, path: Path) -> None:
    figure = Figure(figsize=(11, 7.4), layout="constrained")
    top, bottom = figure.subplots(2, 1, height_ratios=(4.2, 1))
    _draw_field(top, result.layout)
    for track in result.other_robots:
        _draw_robot(top, track)
    if result.contacts:
        label = f"In contact ({result.contact_time:.0f} s)"
        top.scatter(*zip(*result.contacts, strict=True), s=60, color="#ffe680", lw=0, label=label)
    top.plot(
        *zip(*result.true_path, strict=True), color="#9aa0a6", linewidth=2.5, label="True path"
    )
    top.plot(
        *zip(*result.believed_path, strict=True), color="#e08a00", linewidth=0.7, label="Estimate"
    )
    for kind, (colour, marker) in SHOT_STYLES.items():
        shots = [shot for shot in result.shots if _kind(shot) == kind]
        if not shots:
            continue
        starts, ends = (
            [shot.position[:2] for shot in shots],
            [shot.flight.path[-1][:2] for shot in shots],
        )
        label = f"{kind} ({len(shots)})"
        top.scatter(
            *zip(*starts, strict=True), s=16, color=colour, marker=marker, label=label, zorder=4
        )
        top.scatter(*zip(*ends, strict=True), s=2, color=colour, zorder=4)
    top.set_title(
        f"{title}. Marks show where shots were taken; dots, where they landed.", parse_math=False
    )
    entries = dict(zip(*reversed(top.get_legend_handles_labels()), strict=True))  # each label once
    top.legend(
        entries.values(),
        entries.keys(),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.05),
        ncols=6,
        frameon=False,
    )
    times, errors = zip(*result.errors, strict=True)
    bottom.plot(times, [error * 100 for error in errors], color="#e08a00", linewidth=0.7)
    bottom.set(
        xlabel="Match time (s)", ylabel="Pose error (cm)", xlim=(0, times[-1]), ylim=(0, None)
    )
    bottom.set_title(f"{result.pose_rms * 100:.1f} cm RMS", loc="right", fontsize=10)
    figure.savefig(path, dpi=100)


def _draw_robot(axes: Axes, track: Track) -> None:
    """Its path, and its bumpers where the match left it."""
    colour = ALLIANCE_COLOURS[track.alliance.value]
    label = "Defender" if track.defends else f"Other {track.alliance.value} robots"
    xs, ys, headings = zip(*track.poses, strict=True)
    style = "-" if track.defends else ":"
    axes.plot(xs, ys, style, color=colour, linewidth=0.7, alpha=0.6, label=label)
    corner, angle = (xs[-1] - SIDE / 2, ys[-1] - SIDE / 2), math.degrees(headings[-1])
    axes.add_patch(
        Rectangle(
            corner, SIDE, SIDE, angle=angle, rotation_point="center", ec=colour, fill=False, lw=2
        )
    )


def _kind(shot: Shot) -> str:
    if shot.target == "pass":
        return "Pass"
    return "Scored" if shot.counted else "Hub inactive" if shot.scored else "Missed"


def _draw_field(axes: Axes, field: Field) -> None:
    def draw(box: Box, colour: str, alpha: float) -> None:
        corner = (box.x - box.half_x, box.y - box.half_y)
        axes.add_patch(
            Rectangle(corner, 2 * box.half_x, 2 * box.half_y, color=colour, alpha=alpha, lw=0)
        )

    for side in (field.blue, field.red):
        colour = ALLIANCE_COLOURS[side.alliance.value]
        for box in (side.hub, side.tower, *side.trench_posts):
            draw(box, colour, 0.7)
        for box in side.bumps:
            draw(box, colour, 0.2)
        for box in side.trenches:
            draw(box, colour, 0.07)
        axes.add_patch(Circle((side.hub.x, side.hub.y), HUB_OPENING_RADIUS, color="white"))
        axes.axvline(abs(side.wall_x - ZONE_DEPTH), color=colour, linewidth=0.8)
    axes.axvline(field.length / 2, color="#cccccc", linewidth=0.8)
    axes.set(xlim=(0, field.length), ylim=(0, field.width), aspect="equal", ylabel="metres")
