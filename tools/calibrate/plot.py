"""Draws the residuals with the typed values above those with the measured ones."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from lib.game import HUB_OPENING_RADIUS
from tools.calibrate.fit import Fit

MOST_POINTS = 1500  # for each camera


def draw(fit: Fit, cameras: Sequence[str]) -> bytes:
    """A PNG."""
    survey, shots = fit.survey, fit.shots
    figure = Figure(figsize=(13 if shots else 9, 8.5), layout="constrained")
    rows = figure.subplots(2, 3 if shots else 2, sharex="col", sharey="col")
    widest = 1.2 * np.degrees(np.quantile(np.abs(survey.before[:, 1:3]), 0.98))
    for axes, errors, title in zip(
        rows, (survey.before, survey.after), ("As typed", "As measured"), strict=True
    ):
        for index, name in enumerate(cameras):
            _draw_camera(axes[0], axes[1], errors[errors[:, 0] == index], name, f"C{index}")
        typical = np.degrees(np.median(np.hypot(errors[:, 1], errors[:, 2])))
        axes[0].set(
            title=f"{title}: tag directions, median {typical:.2f} deg",
            xlabel="Seen left of expected (deg)",
            ylabel="Seen above expected (deg)",
            xlim=(widest, -widest),
            ylim=(-widest, widest),
        )
        axes[1].set(
            title=f"{title}: tag distances",
            xlabel="Seen farther than expected (%)",
            ylabel="Share of sightings",
        )
    rows[1][0].legend(markerscale=5, loc="upper right")
    if shots:
        _draw_volleys(rows[0][2], shots.before, shots.distance, "As typed")
        _draw_volleys(rows[1][2], shots.after, shots.distance, "As measured")
    picture = BytesIO()
    figure.savefig(picture, format="png", dpi=90)
    return picture.getvalue()


def _draw_camera(angles: Axes, ranges: Axes, errors: np.ndarray, name: str, colour: str) -> None:
    if not len(errors):
        return
    _, left, up, _ = np.degrees(errors[:: len(errors) // MOST_POINTS + 1]).T
    angles.scatter(left, up, s=3, color=colour, alpha=0.5, linewidths=0, label=name)
    counts, edges = np.histogram(100 * errors[:, 3], bins=60, range=(-6, 6))
    ranges.stairs(counts / len(errors), edges, color=colour)


def _draw_volleys(axes: Axes, errors: np.ndarray, distance: np.ndarray, title: str) -> None:
    axes.add_patch(Circle((0, 0), HUB_OPENING_RADIUS, fill=False, color="grey"))
    dots = axes.scatter(errors.imag, errors.real, c=distance, s=22)
    axes.figure.colorbar(dots, ax=axes, label="Range (m)", shrink=0.7)
    axes.set(
        title=f"{title}: volleys, and the hub's opening",
        xlabel="Judged left of expected (m)",
        ylabel="Judged beyond expected (m)",
        xlim=(1.1, -1.1),
        ylim=(-1.1, 1.1),
        aspect="equal",
    )
