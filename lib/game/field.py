"""The REBUILT field, derived from its tags. Metres, with the origin at the blue wall's right."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from ..layout import Layout

HUB_SIDE = 1.194
HUB_RIM_HEIGHT = 1.829
HUB_OPENING_RADIUS = 0.455  # how far from the centre a falling ball's centre may be
NET_OFFSET, NET_WIDTH, NET_TOP = 0.858, 1.484, 3.057  # behind the hub, on its neutral side
ZONE_DEPTH = 4.028
TOWER_DEPTH, TOWER_WIDTH = 1.143, 1.251
BUMP_DEPTH, BUMP_WIDTH, BUMP_HEIGHT = 1.128, 1.854, 0.165
TRENCH_OPENING, TRENCH_HEIGHT = 1.279, 0.565


class Alliance(Enum):
    BLUE = "blue"
    RED = "red"


class Box(NamedTuple):
    """A rectangle on the floor, square to the field."""

    name: str
    x: float
    y: float
    half_x: float
    half_y: float

    def contains(self, x: float, y: float, margin: float = 0.0) -> bool:
        return abs(x - self.x) <= self.half_x + margin and abs(y - self.y) <= self.half_y + margin


@dataclass(frozen=True)
class Side:
    """One alliance's half. Tags 1-16 are red's and 17-32 are blue's."""

    alliance: Alliance
    forward: float  # the heading that points away from this alliance's drivers
    wall_x: float
    hub_tags: tuple[int, ...]
    tower_tags: tuple[int, ...]
    outpost_tags: tuple[int, ...]
    trench_tags: tuple[int, ...]
    hub: Box
    tower: Box
    bumps: tuple[Box, ...]
    trenches: tuple[Box, ...]  # the openings
    trench_posts: tuple[Box, ...]  # the solid part between each opening and its bump

    def depth(self, x: float) -> float:
        """Distance from this alliance's wall."""
        return abs(x - self.wall_x)


class Field:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.length, self.width = layout.length, layout.width
        self.blue, self.red = self._side(Alliance.BLUE), self._side(Alliance.RED)
        self.obstacles = tuple(
            box
            for side in (self.blue, self.red)
            for box in (side.hub, side.tower, *side.trench_posts)
        )
        self.bumps = self.blue.bumps + self.red.bumps
        self.trenches = self.blue.trenches + self.red.trenches

    def side(self, alliance: Alliance) -> Side:
        return self.red if alliance is Alliance.RED else self.blue

    def from_blue(self, alliance: Alliance, x: float, y: float) -> tuple[float, float]:
        """A blue point's twin for `alliance`. Red is blue turned half a turn, not mirrored."""
        return (self.length - x, self.width - y) if alliance is Alliance.RED else (x, y)

    def _side(self, alliance: Alliance) -> Side:
        red = alliance is Alliance.RED
        first = 0 if red else 16
        tags = self.layout.tags
        left, right = tags[first + 2], tags[first + 5]  # centred on opposite faces of the hub
        x, y = (left.x + right.x) / 2, (left.y + right.y) / 2
        half = HUB_SIDE / 2
        tower_x = self.length - TOWER_DEPTH / 2 if red else TOWER_DEPTH / 2
        post_half = (self.width / 2 - half - BUMP_WIDTH - TRENCH_OPENING) / 2

        def pair(name: str, offset: float, half_x: float, half_y: float) -> tuple[Box, ...]:
            name = f"{alliance.value} {name}"
            return tuple(Box(name, x, y + sign * offset, half_x, half_y) for sign in (-1, 1))

        return Side(
            alliance=alliance,
            forward=math.pi if red else 0.0,
            wall_x=self.length if red else 0.0,
            hub_tags=tuple(first + i for i in (2, 3, 4, 5, 8, 9, 10, 11)),
            tower_tags=(first + 15, first + 16),
            outpost_tags=(first + 13, first + 14),
            trench_tags=tuple(first + i for i in (1, 6, 7, 12)),
            hub=Box(f"{alliance.value} hub", x, y, half, half),
            tower=Box(
                f"{alliance.value} tower",
                tower_x,
                tags[first + 15].y,
                TOWER_DEPTH / 2,
                TOWER_WIDTH / 2,
            ),
            bumps=pair("bump", half + BUMP_WIDTH / 2, BUMP_DEPTH / 2, BUMP_WIDTH / 2),
            trenches=pair("trench", (self.width - TRENCH_OPENING) / 2, half, TRENCH_OPENING / 2),
            trench_posts=pair("trench post", half + BUMP_WIDTH + post_half, half, post_half),
        )


def structure_names(layout: Layout) -> dict[int, str]:
    """What each tag is mounted on, such as "blue hub". Each trench is a structure of its own."""
    if not layout.tags.keys() >= set(range(1, 33)):  # not this year's field
        return {tag: f"tag {tag}" for tag in layout.tags}
    field = Field(layout)
    names: dict[int, str] = {}
    for side in (field.blue, field.red):
        ours = side.alliance.value
        names |= dict.fromkeys(side.hub_tags, f"{ours} hub")
        names |= dict.fromkeys(side.tower_tags, f"{ours} tower")
        names |= dict.fromkeys(side.outpost_tags, f"{ours} outpost")
        for tag in side.trench_tags:
            names[tag] = f"{ours} trench {1 + (layout.tags[tag].y > field.width / 2)}"
    return names


def bumps_on(layout: Layout) -> tuple[Box, ...]:
    """None on another year's field, as in an old log. Only this year's has tags 1 to 32."""
    return Field(layout).bumps if set(layout.tags) == set(range(1, 33)) else ()
