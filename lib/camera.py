"""A camera's place on the robot, and a tag as one camera sees it."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Camera:
    """A Limelight. WPILib axes: x forward, y left, z up from the floor. Negative pitch looks up.

    For a camera on the turret, x, y and yaw are from the turret's pivot with the turret at zero.
    """

    name: str
    x: float
    y: float
    z: float
    pitch: float = 0.0
    yaw: float = 0.0
    roll: float = 0.0
    on_turret: bool = False
    latency: float = 0.0  # seconds to add to what it reports. `tagshot calibrate` measures it


@dataclass(frozen=True)
class PhotonCamera(Camera):
    """A PhotonVision camera, measured the same way. `name` is the one on its web page."""


class Sighting(NamedTuple):
    """One tag relative to the robot at capture time. It owes nothing to the fused pose."""

    time: float
    tag: int
    x: float  # robot frame, on the floor plane: forward of the robot's centre
    y: float  # left of it
    # The way that the tag's face points in the robot frame: pi when the robot faces it squarely.
    # Only a camera's primary tag has one, and it is noisy at range.
    facing: float | None
