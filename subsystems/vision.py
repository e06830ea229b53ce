"""The Limelights as a group: their frames, their settings and their alerts."""

import math

import ntcore

from constants import RobotConfig
from hardware.limelight import HEARTBEAT_SECONDS, Limelight
from lib.camera import Sighting
from lib.localization.frames import HEAD, PER_TAG, Frame, Reason, defect
from lib.localization.gates import Turret
from lib.localization.health import Health
from lib.localization.localizer import Localizer
from lib.localization.sightings import sightings
from runtime.alerts import Notice
from subsystems.vision_dashboard import Telemetry

SIGHTING_SECONDS = 0.25
REBOOT_NOTICE_SECONDS = 2.0
# Frames skipped per frame while resting, to keep the cameras cool. The vendor's 100 or more would
# stop the heartbeat for seconds at a time, and hide that the robot had been moved.
REST_THROTTLE = 10


class Vision:
    def __init__(
        self, config: RobotConfig, localizer: Localizer, turret: Turret, telemetry: Telemetry
    ) -> None:
        self.cameras = {camera.name: Limelight(camera) for camera in config.vision.cameras}
        self._localizer, self._turret, self._telemetry = localizer, turret, telemetry
        self._health = {name: Health(record) for name, record in localizer.cameras.items()}
        self._notices = {name: Notice() for name in self.cameras}
        self._network = ntcore.NetworkTableInstance.getDefault()
        self._resting = False
        self._reasons: dict[str, Reason] = {}
        self._started: float | None = None

    def frames(self, now: float) -> list[Frame]:
        frames = []
        for camera in self.cameras.values():
            camera.watch(now)
            frames += camera.frames(now)
        return frames

    def send(self, time: float, heading: float, turret_angle: float, resting: bool) -> None:
        """Every loop, enabled or not: MegaTag2 is only as good as the heading it was given."""
        stamp = round(time * 1e6)
        fixed, turret = math.degrees(heading), math.degrees(heading + turret_angle)
        for camera in self.cameras.values():
            camera.send_heading(turret if camera.camera.on_turret else fixed, stamp)
        if resting != self._resting:
            self._resting = resting
            for camera in self.cameras.values():
                camera.throttle(REST_THROTTLE if resting else 0)
        self._network.flush()

    def sightings(self, name: str, now: float) -> list[Sighting]:
        camera = self.cameras.get(name)
        if camera is None or not camera.online or self._localizer.cameras[name].gates.repeats > 1:
            return []
        time, fiducials, target = camera.newest_tags()
        if not -0.05 < now - time < SIGHTING_SECONDS:
            return []
        if not camera.camera.on_turret:
            return sightings(camera.camera, time, fiducials, target)
        angle = self._turret.angle_at(time) or 0.0
        return sightings(camera.camera, time, fiducials, target, self._turret.pivot, angle)

    def tag_ids(self, name: str) -> list[int]:
        frame = self._localizer.cameras[name].frame
        values = frame and self.cameras[name].online and (frame.megatag2 or frame.megatag1)
        return [int(tag) for tag in values[HEAD::PER_TAG]] if values and not defect(values) else []

    def report(self, name: str, now: float) -> None:
        """One camera's dashboard entries and alert."""
        camera, record = self.cameras[name], self._localizer.cameras[name]
        self._telemetry.camera(name, record, len(self.tag_ids(name)), now)
        if self._started is None:
            self._started = now
        fault = self._health[name].diagnose(
            camera.online or now - self._started < HEARTBEAT_SECONDS,
            now - camera.heard_at < HEARTBEAT_SECONDS / 2,
            now - camera.rebooted_at < REBOOT_NOTICE_SECONDS,
            self._localizer.estimator.mount_error(name),
        )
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
