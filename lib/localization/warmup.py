"""A first pose, from the mean of the pictures that agree or from the way the robot travels."""

import cmath
import math
from collections import deque
from typing import NamedTuple

from ..maths import circular_mean, rotate, wrap
from .measurement import Measurement, Pivot
from .rays import to_level
from .track import Track

AGREE_METRES, AGREE_RADIANS = 0.5, math.radians(10)
# Metres between the samples of a path, their least RMS distance from its middle, and their number.
TRAVEL_STEP, TRAVEL_SPREAD, TRAVEL_SAMPLES = 0.02, 0.18, 8


class Fix(NamedTuple):
    x: float
    y: float
    heading: float
    samples: int
    heading_sigma: float  # of the best sample
    turret_error: float = 0.0  # how much further left a turret's camera points than it should


class PoseAverage:
    """Samples are tied to the odometry, so the robot may drive while they are gathered."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self._samples: deque[tuple[float, float, float, float, float, float]] = deque(maxlen=60)

    def __len__(self) -> int:
        return len(self._samples)

    def add(self, measurement: Measurement, heading: float) -> None:
        _, track_x, track_y, track_heading = self._track.at(measurement.time)
        x, y = measurement.position_if(heading)
        turn = heading - track_heading
        self._samples.append((x, y, track_x, track_y, turn, measurement.heading_sigma))

    def clear(self) -> None:
        self._samples.clear()

    def mean(self) -> Fix | None:
        """The present pose by most of the samples, or None while they have no majority."""
        _, now_x, now_y, now_heading = self._track.place
        poses = []
        for x, y, track_x, track_y, turn, sigma in self._samples:
            dx, dy = rotate(now_x - track_x, now_y - track_y, turn)
            poses.append((x + dx, y + dy, now_heading + turn, sigma))
        for x, y, heading, _ in poses[:-4:-1]:  # a majority that is out of date is no use
            near = [
                pose
                for pose in poses
                if math.hypot(pose[0] - x, pose[1] - y) < AGREE_METRES
                and abs(wrap(pose[2] - heading)) < AGREE_RADIANS
            ]
            if 2 * len(near) > len(poses):
                xs, ys, headings, sigmas = zip(*near, strict=True)
                count = len(near)
                mean_heading = circular_mean(list(headings))
                return Fix(sum(xs) / count, sum(ys) / count, mean_heading, count, min(sigmas))
        return None


class TravelHeading:
    """The heading from the way that the robot travels, for when only a turret's camera sees tags.

    That camera shows where the turret's pivot is, however wrong the turret's zero. The wheels show
    which way the pivot moved on the robot. The angle between the two paths is the heading.
    """

    def __init__(self, track: Track) -> None:
        self._track = track
        # The pivot on the field as seen from the tags, the tags, the pivot on the track, and the
        # camera's heading minus the track's, with its weight. Each is a complex number, x + iy.
        self._samples: deque[tuple[complex, complex, complex, complex]] = deque(maxlen=60)
        self._pivot = 0j

    def clear(self) -> None:
        self._samples.clear()

    def add(self, m: Measurement, heading: float, pivot: Pivot) -> None:
        _, x, y, track_heading = self._track.at(m.time)
        self._pivot, tags = complex(pivot.x, pivot.y), complex(m.tags_x, m.tags_y)
        on_track = complex(x, y) + self._pivot * cmath.rect(1, track_heading)
        if self._samples and abs(on_track - self._samples[-1][2]) < TRAVEL_STEP:
            return
        if m.ray and m.mount:
            ahead, left, _ = to_level(m.mount.roll, m.mount.pitch, m.ray.vector)
            to_tags = complex(ahead, left) * cmath.rect(1, m.mount.yaw) + complex(
                m.mount.x, m.mount.y
            )
            from_tags = -to_tags * cmath.rect(1, track_heading + pivot.angle)
            tags = complex(m.ray.tags_x, m.ray.tags_y)
        else:
            from_tags = complex(m.x, m.y) + self._pivot * cmath.rect(1, m.heading) - tags
            from_tags *= cmath.rect(1, track_heading - m.heading)
        turn = cmath.rect(1 / (m.heading_sigma**2 + 1e-4), heading - track_heading)
        self._samples.append((from_tags, tags, on_track, turn))

    def fix(self) -> Fix | None:
        """None until the two paths are long enough, and have the same shape and size."""
        count = len(self._samples)
        if count < TRAVEL_SAMPLES:
            return None
        turn = cmath.rect(1, cmath.phase(sum(sample[3] for sample in self._samples)))
        seen = [tags + from_tags * turn for from_tags, tags, _, _ in self._samples]
        rolled = [sample[2] for sample in self._samples]
        seen_mean, rolled_mean = sum(seen) / count, sum(rolled) / count
        pairs = [(a - seen_mean, b - rolled_mean) for a, b in zip(seen, rolled, strict=True)]
        spread = sum(abs(b) ** 2 for _, b in pairs) + 1e-9
        ratio = sum(a * b.conjugate() for a, b in pairs) / spread
        misfit = math.sqrt(sum(abs(a - b * ratio) ** 2 for a, b in pairs) / spread)
        if spread < count * TRAVEL_SPREAD**2 or abs(abs(ratio) - 1) > 0.2 or misfit > 0.3:
            return None
        _, x, y, heading = self._track.place
        here = seen_mean + (complex(x, y) - rolled_mean) * ratio / abs(ratio)
        return Fix(
            here.real,
            here.imag,
            heading + cmath.phase(ratio),
            count,
            0.06,
            cmath.phase(turn / ratio),
        )
