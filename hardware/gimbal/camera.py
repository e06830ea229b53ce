"""Checks the frames that come from the gimbal's camera."""

import math
from collections.abc import Sequence

from lib.gimbal.camera_frame import CameraFrame

MAX_AGE = 1.0  # seconds: the heading and pan of an older picture may be forgotten
MAX_CLOCK_ERROR = 0.05


class GimbalCamera:
    def __init__(self) -> None:
        self.present = False  # a coprocessor is connected, with or without a working camera
        self.problem = ""  # why its last frame was dropped
        self.last_time = -math.inf

    def accept(self, now: float, values: Sequence[float]) -> CameraFrame | None:
        """The frame, unless it is bad or no newer than the last."""
        try:
            frame = CameraFrame.parse(values)
            if frame.time > now + MAX_CLOCK_ERROR:
                raise ValueError("its capture time is in the future")
            if frame.time < now - MAX_AGE:
                raise ValueError("it is too old; try a smaller --size")
        except ValueError as error:
            self.problem = str(error)
            return None
        self.problem = ""
        if frame.time <= self.last_time:
            return None
        self.last_time = frame.time
        return frame
