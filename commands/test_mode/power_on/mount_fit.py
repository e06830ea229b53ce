"""Where a camera is on the robot, from how tags move in its pictures while the robot moves.

It needs neither the typed mount nor a map, so one tag on a workshop's wall is enough. On a level
floor a tag keeps its height, so the plane in which it seems to move gives pitch and roll. A turn
swings it round the robot's centre, which gives x and y. A straight move gives yaw.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

LEAST_VIEWS = 15  # of one tag
MOST_SCATTER = 0.04  # of a tag's range
MOST_ANGLE_DOUBT, MOST_PLACE_DOUBT = math.radians(0.7), 0.015
OUTLIER = 4.0  # times the median miss


class View(NamedTuple):
    """One tag in one picture: where it is from the lens, and the robot's odometry then."""

    tag: int
    forward: float
    left: float
    up: float
    x: float
    y: float
    heading: float


class Mount(NamedTuple):
    x: float
    y: float
    roll: float
    pitch: float
    yaw: float
    tags_above: dict[int, float]  # how far each tag's centre is above the lens


def fit_mount(views: Sequence[View]) -> Mount | None:
    """None if the views are too few or too scattered to settle it."""
    rows = np.array(views, float).reshape(-1, len(View._fields))
    best = None
    for _ in range(2):  # the second time without the worst views
        tags, which, counts = np.unique(rows[:, 0], return_inverse=True, return_counts=True)
        rows = rows[counts[which] >= LEAST_VIEWS]
        if not len(rows):
            return None
        tags, which = np.unique(rows[:, 0], return_inverse=True)
        best, misses = _fit(rows, tags, np.eye(len(tags))[which])
        rows = rows[misses <= OUTLIER * np.median(misses)]
    return best


def _fit(rows: np.ndarray, tags: np.ndarray, member: np.ndarray) -> tuple[Mount | None, np.ndarray]:
    """The mount if it is settled, and each view's miss as a share of its range."""
    points, count = rows[:, 1:4], len(rows)
    weight = 1 / np.linalg.norm(points, axis=1)
    shares = member * weight[:, None] ** 2
    shares /= shares.sum(0)

    def about_each_tag(values: np.ndarray) -> np.ndarray:
        """Taking out each tag's mean takes out its unknown place."""
        return (values - member @ (shares.T @ values)) * weight[:, None]

    centred = about_each_tag(points)
    _, spread, axes = np.linalg.svd(centred, full_matrices=False)
    tilt_doubt = spread[2] / (spread[1] + 1e-12) / math.sqrt(count)
    # With floor points as complex numbers, a tag is at odometry + facing * (place + yaw * seen).
    facing = np.exp(1j * rows[:, 6])
    causes = about_each_tag(np.stack([facing, rows[:, 4] + 1j * rows[:, 5]], 1))
    inverse = np.linalg.pinv(causes.conj().T @ causes + 1e-9 * np.eye(2))
    options = []
    for up in (axes[2], -axes[2]):  # the wrong one is a mirror image, which fits no turn
        pitch, roll = -math.asin(max(-1.0, min(up[0], 1.0))), math.atan2(up[1], up[2])
        left = np.array([0.0, math.cos(roll), -math.sin(roll)])
        seen = points @ np.cross(left, up) + 1j * (points @ left)
        effect = -about_each_tag((facing * seen)[:, None])[:, 0]
        factors = inverse @ (causes.conj().T @ effect)
        misses = np.hypot(np.abs(causes @ factors - effect), centred @ up)
        options.append((math.sqrt(np.mean(misses**2)), pitch, roll, up, factors, misses))
    scatter, pitch, roll, up, (place, turn), misses = min(options, key=lambda each: each[0])
    place_doubt, yaw_doubt = scatter * np.sqrt(np.abs(np.diag(inverse)) / 2)
    is_settled = (
        scatter < MOST_SCATTER
        and max(tilt_doubt, yaw_doubt) < MOST_ANGLE_DOUBT
        and place_doubt < MOST_PLACE_DOUBT
        and 0.8 < abs(turn) < 1.25  # the wheels and the camera agree about the metre
    )
    if not is_settled:
        return None, misses
    place *= abs(turn) / turn
    above = dict(zip(map(int, tags), (shares.T @ points @ up).tolist(), strict=True))
    yaw = -math.atan2(turn.imag, turn.real)
    return Mount(float(place.real), float(place.imag), roll, pitch, yaw, above), misses
