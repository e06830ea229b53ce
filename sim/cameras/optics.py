"""What a camera sees of the tags, and what a solver makes of corners that are a little off.

Errors come from the geometry alone. Each corner's ray is disturbed, and least squares finds the
camera pose that explains the disturbed rays, by one Gauss-Newton step from the true pose: all six
unknowns for MegaTag1, and the position alone for MegaTag2, given a rotation that may be wrong.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lib import rotations
from lib.game import Box, Field
from lib.layout import TAG_SIZE
from lib.maths import rotate
from lib.rotations import Rotation, Vector
from sim.world.true_field import TrueField

HALF_WIDTH, HALF_HEIGHT = math.tan(math.radians(82 / 2)), math.tan(math.radians(56.2 / 2))
FOCAL_PIXELS = 640 / HALF_WIDTH
MAX_RANGE = 7.0
ROBOT_HALF_SIDE, ROBOT_HEIGHT = 0.45, 0.75  # of the other robots
MIN_FACING = math.cos(math.radians(72))  # a tag seen more nearly edge-on does not decode
CORNER_NOISE = 0.45 / FOCAL_PIXELS  # radians
# A square seen head-on hides its tilt from a linear solve; in a real one the error levels off.
TILT_WEIGHT = CORNER_NOISE / math.radians(4)
TILT_PRIOR = np.diag([0.0] * 3 + [TILT_WEIGHT**2] * 3 + [0.0])[:6]
# ray @ CROSS is the flattened matrix of the cross product with that ray.
CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).transpose(0, 2, 1).reshape(3, 9)
IDENTITY, SUM = np.eye(3), np.ones((3, 1))


class View(NamedTuple):
    """Where the lens really was for one exposure, and the tags that it caught."""

    lens: Vector
    rotation: Rotation
    axes: tuple[Vector, Vector, Vector]
    tags: list[int]
    focal_error: float = 0.0  # the calibrated focal length over the true one, less 1


class Detection(NamedTuple):
    """One tag solved by itself, in the camera's frame."""

    area: float  # fraction of the image
    tag: int
    forward: float
    left: float
    up: float
    distance: float
    ambiguity: float
    error: list[float]  # of the camera's place and rotation by this tag, in the field frame
    flipped: bool  # the mirror-image solution fitted better


class Solution(NamedTuple):
    detections: list[Detection]
    error: list[float]  # of the camera's place and rotation by all the tags
    shift: list[list[float]]  # for each axis: its response to a wrong rotation, then its noise


class Optics:
    """The rays come from the tags as built, and the solver believes the official map."""

    def __init__(self, field: Field, random: np.random.Generator) -> None:
        self._random = random
        built = field.layout.tags
        if isinstance(field, TrueField):
            field = field.official
        self._hubs = (field.blue.hub, field.red.hub)
        self._tags = {
            number: (tag.x, tag.y, tag.z, math.cos(tag.yaw), math.sin(tag.yaw))
            for number, tag in field.layout.tags.items()
        }
        self._nearby: dict[tuple[int, int, int], list[tuple]] = {}
        self._corners = np.zeros((max(self._tags) + 1, 4, 3))
        self._misplaced = np.zeros((len(self._corners), 1, 3))
        random.normal(size=self._misplaced.shape)  # the true field has used these numbers
        ends = (-TAG_SIZE / 2, TAG_SIZE / 2)
        for number, (x, y, z, nx, ny) in self._tags.items():
            self._corners[number] = [(x - ny * s, y + nx * s, z + up) for s in ends for up in ends]
            self._misplaced[number] = np.subtract(built[number][:3], (x, y, z))

    def visible(
        self, lens: Vector, axes: tuple[Vector, Vector, Vector], robots: Sequence[Vector] = ()
    ) -> list[tuple[int, float]]:
        """Tags, with their ranges, that face the lens, fit in the picture and are not hidden."""
        cx, cy, cz = lens
        (fx, fy, fz), (lx, ly, lz), (ux, uy, uz) = axes
        found = []
        for number, x, y, z, nx, ny in self._candidates(cx, cy, math.atan2(fy, fx)):
            dx, dy, dz = x - cx, y - cy, z - cz
            ahead = dx * fx + dy * fy + dz * fz
            if (
                abs(dx * lx + dy * ly + dz * lz) + TAG_SIZE / 2 < ahead * HALF_WIDTH
                and abs(dx * ux + dy * uy + dz * uz) + TAG_SIZE / 2 < ahead * HALF_HEIGHT
                and (distance := math.hypot(dx, dy, dz)) < MAX_RANGE
                and -(dx * nx + dy * ny) > MIN_FACING * distance
                and not _crosses(self._hubs[0], cx, cy, dx, dy)
                and not _crosses(self._hubs[1], cx, cy, dx, dy)
                and not (robots and any(_hides(robot, lens, (dx, dy, dz)) for robot in robots))
            ):
                found.append((number, distance))
        return found

    def solve(self, views: list[View]) -> list[Solution]:
        """Every view needs a tag. They are solved together because numpy calls are dear."""
        numbers = [tag for view in views for tag in view.tags]
        tags, counts = np.array(numbers), [len(view.tags) for view in views]
        starts = [0, *accumulate(counts[:-1])]
        lenses = np.array([view.lens for view in views]).repeat(counts, 0)
        offsets = self._corners.take(tags, 0) - lenses[:, None]
        nearness = (offsets * offsets).dot(SUM) ** -0.5
        rays = offsets * nearness
        noise = self._random.normal(0, CORNER_NOISE, (len(tags), 17))
        off = noise[:, :12].reshape(-1, 4, 3) + self._misplaced.take(tags, 0) * nearness
        if any(view.focal_error for view in views):
            # Too long a focal length draws every ray in towards the middle of the picture.
            ahead = np.array([view.axes[0] for view in views]).repeat(counts, 0)[:, None]
            pull = np.repeat([1 - 1 / (1 + view.focal_error) for view in views], counts)
            off -= pull[:, None, None] * (rays - ahead * (rays * ahead).dot(SUM))

        # How each ray changes as the camera moves and as it turns, beside how far off it is.
        moved = (rays[..., None] * rays[:, :, None] - IDENTITY) * nearness[..., None]
        turned = rays.reshape(-1, 3).dot(CROSS).reshape(-1, 4, 3, 3)
        rows = np.concatenate((moved, turned, off[..., None]), 3).reshape(-1, 12, 7)
        each = rows.transpose(0, 2, 1)[:, :6] @ rows + TILT_PRIOR
        each[:, 3:, 6] += TILT_WEIGHT * noise[:, 12:15]
        together = np.add.reduceat(each, starts)
        both = np.concatenate((each, together))
        errors = np.linalg.solve(both[..., :6], both[..., 6:])[..., 0].tolist()
        shifts = np.linalg.solve(together[:, :3, :3], together[:, :3, 3:]).tolist()

        centres, leftovers = (rays + off).sum(1).tolist(), noise[:, 15:].tolist()
        owners = [view for view in views for _ in view.tags]
        found = list(map(self._detect, owners, numbers, centres, errors, leftovers))
        return [
            Solution(found[start : start + count], error, shift)
            for start, count, error, shift in zip(
                starts, counts, errors[len(tags) :], shifts, strict=True
            )
        ]

    def megatag1(self, view: View, solved: Solution) -> tuple[Vector, Rotation]:
        """The camera's pose."""
        if len(solved.detections) > 1:
            (x, y, z), (dx, dy, dz, *turn) = view.lens, solved.error
            return (x + dx, y + dy, z + dz), rotations.times(rotations.about(*turn), view.rotation)
        seen = solved.detections[0]
        rotation = self.rotation_by(view, seen)
        (x, y, z, _, _), (dx, dy, dz) = self._tags[seen.tag], rotations.apply(rotation, seen[2:5])
        return (x - dx, y - dy, z - dz), rotation

    def megatag2(self, view: View, solved: Solution, believed: Rotation) -> tuple[float, float]:
        """The camera's place on the floor plane, if it pointed as `believed`."""
        w, a, b, c = rotations.times(believed, rotations.inverse(view.rotation))
        a, b, c, shortfall = 2 * w * a, 2 * w * b, 2 * w * c, 2 * c * c
        (xa, xb, xc, x_noise), (ya, yb, yc, y_noise), _ = solved.shift
        # A wrong heading swings the camera around the tags: the last terms bend it into an arc.
        return (
            view.lens[0] + x_noise - xa * a - xb * b - xc * c + yc * shortfall,
            view.lens[1] + y_noise - ya * a - yb * b - yc * c - xc * shortfall,
        )

    def rotation_by(self, view: View, seen: Detection) -> Rotation:
        """Which way the camera points, by one tag alone."""
        rotation = view.rotation
        if seen.flipped:
            # The other solution has the tag's normal mirrored about the line of sight.
            x, y, z, nx, ny = self._tags[seen.tag]
            dx, dy, dz = view.lens[0] - x, view.lens[1] - y, view.lens[2] - z
            axis = (-dz * ny, dz * nx, dx * ny - dy * nx)
            size = math.hypot(*axis) + 1e-12
            angle = 2 * math.atan2(size, dx * nx + dy * ny)
            rotation = rotations.times(rotations.about(*(p * angle / size for p in axis)), rotation)
        return rotations.times(rotations.about(*seen.error[3:]), rotation)

    def _candidates(self, x: float, y: float, yaw: float) -> list[tuple]:
        """Every tag that might be seen from this square metre, looking roughly this way."""
        key = x, y, yaw = round(x), round(y), round(yaw * 2)
        if key not in self._nearby:
            cos, sin = math.cos(yaw / 2), math.sin(yaw / 2)
            self._nearby[key] = [
                (number, tx, ty, tz, nx, ny)
                for number, (tx, ty, tz, nx, ny) in self._tags.items()
                if (x - tx) * nx + (y - ty) * ny > -0.75
                and (tx - x) * cos + (ty - y) * sin > -0.75
                and math.hypot(tx - x, ty - y) < MAX_RANGE + 0.75
            ]
        return self._nearby[key]

    def _detect(
        self, view: View, tag: int, ray: list[float], error: list[float], leftover: list[float]
    ) -> Detection:
        x, y, z, nx, ny = self._tags[tag]
        (cx, cy, cz), _, ((fx, fy, fz), (lx, ly, lz), (ux, uy, uz)), _, _ = view
        dx, dy, dz = x - cx, y - cy, z - cz
        true_range = math.hypot(dx, dy, dz)
        facing = -(dx * nx + dy * ny) / true_range
        distance = true_range - (dx * error[0] + dy * error[1] + dz * error[2]) / true_range
        rx, ry, rz = ray
        scale = distance / math.hypot(rx, ry, rz)
        forward = (fx * rx + fy * ry + fz * rz) * scale
        left = (lx * rx + ly * ry + lz * rz) * scale
        up = (ux * rx + uy * ry + uz * rz) * scale
        # Eight numbers fit six unknowns, so two are left over to tell a pose from its mirror
        # image. The two differ only by perspective, which fades with the square of the range.
        perspective = 1.15 * (TAG_SIZE / true_range) ** 2 * math.sqrt(abs(1 - facing * facing))
        right, wrong = math.hypot(*leftover), math.hypot(leftover[0] + perspective, leftover[1])
        ambiguity = right / wrong if right < wrong else wrong / right
        area = facing * (TAG_SIZE / forward) ** 2 / (4 * HALF_WIDTH * HALF_HEIGHT)
        return Detection(area, tag, forward, left, up, distance, ambiguity, error, wrong < right)


def _crosses(box: Box, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a sight line passes through a box. Tags on the box's own faces stay visible."""
    _, box_x, box_y, half_x, half_y = box
    x, half_x = x + dx / 2 - box_x, half_x - 0.02
    if abs(x) >= half_x + abs(dx) / 2:
        return False
    y, half_y = y + dy / 2 - box_y, half_y - 0.02
    reach = half_x * abs(dy) + half_y * abs(dx)
    return abs(y) < half_y + abs(dy) / 2 and abs(x * dy - y * dx) < reach


def _hides(robot: Vector, lens: Vector, sight: Vector) -> bool:
    """Whether a robot at (x, y, heading) stands in the line from `lens` to `lens + sight`."""
    x, y, heading = robot
    start = (*rotate(lens[0] - x, lens[1] - y, -heading), lens[2])
    step = (*rotate(sight[0], sight[1], -heading), sight[2])
    enters, leaves = 0.0, 1.0  # as shares of the line
    halves = (ROBOT_HALF_SIDE, ROBOT_HALF_SIDE, ROBOT_HEIGHT)
    for begin, change, half in zip(start, step, halves, strict=True):
        change = change or 1e-12
        first, second = (-half - begin) / change, (half - begin) / change
        enters, leaves = max(enters, min(first, second)), min(leaves, max(first, second))
        if enters >= leaves:
            return False
    return True
