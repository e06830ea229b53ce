"""What a camera sees of the tags, and what a solver makes of corners that are a little off.

Errors come from the geometry alone. Each corner's ray is disturbed, and least squares finds the
camera pose that explains the disturbed rays: all six unknowns for MegaTag1 (one Gauss-Newton step
from the true pose), and the position alone for MegaTag2, given a rotation that may be wrong.
"""

import math
from typing import NamedTuple

import numpy as np
from wpimath.geometry import Pose3d, Quaternion, Rotation3d, Translation3d

from lib.field import Box, Field
from lib.layout import TAG_SIZE

HALF_WIDTH, HALF_HEIGHT = math.tan(math.radians(82 / 2)), math.tan(math.radians(56.2 / 2))
FOCAL_PIXELS = 640 / HALF_WIDTH
MAX_RANGE = 7.0
MIN_FACING = math.cos(math.radians(72))  # a tag seen more nearly edge-on does not decode
CORNER_NOISE = 0.45 / FOCAL_PIXELS  # radians
# A square seen head-on hides its tilt from a linear solve; in a real one the error levels off.
TILT_LIMIT = np.diag([0.0] * 3 + [CORNER_NOISE / math.radians(4)] * 3)
# ray @ CROSS is the flattened matrix of the cross product with that ray.
CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)


class View(NamedTuple):
    """One exposure."""

    camera: Pose3d  # where the lens really was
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
        for number, (x, y, z, nx, ny) in self._tags.items():
            half = TAG_SIZE / 2
            self._corners[number] = [
                (x - ny * side, y + nx * side, z + up)
                for side in (-half, half)
                for up in (-half, half)
            ]

    def visible(self, camera: Pose3d, axes: list[list[float]]) -> list[int]:
        """Tags that are in range, face the lens, fit in the picture and are not behind a hub."""
        cx, cy, cz = camera.x, camera.y, camera.z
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
                and not any(_crosses(hub, cx, cy, dx, dy) for hub in self._hubs)
            ):
                found.append(number)
        return found

    def solve(self, views: list[View]) -> list[Solution]:
        """Every view needs a tag. They are solved together because numpy calls are dear."""
        tags = [tag for view in views for tag in view.tags]
        owner = [i for i, view in enumerate(views) for _ in view.tags]
        starts = [owner.index(i) for i in range(len(views))]
        lenses = np.array([(v.camera.x, v.camera.y, v.camera.z) for v in views])
        offsets = self._corners[tags] - lenses[owner][:, None]
        ranges = np.sqrt((offsets * offsets).sum(2, keepdims=True))
        rays = offsets / ranges
        noise = self._random.normal(0, CORNER_NOISE, (len(tags), 20))
        seen = rays + noise[:, :12].reshape(-1, 4, 3)

        # MegaTag1: how each ray changes as the camera moves and turns.
        cross = (rays @ CROSS).reshape(-1, 4, 3, 3)
        jacobian = np.concatenate((cross @ cross / ranges[..., None], cross), 3).reshape(-1, 12, 6)
        transposed = jacobian.transpose(0, 2, 1)
        normal = transposed @ jacobian + TILT_LIMIT @ TILT_LIMIT
        pull = transposed @ noise[:, :12, None] + TILT_LIMIT @ noise[:, 12:18, None]
        errors = np.linalg.solve(
            np.concatenate((normal, np.add.reduceat(normal, starts))),
            np.concatenate((pull, np.add.reduceat(pull, starts))),
        )[..., 0].tolist()

        # MegaTag2: the point nearest to all the rays, drawn back from the corners as believed.
        turns = np.array([np.dot(v.believed.toMatrix(), v.axes).T for v in views])
        cross = (seen @ turns[owner] / ranges @ CROSS).reshape(-1, 4, 3, 3)
        across = cross @ cross
        shifts = np.linalg.solve(
            np.add.reduceat(across.sum(1), starts),
            np.add.reduceat((across @ offsets[..., None]).sum(1), starts),
        )[..., 0].tolist()

        centres, leftovers = seen.sum(1).tolist(), noise[:, 18:].tolist()
        solutions = []
        for i, view in enumerate(views):
            detections = [
                self._detect(view, tag, centres[row], errors[row], leftovers[row])
                for row, tag in enumerate(view.tags, starts[i])
            ]
            lens = view.camera.translation()
            if len(detections) == 1:
                megatag1 = self.camera_by(view, detections[0])
            else:
                error = errors[len(tags) + i]
                rotation = view.camera.rotation().rotateBy(_turn(*error[3:]))
                megatag1 = Pose3d(lens + Translation3d(*error[:3]), rotation)
            megatag2 = Pose3d(lens + Translation3d(*shifts[i]), view.believed)
            solutions.append(Solution(detections, megatag1, megatag2))
        return solutions

    def camera_by(self, view: View, seen: Detection) -> Pose3d:
        """The camera's pose by one tag alone."""
        x, y, z, nx, ny = self._tags[seen.tag]
        rotation = view.camera.rotation()
        if seen.flipped:
            # The other solution has the tag's normal mirrored about the line of sight.
            dx, dy, dz = view.camera.x - x, view.camera.y - y, view.camera.z - z
            axis = (-dz * ny, dz * nx, dx * ny - dy * nx)
            size = math.hypot(*axis) + 1e-12
            angle = 2 * math.atan2(size, dx * nx + dy * ny)
            rotation = rotation.rotateBy(_turn(*(part * angle / size for part in axis)))
        rotation = rotation.rotateBy(_turn(*seen.error))
        to_tag = Translation3d(seen.forward, seen.left, seen.up).rotateBy(rotation)
        return Pose3d(Translation3d(x, y, z) - to_tag, rotation)

    def _detect(
        self, view: View, tag: int, ray: list[float], error: list[float], leftover: list[float]
    ) -> Detection:
        x, y, z, nx, ny = self._tags[tag]
        dx, dy, dz = x - view.camera.x, y - view.camera.y, z - view.camera.z
        true_range = math.hypot(dx, dy, dz)
        facing = -(dx * nx + dy * ny) / true_range
        distance = true_range - (dx * error[0] + dy * error[1] + dz * error[2]) / true_range
        scale = distance / math.hypot(*ray)
        rx, ry, rz = ray
        forward, left, up = [(a * rx + b * ry + c * rz) * scale for a, b, c in view.axes]
        # Eight numbers fit six unknowns, so two are left over to tell a pose from its mirror
        # image. The two differ only by perspective, which fades with the square of the range.
        perspective = 1.4 * (TAG_SIZE / true_range) ** 2 * math.sqrt(max(1 - facing * facing, 0))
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
