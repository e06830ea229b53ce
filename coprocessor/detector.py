"""Finds 36h11 tags in a grey picture, and measures the direction and distance of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from robotpy_apriltag import AprilTagDetector

from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import Detection, Point
from lib.gimbal.lens import focal_length
from lib.layout import TAG_SIZE


@dataclass(frozen=True)
class DetectorSettings:
    decimate: float = 2.0  # look for outlines in a picture this many times smaller
    min_margin: float = 22.0
    # Edges fainter than this many grey levels are ignored. At the library's 5, ordinary sensor
    # noise counts as edges and detection takes ten times as long.
    min_contrast: int = 30
    threads: int = 1
    tag_size: float = TAG_SIZE


class Detector:
    def __init__(self, settings: DetectorSettings) -> None:
        self._settings = settings
        self.bare = AprilTagDetector()
        self.bare.addFamily("tag36h11")
        config = self.bare.getConfig()
        config.quadDecimate, config.numThreads = settings.decimate, settings.threads
        self.bare.setConfig(config)
        outlines = self.bare.getQuadThresholdParameters()
        outlines.minClusterPixels = 24  # WPILib's 300 loses any tag under about 75 pixels wide
        outlines.criticalAngle = math.radians(10)  # its 45 degrees loses steeply slanted ones
        outlines.minWhiteBlackDiff = settings.min_contrast
        self.bare.setQuadThresholdParameters(outlines)

    def detect(self, image: np.ndarray, calibration: Calibration) -> list[Detection]:
        height, width = image.shape
        if min(width, height) < 8 * self._settings.decimate:
            return []  # too small to hold a tag, and the library would crash
        focal = focal_length(width, calibration.fov)
        size = self._settings.tag_size * calibration.distance_scale
        tags = []
        for found in self.bare.detect(np.ascontiguousarray(image).data):
            if found.getDecisionMargin() < self._settings.min_margin:
                continue
            center, flat = found.getCenter(), found.getCorners((0, 0, 0, 0, 0, 0, 0, 0))
            points = [(center.x, center.y), *zip(flat[::2], flat[1::2], strict=True)]
            rays = [((x - width / 2) / focal, (y - height / 2) / focal) for x, y in points]
            azimuth = math.degrees(math.atan(rays[0][0]))
            distance = size / apparent_size(rays[0], rays[1:])
            tags.append(Detection(found.getId(), points[0], tuple(points[1:]), azimuth, distance))
        return tags


def apparent_size(center: Point, corners: Sequence[Point]) -> float:
    """A square's side over its distance, at any slant. Points are x and y at a depth of 1.

    Seen by a camera aimed straight at it, a slanted square shrinks along one direction and keeps
    its size along the other. That size is the larger singular value of its two edge vectors.
    WPILib's pose estimator agrees, but prints errors for a tag that faces the camera squarely.
    """
    length = math.hypot(*center, 1)
    depths = [length / (x * center[0] + y * center[1] + 1) for x, y in corners]
    points = [(x * z, y * z, z) for (x, y), z in zip(corners, depths, strict=True)]
    wide = tall = skew = 0.0
    for a, b, c, d in zip(*points, strict=True):  # the four corners' x, then y, then z
        across, up = (b + c - a - d) / 2, (c + d - a - b) / 2
        wide, tall, skew = wide + across * across, tall + up * up, skew + across * up
    return math.sqrt((wide + tall) / 2 + math.hypot((wide - tall) / 2, skew))
