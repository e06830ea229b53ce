"""The Kalman filter with its warm-up and recovery: the pose that the robot uses."""

import math
from collections.abc import Collection, Sequence

from ..game import bumps_on
from ..layout import Layout
from ..maths import wrap
from ..pose import Odometry, PoseEstimate
from .config import LocalizerConfig
from .kalman import PoseFilter
from .measurement import Measurement
from .motion import X, Y
from .observation import Residual
from .recovery import PoseRecovery
from .states import StateMap
from .turret import TurretEstimate
from .warmup import Fix, PoseAverage, TravelHeading

UNKNOWN_METRES, UNKNOWN_RADIANS = 5.0, math.radians(30)
SET_DOWN_BY_HAND = 0.04, math.radians(1.5)  # lined up by eye with the field's tape
TURRET_AGREES = math.radians(8)  # with a seeded heading


class KalmanEstimator:
    def __init__(
        self,
        layout: Layout,
        cameras: Sequence[str],
        config: LocalizerConfig,
        on_turret: Collection[str] = (),
    ) -> None:
        states = StateMap(config.filter, cameras, on_turret, layout)
        self.filter = PoseFilter(config.filter, cameras, bumps_on(layout), states)
        self.track = self.filter.track
        self.recovery = PoseRecovery(config.recovery, self.filter)
        self.turret = self.recovery.knocks.turret  # None with no camera on a turret
        self.warming_up = True
        self.fixed = False  # tags have shown where it is and which way it faces
        self._trust, self._shoves = config.trust, config.recovery
        self._average = PoseAverage(self.track)
        self._travel = TravelHeading(self.track)
        self._velocity_sigma = 0.0
        self._warmup_began: float | None = None
        self._seeded = False
        self._seed_needs = math.inf  # agreeing pictures, before it is trusted
        self._fallback: tuple[float, float, float] | None = None
        self._corrected_at = -math.inf
        self._sigmas = UNKNOWN_METRES, UNKNOWN_RADIANS
        self.filter.reset(0.0, 0.0, 0.0, *self._sigmas)

    def add_odometry(self, odometry: Odometry) -> None:
        if self.fixed and math.hypot(*odometry[:9]) < 1e12:
            self.recovery.slide.add_odometry(odometry)
        self.filter.add_odometry(odometry)

    def pose_at(self, time: float) -> tuple[float, float, float]:
        return self.filter.pose_at(time)

    def estimate(self) -> PoseEstimate:
        time, trust = max(self.track.latest.time, 0.0), self._trust
        x, y, heading = self.filter.pose_at(math.inf)
        position_sigma, heading_sigma = self._sigmas
        trusted = (
            self.fixed
            and position_sigma < trust.max_position_sigma
            and heading_sigma < trust.max_heading_sigma
            and time - self._corrected_at < trust.max_blind_seconds
        )
        vx, vy, omega = self.filter.velocity()
        velocity_sigma = self._velocity_sigma
        if time < self.recovery.slide.until:  # a skid may have begun since the last picture
            velocity_sigma = max(velocity_sigma, self._shoves.shove_velocity_sigma)
        return PoseEstimate(
            time,
            x,
            y,
            wrap(heading),
            vx,
            vy,
            omega,
            position_sigma,
            heading_sigma,
            trusted,
            velocity_sigma,
        )

    def fall_back_to(self, x: float, y: float, heading: float) -> None:
        """The pose to assume while nothing better is known. Repeating it changes nothing."""
        if (x, y, heading) != self._fallback and not (self.fixed or self._seeded):
            self._fallback = x, y, heading
            self._start_from(x, y, heading, UNKNOWN_METRES, UNKNOWN_RADIANS)

    def seed(self, x: float, y: float, heading: float) -> None:
        self._start_from(x, y, heading, *SET_DOWN_BY_HAND)
        self._seeded, self.fixed, self.warming_up = True, False, False
        self._seed_needs = self._trust.warmup_frames
        self._average.clear()
        self._travel.clear()
        self.recovery.slide.stop()
        self._update_sigmas()

    def shift(self, dx: float, dy: float) -> None:
        """Move the position and keep the heading."""
        self.filter.loosen(X, 0.3, dx)
        self.filter.loosen(Y, 0.3, dy)

    def just_shoved(self) -> bool:
        return self.recovery.shoved_at == self.track.latest.time

    def unsettled(self) -> bool:
        """Whether a shove is suspected or under way."""
        recovery = self.recovery
        return recovery.shoves.suspicious or recovery.sliding(self.track.latest.time) > 0

    def mount_error(self, camera: str) -> float:
        return self.filter.state[self.filter.mount_index(camera)]

    def structure_offset(self, tag: int) -> tuple[float, float]:
        """How far from the drawing the hub, tower or other structure with this tag stands."""
        index, _ = self.filter.states.of_tag(tag)
        return self.filter.state[index], self.filter.state[index + 1]

    def turret_estimate(self) -> TurretEstimate:
        if self.turret is None:
            return TurretEstimate()
        disputed = self.fixed and self.recovery.turret_disputed(self.track.latest.time)
        return self.turret.estimate(self.fixed and not self.warming_up, disputed)

    def turret_zeroed(self, offset: float, lost: bool) -> None:
        if self.turret:
            self.turret.zeroed(offset, lost)

    def fuse(
        self, measurements: list[Measurement], enabled: bool, defended: bool
    ) -> list[Residual]:
        now = self.track.latest.time
        if now == -math.inf:  # no odometry yet, to tie a picture to
            return [self._compare(measurement, 0.0) for measurement in measurements]
        self.filter.predict(1.0 if defended else 0.0, self.recovery.sliding(now))
        if self.warming_up or not self.fixed:
            self._warm_up(measurements, now, enabled)
        if self.warming_up and self.fixed:
            residuals = [self._compare(measurement) for measurement in measurements]
        else:
            residuals = self._correct(measurements)
        if self.turret and any(m.turret for m in measurements):
            self.turret.update()
        self.recovery.slide.update(now, any(residual.accepted for residual in residuals))
        if agreeing := sum([residual.accepted for residual in residuals]):
            self._corrected_at = now
            # Even tags too ambiguous to give a heading can show that a seed was right.
            self._seed_needs -= agreeing if self.fixed else sum(map(self._confirms_seed, residuals))
            self.fixed |= self._seed_needs <= 0
        self._update_sigmas()
        return residuals

    def _confirms_seed(self, residual: Residual) -> bool:
        """A turret's camera agrees with any heading, once enough is put down to the turret."""
        turret = self.turret if residual.measurement.turret else None
        return residual.accepted and not (turret and abs(turret.change) > TURRET_AGREES)

    def _start_from(self, x: float, y: float, heading: float, *sigmas: float) -> None:
        if not self.fixed:  # whatever was learned around a guessed pose is worse than nothing
            self.filter.forget()
            self.recovery.knocks.forget()
        self.filter.reset(x, y, heading, *sigmas)
        self.recovery.restart()

    def _correct(self, measurements: list[Measurement]) -> list[Residual]:
        before = self.filter.drift()
        residuals = self.filter.correct(measurements)
        if self.recovery.follow_shove(residuals, before):
            self._seed_needs = math.inf
            # The move rests on refused pictures: those it agrees with have been used, once.
            residuals = [
                v._replace(accepted=v.accepted or self._compare(v.measurement, 0.2).accepted)
                for v in residuals
            ]
        elif residuals and self.recovery.review(residuals):
            self._seed_needs = math.inf
            refused = [i for i, residual in enumerate(residuals) if not residual.accepted]
            again = self.filter.correct([measurements[i] for i in refused])
            for i, residual in zip(refused, again, strict=True):
                residuals[i] = residuals[i]._replace(accepted=residual.accepted)
        return residuals

    def _warm_up(self, measurements: list[Measurement], now: float, enabled: bool) -> None:
        """Hold the filter at the mean of what the tags show, until the warm-up is over."""
        if self._warmup_began is None:
            self._warmup_began = now
        fix = self._find_fix(measurements)
        if fix and fix.samples >= self._trust.warmup_frames:
            heading_sigma = min(max(fix.heading_sigma, 0.02), 0.08)
            self._start_from(fix.x, fix.y, fix.heading, 2 * heading_sigma, heading_sigma)
            self.fixed, self._corrected_at = True, now
            if self.turret and fix.turret_error:
                self.turret.jump(fix.turret_error)
        elif not (self.fixed or self._seeded) and measurements and self._sigmas[0] > 3:
            # With no heading from the tags, MegaTag2's own is the best guess there is.
            last = measurements[-1]
            self.filter.reset(last.x, last.y, last.heading, 1.0, UNKNOWN_RADIANS)
            self.recovery.restart()
        if enabled or now - self._warmup_began >= self._trust.warmup_seconds:
            self.warming_up = False

    def _find_fix(self, measurements: list[Measurement]) -> Fix | None:
        """A turret's camera gives a heading only as good as the turret's zero, so is kept apart."""
        fixed = turret = False
        for m in measurements:
            if m.seen_heading is not None and m.turret and self.turret:
                self._travel.add(m, m.seen_heading, m.turret)
                turret = True
            elif m.seen_heading is not None:
                self._average.add(m, m.seen_heading)
                fixed = True
        if fixed:
            return self._average.mean()
        return self._travel.fix() if turret and not self.fixed else None

    def _compare(self, measurement: Measurement, metres: float = 0.5) -> Residual:
        dx, dy = self.filter.position_error(measurement)
        return Residual(measurement, math.hypot(dx, dy) < metres, 0.0, dx, dy, None, 1.0)

    def _update_sigmas(self) -> None:
        now, recovery = self.track.latest.time, self.recovery
        least = self._shoves.shove_sigma if recovery.sliding(now) else 0.0
        position = max(self.filter.position_uncertainty(), least)
        self._sigmas = position, self.filter.heading_uncertainty()
        unsure = recovery.sliding(now) or recovery.disputed(now)
        least = self._shoves.shove_velocity_sigma if unsure else 0.0
        self._velocity_sigma = max(self.filter.velocity_uncertainty(), least)
