"""Tags relative to the robot, from one camera's raw angles and its mount alone."""

import math
from collections.abc import Sequence

from ..camera import Camera, Sighting
from ..maths import rotate, wrap
from .frames import PER_TAG


def sightings(
    camera: Camera,
    time: float,
    fiducials: Sequence[float],
    target: Sequence[float],
    pivot: tuple[float, float] = (0.0, 0.0),
    turret_angle: float = 0.0,
) -> list[Sighting]:
    """`fiducials` is rawfiducials, and `target` the same frame's targetpose_cameraspace or []."""
    if len(fiducials) % PER_TAG or not math.hypot(*fiducials) < 1e6:
        return []
    has_target = len(target) == 6 and math.hypot(*target) < 1e6 and target[2] > 0
    found: list[Sighting] = []
    closest, primary = 0.02, None  # the primary tag is the one that lies where `target` does
    for i in range(0, len(fiducials), PER_TAG):
        tag, tx, ty, _, distance = fiducials[i : i + 5]
        if tag % 1 or tag < 0 or not (abs(tx) < 80 and abs(ty) < 80 and 0 < distance < 30):
            return []
        left, up = -math.tan(math.radians(tx)), math.tan(math.radians(ty))
        if has_target:
            gap = math.hypot(left + target[0] / target[2], up + target[1] / target[2])
            if gap < closest:
                closest, primary = gap, len(found)
        forward = distance / math.hypot(1, left, up)
        x, y = _level(camera, forward, forward * left, forward * up)
        x, y = rotate(camera.x + x, camera.y + y, turret_angle)
        found.append(Sighting(time, int(tag), pivot[0] + x, pivot[1] + y, None))
    if primary is not None:
        x, y = _level(camera, *_tag_normal(target))
        found[primary] = found[primary]._replace(facing=wrap(math.atan2(y, x) + turret_angle))
    return found


def _level(camera: Camera, forward: float, left: float, up: float) -> tuple[float, float]:
    """A vector in the camera's frame, as forward and left on the floor."""
    left, up = rotate(left, up, camera.roll)
    up, forward = rotate(up, forward, camera.pitch)
    return rotate(forward, left, camera.yaw)


def _tag_normal(target: Sequence[float]) -> tuple[float, float, float]:
    """Out of the tag's face, as the camera's forward, left and up."""
    about_x, about_y, about_z = map(math.radians, target[3:])
    # Limelight's axes are right, down and forward. A square-on tag faces straight back.
    down, ahead = rotate(0.0, -1.0, about_x)
    ahead, right = rotate(ahead, 0.0, about_y)
    right, down = rotate(right, down, about_z)
    return ahead, -right, -down
