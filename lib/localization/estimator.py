"""The Kalman filter with its warm-up and recovery: the pose that the robot uses."""

import math
from collections.abc import Sequence

from ..field import Box, Field
from ..layout import Layout
from ..maths import wrap
from ..pose import Odometry, PoseEstimate
from .config import LocalizerConfig
from .kalman import PoseFilter
from .measurement import Measurement
from .motion import X, Y
from .observation import Verdict
from .recovery import Recovery
from .warmup import PoseAverage

UNKNOWN_METRES, UNKNOWN_RADIANS = 5.0, math.radians(30)
SET_DOWN_BY_HAND = 0.04, math.radians(1.5)  # lined up by eye with the field's tape


class KalmanEstimator:
    def __init__(self, layout: Layout, cameras: Sequence[str], config: LocalizerConfig) -> None:
        self.filter = PoseFilter(config.filter, cameras, _bumps(layout))
        self.track = self.filter.track
        self.recovery = Recovery(config.recovery, self.filter)
        self.warming_up = True
        self.fixed = False  # tags have shown where it is and which way it faces
        self._trust, self._shove_sigma = config.trust, config.recovery.shove_sigma
        self._average = PoseAverage(self.track)
        self._warmup_began: float | None = None
        self._seeded = False
        self._seed_needs = math.inf  # agreeing pictures, before it is trusted
        self._fallback: tuple[float, float, float] | None = None
        self._corrected_at = -math.inf
        self._sigmas = UNKNOWN_METRES, UNKNOWN_RADIANS
        self.filter.reset(0.0, 0.0, 0.0, *self._sigmas)

    def add_odometry(self, odometry: Odometry) -> None:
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
        return PoseEstimate(
            time, x, y, wrap(heading), vx, vy, omega, position_sigma, heading_sigma, trusted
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
        self._measure_doubt()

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

    def fuse(self, measurements: list[Measurement], enabled: bool, defended: bool) -> list[Verdict]:
        now = self.track.latest.time
        if now == -math.inf:  # no odometry yet, to tie a picture to
            return [self._compare(measurement, 0.0) for measurement in measurements]
        self.filter.predict(1.0 if defended else 0.0, self.recovery.sliding(now))
        if self.warming_up or not self.fixed:
            self._warm_up(measurements, now, enabled)
        if self.warming_up and self.fixed:
            verdicts = [self._compare(measurement) for measurement in measurements]
        else:
            verdicts = self._correct(measurements)
        if agreeing := sum([verdict.accepted for verdict in verdicts]):
            self._corrected_at = now
            # Even tags too ambiguous to give a heading can show that a seed was right.
            self._seed_needs -= agreeing
            self.fixed |= self._seed_needs <= 0
        self._measure_doubt()
        return verdicts

    def _start_from(self, x: float, y: float, heading: float, *sigmas: float) -> None:
        if not self.fixed:  # whatever was learned around a guessed pose is worse than nothing
            self.filter.forget()
        self.filter.reset(x, y, heading, *sigmas)
        self.recovery.shoves.clear()

    def _correct(self, measurements: list[Measurement]) -> list[Verdict]:
        before = self.filter.drift()
        verdicts = self.filter.correct(measurements)
        if self.recovery.follow_shove(verdicts, before):
            self._seed_needs = math.inf
            # The move rests on refused pictures: those it agrees with have been used, once.
            verdicts = [
                v._replace(accepted=v.accepted or self._compare(v.measurement, 0.2).accepted)
                for v in verdicts
            ]
        elif verdicts and self.recovery.review(verdicts):
            self._seed_needs = math.inf
            refused = [i for i, verdict in enumerate(verdicts) if not verdict.accepted]
            again = self.filter.correct([measurements[i] for i in refused])
            for i, verdict in zip(refused, again, strict=True):
                verdicts[i] = verdicts[i]._replace(accepted=verdict.accepted)
        return verdicts

    def _warm_up(self, measurements: list[Measurement], now: float, enabled: bool) -> None:
        """Hold the filter at the mean of what the tags show, until the warm-up is over."""
        if self._warmup_began is None:
            self._warmup_began = now
        fresh = False
        for measurement in measurements:
            if measurement.seen_heading is not None:
                self._average.add(measurement, measurement.seen_heading)
                fresh = True
        fix = self._average.mean() if fresh else None
        if fix and fix.samples >= self._trust.warmup_frames:
            heading_sigma = min(max(fix.heading_sigma, 0.02), 0.08)
            self._start_from(fix.x, fix.y, fix.heading, 2 * heading_sigma, heading_sigma)
            self.fixed, self._corrected_at = True, now
        elif not (self.fixed or self._seeded) and measurements and self._sigmas[0] > 3:
            # With no heading from the tags, MegaTag2's own is the best guess there is.
            last = measurements[-1]
            self.filter.reset(last.x, last.y, last.heading, 1.0, UNKNOWN_RADIANS)
            self.recovery.shoves.clear()
        if enabled or now - self._warmup_began >= self._trust.warmup_seconds:
            self.warming_up = False

    def _compare(self, measurement: Measurement, metres: float = 0.5) -> Verdict:
        x, y, heading = self.filter.pose_at(measurement.time)
        seen_x, seen_y = measurement.position_if(heading)
        near = math.hypot(seen_x - x, seen_y - y) < metres
        return Verdict(measurement, near, 0.0, seen_x - x, seen_y - y, None, 1.0)

    def _measure_doubt(self) -> None:
        least = self._shove_sigma if self.recovery.sliding(self.track.latest.time) else 0.0
        position = max(self.filter.position_uncertainty(), least)
        self._sigmas = position, self.filter.heading_uncertainty()


def _bumps(layout: Layout) -> tuple[Box, ...]:
    """Only REBUILT has bumps, and only it has 32 tags."""
    return Field(layout).bumps if set(layout.tags) == set(range(1, 33)) else ()
