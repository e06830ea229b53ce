"""Frames go through the gates and into an estimator. The robot, replay and bench all run this."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Protocol

from ..camera import Camera
from ..layout import Layout
from ..pose import Odometry, PoseEstimate
from .config import LocalizerConfig
from .defence import DefenceDetector
from .estimator import KalmanEstimator
from .frames import HEAD, Frame, Reason
from .gates import CameraGates, Turret, on_field
from .measurement import Measurement, NoiseConfig
from .observation import LEAP, Residual

DISPUTED = 16.0  # squared Mahalanobis distance; one good picture in a hundred just fails the gate
ODOMETRY_LAG = 0.05  # seconds by which a picture may be newer than the odometry
LEVEL, TILT_WINDOW = 0.005, 0.04  # radians, and seconds either side of a picture's time
DISPUTES = (Reason.TOO_FAST, Reason.WRONG_HEADING)  # gates that a robot trips by being moved


class Estimator(Protocol):
    def add_odometry(self, odometry: Odometry) -> None: ...
    def fuse(
        self, measurements: list[Measurement], enabled: bool, defended: bool
    ) -> list[Residual]: ...
    def estimate(self) -> PoseEstimate: ...
    def pose_at(self, time: float) -> tuple[float, float, float]: ...
    def fall_back_to(self, x: float, y: float, heading: float) -> None: ...
    def seed(self, x: float, y: float, heading: float) -> None: ...
    def shift(self, dx: float, dy: float) -> None: ...
    def mount_error(self, camera: str) -> float:
        """How far to the left of its stated yaw a camera has been found to point."""


@dataclass
class CameraRecord:
    """What has become of one camera's frames."""

    gates: CameraGates
    reason: Reason = Reason.NO_TAGS  # of the newest frame
    counts: tuple[Counter[Reason], Counter[Reason]] = field(
        default_factory=lambda: (Counter(), Counter())
    )  # MegaTag1's, then MegaTag2's
    frame: Frame | None = None
    accepted: dict[int, Residual] = field(default_factory=dict)  # the latest of each mode
    leapt_at: float = -math.inf  # when a picture was last far from the pose
    agrees_by_ray: bool = False  # its latest measurement was a ray, and was accepted


class Localizer:
    def __init__(
        self,
        layout: Layout,
        cameras: Mapping[str, Turret | None],
        config: LocalizerConfig | None = None,
        estimator: Estimator | None = None,
        mounts: Iterable[Camera] = (),
    ) -> None:
        """`cameras` maps each name to the turret that it rides on, or None.

        Give `mounts` if you can: without its mount, only a camera's solved poses can be used.
        """
        self.config = config = config or LocalizerConfig()
        on_turret = [name for name, turret in cameras.items() if turret]
        self.estimator: Estimator = estimator or KalmanEstimator(
            layout, list(cameras), config, on_turret
        )
        by_name = {mount.name: mount for mount in mounts}
        self.cameras = {
            name: CameraRecord(
                CameraGates(layout, config.gates, config.noise, turret, by_name.get(name))
            )
            for name, turret in cameras.items()
        }
        self.defence = DefenceDetector(config.defence)
        self.vision_disabled = False
        self.last_accepted: Measurement | None = None
        self.layout = layout
        self._motion = Odometry(0, 0, 0, 0, 0, 0, 0, 0)
        self._tilts: deque[tuple[float, float]] = deque(maxlen=30)  # the latest, when not level
        self._fused_at = -math.inf
        self._eager = False  # for the next picture, even though none has disagreed
        self.disputed_at = -math.inf  # when a picture last disagreed with the pose
        self._urgent_at, self._calm = -math.inf, False

    def set_noise(self, noise: NoiseConfig) -> None:
        for camera in self.cameras.values():
            camera.gates.noise = noise

    def add_odometry(self, odometry: Odometry) -> None:
        if math.hypot(*odometry[:9]) < 1e12:
            self._motion = odometry
            if odometry.tilt > LEVEL:
                self._tilts.append((odometry.time, odometry.tilt))
        self.estimator.add_odometry(odometry)

    def due(self, now: float) -> bool:
        """Whether it is time to `fuse`. A loop that comes a little early still counts."""
        config = self.config
        if self._is_urgent(now):
            period = config.urgent_fusion_period
        elif len(self.cameras) == 1:
            period = config.fusion_period * config.lone_camera_share
        else:
            period = config.calm_fusion_period if self._calm else config.fusion_period
        return not 0 <= now - self._fused_at < period - 0.01

    def fuse(self, frames: list[Frame], now: float, enabled: bool) -> list[Residual]:
        """Use every frame that has arrived since the last call."""
        self._fused_at = now
        measurements = []
        frames = sorted(frames, key=itemgetter(0))
        for frame in (
            frames if self._is_urgent(now) or len(self.cameras) < 2 else self._thin(frames)
        ):
            if measurement := self._admit(frame, now):
                measurements.append(measurement)
        reset = self._return_to_field(measurements) if measurements else None
        residuals = self.estimator.fuse(measurements, enabled, self.defence.active)
        for residual in residuals:
            measurement = residual.measurement
            camera = self.cameras[measurement.camera]
            reason = Reason.ACCEPTED if residual.accepted else Reason.OUTLIER
            camera.counts[measurement.megatag - 1][reason] += 1
            camera.agrees_by_ray = residual.accepted and measurement.ray is not None
            if camera.frame and camera.frame.time == measurement.time:
                camera.reason = reason
            turned = abs(residual.heading_error or 0.0) > 0.1 + 2 * measurement.heading_sigma
            if turned or residual.mahalanobis > DISPUTED or self.last_accepted is None:
                self.disputed_at = now
            if residual.mahalanobis > LEAP:
                camera.leapt_at = measurement.time
            if residual.accepted:
                # A leap may yet prove a reflection, and must not make the way back look too fast.
                if measurement.time - camera.leapt_at > self.config.recovery.reflection_seconds:
                    camera.gates.remember(measurement)
                camera.accepted[measurement.megatag] = residual
                self.last_accepted = measurement
        if reset:
            self.cameras[reset.camera].reason = Reason.RESET
        kalman = self.estimator if isinstance(self.estimator, KalmanEstimator) else None
        self.defence.update(self._motion, residuals, kalman is not None and kalman.just_shoved())
        # After a blind spell the pose may be far out, and during a shove it soon will be.
        last = self.last_accepted
        blind = last is not None and now - last.time > self.config.blind_seconds
        self._eager = enabled and (blind or (kalman is not None and kalman.unsettled()))
        steady = enabled and kalman is not None and kalman.fixed and not self.defence.active
        if self._is_urgent(now) or not steady:
            self._urgent_at = now
        self._calm = now - self._urgent_at > self.config.calm_after
        return residuals

    def least_gap(self, camera: str, now: float) -> float:
        """A picture would be skipped if this camera's next was taken within these seconds."""
        record = self.cameras[camera]
        thins = len(self.cameras) > 1 and (record.agrees_by_ray or record.reason is Reason.NO_TAGS)
        return self._gap() if thins and not self._is_urgent(now) else 0.0

    def _gap(self) -> float:
        return self.config.calm_picture_gap if self._calm else self.config.least_picture_gap

    def _is_urgent(self, now: float) -> bool:
        return self._eager or now - self.disputed_at < self.config.urgent_seconds

    def _thin(self, frames: list[Frame]) -> list[Frame]:
        """Saves time on fast cameras whose rays agree with the pose. The newest is always kept."""
        kept: list[Frame] = []
        gap = self._gap()
        later: dict[str, Frame] = {}  # each camera's next picture that is kept
        for frame in reversed(frames):
            time, name, first, second = frame
            if not (first and second and len(first) > HEAD):
                kept.append(frame)
            elif (
                name not in later
                or later[name].time - time > gap
                or later[name].megatag1 == first  # the gates must see that it has frozen
            ):
                kept.append(frame)
                if self.cameras[name].agrees_by_ray:
                    later[name] = frame
            else:
                for counts in self.cameras[name].counts:
                    counts[Reason.SKIPPED] += 1
        return kept[::-1]

    def _admit(self, frame: Frame, now: float) -> Measurement | None:
        camera = self.cameras[frame.camera]
        camera.frame = frame
        if self.vision_disabled:
            found = None
            first = None if frame.megatag1 is None else Reason.DISABLED
            second = None if frame.megatag2 is None else Reason.DISABLED
        else:
            motion = self._motion_for(frame.time)
            found, first, second = camera.gates.check(frame, now, motion, self.defence.active)
            if found and frame.time > self._motion.time + ODOMETRY_LAG:
                # The odometry has stalled. When it catches up, this motion would count twice.
                first, second = (
                    (Reason.FUTURE, second) if found.megatag == 1 else (first, Reason.FUTURE)
                )
                found = None
        if first:
            camera.counts[0][first] += 1
        if second:
            camera.counts[1][second] += 1
        if not found:
            camera.reason = (
                (first if second is Reason.TWIN_USED else second) or first or camera.reason
            )
            if camera.reason in DISPUTES:
                self.disputed_at = now
        return found

    def _motion_for(self, time: float) -> Odometry:
        """The newest odometry, with the tilt that the robot had at a picture's time."""
        if not self._tilts or self._tilts[-1][0] < time - TILT_WINDOW:
            return self._motion
        near = [tilt for then, tilt in self._tilts if abs(then - time) < TILT_WINDOW]
        return self._motion._replace(tilt=max(near, default=0.0))

    def _return_to_field(self, measurements: list[Measurement]) -> Measurement | None:
        """A pose that has left the field is wrong for certain, so one clear picture replaces it."""
        for m in measurements:
            if m.tag_count > 1 and m.ambiguity < self.config.reset_max_ambiguity:
                x, y, _ = self.estimator.pose_at(m.time)
                if on_field(self.layout, x, y, self.config.gates.field_margin):
                    return None
                self.estimator.shift(m.x - x, m.y - y)
                return m
        return None
