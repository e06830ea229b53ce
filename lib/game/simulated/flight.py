"""Where a launched ball goes. It shares no maths with the robot's own aiming."""

import math
from typing import NamedTuple

from lib.game import (
    FUEL_RADIUS,
    HUB_OPENING_RADIUS,
    HUB_RIM_HEIGHT,
    NET_OFFSET,
    NET_TOP,
    NET_WIDTH,
    Field,
    Side,
)

Vector = tuple[float, float, float]
GRAVITY, DRAG = 9.81, 0.0237
STEP = 0.005
NET_BOTTOM = 1.26


class Flight(NamedTuple):
    path: list[Vector]  # one point per STEP
    ending: str  # "in hub", "hub", "net", "floor" or "off field"
    hub: Side | None = None  # whose hub or net it met

    @property
    def duration(self) -> float:
        return (len(self.path) - 1) * STEP


def fly(
    field: Field, position: Vector, velocity: Vector, drag: float = DRAG, lift: float = 0.0
) -> Flight:
    """`drag` and `lift` are accelerations over the speed squared."""
    (x, y, z), (vx, vy, vz) = position, velocity
    path = [position]
    bearing = math.atan2(vy, vx)  # backspin's axis is level, and square to this
    cos, sin = math.cos(bearing), math.sin(bearing)
    while True:
        speed = math.sqrt(vx * vx + vy * vy + vz * vz)
        slowing, turning = drag * speed, lift * speed
        ax = (-slowing * vx - turning * vz * cos) * STEP
        ay = (-slowing * vy - turning * vz * sin) * STEP
        az = (-slowing * vz + turning * (vx * cos + vy * sin) - GRAVITY) * STEP
        x, y, z = x + (vx + ax / 2) * STEP, y + (vy + ay / 2) * STEP, z + (vz + az / 2) * STEP
        vx, vy, vz = vx + ax, vy + ay, vz + az
        path.append((x, y, z))
        if not (0 <= x <= field.length and 0 <= y <= field.width):
            # The guardrail and the drivers' glass turn back a low ball.
            wall = 2.0 if 0 <= y <= field.width else 0.5
            return Flight(path[:-1], "floor") if z < wall else Flight(path, "off field")
        if z <= FUEL_RADIUS:
            return Flight(path, "floor")
        side = field.blue if x < field.length / 2 else field.red
        if abs(x - side.hub.x) < 1.0 and (ending := _meets_hub(side, path[-2], path[-1])):
            return Flight(path, ending, side)


def _meets_hub(side: Side, before: Vector, after: Vector) -> str:
    hub, (x, y, z) = side.hub, after
    if hub.contains(x, y):
        if before[2] > HUB_RIM_HEIGHT >= z:
            back = (HUB_RIM_HEIGHT - z) / (before[2] - z)
            x, y = x + (before[0] - x) * back, y + (before[1] - y) * back
            return "in hub" if math.hypot(x - hub.x, y - hub.y) <= HUB_OPENING_RADIUS else "hub"
        return "hub" if z < HUB_RIM_HEIGHT else ""
    gap = math.hypot(
        max(abs(x - hub.x) - hub.half_x, 0.0),
        max(abs(y - hub.y) - hub.half_y, 0.0),
        max(z - HUB_RIM_HEIGHT, 0.0),
    )
    if gap < FUEL_RADIUS:
        return "hub"
    net_x = hub.x + NET_OFFSET * math.cos(side.forward)
    crossed = (before[0] - net_x) * (x - net_x) <= 0
    return "net" if crossed and abs(y - hub.y) < NET_WIDTH / 2 and NET_BOTTOM < z < NET_TOP else ""
