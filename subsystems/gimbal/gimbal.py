"""A camera on a pan-tilt gimbal: where it points, and which way each tag that it sees lies."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import astuple
from typing import NamedTuple

import commands2
import ntcore

from config import Gimbal as GimbalConfig
from hardware.gimbal.camera import GimbalCamera
from hardware.gimbal.coprocessor import Coprocessor
from hardware.gimbal.inputs import GimbalInputs
from hardware.gimbal.link import STARTING, GimbalLink
from hardware.gimbal.port import BackgroundOpener
from hardware.gimbal.store import GimbalStore
from hardware.interfaces import SerialPort
from hardware.storage import data_directory
from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import CameraFrame
from lib.gimbal.tag_map import Place, View
from runtime.alerts import WARNING, Notice
from subsystems.gimbal.head import Head
from subsystems.gimbal.heading import ImuHeading

CHECK_PERIOD = 0.4
COMPLAINT_TIME = 5.0  # how long a passing fault stays on the dashboard
CAMERA_TIMEOUT = 1.5


class Activity(NamedTuple):
    """What the latest command is doing, for the page."""

    name: str = ""
    status: str = "idle"  # or running, done, failed, stopped
    message: str = ""
    progress: float | None = None  # 0 to 1; None for a command with no end
    tag: int | None = None


class Gimbal(commands2.Subsystem):
    def __init__(
        self,
        config: GimbalConfig,
        heading_at: Callable[[float], float],
        open_port: Callable[[], SerialPort] | None = None,
    ) -> None:
        super().__init__()
        self.config = config
        self.link = GimbalLink(open_port or BackgroundOpener(config.port))
        self.head = Head(config, self.link)
        self.camera = GimbalCamera()
        self.store = GimbalStore(data_directory())
        self._imu_heading = ImuHeading(config.imu_yaw_scale) if config.use_imu_heading else None
        self.heading_at = self._imu_heading.at if self._imu_heading else heading_at
        self.now = 0.0
        self.enabled = False
        self.new_view: View | None = None  # set for the one loop in which a picture arrives
        self.last_view = View(-math.inf, 1.0, {}, {})
        self.known: dict[int, Place] = dict(self.store.tag_map)  # where each tag was last seen
        self.activity = Activity()
        self.requests: tuple[bytes, ...] = ()  # from the page, in this loop
        self.notice, self.camera_notice = Notice(WARNING), Notice(WARNING)
        self._waiting: deque[CameraFrame] = deque(maxlen=8)
        self._coprocessor = Coprocessor()
        self._present, self._file_problem = False, ""  # as last read
        self._next_look = self._next_check = -math.inf
        topic = ntcore.NetworkTableInstance.getDefault().getBooleanTopic(topics.CONNECTED)
        self._connected_topic = topic.publish()
        self._shown_connected: bool | None = None

    @property
    def connected(self) -> bool:
        return self.link.connected

    @property
    def can_see(self) -> bool:
        return self.now - self.last_view.time < CAMERA_TIMEOUT

    @property
    def hindrance(self) -> str:
        """Why it cannot move as asked, and what to do. Empty if nothing is known to be wrong."""
        link = self.link
        if not link.connected:
            return link.problem or STARTING
        if link.refused and not link.tracking:
            return next(iter(link.refused.values()))
        return self.head.problem

    def read(self, now: float) -> GimbalInputs:
        """Call once a loop, in the read stage. Nothing else reads the port or NetworkTables."""
        serial = self.link.read(now)
        if now >= self._next_look:
            first, self._next_look = self._next_look == -math.inf, now + CHECK_PERIOD
            self._present, self._file_problem = self._coprocessor.is_connected(), self.store.problem
            if first:
                return GimbalInputs(
                    *serial, self._present, None, (), self._file_problem, *self._saved()
                )
        if not self._present:
            return GimbalInputs(*serial, False, None, (), self._file_problem)
        frame, requests = self._coprocessor.new_frame(), self._coprocessor.new_requests()
        return GimbalInputs(*serial, True, frame, requests, self._file_problem)

    def update(self, now: float, enabled: bool, inputs: GimbalInputs | None = None) -> None:
        """Call once a loop, before the scheduler runs. Given no inputs, it reads them."""
        inputs = inputs or self.read(now)
        self.now, self.enabled, self.new_view = now, enabled, None
        self.camera.present, self.requests = inputs.coprocessor, inputs.requests
        if inputs.saved_calibration:
            self._restore(inputs)
        self.link.update(now, inputs[:3])
        self.head.update(now, enabled)
        if self._imu_heading and self.link.imu:
            self._imu_heading.add(self.link.imu_time, self.link.imu.yaw)
        if now >= self._next_check:
            self._next_check = now + CHECK_PERIOD
            self._check(inputs.file_problem)
        if inputs.coprocessor:
            self._look(inputs.frame)

    def aim(self, pan: float, pitch: float) -> None:
        """Radians: anticlockwise from the robot's front, and above level."""
        self.head.aim(pan, pitch)

    def save_map(self, tag_map: dict[int, Place]) -> None:
        self.store.save_map(tag_map)
        self.known = dict(tag_map)

    def close(self) -> None:
        self.head.update(self.now, enabled=False)
        self.link.close()
        self._coprocessor.close()
        self.store.close()
        self._connected_topic.close()
        self.notice.show("")
        self.camera_notice.show("")

    def _saved(self) -> tuple[tuple[float, ...], tuple[tuple[float, ...], ...]]:
        places = tuple((tag, *place) for tag, place in self.store.tag_map.items())
        return astuple(self.store.calibration), places

    def _restore(self, inputs: GimbalInputs) -> None:
        """Takes the files' contents from the record, since a replay has other files or none."""
        self.store.calibration = Calibration(*inputs.saved_calibration)
        self.store.tag_map = {int(tag): Place(*place) for tag, *place in inputs.saved_map}
        self.known = dict(self.store.tag_map)

    def _look(self, values: tuple[float, ...] | None) -> None:
        if values is not None and (frame := self.camera.accept(self.now, values)):
            self._waiting.append(frame)
        # While it moves, a picture waits for the first position measured after it was taken.
        head, frame = self.head, None
        while self._waiting and (not head.moving or self._waiting[0].time <= head.measured_time):
            frame = self._waiting.popleft()
        if frame is None:
            return
        bearing = self.heading_at(frame.time) + head.pans.at(frame.time)
        if math.isfinite(bearing):
            fov, pitch = self.store.calibration.fov, head.pitches.at(frame.time)
            self.last_view = View.of(frame, bearing, pitch, fov, self.config.lens_forward)
            if head.measured:
                self.new_view = self.last_view
                self.known.update(self.new_view.places)

    def _check(self, file_problem: str) -> None:
        link, camera = self.link, self.camera
        # The page shows the IMU too, but during a move it can do with fewer readings.
        link.imu_needed = self.config.use_imu_heading or (camera.present and not self.head.moving)
        if link.connected != self._shown_connected:
            self._shown_connected = link.connected
            self._connected_topic.set(link.connected)
        recent = link.complaint if self.now - link.complaint_time < COMPLAINT_TIME else ""
        problem = link.problem or self.head.problem or recent or file_problem
        self.notice.show(problem and f"Gimbal: {problem}")
        if not camera.present:
            self.camera_notice.show("")  # a robot need not have one
        elif camera.problem:
            self.camera_notice.show(f"Gimbal camera: frame dropped: {camera.problem}")
        else:
            blind = self.now - camera.last_time > CAMERA_TIMEOUT
            self.camera_notice.show("Gimbal camera: no pictures" if blind else "")
