"""WPILib's pose estimator on a live robot, with MegaTag poses and the usual rejection rules."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from wpimath.estimator import SwerveDrive4PoseEstimator
from wpimath.geometry import Pose2d, Rotation2d, Translation2d
from wpimath.kinematics import SwerveDrive4Kinematics, SwerveModulePosition

from config import Vision
from hardware.inputs import CameraInputs
from lib.camera import Sighting
from lib.game import Field
from lib.localization.frames import HEAD, PER_TAG, Frame, defect
from lib.maths import rotate
from lib.pose import Odometry, PoseEstimate
from subsystems.vision.localization import Localization
from tools.bench.conventional.settings import Settings
from tools.bench.pose.baselines import CORNERS, UNUSED, Describer, Seen, Tuning

SPINNING = math.tau  # rad/s of a camera, above which its pictures are not used
TILTED = math.radians(5)  # MegaTag2 takes the robot to be level
CLEAR_RANGE, CLEAR_AMBIGUITY = 3.0, 0.3  # within which one tag's MegaTag1 is believed
DISABLED_SIGMA = 0.5  # metres and radians, so that a robot that is set down soon knows where
# The estimator keeps no uncertainty. These are what the autos and the zone's margin are told.
POSITION_SIGMA, HEADING_SIGMA, UNKNOWN = 0.03, math.radians(1), 5.0


class WpilibLocalization(Localization):
    """Of Tagshot's localization it keeps only the link to the cameras.

    A camera on the turret counts only while it sees our hub. An error in the turret's zero then
    swings its MegaTag2 pose round the hub, the way that lessens the error in the aim.
    """

    def __init__(self, settings: Settings, wheel_scale: float, config: Vision, *others: Any):
        super().__init__(replace(config, use_kalman_filter=False), *others)
        self._settings, self._wheel_scale = settings, wheel_scale
        self._pivot: tuple[float, float] = others[2]
        self._describer = Describer(self.layout)
        self._field = Field(self.layout)
        self._trust = Tuning(settings.xy, settings.power, settings.heading, settings.multi_tag_mode)
        self._turret_trust = Tuning(
            settings.turret_xy, settings.power, UNUSED, settings.turret_mode
        )
        self._wheels = Odometry(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        self._rolled, self._placed = 0.0, False
        self.slide = Translation2d()  # m/s
        self._accepted_at = self._fixed_camera_at = -math.inf
        self._wpilib = SwerveDrive4PoseEstimator(
            SwerveDrive4Kinematics(*CORNERS), Rotation2d(), (SwerveModulePosition(),) * 4, Pose2d()
        )

    @property
    def odometry(self) -> Odometry:
        return self._wheels

    def read(self, now: float) -> dict[str, CameraInputs]:
        return self._cameras.read(now, True)

    def take(
        self,
        now: float,
        odometry: Odometry,
        cameras: Mapping[str, CameraInputs],
        dashboard: Mapping[str, Any],
        enabled: bool,
        forward: float,
    ) -> None:
        dt, self._now = now - self._now, now
        side = self._field.blue if math.cos(forward) > 0 else self._field.red
        self._roll(odometry)
        before = self._wpilib.getEstimatedPosition().translation()
        # WPILib's estimator forgets every picture that is newer than the one it is given.
        for frame in sorted(self._cameras.take(now, cameras) or (), key=lambda each: each.time):
            self._add(frame, enabled, side.hub_tags)
        moved = self._wpilib.getEstimatedPosition().translation() - before
        smoothed = self.slide + (moved - self.slide * dt) / (self._settings.slide_s + dt)
        self.slide = smoothed if enabled else Translation2d()
        self._publish()
        turret = self._turret_angle_at(odometry.time) or 0.0
        self._cameras.send(odometry.time, self.estimate.heading, turret, False)

    def pose_at(self, time: float) -> tuple[float, float, float]:
        pose = self._wpilib.sampleAt(time) or self._wpilib.getEstimatedPosition()
        return pose.x, pose.y, pose.rotation().radians()

    def seed(self, x: float, y: float, heading: float) -> None:
        if not self._placed:
            self._place(Pose2d(x, y, heading))
            self._publish()

    def sightings(self, camera_name: str, wanted: float = 0.0) -> list[Sighting]:
        return []  # so nothing falls back on Tagshot's tracking of single tags

    def time_since_last_reading(self) -> float:
        return self._now - self._accepted_at

    def _roll(self, odometry: Odometry) -> None:
        """Four wheels that all roll the odometry's step. The gyro supplies the turn."""
        pose = Pose2d(*odometry[1:4])
        step, self._wheels = Pose2d(*self._wheels[1:4]).log(pose), odometry
        self._rolled += math.hypot(step.dx, step.dy) * self._wheel_scale
        wheel = SwerveModulePosition(self._rolled, Rotation2d(math.atan2(step.dy, step.dx)))
        self._wpilib.updateWithTime(odometry.time, pose.rotation(), (wheel,) * 4)

    def _add(self, frame: Frame, enabled: bool, hub_tags: Collection[int]) -> None:
        time, on_turret = frame.time - self._settings.camera_delay, frame.camera in self._on_turret
        rate, turret = self._wheels.yaw_rate, 0.0
        if on_turret:
            then, before = self._turret_angle_at(time), self._turret_angle_at(time - 0.02)
            if then is None or before is None:
                return
            rate, turret = rate + (then - before) / 0.02, then
        for megatag, values in ((1, frame.megatag1), (2, frame.megatag2)):
            if not values or defect(values) or (megatag == 2 and self._wheels.tilt > TILTED):
                continue
            seen = self._describer.describe(
                time, frame.camera, megatag, values, abs(rate) > SPINNING
            )
            if on_turret:  # it reports where the turret is
                heading = seen.pose.rotation().radians() - turret
                dx, dy = rotate(*self._pivot, heading)
                seen = seen._replace(pose=Pose2d(seen.pose.x - dx, seen.pose.y - dy, heading))
            if not (enabled and self._placed):
                self._find_start(seen, on_turret)
            elif not on_turret:
                self._accept(seen, self._trust(seen))
            elif any(tag in hub_tags for tag in values[HEAD::PER_TAG]):
                self._accept(seen, self._turret_trust(seen))

    def _find_start(self, seen: Seen, on_turret: bool) -> None:
        """MegaTag2 needs a heading, so MegaTag1 alone is used until the match starts."""
        clear = seen.tags > 1 or (seen.distance < CLEAR_RANGE and seen.ambiguity < CLEAR_AMBIGUITY)
        if seen.megatag != 1 or not (clear and seen.plausible) or seen.spinning:
            return
        if not on_turret:
            self._fixed_camera_at = seen.time
        elif seen.time < self._fixed_camera_at + 1.0:  # the turret's zero is less sure than those
            return
        if not self._placed:
            self._place(seen.pose)
        sigma = DISABLED_SIGMA * (seen.distance / 3) ** 2 / seen.tags
        self._accept(seen, (sigma, sigma, sigma))

    def _accept(self, seen: Seen, sigmas: tuple[float, float, float] | None) -> None:
        if sigmas:
            self._wpilib.addVisionMeasurement(seen.pose, seen.time, sigmas)
            self._accepted_at = self._now

    def _place(self, pose: Pose2d) -> None:
        self._wpilib.resetPose(pose)
        self._placed, self._accepted_at = True, self._now

    def _publish(self) -> None:
        pose, wheels, scale = self._wpilib.getEstimatedPosition(), self._wheels, self._wheel_scale
        heading, slide = pose.rotation().radians(), self.slide * self._settings.slide_share
        vx, vy = rotate(wheels.vx * scale, wheels.vy * scale, heading)
        self.estimate = PoseEstimate(
            wheels.time,
            pose.x,
            pose.y,
            heading,
            vx + slide.x,
            vy + slide.y,
            wheels.yaw_rate,
            POSITION_SIGMA if self._placed else UNKNOWN,
            HEADING_SIGMA,
            self._placed,
        )
