"""Where the robot is: cameras and odometry in, one pose out."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from commands2 import Subsystem
from robotpy_apriltag import AprilTagField
from wpimath.geometry import Pose2d

from config import Vision
from hardware.inputs import CameraInputs
from hardware.interfaces import Swerve
from lib.camera import Sighting
from lib.game import structure_names
from lib.layout import Layout
from lib.localization.estimator import KalmanEstimator
from lib.localization.frames import Frame, Reason
from lib.localization.gates import Turret
from lib.localization.localizer import Localizer
from lib.localization.turret import TurretEstimate
from lib.maths import wrap
from lib.pose import Odometry
from runtime.alerts import INFO, Notice
from subsystems.vision.cameras import WANTED_SECONDS, Cameras
from subsystems.vision.conventional_pose import ConventionalEstimator
from subsystems.vision.dashboard import Telemetry, Tunables
from subsystems.vision.learned import Learned

REPORT_SECONDS = 0.45  # the dashboard is refreshed this often, a part at a time
LEARNED_SECONDS = 1.5  # and what has been learned about each camera, this often
REST_SECONDS = 3.0  # disabled and undisturbed for this long, the cameras are throttled
UNCHECKED = "The heading rests on the turret's zero, so it is not trusted: drive half a metre"
DISAGREEING = (Reason.OUTLIER, Reason.TOO_FAST, Reason.WRONG_HEADING, Reason.INCONSISTENT)


class Localization(Subsystem):
    def __init__(
        self,
        config: Vision,
        field: AprilTagField,
        swerve: Swerve,
        pivot: tuple[float, float],
        turret_angle_at: Callable[[float], float | None],
        layout: Layout | None = None,
    ) -> None:
        """`turret_angle_at` gives its sensor's reading, or None: its camera is then unused.

        `layout` replaces the field's official map of tags.
        """
        super().__init__()
        self.layout = layout = layout or Layout.official(field)
        self.structures_seen: frozenset[str] = frozenset()
        self._structure_of = structure_names(layout)
        cameras = config.cameras
        by_facing = sorted(cameras, key=lambda each: (each.on_turret, -math.cos(each.yaw)))
        self._by_facing = [camera.name for camera in by_facing]
        tuning = config.tuning
        self._estimator: KalmanEstimator | ConventionalEstimator
        on_turret = [camera.name for camera in cameras if camera.on_turret]
        if config.use_kalman_filter:
            names = [camera.name for camera in cameras]
            self._estimator = KalmanEstimator(layout, names, tuning, on_turret)
        else:
            self._estimator = ConventionalEstimator(swerve, tuning)
        turret = Turret(pivot, turret_angle_at)
        mounts = {camera.name: turret if camera.on_turret else None for camera in cameras}
        self.localizer = Localizer(layout, mounts, tuning, self._estimator, cameras)
        self._telemetry = Telemetry(cameras, pivot, field.name)
        self._tunables = Tunables(tuning.noise)
        self._cameras = Cameras(cameras, self.localizer, turret, self._telemetry)
        self._kalman = self._estimator if isinstance(self._estimator, KalmanEstimator) else None
        self._learned = self._kalman and Learned(self._kalman, layout, cameras, self._telemetry)
        self._on_turret, self._heading_notice = on_turret, Notice(INFO)
        self.turret_estimate = TurretEstimate()
        self._turret_angle_at = turret_angle_at
        self._centre = layout.length / 2, layout.width / 2
        self._reports = [None, *mounts]  # the summary, then each camera
        self._learned_due: dict[str, float] = {}
        self._now = 0.0
        self._reported_at = -math.inf
        self._disturbed_at = math.inf
        self.estimate = self._estimator.estimate()

    @property
    def odometry(self) -> Odometry:
        """Wheels and gyro alone, even where the swerve's own pose has the cameras in it."""
        return self._estimator.track.latest

    @property
    def sliding(self) -> bool:
        """Whether the robot is moving in a way that its wheels do not show."""
        return self._kalman is not None and self._kalman.recovery.sliding(self._now) > 0

    @property
    def turret_correction(self) -> float:
        """What is added to the turret's reading to get the way that its camera points."""
        return self._cameras.turret_correction

    @turret_correction.setter
    def turret_correction(self, angle: float) -> None:
        self._cameras.turret_correction = angle

    def turret_zeroed(self, offset: float, lost: bool) -> None:
        """The turret has a new zero. `lost`: it is only a guess, so the camera must check it."""
        self._estimator.turret_zeroed(offset, lost)
        self.turret_correction = offset + self.turret_estimate.bend
        self.turret_estimate = self._estimator.turret_estimate()

    def structure_offset(self, tag: int) -> tuple[float, float]:
        """How far from the drawing the hub, tower or other structure with this tag stands."""
        return self._kalman.structure_offset(tag) if self._kalman else (0.0, 0.0)

    def read(self, now: float) -> dict[str, CameraInputs]:
        """For the read stage. Poses queue up in NetworkTables until it is time to fuse them."""
        return self._cameras.read(now, self.localizer.due(now))

    def take(
        self,
        now: float,
        odometry: Odometry,
        cameras: Mapping[str, CameraInputs],
        dashboard: Mapping[str, Any],
        enabled: bool,
        forward: float,
    ) -> None:
        """Once a loop. `forward` points away from our drivers: the heading until a tag is seen."""
        self._now = now
        localizer, estimator = self.localizer, self._estimator
        frames = self._cameras.take(now, cameras)
        localizer.add_odometry(odometry)
        estimator.fall_back_to(*self._centre, forward)
        motion = estimator.track.latest
        if frames is not None or (not self._cameras.cameras and localizer.due(now)):
            localizer.set_noise(self._tunables.take(dashboard))
            localizer.vision_disabled = self._tunables.disabled
            localizer.fuse(frames or [], now, enabled)
            if self._on_turret:
                self.turret_estimate = estimator.turret_estimate()
            if len(self.structures_seen) < 2:
                self._note_structures()
            self._cameras.show_reasons()
        if now - self._reported_at >= REPORT_SECONDS / len(self._reports):
            self._report(now)

        self.estimate = pose = estimator.estimate()
        carried = abs(motion.yaw_rate) > 0.05 or motion.tilt > 0.05
        if enabled or carried or self._disturbed_at > now:
            self._disturbed_at = now
        turret = self._turret_angle_at(pose.time)
        resting = now - max(self._disturbed_at, localizer.disputed_at) > REST_SECONDS
        self._cameras.send(pose.time, pose.heading, turret or 0.0, resting)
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

    def sightings(self, camera_name: str, wanted: float = WANTED_SECONDS) -> list[Sighting]:
        """The tags in a camera's newest frame. They owe nothing to the fused pose.

        They are read from the next loop on, for `wanted` seconds.
        """
        return self._cameras.sightings(camera_name, self._now, wanted)

    def odometry_at(self, time: float) -> tuple[float, float, float]:
        """By wheels and gyro alone, in a frame of their own, with the heading unwrapped."""
        return self._estimator.track.at(time)[1:]

    def pictures(self, camera_name: str) -> list[Frame]:
        """The frames that came from a camera in this loop, before any gate."""
        return self._cameras.pictures(camera_name)

    def camera_or_front(self, name: str | None) -> str:
        """That camera if the robot has it, and otherwise the one that faces most nearly forward."""
        return name if name in self._by_facing else next(iter(self._by_facing), "")

    def prefer_tag(self, camera_name: str, tag: int | None) -> None:
        if camera := self._cameras.cameras.get(camera_name):
            camera.prefer_tag(tag)

    def online(self, camera_name: str) -> bool:
        camera = self._cameras.cameras.get(camera_name)
        return camera is not None and camera.online

    def tags_seen(self) -> set[int]:
        return {tag for name in self._cameras.cameras for tag in self._cameras.tag_ids(name)}

    def target_count(self) -> int:
        """Summed over the cameras, so a tag that two see counts twice."""
        return sum(len(self._cameras.tag_ids(name)) for name in self._cameras.cameras)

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
        if self._learned:
            self._learned.close()
        self._heading_notice.show("")
        self._cameras.close()
        self._tunables.close()
        self._telemetry.close()

    def _note_structures(self) -> None:
        """Loose tags on a workshop's walls each put the robot somewhere else, so they never add
        up."""
        for name, record in self.localizer.cameras.items():
            if record.reason in DISAGREEING:
                self.structures_seen = frozenset()
                return
            if record.reason is Reason.ACCEPTED and self.estimate.trusted:
                tags = self._cameras.tag_ids(name)
                self.structures_seen |= {
                    self._structure_of[t] for t in tags if t in self._structure_of
                }

    def _report(self, now: float) -> None:
        self._reported_at = now
        part = self._reports.pop(0)
        self._reports.append(part)
        kalman, learned = self._kalman, self._learned
        if part is None:
            self._telemetry.summary(
                self.estimate, self.under_defence(), kalman.filter if kalman else None
            )
            if learned:
                learned.report_robot()
            unchecked = not self.estimate.trusted and any(
                map(self._cameras.tag_ids, self._on_turret)
            )
            self._heading_notice.show(
                UNCHECKED if unchecked and kalman and not kalman.fixed else ""
            )
        elif kalman and learned:
            self._cameras.report(part, now, kalman.recovery.knocks.of(part))
            if now >= self._learned_due.get(part, 0.0):
                self._learned_due[part] = now + LEARNED_SECONDS
                learned.report_camera(part)
        else:
            self._cameras.report(part, now)
