"""All that belongs to REBUILT. The rest of the program imports these names, from here alone.

`simulated` has the same for the simulation. docs/new-game.md says what to replace in a new season.
"""

from . import hub_schedule
from .field import (
    BUMP_HEIGHT,
    HUB_OPENING_RADIUS,
    HUB_RIM_HEIGHT,
    HUB_SIDE,
    NET_OFFSET,
    NET_TOP,
    NET_WIDTH,
    TOWER_DEPTH,
    TRENCH_HEIGHT,
    TRENCH_OPENING,
    ZONE_DEPTH,
    Alliance,
    Box,
    Field,
    Side,
    bumps_on,
    structure_names,
)
from .fuel import FUEL_DRAG, FUEL_MASS, FUEL_RADIUS
from .passing import clears_hubs, pass_spot
from .structures import Structure, Target, targets

__all__ = [
    "BUMP_HEIGHT",
    "FUEL_DRAG",
    "FUEL_MASS",
    "FUEL_RADIUS",
    "HUB_OPENING_RADIUS",
    "HUB_RIM_HEIGHT",
    "HUB_SIDE",
    "NET_OFFSET",
    "NET_TOP",
    "NET_WIDTH",
    "TOWER_DEPTH",
    "TRENCH_HEIGHT",
    "TRENCH_OPENING",
    "ZONE_DEPTH",
    "Alliance",
    "Box",
    "Field",
    "Side",
    "Structure",
    "Target",
    "bumps_on",
    "clears_hubs",
    "hub_schedule",
    "pass_spot",
    "structure_names",
    "targets",
]
