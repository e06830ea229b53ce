"""The robot's end of the coprocessor's detections."""

import math

import ntcore

from lib.gimbal import topics
from lib.gimbal.camera_frame import CameraFrame

MAX_AGE = 1.0  # seconds: the heading and pan of an older picture may be forgotten
MAX_CLOCK_ERROR = 0.05


class GimbalCamera:
    def __init__(self) -> None:
        topic = ntcore.NetworkTableInstance.getDefault().getDoubleArrayTopic(topics.FRAME)
        self._frames = topic.subscribe([], ntcore.PubSubOptions(periodic=0.01))
        self.present = False  # a coprocessor is connected, with or without a working camera
        self.problem = ""  # why its last frame was dropped
        self.last_time = -math.inf

    def look_for_coprocessor(self) -> None:
        self.present = self._frames.exists()

    def read(self, now: float) -> CameraFrame | None:
        """The newest frame, once."""
        updates = self._frames.readQueue()
        if not updates:
            return None
        try:
            frame = CameraFrame.parse(updates[-1].value)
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

    def close(self) -> None:
        self._frames.close()
