"""Where to lob fuel back to our alliance zone, and what is in the way."""

import math

from .field import NET_OFFSET, NET_WIDTH, Field, Side

# A pass stays this far to the side of a hub and its net, plus an allowance for scatter.
CLEARANCE, CLEARANCE_PER_METRE = 0.25, 0.07


def pass_spot(
    field: Field, side: Side, blue_spot: tuple[float, float], y: float
) -> tuple[float, float]:
    """The spot on the half of the field that `y` is in."""
    spot_x, spot_y = field.from_blue(side.alliance, *blue_spot)
    same_half = (spot_y < field.width / 2) == (y < field.width / 2)
    return spot_x, spot_y if same_half else field.width - spot_y


def clears_hubs(field: Field, start: tuple[float, float], end: tuple[float, float]) -> bool:
    """Whether the line between two points passes beside both hubs and their nets."""
    (x0, y0), (x1, y1) = start, end
    for side in (field.blue, field.red):
        hub, outward = side.hub, math.cos(side.forward)
        edges = (hub.x - outward * hub.half_x, hub.x + outward * NET_OFFSET)
        low, high = max(min(edges), min(x0, x1)), min(max(edges), max(x0, x1))
        if low >= high:
            continue
        sides = set()
        for x in (low, high):
            y = y0 + (y1 - y0) * (x - x0) / (x1 - x0)
            room = NET_WIDTH / 2 + CLEARANCE + CLEARANCE_PER_METRE * math.hypot(x - x0, y - y0)
            if abs(y - hub.y) < room:
                return False
            sides.add(y > hub.y)
        if len(sides) > 1:
            return False
    return True
