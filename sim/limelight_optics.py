"""What a camera sees of the tags, and what a solver makes of corners that are a little off.

Errors come from the geometry alone. Each corner's ray is disturbed, and least squares finds the
camera pose that explains the disturbed rays: all six unknowns for MegaTag1 (one Gauss-Newton step
from the true pose), and the position alone for MegaTag2, given a rotation that may be wrong.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from wpimath.geometry import Pose3d, Quaternion, Rotation3d, Transform3d

from lib.field import Box, Field
from lib.layout import TAG_SIZE

HALF_WIDTH, HALF_HEIGHT = math.tan(math.radians(82 / 2)), math.tan(math.radians(56.2 / 2))
FOCAL_PIXELS = 640 / HALF_WIDTH
MAX_RANGE = 7.0
MIN_FACING = math.cos(math.radians(72))  # a tag seen more nearly edge-on does not decode
CORNER_NOISE = 0.45 / FOCAL_PIXELS  # radians
TAG_PLACE_ERROR = 0.003  # metres on each axis: a built field is never quite its drawing
# A square seen head-on hides its tilt from a linear solve; in a real one the error levels off.
TILT_WEIGHT = CORNER_NOISE / math.radians(4)
TILT_PRIOR = np.diag([0.0] * 3 + [TILT_WEIGHT**2] * 3 + [0.0])[:6]
UNTURNED = Rotation3d()
IDENTITY, SUM = np.eye(3), np.ones((3, 1))
# ray @ CROSS is the flattened matrix of the cross product with that ray.
CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


class View(NamedTuple):
    """One exposure."""

    lens: tuple[float, float, float]  # where it really was
    rotation: Rotation3d
    axes: list[list[float]]  # its forward, left and up, in the field frame
    believed: Rotation3d  # which way MegaTag2 takes it to point
    tags: list[int]


class Detection(NamedTuple):
    """One tag solved by itself, in the camera's frame."""

    tag: int
    forward: float
    left: float
    up: float
    distance: float
    area: float  # fraction of the image
    ambiguity: float
    error: list[float]  # rotation vector of the solve's error, in the field frame
    flipped: bool  # the mirror-image solution fitted better


class Solution(NamedTuple):
    detections: list[Detection]
    megatag1: Pose3d  # of the camera
    megatag2: Pose3d


class Optics:
    def __init__(self, field: Field, random: np.random.Generator) -> None:
        self._random = random
        self._hubs = (field.blue.hub, field.red.hub)
        self._tags = {
            number: (tag.x, tag.y, tag.z, math.cos(tag.yaw), math.sin(tag.yaw))
            for number, tag in field.layout.tags.items()
        }
        self._corners = np.zeros((max(self._tags) + 1, 4, 3))
        self._misplaced = random.normal(0, TAG_PLACE_ERROR, (len(self._corners), 1, 3))
        for number, (x, y, z, nx, ny) in self._tags.items():
            half = TAG_SIZE / 2
            self._corners[number] = [
                (x - ny * side, y + nx * side, z + up)
                for side in (-half, half)
                for up in (-half, half)
            ]

    def visible(self, lens: tuple[float, float, float], axes: list[list[float]]) -> list[int]:
        """Tags that are in range, face the lens, fit in the picture and are not behind a hub."""
        cx, cy, cz = lens
        (fx, fy, fz), (lx, ly, lz), (ux, uy, uz) = axes
        found = []
        for number, (x, y, z, nx, ny) in self._tags.items():
            dx, dy = x - cx, y - cy
            facing = -(dx * nx + dy * ny)
            if not 0 < facing < MAX_RANGE:
                continue
            dz = z - cz
            ahead = dx * fx + dy * fy + dz * fz
            if (
                abs(dx * lx + dy * ly + dz * lz) + TAG_SIZE / 2 < ahead * HALF_WIDTH
                and abs(dx * ux + dy * uy + dz * uz) + TAG_SIZE / 2 < ahead * HALF_HEIGHT
                and math.hypot(dx, dy, dz) < min(MAX_RANGE, facing / MIN_FACING)
                and not _crosses(self._hubs[0], cx, cy, dx, dy)
                and not _crosses(self._hubs[1], cx, cy, dx, dy)
            ):
                found.append(number)
        return found

    def solve(self, views: list[View]) -> list[Solution]:
        """Every view needs a tag. They are solved together because numpy calls are dear."""
        tags = np.array([tag for view in views for tag in view.tags])
        counts = [len(view.tags) for view in views]
        starts = [0, *accumulate(counts[:-1])]
        lenses = np.array([view.lens for view in views]).repeat(counts, 0)
        offsets = self._corners.take(tags, 0) - lenses[:, None]
        nearness = (offsets * offsets).dot(SUM) ** -0.5
        rays = offsets * nearness
        noise = self._random.normal(0, CORNER_NOISE, (len(tags), 20))
        off = noise[:, :12].reshape(-1, 4, 3) + self._misplaced.take(tags, 0) * nearness
        seen = rays + off

        # MegaTag1: how each ray changes as the camera moves and turns.
        cross = rays.reshape(-1, 3).dot(CROSS).reshape(-1, 4, 3, 3)
        moved = (rays[..., None] * rays[:, :, None] - IDENTITY) * nearness[..., None]
        rows = np.concatenate((moved, cross, off[..., None]), 3).reshape(-1, 12, 7)
        system = rows.transpose(0, 2, 1)[:, :6] @ rows + TILT_PRIOR
        system[:, 3:, 6] += TILT_WEIGHT * noise[:, 12:15]
        system = np.concatenate((system, np.add.reduceat(system, starts)))
        errors = np.linalg.solve(system[..., :6], system[..., 6:])[..., 0].tolist()

        # MegaTag2: the point nearest to all the rays, drawn back from the corners as believed.
        turns = np.array([v.believed.toMatrix().dot(v.axes).T for v in views]).repeat(counts, 0)
        cross = (seen @ turns * nearness).reshape(-1, 3).dot(CROSS).reshape(-1, 4, 3, 3)
        rows = np.concatenate((cross, cross @ offsets[..., None]), 3).reshape(-1, 12, 4)
        system = np.add.reduceat(rows.transpose(0, 2, 1)[:, :3] @ rows, starts)
        shifts = np.linalg.solve(system[..., :3], system[..., 3:])[..., 0].tolist()

        centres, leftovers = seen.sum(1).tolist(), noise[:, 18:].tolist()
        solutions = []
        for i, view in enumerate(views):
            detections = [
                self._detect(view, tag, centres[row], errors[row], leftovers[row])
                for row, tag in enumerate(view.tags, starts[i])
            ]
            x, y, z = view.lens
            if len(detections) == 1:
                (only,) = detections
                at_tag = Pose3d(*self._tags[only.tag][:3], self.rotation_by(view, only))
                megatag1 = at_tag + Transform3d(-only.forward, -only.left, -only.up, UNTURNED)
            else:
                dx, dy, dz, *turn = errors[len(tags) + i]
                megatag1 = Pose3d(x + dx, y + dy, z + dz, view.rotation.rotateBy(_turn(*turn)))
            dx, dy, dz = shifts[i]
            megatag2 = Pose3d(x + dx, y + dy, z + dz, view.believed)
            solutions.append(Solution(detections, megatag1, megatag2))
        return solutions

    def rotation_by(self, view: View, seen: Detection) -> Rotation3d:
        """Which way the camera points, by one tag alone."""
        x, y, z, nx, ny = self._tags[seen.tag]
        rotation = view.rotation
        if seen.flipped:
            # The other solution has the tag's normal mirrored about the line of sight.
            dx, dy, dz = view.lens[0] - x, view.lens[1] - y, view.lens[2] - z
            axis = (-dz * ny, dz * nx, dx * ny - dy * nx)
            size = math.hypot(*axis) + 1e-12
            angle = 2 * math.atan2(size, dx * nx + dy * ny)
            rotation = rotation.rotateBy(_turn(*(part * angle / size for part in axis)))
        return rotation.rotateBy(_turn(*seen.error))

    def _detect(
        self, view: View, tag: int, ray: list[float], error: list[float], leftover: list[float]
    ) -> Detection:
        x, y, z, nx, ny = self._tags[tag]
        dx, dy, dz = x - view.lens[0], y - view.lens[1], z - view.lens[2]
        true_range = math.hypot(dx, dy, dz)
        facing = -(dx * nx + dy * ny) / true_range
        distance = true_range - (dx * error[0] + dy * error[1] + dz * error[2]) / true_range
        scale = distance / math.hypot(*ray)
        rx, ry, rz = ray
        (fx, fy, fz), (lx, ly, lz), (ux, uy, uz) = view.axes
        forward = (fx * rx + fy * ry + fz * rz) * scale
        left = (lx * rx + ly * ry + lz * rz) * scale
        up = (ux * rx + uy * ry + uz * rz) * scale
        # Eight numbers fit six unknowns, so two are left over to tell a pose from its mirror
        # image. The two differ only by perspective, which fades with the square of the range.
        perspective = 1.15 * (TAG_SIZE / true_range) ** 2 * math.sqrt(max(1 - facing * facing, 0))
        right, wrong = math.hypot(*leftover), math.hypot(leftover[0] + perspective, leftover[1])
        area = facing * (TAG_SIZE / forward) ** 2 / (4 * HALF_WIDTH * HALF_HEIGHT)
        ambiguity = min(right, wrong) / max(right, wrong)
        return Detection(
            tag, forward, left, up, distance, area, ambiguity, error[3:], wrong < right
        )


def _turn(x: float, y: float, z: float) -> Rotation3d:
    """The rotation about a vector, by its length."""
    angle = math.hypot(x, y, z) + 1e-12
    scale = math.sin(angle / 2) / angle
    return Rotation3d(Quaternion(math.cos(angle / 2), x * scale, y * scale, z * scale))


def _crosses(box: Box, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a sight line passes through a box. Tags on the box's own faces stay visible."""
    half_x, half_y = box.half_x - 0.02, box.half_y - 0.02
    x, y = x + dx / 2 - box.x, y + dy / 2 - box.y
    return (
        abs(x) < half_x + abs(dx) / 2
        and abs(y) < half_y + abs(dy) / 2
        and abs(x * dy - y * dx) < half_x * abs(dy) + half_y * abs(dx)
    )
