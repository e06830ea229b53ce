"""The direction and distance from a lens to its tags, read from the end of a botpose array.

A solved pose spreads a misplaced tag's error over everything: two tags side by side that are 1 cm
too far apart put the robot 8 cm too close from 3 m. Each tag's own angles and distance do not.
"""

import math
from collections.abc import Sequence
from statistics import fmean

from ..camera import Camera, PhotonCamera
from ..layout import Layout
from ..maths import rotate
from .frames import HEAD, PER_TAG, SPAN
from .measurement import NoiseConfig, Ray
from .states import structures

MAX_ANGLE = 80.0  # degrees from the middle of the picture
# A ray that ends further than this from where the camera's own pose puts it is not used.
AGREE_METRES, AGREE_SHARE = 0.25, 0.06


def to_camera_frame(tx: float, ty: float, distance: float) -> tuple[float, float, float]:
    """A tag's angles in degrees and its distance, as metres forward, left and up from the lens."""
    left, up = -math.tan(math.radians(tx)), math.tan(math.radians(ty))
    forward = distance / math.hypot(1, left, up)
    return forward, forward * left, forward * up


def to_level(roll: float, pitch: float, vector: Sequence[float]) -> tuple[float, float, float]:
    """A vector in a camera's frame, as a level camera with the same yaw would see it."""
    left, up = rotate(vector[1], vector[2], roll)
    up, forward = rotate(up, vector[0], pitch)
    return forward, left, up


class RayReader:
    """For one camera. Each ray is to one face of a structure, and those in view take turns."""

    def __init__(self, layout: Layout, mount: Camera) -> None:
        self._tags, self._mount = layout.tags, mount
        faces = [face for structure in structures(layout) for face in structure]
        self._faces: dict[int, tuple[float, float]] = {}  # the middle of each tag's face
        for face in faces:
            xs, ys = zip(*(layout.tags[tag][:2] for tag in face), strict=True)
            self._faces |= dict.fromkeys(face, (fmean(xs), fmean(ys)))
        self._turn = 0

    def read(self, values: Sequence[float], megatag: int, noise: NoiseConfig) -> Ray | None:
        """`values` has passed the gates. None if its per-tag values are missing or senseless."""
        of = [self._faces[int(tag)] for tag in values[HEAD::PER_TAG]]
        in_view = sorted(set(of))
        self._turn += 1
        chosen = in_view[self._turn % len(in_view)]
        total = harmonic = forward = left = up = x = y = z = 0.0
        for i, face in enumerate(of):
            if face != chosen:
                continue
            tag, tx, ty, _, distance = values[HEAD + PER_TAG * i : HEAD + PER_TAG * i + 5]
            if not (abs(tx) + abs(ty) > 0 and abs(tx) < MAX_ANGLE > abs(ty) and distance > 0.1):
                return None
            weight = 1 / (distance * distance)
            f, l, u = to_camera_frame(tx, ty, distance)  # noqa: E741
            forward, left, up = forward + weight * f, left + weight * l, up + weight * u
            place = self._tags[int(tag)]
            x, y, z = x + weight * place[0], y + weight * place[1], z + weight * place[2]
            harmonic += weight
            total += weight * distance
        vector = forward / harmonic, left / harmonic, up / harmonic
        x, y, z, distance = x / harmonic, y / harmonic, z / harmonic, total / harmonic

        mount = self._mount
        ahead, aside, _ = to_level(mount.roll, mount.pitch, vector)
        ahead, aside = rotate(ahead, aside, mount.yaw)
        by_pose = rotate(x - values[0], y - values[1], -math.radians(values[5]))
        gap = math.hypot(mount.x + ahead - by_pose[0], mount.y + aside - by_pose[1])
        if gap > AGREE_METRES + AGREE_SHARE * distance:
            return None
        sigma = noise.xy_sigma(megatag, distance, harmonic, 0.0)
        along = math.hypot(sigma, noise.ray_floor)
        # In PhotonVision's multi-tag pictures, which have no ambiguity, only the angles are the
        # tags' own. The distances are worked back from the pose.
        by_map = isinstance(mount, PhotonCamera) and len(of) > 1 and not values[-1]
        misplaced = noise.field_error * min(distance / max(values[SPAN], 0.1), 10) * by_map
        across = math.hypot(sigma * noise.across_share, noise.ray_floor)
        return Ray(vector, x, y, z, int(tag), chosen, along, across, noise.ray_floor, misplaced)
