"""A table of lobs to the floor, for passing."""

import math

from .ballistics import landing, speed_to_pass
from .game import FUEL_RADIUS
from .shot_table import ShotRow, ShotTable

PASS_HOOD = math.radians(40)


def pass_table(
    shots: ShotTable, exit_height: float, max_hood: float, min_hood: float = 0.0
) -> ShotTable:
    """Lobs to the floor, using the launcher's strength as the hub table shows it."""
    far = shots.lookup(shots.farthest)
    rps_per_speed = far.rps / math.hypot(far.level_speed, far.up_speed)
    hood_offset = math.radians(far.hood_deg) - math.atan2(far.level_speed, far.up_speed)
    rise, hood = (
        FUEL_RADIUS - exit_height,
        min(max(PASS_HOOD, min_hood - hood_offset), max_hood - hood_offset),
    )
    rows = [
        ShotRow(
            distance,
            speed * rps_per_speed,
            math.degrees(hood + hood_offset),
            landing(speed, hood, rise).time,
        )
        for distance in (1.5, 3.0, 5.0, 7.0, 10.0, 13.0, 16.0)
        if (speed := speed_to_pass(distance, rise, hood))
    ]
    return ShotTable(rows, rise)
