"""Where the calibration routine drives and shoots.

A spot is metres from the hub's centre: back toward our drivers, then to their left.
"""

import math
from itertools import cycle, islice
from typing import NamedTuple

Spot = tuple[float, float]

# The robot's centre stays in this rectangle, which on a field clears the hub, tower and wall.
NEAR, FAR, RIGHT, LEFT = 1.55, 2.65, -1.5, 3.1
MIDDLE = (NEAR + FAR) / 2
SPEED, TURN_RATE = 1.5, 2.0  # the most, in m/s and rad/s
MOST_BALLS = 120
VOLLEYS = 44


class Drive(NamedTuple):
    """Goes to a spot while it turns and sweeps the turret, for at least this long."""

    to: Spot
    turn_rate: float
    seconds: float = 0.0


class Volley(NamedTuple):
    """Shoots standing at `start`, or on the way from there to `end`."""

    start: Spot
    end: Spot | None = None
    speed: float = SPEED


# Turning both ways tells the gyro's scale from its drift, and shows each camera's latency and
# place. Driving straight shows the wheels' radius, and which way the cameras face.
DRIVES = (
    Drive((MIDDLE, 1.0), 0.0),
    Drive((MIDDLE, 0.0), 1.0, 8.0),
    Drive((NEAR, 0.0), -TURN_RATE, 7.0),
    Drive((FAR, RIGHT), 0.6),
    Drive((FAR, LEFT), 0.0),
    Drive((FAR, LEFT), TURN_RATE, 7.0),
    Drive((NEAR, RIGHT), 0.0),
    Drive((NEAR, RIGHT), -1.0, 8.0),
    Drive((NEAR, LEFT), 0.4),
    Drive((FAR, RIGHT), 0.0),
    Drive((FAR, 0.0), TURN_RATE, 7.0),
    Drive((NEAR, 1.8), -1.2, 7.0),
    Drive((MIDDLE, RIGHT), 0.0),
    Drive((MIDDLE, LEFT), -0.4),
    Drive((MIDDLE, 0.0), 0.0),
)


def plan(nearest: float) -> list[Drive | Volley]:
    """`nearest` is the least distance from the hub at which this robot can score.

    Range tells the exit speed from the exit angle. So does moving, which changes the time aloft.
    """
    close = max(NEAR, nearest + 0.35)
    back = min(close, FAR)
    near = back, min(math.sqrt(close**2 - back**2), LEFT)
    one_round = (
        Volley(near),
        Volley((FAR, RIGHT), (FAR, 1.8)),
        Volley((FAR, LEFT)),
        Volley((FAR, LEFT), (NEAR, 0.6)),
        Volley((NEAR, 2.0)),
        Volley((NEAR, 1.2), (FAR, LEFT)),
        Volley((FAR, LEFT)),
        Volley((NEAR, LEFT)),
        Volley((FAR, 1.8), (FAR, RIGHT)),
        Volley((FAR, -0.5)),
    )
    return [*DRIVES, *islice(cycle(one_round), VOLLEYS)]
