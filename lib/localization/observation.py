"""How one measurement compares with the estimate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..maths import rotate
from .measurement import Measurement
from .motion import LATENCY
from .sight import Sight, sight
from .states import StateMap

LEAP = 100.0  # the squared Mahalanobis distance of a picture that is far from the pose
LEAST_VARIANCE = 1e-6
IGNORED = 1e12  # a variance that leaves a row with no effect
LEAST_SCALE, MOST_SCALE = 0.5, 25.0  # of a camera's learned variance, over the modelled


class Residual(NamedTuple):
    """How a measurement compared with the pose at its capture time."""

    measurement: Measurement
    accepted: bool
    mahalanobis: float  # squared
    dx: float  # the measured position less the estimated one
    dy: float
    heading_error: float | None
    distance_weight: float
    # How far left the camera would have to have turned on its mount to explain `dx` and `dy`.
    # None if no turn could, because the range is wrong too.
    turn: float | None = None
    # How far down it would have to have tilted to explain the tags' height: 0 if that is as
    # expected, and None if it was not checked.
    tilt: float | None = None


class Moment(NamedTuple):
    """The estimate at the time of one picture, in the field frame."""

    x: float
    y: float
    heading: float
    vx: float
    vy: float
    omega: float
    age: float  # seconds before the filter's state
    gained_x: float = 0.0  # the velocity that the wheels have gained since
    gained_y: float = 0.0


# The cosine and sine of a measurement's line of sight; its variances along and across that line;
# and the part of each variance that the next picture of the same tags will share.
Noise = tuple[float, float, float, float, float, float]


def compare(
    m: Measurement, pose: Sequence[float], state: Sequence[float], states: StateMap
) -> tuple[float, float, Sight]:
    """The position that a picture shows minus `pose`'s, and the line of sight behind that."""
    x, y, base = pose[:3]
    at = states.cameras[m.camera]
    if m.turret:
        dx, dy = rotate(m.turret.x, m.turret.y, base)
        late = state[LATENCY] + state[at.latency]
        x, y = x + dx, y + dy
        base += m.turret.angle + state[states.turret] + state[states.play] - m.turret_rate * late
    line = sight(m, base, state, at)
    target = m.ray or m
    structure, face = states.of_tag(target.tag)
    x += line.arm_x + line.reach * math.cos(line.direction) - state[structure] - state[face]
    y += line.arm_y + line.reach * math.sin(line.direction) - state[structure + 1] - state[face + 1]
    return target.tags_x - x, target.tags_y - y, line
