"""Motion profiles, worked out afresh each loop from the distance that is left."""

import math
from typing import NamedTuple

from ..maths import clamp

# Seconds allowed for the drivetrain to obey. It also makes the last few centimetres gentle.
REACTION = 0.1


class Speeds(NamedTuple):
    """In the field's frame."""

    vx: float
    vy: float
    omega: float


def stopping_speed(distance: float, braking: float, reaction: float = REACTION) -> float:
    """The fastest that still stops within `distance`, with the sign of that distance."""
    lag = braking * reaction
    return math.copysign(math.sqrt(lag * lag + 2 * braking * abs(distance)) - lag, distance)


def ramped(
    last: tuple[float, float, float], wanted: Speeds, step: float, turn_step: float
) -> Speeds:
    """From the last request toward the one that is wanted, by at most these steps."""
    vx, vy, omega = last
    share = step / max(math.hypot(wanted.vx - vx, wanted.vy - vy), step, 1e-9)
    return Speeds(
        vx + (wanted.vx - vx) * share,
        vy + (wanted.vy - vy) * share,
        clamp(wanted.omega, omega - turn_step, omega + turn_step),
    )


def bearing(dx: float, dy: float, vx: float, vy: float) -> tuple[float, float]:
    """The direction to a point (dx, dy) away, and how fast it turns for a robot at (vx, vy)."""
    return math.atan2(dy, dx), (dy * vx - dx * vy) / max(dx * dx + dy * dy, 0.01)
