"""From a place in the picture to a direction, and the fit that finds the field of view."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..maths import circular_mean, wrap

DEFAULT_FOV = math.radians(66)  # across the picture, until it is calibrated
MIN_FOV, MAX_FOV = math.radians(10), math.radians(150)
MIN_CROSSING = 0.8  # half-widths of the picture that a tag must cross for a fit
MAX_SCATTER = math.radians(0.4)  # more than this, and the robot moved or a sign is wrong


def focal_length(width: float, fov: float) -> float:
    """In pixels."""
    return width / 2 / math.tan(fov / 2)


class Ray(NamedTuple):
    """Where a tag was in one picture, and where the camera pointed as it was taken."""

    right: float  # of the picture's centre, in half-widths: 1 is the right edge
    down: float  # in the same unit
    distance: float
    camera_bearing: float
    camera_pitch: float

    def direction(self, fov: float, lens_forward: float = 0.0) -> tuple[float, float]:
        """Bearing and elevation from the gimbal's axes, `lens_forward` behind the lens."""
        edge = math.tan(fov / 2)
        left, up = -self.right * edge, -self.down * edge
        ahead = 1 + lens_forward * math.hypot(1, left, up) / self.distance
        cos, sin = math.cos(self.camera_pitch), math.sin(self.camera_pitch)
        ahead, up = ahead * cos - up * sin, ahead * sin + up * cos
        bearing = wrap(self.camera_bearing + math.atan2(left, ahead))
        return bearing, math.atan2(up, math.hypot(ahead, left))


def best_crossing(tracks: Iterable[Sequence[Ray]]) -> Sequence[Ray] | None:
    """Of each tag's rays from one sweep, those that suit `fit_fov` best."""

    def crossing(rays: Sequence[Ray]) -> float:
        return max(ray.right for ray in rays) - min(ray.right for ray in rays)

    crossed = [rays for rays in tracks if len(rays) >= 4 and crossing(rays) > MIN_CROSSING]
    enough = 0.85 * max(map(crossing, crossed), default=0)
    widest = [rays for rays in crossed if crossing(rays) >= enough]
    return max(widest, key=lambda rays: rays[0].distance, default=None)  # the least parallax


def fit_fov(rays: Sequence[Ray], start: float, lens_forward: float) -> tuple[float, float]:
    """The field of view at which one tag keeps one bearing as the camera pans past it.

    Also returns the RMS scatter of bearing that is left. The method is Gauss-Newton.
    """

    def scatter(fov: float) -> list[float]:
        bearings = [ray.direction(fov, lens_forward)[0] for ray in rays]
        mean = circular_mean(bearings)
        return [wrap(bearing - mean) for bearing in bearings]

    fov, nudge = start, 1e-4
    errors = scatter(fov)
    for _ in range(8):
        slopes = [
            (new - old) / nudge for old, new in zip(errors, scatter(fov + nudge), strict=True)
        ]
        steepness = sum(slope * slope for slope in slopes)
        if steepness < 1e-9:
            return start, math.inf  # the tag never moved across the picture
        step = -sum(s * e for s, e in zip(slopes, errors, strict=True)) / steepness
        fov = min(max(fov + step, MIN_FOV), MAX_FOV)
        errors = scatter(fov)
        if abs(step) < nudge:
            break
    return fov, math.sqrt(sum(error * error for error in errors) / len(errors))
