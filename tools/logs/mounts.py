"""Works out the mount that a Limelight was given, from the poses that it solved.

Each tag in a MegaTag1 array is known twice: in the camera's frame from its angles and distance,
and in the robot's frame from the pose. The mount is the one rigid motion that joins the two.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, TAG_COUNT, defect
from lib.localization.rays import MAX_ANGLE, to_camera_frame
from tools.logs.series import Thinned

LEAST_TAGS, MOST_TAGS = 30, 3000
LEAST_SPREAD = 0.1  # metres, across the direction in which the tags are most spread out
MAX_MISFIT = 0.08  # metres, for the median tag


def stated_mount(
    name: str, arrays: Iterable[Sequence[float]], layout: Layout, on_turret: bool
) -> Camera | None:
    """None if the log cannot tell: too few tags, all in a line, or a mount that moved."""
    kept = Thinned(14, MOST_TAGS)
    for values in arrays:
        for row in _tags(values, layout):
            kept.add(*row)
    if kept.count < LEAST_TAGS:
        return None
    rows = np.array(kept.values).reshape(-1, 14)
    seen, places, poses, to_robot, counts = np.split(rows, (3, 6, 12, 13), axis=1)
    on_robot = np.einsum("nij,ni->nj", _rotations(np.radians(poses[:, 3:])), places - poses[:, :3])
    if np.linalg.svd(seen - seen.mean(0), compute_uv=False)[1] < LEAST_SPREAD * len(seen) ** 0.5:
        return None
    # The pose gives each tag's direction well, and the array gives its distance exactly.
    on_robot *= to_robot / (np.linalg.norm(on_robot, axis=1, keepdims=True) + 1e-9)
    weights = np.where(counts[:, 0] == 1, 1.0, 0.1)
    for _ in range(12):
        from_, to = (np.average(points, 0, weights) for points in (seen, on_robot))
        u, _, v = np.linalg.svd(((on_robot - to).T * weights).dot(seen - from_))
        rotation = (u * (1, 1, np.linalg.det(u.dot(v)))).dot(v)
        place = to - rotation.dot(from_)
        misfits = np.linalg.norm(seen.dot(rotation.T) + place - on_robot, axis=1)
        weights = 1 / (misfits**2 + 0.002**2)
    if not np.median(misfits) < MAX_MISFIT:
        return None
    x, y, z = place.tolist()
    pitch = math.atan2(-rotation[2, 0], math.hypot(rotation[0, 0], rotation[1, 0]))
    yaw, roll = math.atan2(*rotation[1::-1, 0]), math.atan2(*rotation[2, 1:])
    return Camera(name, x, y, z, pitch, yaw, roll, on_turret)


def _tags(values: Sequence[float], layout: Layout) -> Iterable[tuple[float, ...]]:
    for i in () if defect(values) else range(HEAD, len(values), PER_TAG):
        number, tx, ty, _, distance, to_robot, _ = values[i : i + PER_TAG]
        tag = layout.tags.get(int(number))
        if tag and abs(tx) + abs(ty) > 0 and abs(tx) < MAX_ANGLE > abs(ty) and to_robot > 0.1:
            seen = to_camera_frame(tx, ty, distance)
            yield *seen, *tag[:3], *values[:6], to_robot, values[TAG_COUNT]


def _rotations(angles: np.ndarray) -> np.ndarray:
    """One matrix for each row of roll, pitch and yaw."""
    (cr, cp, cy), (sr, sp, sy) = np.cos(angles.T), np.sin(angles.T)
    matrix = (
        (cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr),
        (sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr),
        (-sp, cp * sr, cp * cr),
    )
    return np.array(matrix).transpose(2, 0, 1)
