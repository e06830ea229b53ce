"""Where each learned value sits in the filter's state, with its first uncertainty and its limit."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..layout import Layout
from .filter_config import FilterConfig
from .motion import FIRST_MOUNT, PER_MOUNT

SAME_STRUCTURE = 1.0  # metres: tags closer than this are fixed to one thing, and move together
# Limits on the cost. REBUILT has ten structures, of which the two hubs are large.
MOST_STRUCTURES, MOST_LARGE_STRUCTURES = 12, 2
# The most that each learned error may be, either way.
MAX_WHEEL_SCALE, MAX_GYRO_SCALE, MAX_WHEEL_LEAD, MAX_BUMP_LOSS = 0.15, 0.05, 0.15, 0.5
MAX_LATENCY, MAX_ANGLE, MAX_PLACE, MAX_FOCAL, MAX_STRUCTURE = 0.15, math.radians(30), 0.25, 0.1, 0.3


class CameraStates(NamedTuple):
    """The index of each of one camera's errors: the true value minus the stated one."""

    yaw: int
    forward: int  # in the robot's frame, or the turret's for a camera on the turret
    left: int
    up: int
    pitch: int
    roll: int
    focal: int  # the share by which the camera overstates depth
    latency: int  # beyond the latency that all the cameras share


def structures(layout: Layout) -> list[list[list[int]]]:
    """The field's structures, largest first. Each is a list of faces, and each face of tags."""
    tags = layout.tags
    groups: list[list[int]] = []
    for number, tag in tags.items():
        near = [
            group
            for group in groups
            if any(math.dist(tag[:2], tags[other][:2]) < SAME_STRUCTURE for other in group)
        ]
        groups = [group for group in groups if group not in near]
        groups.append([number, *(other for group in near for other in group)])
    found = []
    for group in sorted(groups, key=len, reverse=True):
        faces: dict[int, list[int]] = {}
        for number in group:
            faces.setdefault(round(math.degrees(tags[number].yaw) / 15) % 24, []).append(number)
        found.append(list(faces.values()))
    return found


class StateMap:
    """After the states in `motion` come the cameras', the turret's and the structures'."""

    def __init__(
        self,
        config: FilterConfig,
        cameras: Sequence[str],
        on_turret: Collection[str] = (),
        layout: Layout | None = None,
    ) -> None:
        c = config
        self.on_turret = frozenset(on_turret)
        self.sigmas = [0.0] * 5 + [c.initial_uncertainty_omega, c.initial_uncertainty_imu_bias]
        self.limits = [math.inf] * len(self.sigmas)
        # Errors of one kind. How large each kind is on this robot and field is learned too.
        self.kinds: dict[str, list[int]] = {}
        self._add(c.initial_uncertainty_wheel_scale, MAX_WHEEL_SCALE)
        self._add(c.initial_uncertainty_gyro_scale, MAX_GYRO_SCALE)
        self._add(c.initial_uncertainty_wheel_lead, MAX_WHEEL_LEAD)
        self._add(c.initial_uncertainty_bump_loss, MAX_BUMP_LOSS)
        self._add(c.initial_uncertainty_latency, MAX_LATENCY)
        angle = c.initial_uncertainty_mount, MAX_ANGLE, "angle"
        place = c.initial_uncertainty_mount_place, MAX_PLACE, "place"
        # The first camera on the turret may be bent by any amount: `turret` works out how much.
        self.turret_camera = next((name for name in cameras if name in on_turret), None)
        for name in cameras:
            if name == self.turret_camera:
                self._add(c.initial_uncertainty_turret, math.pi)
            else:
                self._add(*angle)
            self._add(*place)
            self._add(*place)
        self.cameras = {
            name: CameraStates(
                yaw=FIRST_MOUNT + PER_MOUNT * i,
                forward=FIRST_MOUNT + PER_MOUNT * i + 1,
                left=FIRST_MOUNT + PER_MOUNT * i + 2,
                up=self._add(*place),
                pitch=self._add(*angle),
                roll=self._add(*angle),
                focal=self._add(c.initial_uncertainty_focal, MAX_FOCAL, "focal"),
                latency=self._add(c.initial_uncertainty_camera_latency, MAX_LATENCY),
            )
            for i, name in enumerate(cameras)
        }
        self.turret = self._add(c.initial_uncertainty_turret if on_turret else 0.0, math.inf)
        self.play = self._add(c.initial_turret_play if on_turret else 0.0, MAX_ANGLE)

        # A structure has three states: how far it stands from the drawing in x, y and z. Tags on
        # different faces of a large one would give a false scale or heading if taken as exact, so
        # each of its faces has an x and a y as well.
        exact = self._add_structure(0.0)
        self._exact, self._of_tag = (exact, exact), dict[int, tuple[int, int]]()
        for i, faces in enumerate(structures(layout)[:MOST_STRUCTURES] if layout else ()):
            structure = self._add_structure(c.initial_uncertainty_structure)
            for tags in faces:
                face = exact
                if len(faces) > 2 and i < MOST_LARGE_STRUCTURES:
                    face = self._add(c.initial_uncertainty_face, MAX_STRUCTURE, "face")
                    self._add(c.initial_uncertainty_face, MAX_STRUCTURE, "face")
                self._of_tag |= dict.fromkeys(tags, (structure, face))

    def of_tag(self, tag: int) -> tuple[int, int]:
        """The index of the x of its structure, and of its face."""
        return self._of_tag.get(tag, self._exact)

    def _add(self, sigma: float, limit: float, kind: str = "") -> int:
        index = len(self.sigmas)
        self.sigmas.append(sigma)
        self.limits.append(limit)
        if kind and sigma > 1e-9:
            self.kinds.setdefault(kind, []).append(index)
        return index

    def _add_structure(self, sigma: float) -> int:
        first = self._add(sigma, MAX_STRUCTURE, "structure")
        self._add(sigma, MAX_STRUCTURE, "structure")
        self._add(sigma, MAX_STRUCTURE, "structure height")
        return first
