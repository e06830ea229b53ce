"""Where each camera was and pointed, by the robot's own pose and what it had learned."""

from typing import NamedTuple

import numpy as np

from lib.game import Box
from tools.match_report.pictures import Pictures
from tools.match_report.played import Played

# Well inside what any camera in use can see, so that a tag there should have been found.
HALF_WIDTH, HALF_HEIGHT, FARTHEST = np.tan(np.radians(28)), np.tan(np.radians(20)), 4.5
NEAREST, MOST_ASLANT = 0.7, np.cos(np.radians(62))


class Lens(NamedTuple):
    """In the field's frame, with a value for each time that was asked for."""

    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    roll: np.ndarray
    pitch: np.ndarray
    yaw: np.ndarray

    def to_own_frame(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """A place on the field as metres forward, left and up from the lens."""
        ahead, left = turned(x - self.x, y - self.y, -self.yaw)
        up, ahead = turned(z - self.z, ahead, -self.pitch)
        left, up = turned(left, up, -self.roll)
        return np.array([ahead, left, up])

    def to_field(self, ahead: np.ndarray, left: np.ndarray, up: np.ndarray) -> np.ndarray:
        """The reverse, but from the lens: add its place to reach the field's frame."""
        left, up = turned(left, up, self.roll)
        up, ahead = turned(up, ahead, self.pitch)
        return np.array([*turned(ahead, left, self.yaw), up])


def turned(x: np.ndarray, y: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cos, sin = np.cos(angle), np.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def lens_at(played: Played, camera: Pictures, times: np.ndarray) -> Lens | None:
    """None if the log does not say where the camera is."""
    mount, turret = camera.mount, played.numbers("/Vision/TurretAngle")
    if mount is None or (mount.on_turret and not turret):
        return None
    if learned := played.numbers(f"/Vision/Learned/{camera.name}", 8):
        rows = learned.at(times).T
        (x, y, z), (roll, pitch, yaw) = rows[:3], np.radians(rows[3:6])
    else:
        stated = mount.x, mount.y, mount.z, mount.roll, mount.pitch, mount.yaw
        x, y, z, roll, pitch, yaw = (np.full(len(times), each) for each in stated)
    if mount.on_turret:
        offset = played.numbers("/Vision/Learned/TurretOffsetDeg").over(times)
        angle = turret.between(times) + np.radians(offset)
        (x, y), yaw, pivot = turned(x, y, angle), yaw + angle, played.setup.pivots[camera.name]
        x, y = x + pivot[0], y + pivot[1]
    robot_x, robot_y, heading = played.pose.between(times).T
    x, y = turned(x, y, heading)
    return Lens(robot_x + x, robot_y + y, z, roll, pitch, heading + yaw)


def reach(camera: Pictures) -> np.ndarray:
    """How far aside and up (as tangents) and away it finds tags, going by those that it found."""
    least = np.array([HALF_WIDTH, HALF_HEIGHT, FARTHEST])
    if len(camera.tags) < 100:
        return least
    ahead, left, up = camera.tags[:, 2:].T
    seen = np.array([abs(left) / ahead, abs(up) / ahead, np.sqrt(ahead**2 + left**2 + up**2)])
    return np.maximum(least, 0.93 * np.quantile(seen, 0.98, axis=1))


def tags_in_view(played: Played, camera: Pictures, lens: Lens) -> np.ndarray:
    """How many tags stood in plain view of the lens, at each of its times."""
    half_width, half_height, farthest = reach(camera)
    count = np.zeros(len(lens.x), int)
    for tag in played.setup.layout.tags.values():
        ahead, left, up = lens.to_own_frame(*(np.array(each) for each in tag[:3]))
        dx, dy = lens.x - tag.x, lens.y - tag.y
        distance = np.sqrt(ahead**2 + left**2 + up**2)
        count += (
            (abs(left) < ahead * half_width)
            & (abs(up) < ahead * half_height)
            & (distance > NEAREST)
            & (distance < farthest)
            & (dx * np.cos(tag.yaw) + dy * np.sin(tag.yaw) > MOST_ASLANT * distance)
            & ~_hides(played.field.blue.hub, tag.x, tag.y, dx, dy)
            & ~_hides(played.field.red.hub, tag.x, tag.y, dx, dy)
        )
    return count


def _hides(box: Box, x: float, y: float, dx: np.ndarray, dy: np.ndarray) -> np.ndarray:
    """Whether the line from a tag passes through or near a box that the tag is not on."""
    if box.contains(x, y, 0.1):
        return np.zeros(len(dx), bool)
    share = np.clip(((box.x - x) * dx + (box.y - y) * dy) / (dx**2 + dy**2 + 1e-9), 0, 1)
    return np.hypot(x + share * dx - box.x, y + share * dy - box.y) < np.hypot(*box[3:]) + 0.1
