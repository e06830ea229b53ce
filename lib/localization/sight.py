"""The line from a camera's lens to its tags, worked out with all that has been learned."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..camera import Camera
from ..maths import rotate
from .measurement import Measurement
from .rays import to_level
from .states import CameraStates

AT_THE_CENTRE = Camera("", 0.0, 0.0, 0.0)  # for a camera whose mount was not given


class Sight(NamedTuple):
    """In the field's axes."""

    arm_x: float  # from the robot's centre, or the turret's pivot, to the lens
    arm_y: float
    reach: float  # from the lens to the tags, along the floor
    direction: float  # of that line
    base: float  # the heading of the robot or turret that carries the camera
    height: float  # of the tags above the floor, as measured
    # How far the line's end moves along the line, across it and up, per unit of each error.
    by_pitch: tuple[float, float, float] = (0.0, 0.0, 0.0)
    by_roll: tuple[float, float, float] = (0.0, 0.0, 0.0)
    by_focal: tuple[float, float, float] = (0.0, 0.0, 0.0)


def sight(m: Measurement, base: float, state: Sequence[float], at: CameraStates) -> Sight:
    """`base` is the heading of what carries the camera, when the picture was taken."""
    mount = m.mount or AT_THE_CENTRE
    arm_x, arm_y = rotate(mount.x + state[at.forward], mount.y + state[at.left], base)
    if m.ray is None:
        # Take the stated mount back out of the solved pose.
        x, y = rotate(m.tags_x - m.x, m.tags_y - m.y, -m.heading)
        if m.turret:
            x, y = rotate(x - m.turret.x, y - m.turret.y, -m.turret.angle)
        x, y = x - mount.x, y - mount.y
        direction = base + state[at.yaw] + math.atan2(y, x)
        return Sight(arm_x, arm_y, math.hypot(x, y) + 1e-9, direction, base, 0.0)

    depth, left, up = m.ray.vector
    pitch = mount.pitch + state[at.pitch]
    vector = depth * (1 - state[at.focal]), left, up
    ahead, left, rise = to_level(mount.roll + state[at.roll], pitch, vector)
    reach = math.hypot(ahead, left) + 1e-9
    cos, sin, level, down = ahead / reach, left / reach, math.cos(pitch), math.sin(pitch)
    return Sight(
        arm_x,
        arm_y,
        reach,
        base + mount.yaw + state[at.yaw] + math.atan2(left, ahead),
        base,
        mount.z + state[at.up] + rise,
        (rise * cos, -rise * sin, -ahead),
        (-level * rise * sin, -down * reach - level * rise * cos, level * left),
        (-depth * level * cos, depth * level * sin, depth * down),
    )
