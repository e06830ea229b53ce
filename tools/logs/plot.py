"""A replay's picture: the path on the field, and each camera's disagreement with it."""

from array import array
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from lib.layout import Layout
from tools.logs.summary import CameraReport

MAX_POINTS = 20_000


def draw(path: Path, layout: Layout, poses: array, cameras: dict[str, CameraReport]) -> None:
    """`poses` is time, x, y and sigma, over and over."""
    figure = Figure(figsize=(11, 9), layout="constrained")
    field, errors = figure.subplots(2, height_ratios=(2, 1))
    field.add_patch(Rectangle((0, 0), layout.length, layout.width, fill=False, color="grey"))
    for tag in layout.tags.values():
        field.plot(tag.x, tag.y, "s", color="grey", markersize=4)

    for i, (name, camera) in enumerate(cameras.items()):
        points = _thinned(camera.points, 5)
        used, refused = points[points[:, 4] > 0], points[points[:, 4] == 0]
        label = " " + name.replace("$", r"\$")  # a leading underscore would hide it
        for axes, columns in ((field, [1, 2]), (errors, [0, 3])):
            axes.plot(*used[:, columns].T, ".", color=f"C{i}", markersize=2, label=label)
            axes.plot(*refused[:, columns].T, "x", color=f"C{i}", markersize=4)
    time, x, y, sigma = _thinned(poses, 4).T
    known = np.where(sigma < 1, 1.0, np.nan)
    field.plot(x * known, y * known, color="black", linewidth=0.8, label=" estimate")
    errors.plot(time, 2 * sigma, color="black", linewidth=0.8, label=" two sigma of the estimate")

    field.set(xlim=(-0.5, layout.length + 0.5), ylim=(-0.5, layout.width + 0.5), aspect="equal")
    field.set(xlabel="x (m)", ylabel="y (m)", title="Camera poses: dots fused, crosses refused")
    errors.set(xlabel="time (s)", ylabel="distance from the estimate (m)")
    errors.set(yscale="log", ylim=(0.002, 5))
    figure.legend(
        *errors.get_legend_handles_labels(), loc="outside lower center", ncols=5, markerscale=5
    )
    figure.savefig(path, dpi=110, format=path.suffix[1:].lower() or "png")


def _thinned(values: array, width: int) -> np.ndarray:
    rows = np.array(values).reshape(-1, width)
    return rows[:: len(rows) // MAX_POINTS + 1]
