"""A first pose, from the mean of the pictures that agree with each other."""

import math
from collections import deque
from typing import NamedTuple

from ..maths import circular_mean, rotate, wrap
from .measurement import Measurement
from .track import Track

AGREE_METRES, AGREE_RADIANS = 0.5, math.radians(10)


class Fix(NamedTuple):
    x: float
    y: float
    heading: float
    samples: int
    heading_sigma: float  # of the best sample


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
