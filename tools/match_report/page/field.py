"""The field from above, with the path by the robot's own pose, each shot and each finding."""

import numpy as np

from lib.game import HUB_OPENING_RADIUS, ZONE_DEPTH, Box
from tools.match_report.finding import Finding
from tools.match_report.page.charts import BLUE, BY_SEVERITY, GREEN, GREY, ORANGE, PURPLE, RED
from tools.match_report.page.markup import Markup, legend, tag
from tools.match_report.played import Played
from tools.match_report.topics import AUTONOMOUS

SCALE, PIN = 50, 10  # pixels for each metre, and of the radius of a finding's mark
EVERY = 0.1  # seconds between the path's points


def draw(played: Played, findings: list[Finding]) -> list[Markup]:
    field, auto = played.field, played.control & AUTONOMOUS > 0

    def place(times: np.ndarray) -> list[list[float]]:
        x, y, _ = played.pose.between(times).T
        return (np.array([x, field.width - y]).T * SCALE).round(1).tolist()

    def path(true: np.ndarray, colour: str, width: float) -> Markup:
        moves = []
        for start, end in played.spans(true):
            points = place(np.append(np.arange(start, end, EVERY), end))
            moves.append("M" + "L".join(f"{x:g} {y:g}" for x, y in points))
        return tag("path", d="".join(moves), stroke=colour, stroke_width=width, fill="none")

    parts = [*_field(played), path(~auto, GREY, 1.2), path(auto, ORANGE, 2.5)]
    keys = [("Auto", ORANGE), ("Teleop", GREY)]
    if played.shots is None or not len(played.shots):
        parts.append(path(played.firing & (played.blocked_by == ""), GREEN, 4))
        keys.append(("Gate open", GREEN))
    else:
        shots = played.shots
        is_pass = played.topics.texts("/Shooter/Target").over(shots - 0.1, "hub") == "pass"
        for label, colour, times in (
            ("Hub shot", GREEN, shots[~is_pass]),
            ("Pass", PURPLE, shots[is_pass]),
        ):
            keys.append((f"{label} ({len(times)})", colour))
            for time, (x, y) in zip(times, place(times), strict=True):
                hint = tag("title", f"{label} at {time:.1f} s")
                parts.append(tag("circle", hint, cx=x, cy=y, r=3, fill=colour, class_="shot"))
    # What happened again and again has no one place.
    timed = [(n, each) for n, each in enumerate(findings, 1) if each.t > 0 and not each.spells[1:]]
    pins: list[np.ndarray] = []
    for number, finding in timed:
        ((x, y),) = place(np.array([finding.t]))
        pins.append(_free_place(np.array([x, y]), pins, (field.length, field.width)))
        pin_x, pin_y = pins[-1].tolist()
        colour = BY_SEVERITY[finding.severity]
        line = tag("line", x1=x, y1=y, x2=pin_x, y2=pin_y, stroke=colour)
        ring = tag("circle", tag("title", finding.title), cx=pin_x, cy=pin_y, r=PIN, fill=colour)
        label = tag("text", number, x=pin_x, y=pin_y + 4, class_="pin")
        parts.append(tag("a", line, ring, label, href=f"#finding-{number}"))
    box = f"0 0 {field.length * SCALE:.0f} {field.width * SCALE:.0f}"
    return [legend(keys), tag("svg", *parts, viewBox=box, role="img", class_="field")]


def _free_place(at: np.ndarray, taken: list[np.ndarray], size: tuple[float, float]) -> np.ndarray:
    """Beside the place, so that a pin hides neither the shots there nor another pin."""
    for turn in range(12):
        offset = (3 + turn // 6 * 2) * PIN * np.array([np.cos(turn - 0.6), np.sin(turn - 0.6)])
        pin = np.clip(at + offset, PIN, np.array(size) * SCALE - PIN)
        if all(np.linalg.norm(pin - other) > 2 * PIN for other in taken):
            break
    return pin


def _field(played: Played) -> list[Markup]:
    field, parts = played.field, []

    def rectangle(box: Box, colour: str, opacity: float) -> Markup:
        return tag(
            "rect",
            tag("title", box.name),
            x=(box.x - box.half_x) * SCALE,
            y=(field.width - box.y - box.half_y) * SCALE,
            width=2 * box.half_x * SCALE,
            height=2 * box.half_y * SCALE,
            fill=colour,
            opacity=opacity,
        )

    for side, colour in ((field.blue, BLUE), (field.red, RED)):
        parts += [
            rectangle(box, colour, 0.55) for box in (side.hub, side.tower, *side.trench_posts)
        ]
        parts += [rectangle(box, colour, 0.18) for box in side.bumps]
        parts += [rectangle(box, colour, 0.07) for box in side.trenches]
        x, y = side.hub.x * SCALE, (field.width - side.hub.y) * SCALE
        parts.append(tag("circle", cx=x, cy=y, r=HUB_OPENING_RADIUS * SCALE, fill="white"))
        line = abs(side.wall_x - ZONE_DEPTH) * SCALE
        parts.append(tag("line", x1=line, x2=line, y1=0, y2=field.width * SCALE, stroke=colour))
    return parts
