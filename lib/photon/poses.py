"""Turns a PhotonVision packet into the two poses that a Limelight would have sent.

The first is solved from the tags alone, as MegaTag1 is. The second takes the robot's own heading
and solves only for the position, as MegaTag2 does, so one tag is enough and it cannot flip.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import combinations

from .. import rotations
from ..camera import Camera
from ..layout import Layout
from ..localization.frames import HEAD, PER_TAG, Frame, Reason
from ..maths import wrap
from ..rotations import Rotation, Vector
from ..tag_arrays import damaged, no_tags, tag_row, tail
from .packets import Result, decode
from .tags import NEAREST, WORST_FIT, Seen, seen_tags, unit

MOST_TAGS = 16  # of one picture, which bounds the work that a packet can cause
CLEAR, DOUBTFUL = 0.2, 0.99  # ambiguities: one that can be believed, and the worst
# For weighing tags that were solved one by one: the error in a range over the range squared,
# and the error in a tag's own yaw, in radians, over the range.
RANGE_ERROR, YAW_ERROR = 0.004, 0.015
ROUGHEST_HEADING, LEVEL = math.radians(2), math.radians(2)

NOT_3D = "is not in 3D mode: calibrate its lens, then choose 3D on its Dashboard tab"
WRONG_MAP = "has tags that do not fit its map: upload this field's layout, and calibrate its lens"


class PoseSolver:
    """For one camera. On a turret, the poses and the heading are the turret's."""

    def __init__(self, camera: Camera, layout: Layout) -> None:
        self.problem = ""  # why the last picture with tags in it gave no pose
        self._name, self._tags = camera.name, layout.tags
        self._mount = rotations.from_angles(camera.roll, camera.pitch, camera.yaw)
        self._unmount = rotations.inverse(self._mount)
        self._place, self._height = complex(camera.x, camera.y), camera.z
        # The robot's centre, and its forward and left, in the camera's frame.
        self._centre = rotations.apply(self._unmount, (-camera.x, -camera.y, -camera.z))
        self._forward, self._left, self._up = rotations.axes(self._unmount)

    def frame(self, arrived: float, packet: bytes, heading_at: Callable[[float], float]) -> Frame:
        """A packet that holds no pose gives a frame from which the gates can tell why."""
        result = decode(packet)
        if isinstance(result, Reason):
            return damaged(arrived, self._name, result)
        time = arrived - result.latency
        seen, multi_tag = self._usable(result) if result.targets else ([], False)
        if not seen:
            return no_tags(arrived, result.latency, self._name)

        # Points on the floor are complex numbers here: multiplying by one turns another.
        rows: list[float] = []
        on_robot, places = [], []
        total, robot_sum, field_sum = 0.0, 0j, 0j
        (fx, fy, fz), (lx, ly, lz) = self._forward, self._left
        for target, vector in seen:
            x, y, z = vector
            place, weight = self._tags[target.tag], 1 / (x * x + y * y + z * z)
            point = self._place + complex(fx * x + fy * y + fz * z, lx * x + ly * y + lz * z)
            total += weight
            robot_sum += weight * point
            field_sum += weight * complex(place.x, place.y)
            on_robot.append(point)
            places.append(place[:3])
            ambiguity = target.ambiguity
            if not 0 <= ambiguity < DOUBTFUL:
                ambiguity = 0.0 if multi_tag and ambiguity < 0 else DOUBTFUL
            to_robot = math.dist(vector, self._centre)
            rows += tag_row(target.tag, vector, target.area / 100, to_robot, ambiguity)
        span = max([math.dist(a, b) for a, b in combinations(places, 2)], default=0.0)
        rest = first_rest = tail(result.latency, span, rows)
        middle, field_middle = robot_sum / total, field_sum / total

        if multi_tag and result.multi_tag:
            first = self._robot_pose(result.multi_tag.place, unit(result.multi_tag.rotation))
        elif len(seen) > 1 and (heading := self._fit_heading(seen, on_robot)) is not None:
            first = _level_pose(middle, field_middle, heading)
        else:
            start = min(range(0, len(rows), PER_TAG), key=lambda i: rows[i + 6])  # the clearest
            first = self._by_one_tag(seen[start // PER_TAG])
            first_rest = tail(result.latency, 0.0, rows[start : start + PER_TAG])
        second = _level_pose(middle, field_middle, heading_at(time))
        return Frame(time, self._name, first and first + first_rest, second + rest)

    def with_heading(self, frame: Frame, heading: float) -> Frame:
        """One of its frames as it would have been with another heading."""
        values = frame.megatag2
        if values is None or len(values) <= HEAD:
            return frame
        tags = [self._tags[int(tag)] for tag in values[HEAD::PER_TAG]]
        weights = [distance**-2 for distance in values[HEAD + 4 :: PER_TAG]]
        field = sum(w * complex(t.x, t.y) for w, t in zip(weights, tags, strict=True)) / sum(
            weights
        )
        robot = (field - complex(*values[:2])) * cmath.rect(1, -math.radians(values[5]))
        return frame._replace(megatag2=(*_level_pose(robot, field, heading), *values[6:]))

    def _usable(self, result: Result) -> tuple[list[Seen], bool]:
        """The tags to use, and whether the multi-tag pose is of just those."""
        known, multi_tag = self._tags, result.multi_tag
        seen = [each for each in seen_tags(result) if each[0].tag in known][:MOST_TAGS]
        self.problem = ""
        if multi_tag and multi_tag.error < WORST_FIT:
            # A team leaves tags out of the coprocessor's map when it does not trust them.
            used = [each for each in seen if each[0].tag in multi_tag.tags]
            if len(used) == len(multi_tag.tags) > 1:
                return used, True
        if not seen and multi_tag:
            self.problem = WRONG_MAP
        elif not seen and any(t.tag >= 0 and t.forward < NEAREST for t in result.targets):
            self.problem = NOT_3D
        return seen, False

    def _robot_pose(self, lens: Vector, rotation: Rotation | None) -> tuple[float, ...] | None:
        if rotation is None:
            return None
        x, y, z = rotations.apply(rotation, self._centre)
        angles = rotations.degrees(rotations.times(rotation, self._unmount))
        return lens[0] + x, lens[1] + y, lens[2] + z, *angles

    def _by_one_tag(self, seen: Seen) -> tuple[float, ...] | None:
        """The camera's own choice of the tag's two poses is kept: choosing by our heading would
        make this pose agree with a heading that is wrong."""
        target, vector = seen
        if (turned := unit(target[7:11])) is None:
            return None
        tag = self._tags[target.tag]
        rotation = rotations.times(rotations.from_angles(0, 0, tag.yaw), rotations.inverse(turned))
        x, y, z = rotations.apply(rotation, vector)
        return self._robot_pose((tag.x - x, tag.y - y, tag.z - z), rotation)

    def _fit_heading(self, seen: Sequence[Seen], on_robot: Sequence[complex]) -> float | None:
        """With multi-tag off: the turn that best lays the tags as seen over the tags on the map,
        helped by the way that each clear one faces. None if it is rough, or the robot is tilted."""
        tags = [self._tags[target.tag] for target, _ in seen]
        ranges = [max(math.hypot(*vector), 1.0) for _, vector in seen]
        for tag, reach, (_, (x, y, z)) in zip(tags, ranges, seen, strict=True):
            height = self._height + self._up[0] * x + self._up[1] * y + self._up[2] * z
            if abs(height - tag.z) > LEVEL * reach:
                return None
        weights = [(RANGE_ERROR * reach * reach) ** -2 for reach in ranges]
        middle = sum(w * point for w, point in zip(weights, on_robot, strict=True)) / sum(weights)
        turn = 0j
        for i, (target, _) in enumerate(seen):
            tag = tags[i]
            turn += weights[i] * complex(tag.x, tag.y) * (on_robot[i] - middle).conjugate()
            if 0 <= target.ambiguity < CLEAR and (turned := unit(target[7:11])):
                x, y, _ = rotations.apply(rotations.times(self._mount, turned), (1.0, 0.0, 0.0))
                turn += cmath.rect((YAW_ERROR * ranges[i]) ** -2, tag.yaw - math.atan2(y, x))
        # Its length is the sum of the weights, which is one over the heading's variance.
        return math.atan2(turn.imag, turn.real) if abs(turn) > ROUGHEST_HEADING**-2 else None


def _level_pose(on_robot: complex, on_field: complex, heading: float) -> tuple[float, ...]:
    """The pose with this heading that puts a point of the robot's frame on a point of the field."""
    place = on_field - on_robot * cmath.rect(1, heading)
    return place.real, place.imag, 0.0, 0.0, 0.0, math.degrees(wrap(heading))
