"""Lines and bars against the match's time. All have the same axis, so they can be read together."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tools.match_report.page.markup import Markup, legend, tag
from tools.match_report.series import Series, Span

WIDTH, LEFT, RIGHT, AXIS = 1200, 230, 16, 20  # pixels
HEIGHT, ROW = 110, 20  # of a chart of lines, and of each row of bars
COLOURS = ("#1f6fc5", "#e07b00", "#1a8f4e", "#8a4fbf", "#c2366b", "#0f9aa8", "#7a6a2f", "#667085")
BLUE, ORANGE, GREEN, PURPLE = COLOURS[:4]
RED, GREY = "#c9302c", "#98a2b3"
BY_SEVERITY = RED, "#b86500", "#667085"  # as in style.css
LONGEST_LABEL = 34

Bars = tuple[Iterable[Span], str]  # and their colour


def lines(
    end: float, unit: str, named: Mapping[str, Series], least_top: float = 1.0, bottom: float = 0.0
) -> Markup:
    """Each value holds until the next. Series that are empty are left out."""
    named = {name: series for name, series in named.items() if series}
    if not named:
        return Markup("")
    most = max(least_top, *(series.values.max() for series in named.values()))
    step = _round_step((most - bottom) / 4)
    top = bottom + math.ceil((most - bottom) / step) * step

    def height(value: float | np.ndarray) -> np.ndarray:
        return 8 + (HEIGHT - 8) * (top - np.clip(value, bottom, top)) / (top - bottom)

    parts = []
    for value in np.arange(bottom, top + step / 2, step):
        y = float(height(value))
        parts.append(tag("line", x1=LEFT, x2=WIDTH - RIGHT, y1=y, y2=y, class_="grid"))
        parts.append(tag("text", f"{value:g} {unit}", x=LEFT - 8, y=y + 4, text_anchor="end"))
    colours = {name: COLOURS[i % len(COLOURS)] for i, name in enumerate(named)}
    for name, series in named.items():
        xs, ys = _x(series.times, end), height(series.values)
        steps = "".join(f"H{x:.0f}V{y:.0f}" for x, y in zip(xs, ys, strict=True))
        path = f"M{xs[0]:.0f} {ys[0]:.0f}{steps}H{WIDTH - RIGHT}"
        parts.append(tag("path", tag("title", name), d=path, stroke=colours[name], class_="line"))
    return Markup(legend(colours.items()) + _chart(end, HEIGHT, parts))


def bars(end: float, rows: Sequence[tuple[str, Sequence[Bars]]]) -> Markup:
    parts = []
    for i, (label, layers) in enumerate(rows):
        short = label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
        parts.append(tag("text", short, x=LEFT - 8, y=i * ROW + 14, text_anchor="end"))
        for spans, colour in layers:
            for start, stop in spans:
                left, right = _x(np.array([start, stop]), end).tolist()
                hint = tag("title", f"{label}: {max(start, 0):.1f} to {stop:.1f} s")
                size = {"width": max(right - left, 1.5), "height": ROW - 6}
                parts.append(tag("rect", hint, x=left, y=i * ROW + 3, fill=colour, **size))
    return _chart(end, len(rows) * ROW, parts)


def _x(times: np.ndarray, end: float) -> np.ndarray:
    return LEFT + np.clip(times / end, 0, 1) * (WIDTH - LEFT - RIGHT)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 2.5, 5, 10) if power * each >= least)


def _chart(end: float, height: int, parts: list[Markup]) -> Markup:
    axis, ticks = [], np.arange(0, end + 1e-6, _round_step(end / 10))
    for time, x in zip(ticks, _x(ticks, end).tolist(), strict=True):
        axis.append(tag("line", x1=x, x2=x, y1=0, y2=height + 3, class_="grid"))
        axis.append(tag("text", f"{time:g} s", x=x, y=height + 16, text_anchor="middle"))
    return tag("svg", *axis, *parts, viewBox=f"0 0 {WIDTH} {height + AXIS}", role="img")
