"""The robot's bumpers against the field's walls and structures."""

import math
from collections.abc import Iterator

from lib.field import Field


def overlaps(
    field: Field, x: float, y: float, heading: float, half_length: float, half_width: float
) -> Iterator[tuple[str, float, float, float]]:
    """For each thing overlapped: its name, the unit vector out of it, and how deep."""
    cos, sin = math.cos(heading), math.sin(heading)
    reach_x = half_length * abs(cos) + half_width * abs(sin)
    reach_y = half_length * abs(sin) + half_width * abs(cos)
    if x < reach_x:
        yield "wall", 1.0, 0.0, reach_x - x
    elif x > field.length - reach_x:
        yield "wall", -1.0, 0.0, x + reach_x - field.length
    if y < reach_y:
        yield "wall", 0.0, 1.0, reach_y - y
    elif y > field.width - reach_y:
        yield "wall", 0.0, -1.0, y + reach_y - field.width
    for name, box_x, box_y, half_x, half_y in field.obstacles:
        dx, dy = x - box_x, y - box_y
        if abs(dx) >= half_x + reach_x or abs(dy) >= half_y + reach_y:
            continue
        # Two rectangles overlap only if they do along all four of their edges' directions.
        ways_out = []
        for ax, ay, reach in (
            (1.0, 0.0, reach_x),
            (0.0, 1.0, reach_y),
            (cos, sin, half_length),
            (-sin, cos, half_width),
        ):
            apart = dx * ax + dy * ay
            depth = reach + half_x * abs(ax) + half_y * abs(ay) - abs(apart)
            ways_out.append((depth, ax, ay) if apart > 0 else (depth, -ax, -ay))
        depth, out_x, out_y = min(ways_out)
        if depth > 0:
            yield name, out_x, out_y, depth
