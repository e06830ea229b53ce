"""What the robot can align to."""

from enum import Enum
from typing import NamedTuple

from .field import Field, Side


class Structure(Enum):
    HUB = "hub"
    TOWER = "tower"
    OUTPOST = "outpost"
    TRENCH = "trench"


class Target(NamedTuple):
    tags: tuple[int, ...]
    x: float  # the point to face
    y: float
    normal: float | None  # the way its face points; the hub may be met from any side
    zone: Side | None = None  # the robot must end in this alliance's zone


def targets(field: Field, side: Side, structure: Structure) -> list[Target]:
    if structure is Structure.HUB:
        return [Target(side.hub_tags, side.hub.x, side.hub.y, None, side)]
    # The first tag of a tower's or an outpost's pair is on its centre line.
    groups = [side.tower_tags if structure is Structure.TOWER else side.outpost_tags]
    if structure is Structure.TRENCH:
        groups = [(tag,) for tag in side.trench_tags]
    centres = (field.layout.tags[group[0]] for group in groups)
    return [Target(g, tag.x, tag.y, tag.yaw) for g, tag in zip(groups, centres, strict=True)]
