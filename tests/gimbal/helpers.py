"""Stand-ins that the gimbal's tests share."""

import contextlib
import functools
import math
import os
import socket
import threading
import time

import numpy as np
from robotpy_apriltag import AprilTagField

from lib.gimbal.camera_frame import CameraFrame, Detection
from lib.layout import Layout, Tag
from sim.gimbal.firmware import Firmware
from sim.gimbal.scene import Pinhole, slant, tag_corners

SIZE = (1920, 1200)


@functools.cache
def field_tags():
    return Layout.official(AprilTagField.k2026RebuiltWelded).tags


def tag_at(azimuth, distance=3.0, z=0.8, origin=(2.0, 4.0)):
    """A tag that faces `origin`, which is where a Rig starts. The azimuth is clockwise."""
    bearing = -math.radians(azimuth)
    x, y = origin[0] + distance * math.cos(bearing), origin[1] + distance * math.sin(bearing)
    return Tag(x, y, z, bearing + math.pi)


class QuickEye:
    """Projects tags instead of drawing them, for tests of the logic."""

    def __init__(self, tags):
        self.tags = dict(tags)
        self.sightings = []  # time and ids

    def __call__(self, view, calibration):
        camera, found = Pinhole(view, SIZE), []
        assumed_focal = SIZE[0] / 2 / math.tan(calibration.fov / 2)
        for tag_id, tag in self.tags.items():
            corners = tag_corners(tag)
            if slant(tag, view) < math.radians(70) and camera.sees(corners):
                center, *pixels = camera.pixels(
                    camera.local(np.array([tag[:3], *corners]))
                ).tolist()
                azimuth = math.degrees(math.atan2(center[0] - SIZE[0] / 2, assumed_focal))
                scale = calibration.distance_scale * assumed_focal / camera.focal
                distance = math.dist(tag[:3], camera.eye) * scale
                found.append(Detection(tag_id, center, pixels, azimuth, distance))
        self.sightings.append((view.time, {tag.id for tag in found}))
        return CameraFrame(view.time, *SIZE, calibration.distance_scale, found)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, step=lambda: None, timeout=30):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        step()
        time.sleep(0.03)
    return result


class PtyGimbal:
    """The emulator in real time, behind a real pseudo-terminal."""

    def __init__(self, firmware=None, mangle=lambda data: data):
        import tty

        self.firmware, self.mangle = firmware or Firmware(), mangle
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.name = os.ttyname(self._slave)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        start = time.monotonic()
        while not self._stopping.wait(0.004):
            self.firmware.advance(time.monotonic() - start)
            with contextlib.suppress(BlockingIOError):
                self.firmware.receive(os.read(self._master, 4096))
            if output := self.firmware.take_output():
                os.write(self._master, self.mangle(output))

    def close(self):
        if not self._stopping.is_set():
            self._stopping.set()
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)
