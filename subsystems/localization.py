"""Where the robot is: cameras and odometry in, one pose out."""

import math
from collections.abc import Callable

import ntcore
from wpimath.geometry import Pose2d

from constants import RobotConfig
from hardware.interfaces import Swerve
from hardware.limelight import Limelight
from lib.camera import Sighting
from lib.layout import Layout
from lib.localization.gates import Turret
from lib.localization.localizer import Localizer
from lib.localization.sightings import sightings
from lib.maths import wrap
from lib.pose import Odometry


class Localization:
    def __init__(
        self,
        config: RobotConfig,
        layout: Layout,
        swerve: Swerve,
        turret_angle_at: Callable[[float], float | None],
    ) -> None:
        self._layout = layout
        self._turret = Turret(config.turret.pivot, turret_angle_at)
        self._cameras = {camera.name: Limelight(camera) for camera in config.vision.cameras}
        self._localizer = Localizer(
            layout, {c.name: self._turret if c.on_turret else None for c in config.vision.cameras}
        )
        self._estimator = self._localizer.estimator
        self.estimate = self._estimator.estimate()
        self._now = 0.0
        self._network = ntcore.NetworkTableInstance.getDefault()
        self._pose = self._network.getStructTopic("/Robot/Pose", Pose2d).publish()

    def update(self, now: float, odometry: Odometry, enabled: bool, forward: float) -> None:
        self._now = now
        self._localizer.add_odometry(odometry)
        self._estimator.fall_back_to(self._layout.length / 2, self._layout.width / 2, forward)
        if self._localizer.due(now):
            frames = []
            for camera in self._cameras.values():
                camera.watch(now)
                frames += camera.frames()
            self._localizer.fuse(frames, now, enabled)
        self.estimate = pose = self._estimator.estimate()
        for camera in self._cameras.values():
            turret = self._turret.angle_at(pose.time) if camera.camera.on_turret else 0.0
            camera.send_heading(pose.heading + (turret or 0.0), pose.time)
        self._network.flush()
        self._pose.set(Pose2d(pose.x, pose.y, pose.heading))

    def pose_at(self, time: float) -> tuple[float, float, float]:
        x, y, heading = self._estimator.pose_at(time)
        return x, y, wrap(heading)

    def heading_at(self, time: float) -> float:
        return self.pose_at(time)[2]

    def seed(self, x: float, y: float, heading: float) -> None:
        if not self.estimate.trusted and math.isfinite(x + y + heading):
            self._estimator.seed(x, y, heading)
            self.estimate = self._estimator.estimate()

    def sightings(self, camera_name: str) -> list[Sighting]:
        camera = self._cameras.get(camera_name)
        if camera is None or not camera.online:
            return []
        time, fiducials, target = camera.newest_tags()
        if not -0.05 < self._now - time < 0.25:
            return []
        if not camera.camera.on_turret:
            return sightings(camera.camera, time, fiducials, target)
        angle = self._turret.angle_at(time) or 0.0
        return sightings(camera.camera, time, fiducials, target, self._turret.pivot, angle)

    def prefer_tag(self, camera_name: str, tag: int | None) -> None:
        if camera_name in self._cameras:
            self._cameras[camera_name].prefer_tag(tag)

    def online(self, camera_name: str) -> bool:
        return camera_name in self._cameras and self._cameras[camera_name].online

    def tags_seen(self) -> set[int]:
        return {seen.tag for name in self._cameras for seen in self.sightings(name)}

    def close(self) -> None:
        self._pose.close()
        for camera in self._cameras.values():
            camera.close()
