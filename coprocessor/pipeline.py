"""Camera to detector to robot. One thread captures, and one searches the newest picture."""

import logging
import threading
import time
from collections import deque
from typing import NamedTuple

import cv2
import numpy as np

from coprocessor.cameras import Camera, Picture
from coprocessor.detector import Detector
from coprocessor.link import STALE_AFTER, RobotLink
from lib.gimbal.camera_frame import CameraFrame

RETRY_PERIOD = 0.5

log = logging.getLogger(__name__)


class Result(NamedTuple):
    image: np.ndarray
    frame: CameraFrame  # its time is by time.perf_counter
    finished: float


class Pipeline:
    def __init__(
        self, detector: Detector, link: RobotLink, blur: bool = False, clahe: bool = False
    ) -> None:
        self._detector, self._link, self._blur = detector, link, blur
        self._clahe = cv2.createCLAHE(clipLimit=2.0, tileGridSize=(8, 8)) if clahe else None
        self.camera_name = ""
        self.problem = ""
        self._latest: Result | None = None
        self._finish_times: deque[float] = deque(maxlen=25)
        self._newest: Picture | None = None
        self._arrived = threading.Condition()
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def process(self, picture: Picture) -> CameraFrame:
        image = picture.image
        if self._blur:
            image = cv2.GaussianBlur(image, (3, 3), 0)
        if self._clahe:
            image = self._clahe.apply(image)
        self._link.state()
        calibration = self._link.calibration
        tags = self._detector.detect(image, calibration)
        height, width = image.shape
        frame = CameraFrame(picture.time, width, height, calibration.distance_scale, tags)
        self._link.publish(frame)
        self._latest = Result(image, frame, time.perf_counter())
        self._finish_times.append(self._latest.finished)
        return frame

    def latest(self) -> Result | None:
        """None once it is stale."""
        result = self._latest
        return result if result and time.perf_counter() - result.finished < STALE_AFTER else None

    def frame_rate(self) -> float:
        now = time.perf_counter()
        times = [moment for moment in self._finish_times.copy() if now - moment < 3]
        return (len(times) - 1) / (times[-1] - times[0]) if len(times) > 1 else 0.0

    def start(self, camera: Camera) -> None:
        self.camera_name = camera.name
        self._threads = [
            threading.Thread(target=self._capture, args=(camera,), daemon=True),
            threading.Thread(target=self._detect, daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join(timeout=3)

    def _capture(self, camera: Camera) -> None:
        while not self._stopping.is_set():
            try:
                picture = camera.grab()
            except Exception as error:  # a camera's driver may raise anything as it is unplugged
                self._set_problem(" ".join(str(error).split()) or type(error).__name__)
                self._stopping.wait(RETRY_PERIOD)
                continue
            with self._arrived:
                self._newest = picture  # one that the detector never got to is simply replaced
                self._arrived.notify()
        camera.close()

    def _detect(self) -> None:
        while not self._stopping.is_set():
            with self._arrived:
                self._arrived.wait_for(lambda: self._newest is not None, timeout=0.1)
                picture, self._newest = self._newest, None
            if picture is None:
                self._link.state()  # so that an old state is not taken for a new one later
                continue
            try:
                self.process(picture)
            except Exception as error:
                self._set_problem(f"a picture could not be processed: {error!r}")
            else:
                self._set_problem("")

    def _set_problem(self, text: str) -> None:
        if text != self.problem:
            self.problem = text
            log.warning(text or f"{self.camera_name} is sending pictures")
