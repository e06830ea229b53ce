"""One picture's tags, as the array of numbers that the coprocessor sends to the robot."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from .topics import VERSION

MAX_TAG_ID = 586  # the last of the 36h11 family
MAX_TAGS = 32
HEADER_SIZE, TAG_SIZE = 5, 13

Point = tuple[float, float]


class Detection(NamedTuple):
    id: int
    center: Point  # pixels from the picture's top left corner
    corners: tuple[Point, ...]  # the tag's bottom left, bottom right, top right, top left
    azimuth: float  # degrees to the right of the camera's axis
    distance: float  # metres in a straight line from the lens

    @property
    def width(self) -> float:
        return max(self.corners)[0] - min(self.corners)[0]


class CameraFrame(NamedTuple):
    time: float  # of capture, on the robot's clock
    width: int
    height: int
    distance_scale: float  # the calibration that the distances already include
    tags: Sequence[Detection]

    def pack(self) -> list[Any]:
        values = [VERSION, self.time, self.width, self.height, self.distance_scale]
        for tag in sorted(self.tags, key=lambda tag: tag.distance)[:MAX_TAGS]:
            corners = [value for corner in tag.corners for value in corner]
            values += [tag.id, *tag.center, *corners, tag.azimuth, tag.distance]
        return values

    @classmethod
    def parse(cls, values: Sequence[float]) -> "CameraFrame":
        """Raises ValueError, with the reason, for anything that a camera could not have seen."""
        count, extra = divmod(len(values) - HEADER_SIZE, TAG_SIZE)
        if values and values[0] != VERSION:
            raise ValueError("its Tagshot version differs from the robot's")
        if extra or not 0 <= count <= MAX_TAGS:
            raise ValueError(f"an array of {len(values)} values")
        if not math.isfinite(sum(map(abs, values))):
            raise ValueError("a value that is not a number")
        _, time, width, height, scale = values[:HEADER_SIZE]
        if not (1 <= width <= 20000 and 1 <= height <= 20000 and 0.1 <= scale <= 10):
            raise ValueError("an impossible picture size or scale")
        tags = []
        for start in range(HEADER_SIZE, len(values), TAG_SIZE):
            tag_id, x, y, *flat, azimuth, distance = values[start : start + TAG_SIZE]
            in_picture = 0 <= x <= width and 0 <= y <= height and max(map(abs, flat)) < 1e5
            known = tag_id % 1 == 0 and 0 <= tag_id <= MAX_TAG_ID
            if not (known and in_picture and 0.01 <= distance <= 1000):
                raise ValueError("an impossible tag")
            corners = tuple(zip(flat[::2], flat[1::2], strict=True))
            tags.append(Detection(int(tag_id), (x, y), corners, azimuth, distance))
        return cls(time, int(width), int(height), scale, tags)
