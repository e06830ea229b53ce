"""Puts the camera, the detector, the robot's link and the web server together."""

import contextlib
import logging
import mimetypes
import socket
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import cv2
import waitress

from config.load import load_robot
from coprocessor.cameras import MODES, Camera, FileCamera, UsbCamera
from coprocessor.detector import Detector, DetectorSettings
from coprocessor.link import RobotLink
from coprocessor.pipeline import Pipeline
from coprocessor.sim_camera import SimCamera
from coprocessor.stream import MAX_VIEWERS, Stream
from coprocessor.web import create_app
from lib.layout import Layout
from sim.gimbal.render import Renderer
from sim.gimbal.scene import Scene


@dataclass(frozen=True)
class Settings:
    """The options of `tagshot coprocessor`, whose help explains each."""

    server: tuple[str, int]
    camera: str
    host: str
    port: int
    size: tuple[int, int] | None
    latency: float
    blur: bool
    clahe: bool
    stream_mbps: float
    detector: DetectorSettings = field(default_factory=DetectorSettings)


def open_camera(settings: Settings, link: RobotLink) -> Camera:
    """A device may be plugged in later. A file must be there now."""
    source = settings.camera
    if source == "sim":
        scene = Scene.of_field(Layout.official(load_robot().layout))
        return SimCamera(link, Renderer(scene, settings.size or MODES[0]))
    if (source.isdecimal() and len(source) < 5) or source.startswith(("/dev/video", "/dev/v4l/")):
        return UsbCamera(source, settings.latency, settings.size)
    if Path(source).is_char_device():
        return UsbCamera(source, settings.latency, settings.size)
    return FileCamera(Path(source))


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", None) or error).split(" (while")[0]
        raise OSError(f"cannot listen on {host}:{port}: {reason}") from None


@contextlib.contextmanager
def running(settings: Settings) -> Iterator[str]:
    """Runs it all in threads for the length of a `with` block. Gives the page's address."""
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    cv2.setNumThreads(1)  # its idle threads spin, and take the cores that the detector needs
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may call it plain text
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(listen(settings.host, settings.port))
        link = stack.enter_context(contextlib.closing(RobotLink(*settings.server)))
        camera = open_camera(settings, link)
        pipeline = Pipeline(Detector(settings.detector), link, settings.blur, settings.clahe)
        stream = Stream(pipeline, settings.stream_mbps)
        server = waitress.create_server(
            create_app(link, pipeline, stream, [settings.host]),
            sockets=[listener],
            threads=MAX_VIEWERS + 4,
            outbuf_high_watermark=65536,  # a slow viewer skips frames instead of falling behind
            max_request_body_size=65536,
            channel_request_lookahead=1,
        )
        pipeline.start(camera)
        stack.callback(pipeline.stop)
        threading.Thread(target=server.run, daemon=True).start()
        stack.callback(server.task_dispatcher.shutdown)
        stack.callback(stream.closed.set)
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
        yield f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
