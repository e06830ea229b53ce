"""The cameras as a group: their frames, their settings and their alerts."""

import math
from collections.abc import Mapping, Sequence

import ntcore

from hardware.camera import HEARTBEAT_SECONDS, CameraLink
from hardware.inputs import CameraInputs
from hardware.limelight import Limelight
from hardware.photon import PhotonVision
from lib.camera import Camera, PhotonCamera, Sighting
from lib.localization.frames import HEAD, PER_TAG, Frame, Reason, defect
from lib.localization.gates import Turret
from lib.localization.health import Health
from lib.localization.localizer import Localizer
from lib.localization.sightings import sightings
from runtime.alerts import Notice
from subsystems.vision.dashboard import Telemetry

SIGHTING_SECONDS = 0.25
WANTED_SECONDS = 0.5  # for which a camera's raw tags are read after they were last asked for
REBOOT_NOTICE_SECONDS = 2.0
ENOUGH_FPS = 28.0  # from each of several cameras. A lone one may send twice as many


class Cameras:
    def __init__(
        self, cameras: Sequence[Camera], localizer: Localizer, turret: Turret, telemetry: Telemetry
    ) -> None:
        self.cameras: dict[str, CameraLink] = {
            c.name: PhotonVision(c, localizer.layout)
            if isinstance(c, PhotonCamera)
            else Limelight(c)
            for c in cameras
        }
        self._localizer, self._turret, self._telemetry = localizer, turret, telemetry
        self._health = {name: Health(record) for name, record in localizer.cameras.items()}
        self._notices = {name: Notice() for name in self.cameras}
        self._network = ntcore.NetworkTableInstance.getDefault()
        self._inputs: Mapping[str, CameraInputs] = {}
        self._wanted_until = dict.fromkeys(self.cameras, -math.inf)
        self.turret_correction = 0.0  # added to the turret's angle, for its camera's direction
        self._resting = False
        self._reasons: dict[str, Reason] = {}
        self._started: float | None = None

    def read(self, now: float, poses: bool) -> dict[str, CameraInputs]:
        """For the read stage. A camera that this loop has no use for is left out."""
        if poses:
            for name, camera in self.cameras.items():
                camera.least_gap = self._localizer.least_gap(name, now)
        return {
            name: camera.read(poses, tags)
            for name, camera in self.cameras.items()
            if (tags := now < self._wanted_until[name]) or poses
        }

    def take(self, now: float, inputs: Mapping[str, CameraInputs]) -> list[Frame] | None:
        """The new frames, or None if the poses were not read in this loop."""
        self._inputs = inputs
        frames = None
        for name, each in inputs.items():
            if each.heartbeat is not None:
                camera = self.cameras[name]
                camera.watch(now, each.heartbeat)
                camera.pace(now, each, ENOUGH_FPS * (2 if len(self.cameras) == 1 else 1))
                if each.packets:  # again, since a rerun has no read stage
                    camera.least_gap = self._localizer.least_gap(name, now)
                frames = (frames or []) + camera.frames(now, each)
        return frames

    def send(self, time: float, heading: float, turret_angle: float, resting: bool) -> None:
        """Every loop, enabled or not: MegaTag2 is only as good as the heading it was given."""
        stamp = round(time * 1e6)
        fixed, turret = (
            math.degrees(heading),
            math.degrees(heading + turret_angle + self.turret_correction),
        )
        for camera in self.cameras.values():
            camera.send_heading(turret if camera.camera.on_turret else fixed, stamp)
        if resting != self._resting:
            self._resting = resting
            for camera in self.cameras.values():
                camera.rest(resting)
        self._network.flush()

    def sightings(self, name: str, now: float, wanted: float = WANTED_SECONDS) -> list[Sighting]:
        camera = self.cameras.get(name)
        if camera is None or not camera.online or self._localizer.cameras[name].gates.repeats > 1:
            return []
        self._wanted_until[name] = max(self._wanted_until[name], now + wanted)
        inputs = self._inputs.get(name)
        if inputs is None or (tags := camera.tags(inputs)) is None:
            return []
        time, fiducials, target = tags
        if not -0.05 < now - time < SIGHTING_SECONDS:
            return []
        if not camera.camera.on_turret:
            return sightings(camera.camera, time, fiducials, target)
        angle = (self._turret.angle_at(time) or 0.0) + self.turret_correction
        return sightings(camera.camera, time, fiducials, target, self._turret.pivot, angle)

    def pictures(self, name: str) -> list[Frame]:
        """All that a camera sent for this loop, even if it is not fit to be used."""
        inputs = self._inputs.get(name)
        return self.cameras[name].pictures if inputs and inputs.heartbeat is not None else []

    def tag_ids(self, name: str) -> list[int]:
        frame = self._localizer.cameras[name].frame
        values = frame and self.cameras[name].online and (frame.megatag2 or frame.megatag1)
        return [int(tag) for tag in values[HEAD::PER_TAG]] if values and not defect(values) else []

    def report(
        self, name: str, now: float, knock: tuple[float, float | None] = (0.0, None)
    ) -> None:
        """One camera's dashboard entries and alert. `knock` is to the left, and out of level."""
        camera, record = self.cameras[name], self._localizer.cameras[name]
        self._telemetry.camera(name, record, len(self.tag_ids(name)), now)
        if self._started is None:
            self._started = now
        fault = self._health[name].diagnose(
            camera.online or now - self._started < HEARTBEAT_SECONDS,
            now - camera.heard_at < HEARTBEAT_SECONDS / 2,
            now - camera.rebooted_at < REBOOT_NOTICE_SECONDS,
            *knock,
        )
        fault = camera.problem or fault
        self._notices[name].show(fault and f"Camera {name} {fault}")

    def show_reasons(self) -> None:
        for name, camera in self.cameras.items():
            reason = self._localizer.cameras[name].reason if camera.online else Reason.OFFLINE
            if self._localizer.vision_disabled:
                reason = Reason.DISABLED
            if reason is not self._reasons.get(name):
                self._reasons[name] = reason
                self._telemetry.show(f"/SmartDashboard/{name}_rejectReason", reason.value)

    def close(self) -> None:
        for name, camera in self.cameras.items():
            self._notices[name].show("")
            camera.close()
