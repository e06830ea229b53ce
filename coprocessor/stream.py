"""The live picture with its overlays, as JPEG. It is only drawn while someone is watching."""

import threading
import time
from collections.abc import Iterator

import cv2
import numpy as np

from coprocessor.pipeline import Pipeline, Result

WIDTH, QUALITY, MAX_RATE = 640, 65, 15
DEFAULT_MBPS = 2.5  # the field allows 7 Mbit/s for everything, or 4 with an older radio
MAX_VIEWERS = 4
BOUNDARY = "frame"
GREEN, BLUE, DARK = (90, 220, 60), (255, 170, 70), (20, 20, 20)  # OpenCV's order: B, G, R


def draw(result: Result) -> np.ndarray:
    frame = result.frame
    scale = min(WIDTH / max(frame.width, frame.height), 1.0)
    width, height = max(round(frame.width * scale), 1), max(round(frame.height * scale), 1)
    small = result.image
    while small.shape[1] >= 2 * width and small.shape[0] >= 2 * height:  # OpenCV halves quickly
        small = cv2.resize(small, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    image = cv2.cvtColor(cv2.resize(small, (width, height)), cv2.COLOR_GRAY2BGR)
    cv2.drawMarker(image, (width // 2, height // 2), BLUE, cv2.MARKER_CROSS, 18)
    for index, tag in enumerate(sorted(frame.tags, key=lambda tag: tag.center[0])):
        corners = np.rint(np.array(tag.corners) * scale).astype(np.int32)
        cv2.polylines(image, [corners], True, GREEN, 2)
        # Neighbours take turns above and below, so that their labels do not collide.
        y = corners[:, 1].max() + 18 if index % 2 else corners[:, 1].min() - 8
        label(image, f"{tag.id}: {tag.distance:.1f} m", round(tag.center[0] * scale), y, GREEN)
    return image


def label(image: np.ndarray, text: str, x: int, y: int, colour: tuple[int, int, int]) -> None:
    font, size = cv2.FONT_HERSHEY_SIMPLEX, 0.45
    (width, height), _ = cv2.getTextSize(text, font, size, 1)
    x = max(min(x - width // 2, image.shape[1] - width - 2), 2)
    y = max(min(y, image.shape[0] - 4), height + 2)
    cv2.rectangle(image, (x - 2, y - height - 1), (x + width + 2, y + 3), DARK, cv2.FILLED)
    cv2.putText(image, text, (x, y), font, size, colour, 1, cv2.LINE_AA)


def to_jpeg(image: np.ndarray) -> bytes:
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, QUALITY])[1].tobytes()


class Stream:
    def __init__(self, pipeline: Pipeline, mbps: float = DEFAULT_MBPS) -> None:
        self._pipeline = pipeline
        self._bytes_per_second = mbps * 1e6 / 8
        self._lock = threading.Lock()
        self._drawn: Result | None = None
        self._jpeg = b""
        self._line_free_at = 0.0
        self.seats = threading.BoundedSemaphore(MAX_VIEWERS)
        self.closed = threading.Event()
        blank = np.full((400, WIDTH, 3), DARK, np.uint8)
        label(blank, "No picture from the camera", WIDTH // 2, 200, (200, 200, 200))
        self._no_picture = to_jpeg(blank)

    def jpeg(self) -> bytes | None:
        """None when the camera has stopped: an old picture is never passed off as live."""
        with self._lock:
            result = self._pipeline.latest()
            if result and result is not self._drawn:
                self._drawn, self._jpeg = result, to_jpeg(draw(result))
            return self._jpeg if result else None

    def parts(self) -> Iterator[bytes]:
        """One viewer's MJPEG. All viewers share one allowance, so more of them get fewer frames."""
        yield f"--{BOUNDARY}\r\n".encode()
        sent = None
        while not self.closed.is_set():
            start, jpeg = time.perf_counter(), self.jpeg()
            if jpeg and jpeg is sent:
                self.closed.wait(0.01)
                continue
            sent, body = jpeg, jpeg or self._no_picture
            # A browser shows a part when it meets the next boundary, so that is sent with it.
            head = f"Content-Type: image/jpeg\r\nContent-Length: {len(body)}\r\n\r\n"
            part = head.encode() + body + f"\r\n--{BOUNDARY}\r\n".encode()
            self.closed.wait(self._book(len(part)))
            yield part
            next_turn = max(start + (1 / MAX_RATE if jpeg else 0.5), self._line_free_at)
            self.closed.wait(next_turn - time.perf_counter())

    def _book(self, size: int) -> float:
        """How long to wait before sending this many bytes."""
        with self._lock:
            now = time.perf_counter()
            turn = max(self._line_free_at, now)
            self._line_free_at = turn + size / self._bytes_per_second
            return turn - now
