"""Where the robot is: cameras and odometry in, one pose out."""

import math
from collections.abc import Callable

from wpimath.geometry import Pose2d

from constants import RobotConfig
from hardware.interfaces import Swerve
from lib.camera import Sighting
from lib.layout import Layout
from lib.localization.estimator import KalmanEstimator
from lib.localization.gates import Turret
from lib.localization.localizer import Localizer
from lib.maths import wrap
from lib.pose import Odometry
from subsystems.conventional_pose import ConventionalEstimator
from subsystems.vision import Vision
from subsystems.vision_dashboard import Telemetry, Tunables

REPORT_SECONDS = 0.45  # the dashboard is refreshed this often, a part at a time
REST_SECONDS = 3.0  # disabled and undisturbed for this long, the cameras are throttled


class Localization:
    def __init__(
        self,
        config: RobotConfig,
        layout: Layout,
        swerve: Swerve,
        turret_angle_at: Callable[[float], float | None],
    ) -> None:
        """`turret_angle_at` gives None while the angle is unknown: its camera is then unused."""
        cameras = config.vision.cameras
        tuning = config.vision.tuning
        self._estimator: KalmanEstimator | ConventionalEstimator
        if config.vision.use_kalman_filter:
            names = [camera.name for camera in cameras]
            self._estimator = KalmanEstimator(layout, names, tuning)
        else:
            self._estimator = ConventionalEstimator(swerve, tuning)
        turret = Turret(config.turret.pivot, turret_angle_at)
        mounts = {camera.name: turret if camera.on_turret else None for camera in cameras}
        self.localizer = Localizer(layout, mounts, tuning, self._estimator)
        self._telemetry = Telemetry(config)
        self._tunables = Tunables(tuning.noise)
        self._vision = Vision(config, self.localizer, turret, self._telemetry)
        self._turret_angle_at = turret_angle_at
        self._centre = layout.length / 2, layout.width / 2
        self._reports = [None, *mounts]  # the summary, then each camera
        self._now = 0.0
        self._reported_at = -math.inf
        self._disturbed_at = math.inf
        self.estimate = self._estimator.estimate()

    def update(self, now: float, odometry: Odometry, enabled: bool, forward: float) -> None:
        """Once a loop. `forward` points away from our drivers: the heading until a tag is seen."""
        self._now = now
        localizer, estimator = self.localizer, self._estimator
        localizer.add_odometry(odometry)
        estimator.fall_back_to(*self._centre, forward)
        motion = estimator.track.latest
        if localizer.due(now):
            localizer.vision_disabled = self._tunables.switch()
            localizer.fuse(self._vision.frames(now), now, enabled)
            self._vision.show_reasons()
        if now - self._reported_at >= REPORT_SECONDS / len(self._reports):
            self._report(now)

        self.estimate = pose = estimator.estimate()
        carried = abs(motion.yaw_rate) > 0.05 or motion.tilt > 0.05
        if enabled or carried or self._disturbed_at > now:
            self._disturbed_at = now
        turret = self._turret_angle_at(pose.time)
        resting = now - max(self._disturbed_at, localizer.disputed_at) > REST_SECONDS
        self._vision.send(pose.time, pose.heading, turret or 0.0, resting)
        self._telemetry.motion(pose, motion, turret)

    def pose_at(self, time: float) -> tuple[float, float, float]:
        """For the last two seconds, as now best known."""
        x, y, heading = self._estimator.pose_at(time)
        return x, y, wrap(heading)

    def heading_at(self, time: float) -> float:
        return self.pose_at(time)[2]

    def seed(self, x: float, y: float, heading: float) -> None:
        """An auto's starting pose. It never overwrites a pose that the tags have fixed."""
        if not self.estimate.trusted and math.isfinite(x + y + heading):
            self._estimator.seed(x, y, heading)
            self.estimate = self._estimator.estimate()

    def sightings(self, camera_name: str) -> list[Sighting]:
        """The tags in a camera's newest frame. They owe nothing to the fused pose."""
        return self._vision.sightings(camera_name, self._now)

    def prefer_tag(self, camera_name: str, tag: int | None) -> None:
        if camera := self._vision.cameras.get(camera_name):
            camera.prefer_tag(tag)

    def online(self, camera_name: str) -> bool:
        camera = self._vision.cameras.get(camera_name)
        return camera is not None and camera.online

    def tags_seen(self) -> set[int]:
        return {tag for name in self._vision.cameras for tag in self._vision.tag_ids(name)}

    def target_count(self) -> int:
        """Summed over the cameras, so a tag that two see counts twice."""
        return sum(len(self._vision.tag_ids(name)) for name in self._vision.cameras)

    def last_vision_pose(self) -> Pose2d | None:
        last = self.localizer.last_accepted
        return None if last is None else Pose2d(last.x, last.y, last.heading)

    def time_since_last_reading(self) -> float:
        last = self.localizer.last_accepted
        return math.inf if last is None else self._now - last.time

    def vision_disabled(self) -> bool:
        return self._tunables.disabled

    def under_defence(self) -> bool:
        return self.localizer.defence.active

    def close(self) -> None:
        self._vision.close()
        self._tunables.close()
        self._telemetry.close()

    def _report(self, now: float) -> None:
        self._reported_at = now
        part = self._reports.pop(0)
        self._reports.append(part)
        if part is not None:
            self._vision.report(part, now)
            return
        self.localizer.set_noise(self._tunables.read())
        estimator = self._estimator
        kalman = estimator.filter if isinstance(estimator, KalmanEstimator) else None
        self._telemetry.summary(self.estimate, self.under_defence(), kalman)
