"""Where pictures come from: a USB camera, a picture or video file, or the simulator."""

import sys
import time
from pathlib import Path
from typing import NamedTuple, Protocol

import cv2
import numpy as np

from coprocessor.pictures import NotAPicture, read_grey

MODES = ((1920, 1200), (960, 600), (640, 480))  # best first
FRAME_RATE = 50
STILL_RATE = 10


class Picture(NamedTuple):
    image: np.ndarray  # 8-bit grey
    time: float  # of capture, by time.perf_counter


class Camera(Protocol):
    name: str

    def grab(self) -> Picture:
        """Waits for the next picture. Raises OSError, after which it may be called again."""

    def close(self) -> None: ...


def to_grey(frame: np.ndarray) -> np.ndarray:
    if frame.ndim == 2:
        return frame
    if frame.shape[2] <= 2:  # YUYV: the first channel is the brightness
        return cv2.extractChannel(frame, 0)
    return cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)


class UsbCamera:
    def __init__(self, device: str, latency: float, size: tuple[int, int] | None = None) -> None:
        self.name = f"camera {device}"
        self._device = int(device) if device.isdecimal() else device
        self._latency = latency
        self._modes = (size, *MODES) if size else MODES
        self._capture: cv2.VideoCapture | None = None

    def grab(self) -> Picture:
        self._capture = self._capture or self._open()
        grabbed = self._capture.grab()
        captured = time.perf_counter() - self._latency
        decoded, frame = self._capture.retrieve() if grabbed else (False, None)
        if not decoded or frame is None:
            self.close()
            raise OSError(f"{self.name} stopped sending pictures")
        return Picture(to_grey(frame), captured)

    def close(self) -> None:
        if self._capture:
            self._capture.release()
        self._capture = None

    def _open(self) -> cv2.VideoCapture:
        backend = {"linux": cv2.CAP_V4L2, "win32": cv2.CAP_DSHOW}.get(sys.platform, cv2.CAP_ANY)
        yuyv = cv2.VideoWriter.fourcc(*"YUYV")
        for size in (*self._modes, None):  # last of all, whatever the camera offers
            capture = cv2.VideoCapture(self._device, backend)
            if not capture.isOpened():
                raise OSError(f"{self.name} is unplugged or in use")
            if size:
                capture.set(cv2.CAP_PROP_FOURCC, yuyv)
                capture.set(cv2.CAP_PROP_FRAME_WIDTH, size[0])
                capture.set(cv2.CAP_PROP_FRAME_HEIGHT, size[1])
                capture.set(cv2.CAP_PROP_FPS, FRAME_RATE)
            if backend == cv2.CAP_V4L2 and capture.get(cv2.CAP_PROP_FOURCC) == yuyv:
                capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)  # no colour only to throw it away
            works, frame = capture.read()
            if works and size in (None, frame.shape[1::-1]):
                return capture
            capture.release()
        raise OSError(f"{self.name} sends no pictures")


class Pacer:
    """Holds a loop to a rate, with no rush to catch up after a delay."""

    def __init__(self, rate: float) -> None:
        self._period, self._due = 1 / rate, 0.0

    def wait(self) -> None:
        now = time.perf_counter()
        time.sleep(max(self._due - now, 0))
        self._due = max(self._due, now) + self._period


class FileCamera:
    """Repeats a picture, or plays a video over and over at its own speed."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._path = path
        self._video: cv2.VideoCapture | None = None
        rate = 0.0
        try:
            self._image = read_grey(path)
        except NotAPicture:
            self._video = cv2.VideoCapture(str(path.resolve()))
            self._image = self._next_frame(self._video)
            rate = self._video.get(cv2.CAP_PROP_FPS)
        self._pacer = Pacer(rate if 1 <= rate <= 240 else STILL_RATE)

    def grab(self) -> Picture:
        self._pacer.wait()
        image = self._next_frame(self._video) if self._video else self._image
        return Picture(image, time.perf_counter())

    def close(self) -> None:
        if self._video:
            self._video.release()

    def _next_frame(self, video: cv2.VideoCapture) -> np.ndarray:
        works, frame = video.read()
        if not works and video.open(str(self._path.resolve())):
            works, frame = video.read()
        if not works:
            raise OSError(f"{self._path} is neither a picture nor a video")
        return to_grey(frame)
