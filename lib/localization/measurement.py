"""What one picture says about the pose, and how noisy that is."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..camera import Camera

STEADY = 0.92  # of a sigma that comes from the mount or the timing: the rest flickers


class Ray(NamedTuple):
    """From a lens to the middle of the tags that it sees on one face of a structure."""

    vector: tuple[float, float, float]  # forward, left and up in the camera's frame
    tags_x: float  # that same point on the field
    tags_y: float
    tags_z: float
    tag: int  # one of them
    face: tuple[float, float]  # the middle of all the tags on that face
    along_sigma: float
    across_sigma: float
    floor: float  # the part of each sigma that is the same from frame to frame
    misplaced: float = 0.0  # sigma of a further error in its length, the same in every picture


class Pivot(NamedTuple):
    """Where a turret's axis is on the robot, and the angle that its motor read for a picture."""

    x: float
    y: float
    angle: float


class Measurement(NamedTuple):
    """A robot pose solved from tags.

    A camera measures where the tags are relative to the robot, and a solver's mistake about the
    heading only swings the pose around them. So the filter takes from (x, y, heading) just the
    range and the bearing to the tags. That holds for MegaTag2, whose heading is not a measurement.
    """

    time: float  # of capture
    camera: str
    x: float
    y: float
    heading: float
    tags_x: float  # the middle of the tags on the field
    tags_y: float
    along_sigma: float  # metres, along the line of sight
    across_sigma: float
    seen_heading: float | None = None  # from the tags alone: MegaTag1's, never MegaTag2's
    heading_sigma: float = math.inf
    tag_count: int = 1
    megatag: int = 1
    ambiguity: float = 0.0
    turret_rate: float = 0.0  # of the camera relative to the robot
    # The part of each sigma that comes from the mount and the field, and so does not flicker.
    along_steady: float = 0.0
    across_steady: float = 0.0
    tag: int = -1  # the nearest
    mount: Camera | None = None
    turret: Pivot | None = None
    ray: Ray | None = None  # if there is one, the filter takes its range and bearing instead
    tilt: float = 0.0  # of the robot, by its gyro

    def position_if(self, heading: float) -> tuple[float, float]:
        """Where the robot was, if it had this heading."""
        cos, sin = math.cos(heading - self.heading), math.sin(heading - self.heading)
        dx, dy = self.x - self.tags_x, self.y - self.tags_y
        return self.tags_x + dx * cos - dy * sin, self.tags_y + dx * sin + dy * cos


@dataclass(frozen=True)
class NoiseConfig:
    """sigma = A * distance^P / sqrt(sum of 1 / range^2 over the tags), with A and P live."""

    a_xy_mt1: float = 0.004
    a_xy_mt2: float = 0.003
    p_xy: float = 1.0
    # A bearing is far sharper than a range: this share of MegaTag2's sigma applies across it.
    across_share: float = 0.1
    floor: float = 0.016  # metres that no picture beats: mounts and fields are not exact
    # Metres by which tags may be misplaced. Two that are close together turn that into a steady
    # error in range, which more frames do not average away, so this is wider than the truth.
    field_error: float = 0.01
    # Radians per metre of range: with tags a metre apart, and with one tag.
    heading_multi_tag: float = 0.016
    heading_single_tag: float = 0.015
    spread_start: float = 0.10  # tags that disagree by more widen sigma by the ratio squared
    # For WPILib's and Phoenix's estimators, whose gain is q / (q + sigma) on every frame.
    conventional_scale: float = 15.0
    defence_scale: float = 0.5
    # Far away, each tag's own range is rough: `spread_start` is at least this times distance^2.
    spread_per_square_metre: float = 0.007
    across_share_mt1: float = 0.35  # MegaTag1 solves for the tilt too, which blurs its bearing
    ray_floor: float = 0.006  # as `floor`, for a ray: only the tags' own misplacement is left

    def xy_sigma(self, megatag: int, distance: float, harmonic: float, ambiguity: float) -> float:
        a = self.a_xy_mt1 if megatag == 1 else self.a_xy_mt2
        return a * distance**self.p_xy / math.sqrt(harmonic) / (1 - ambiguity) ** 2

    def conventional(self, measurement: Measurement, defended: bool) -> tuple[float, float, float]:
        """The standard deviations for `add_vision_measurement`."""
        scale = self.conventional_scale * (self.defence_scale if defended else 1.0)
        xy = scale * measurement.along_sigma
        has_heading = measurement.megatag == 1 and measurement.tag_count > 1
        return xy, xy, 4 * scale * measurement.heading_sigma if has_heading else 1e9

    def heading_sigma(self, count: float, distance: float, span: float, ambiguity: float) -> float:
        if count == 1:
            return self.heading_single_tag * distance / (1 - ambiguity) ** 2
        # A pair side by side turns a few millimetres of error in the field into a degree.
        pair = 3 if count == 2 else 1
        return pair * self.heading_multi_tag * distance / math.sqrt(max(span, 0.1))
