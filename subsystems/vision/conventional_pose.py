"""The usual way, for `use_kalman_filter = False`: gated poses go to the drivetrain's estimator."""

import math
from collections import deque
from statistics import median

from wpimath.geometry import Pose2d

from hardware.interfaces import Swerve
from lib.localization.localizer import LocalizerConfig
from lib.localization.measurement import Measurement
from lib.localization.observation import Residual
from lib.localization.track import Track
from lib.localization.turret import Cause, TurretEstimate
from lib.localization.warmup import PoseAverage
from lib.maths import rotate, wrap
from lib.pose import Odometry, PoseEstimate

# That estimator keeps no uncertainty, so these are rules of thumb.
POSITION_SIGMA, SIGMA_PER_METRE, HEADING_SIGMA = 0.04, 0.02, math.radians(1)
TURRET_SAMPLES, TURRET_AGREEMENT = 7, math.radians(2)
# At power-on a smaller disagreement than this is as likely to be the camera's mount as the turret.
ASKEW = math.radians(7)


class ConventionalEstimator:
    def __init__(self, swerve: Swerve, config: LocalizerConfig) -> None:
        self._swerve, self._config = swerve, config
        # The drivetrain's pose now has vision in it, so the speeds are summed for one without.
        self.track = Track()
        self._pose = (0.0, 0.0, 0.0)
        self._average = PoseAverage(self.track)
        self._fixed = self._seeded = False
        self._fallback: tuple[float, float, float] | None = None
        self._corrected_at, self._blind_metres = -math.inf, 0.0
        self._turret = TurretEstimate()
        self._turret_errors: deque[float] = deque(maxlen=TURRET_SAMPLES)

    def add_odometry(self, odometry: Odometry) -> None:
        last = self.track.latest
        dt = min(odometry.time - last.time, 0.5)
        turn = (odometry.yaw_rate + last.yaw_rate) / 2 * dt
        vx, vy = (odometry.vx + last.vx) / 2, (odometry.vy + last.vy) / 2
        dx, dy = rotate(vx * dt, vy * dt, last.heading + turn / 2 if math.isfinite(turn) else 0)
        summed = odometry._replace(x=last.x + dx, y=last.y + dy, heading=wrap(last.heading + turn))
        if math.isfinite(sum(odometry[:4])) and self.track.add(summed):
            self._pose = odometry.x, odometry.y, odometry.heading
            self._blind_metres += math.hypot(dx, dy)

    def fuse(
        self, measurements: list[Measurement], enabled: bool, defended: bool
    ) -> list[Residual]:
        if not self._fixed:
            self._warm_up(measurements)
        residuals = []
        for m in measurements:
            x, y, _ = self.pose_at(m.time)
            if m.turret and self._fixed and not self._turret.measured:
                self._check_turret(m)
            elif self._fixed or self._seeded:
                heading = m.heading - self._turret.offset if m.turret else m.heading
                sigmas = self._config.noise.conventional(m, defended)
                self._swerve.add_vision_measurement(Pose2d(m.x, m.y, heading), m.time, sigmas)
                self._corrected_at, self._blind_metres = m.time, 0.0
            residuals.append(Residual(m, True, 0.0, m.x - x, m.y - y, None, 1.0))
        return residuals

    def estimate(self) -> PoseEstimate:
        motion, trust = self.track.latest, self._config.trust
        time = max(motion.time, 0.0)
        vx, vy = rotate(motion.vx, motion.vy, self._pose[2])
        sigma = POSITION_SIGMA + SIGMA_PER_METRE * self._blind_metres
        sigma = sigma if self._fixed or self._seeded else 5.0
        trusted = (
            self._fixed
            and sigma < trust.max_position_sigma
            and time - self._corrected_at < trust.max_blind_seconds
        )
        return PoseEstimate(
            time, *self._pose, vx, vy, motion.yaw_rate, sigma, HEADING_SIGMA, trusted
        )

    def pose_at(self, time: float) -> tuple[float, float, float]:
        x, y, heading = self._pose
        _, x0, y0, h0 = self.track.place
        _, x1, y1, h1 = self.track.at(time)
        dx, dy = rotate(x1 - x0, y1 - y0, heading - h0)
        return x + dx, y + dy, heading + h1 - h0

    def fall_back_to(self, x: float, y: float, heading: float) -> None:
        if (x, y, heading) != self._fallback and not (self._fixed or self._seeded):
            self._fallback = x, y, heading
            self._reset(x, y, heading)

    def seed(self, x: float, y: float, heading: float) -> None:
        self._seeded, self._fixed, self._blind_metres = True, False, 0.0
        self._average.clear()
        self._reset(x, y, heading)

    def shift(self, dx: float, dy: float) -> None:
        x, y, heading = self._pose
        self._reset(x + dx, y + dy, heading)

    def mount_error(self, camera: str) -> float:
        return 0.0  # only the Kalman filter learns mounts

    def turret_estimate(self) -> TurretEstimate:
        return self._turret

    def turret_zeroed(self, offset: float, lost: bool) -> None:
        self._turret = TurretEstimate(offset=offset, restarted=lost)
        self._turret_errors.clear()

    def _check_turret(self, m: Measurement) -> None:
        """Once for each zero, from the tags' bearing. A later slip goes unnoticed."""
        x, y, heading = self.pose_at(m.time)
        expected = math.atan2(m.tags_y - y, m.tags_x - x) - heading
        seen = math.atan2(m.tags_y - m.y, m.tags_x - m.x) - m.heading
        errors, before = self._turret_errors, self._turret
        errors.append(wrap(expected - seen - before.offset))
        if len(errors) == TURRET_SAMPLES and max(errors) - min(errors) < TURRET_AGREEMENT:
            error = median(errors)
            error *= before.restarted or abs(error) > ASKEW
            self._turret = before._replace(
                measured=True, offset=before.offset + error, change=error, cause=Cause.TURRET
            )

    def _warm_up(self, measurements: list[Measurement]) -> None:
        """A turret's camera is used only if no other shows a heading: its zero may be wrong."""
        fixed = [m for m in measurements if not m.turret and m.seen_heading is not None]
        for m in fixed or measurements:
            if m.seen_heading is not None:
                self._average.add(m, m.seen_heading)
        fix = self._average.mean()
        if fix and fix.samples >= self._config.trust.warmup_frames:
            self._fixed = True
            self._reset(fix.x, fix.y, fix.heading)

    def _reset(self, x: float, y: float, heading: float) -> None:
        # Always the whole pose: resetting a part of it has lost the vision correction before.
        self._pose = x, y, wrap(heading)
        self._swerve.reset_pose(Pose2d(x, y, heading))
