"""Notices a shove from the trend of the pictures, and carries it on when the tags are lost.

No single picture need fail the gate: along a long line of sight a range is too rough for that.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from .hypotheses import Hypotheses, Offset, Posterior, Prior
from .kalman import Drift, PoseFilter
from .observation import LEAP, Noise, Residual
from .recovery_config import RecoveryConfig
from .trend import Trend

MEMORY, MOST_PICTURES = 0.7, 64  # seconds, and a limit on the cost with many cameras
# Fitting the hypotheses is slow, so it waits for a refused picture, or for a camera's errors to
# trend this far (sigmas, squared). Less will do once the tags are lost and no more is coming.
SUSPICIOUS, LAST_SUSPICIOUS = 12.0, 1.0
LOST_SECONDS = 0.1
# Lasting trouble must not slow every loop: fits are limited to a burst and a steady rate.
MOST_FITS, FITS_PER_SECOND = 15.0, 5.0
OUTVOTED_SECONDS = 1.0  # for which a camera that the others contradict is left out
FADE_GROWTH = 30.0  # multiplies `fade_chance` each time that fading pictures pass for a shove
WORTH_MOVING = 0.06  # metres
MISLED_METRES, MISLED_SECONDS = 0.3, 0.5  # a recent move is undone if it was this far out

# With the filter's drift before it was fused, and the time of the last picture accepted by then.
Seen = tuple[Residual, Noise, Drift, float]


class Prediction(NamedTuple):
    """A shove whose end was predicted from its first pictures."""

    time: float
    start: tuple[float, float]  # the drift before it
    end: tuple[float, float]  # and the drift expected after it


class ShoveDetector:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self.moved_at = -math.inf  # when the filter's position last jumped
        self._config, self._filter = config, pose_filter
        self._hypotheses = Hypotheses(config)
        self._seen: deque[Seen] = deque(maxlen=MOST_PICTURES)
        self._trends = {name: Trend() for name in pose_filter.noise_scales}
        self._suspicion = 0.0
        self._watched_at = self._fitted_at = -math.inf
        self._fits = MOST_FITS
        self._prediction: Prediction | None = None

    @property
    def suspicious(self) -> bool:
        """Whether the next picture may settle something, and so should not be kept waiting."""
        return self._suspicion > SUSPICIOUS

    def clear(self) -> None:
        """After a jump in the heading or a mount, older residuals no longer apply."""
        self._seen.clear()
        self._suspicion, self._prediction = 0.0, None

    def follow(
        self, residuals: Sequence[Residual], before: Drift, sliding: bool
    ) -> Posterior | None:
        """Call it after each correction, with the drift from before. Returns what it acted on.

        While `sliding`, the filter is following a shove by itself, unless it refuses a picture.
        """
        config, now = self._config, before.time
        certainty = config.shove_certainty
        if residuals:
            if self._prediction:
                self._settle(self._prediction, residuals[0], before)
            suspicion = self._note(residuals, before, sliding)
            self._suspicion = 0.0 if sliding else suspicion
            due = suspicion == math.inf or self.suspicious
        elif due := self._suspicion > LAST_SUSPICIOUS and self._tags_lost(now):
            self._suspicion, certainty = 0.0, config.last_shove_certainty
        found = self._weigh(now) if due else None
        if found is None:
            return None

        drift, offset = self._filter.drift(), found.offset.tolist()
        x, y, vx, vy = offset
        gap = math.hypot(
            x - drift.x + (vx - drift.vx) * found.seconds_left,
            y - drift.y + (vy - drift.vy) * found.seconds_left,
        )
        shoved = found.shove_chance > certainty and gap > WORTH_MOVING
        misled = (  # the last move followed what has turned out to be a reflection
            found.shove_chance < 1 - config.shove_certainty
            and gap > MISLED_METRES
            and now - self.moved_at < MISLED_SECONDS
        )
        if not (shoved or misled):
            return None
        self._filter.set_drift(offset, found.covariance, found.seconds_left)
        self.moved_at, self._suspicion = now, 0.0
        end = x + vx * found.seconds_left, y + vy * found.seconds_left
        self._prediction = Prediction(self._seen[-1][0].measurement.time, tuple(found.start), end)
        return found

    def _settle(self, prediction: Prediction, residual: Residual, before: Drift) -> None:
        """If a predicted shove never happened, the camera was at fault: expect that again."""
        time, (x, y) = residual.measurement.time, before.at(residual.measurement.time)
        if time - self._seen[-1][0].measurement.time > LOST_SECONDS:
            found = x + residual.dx, y + residual.dy
            if 3 * math.dist(found, prediction.start) < math.dist(found, prediction.end):
                self._hypotheses.fade_chance = min(FADE_GROWTH * self._hypotheses.fade_chance, 1.0)
            self._prediction = None
        elif time - prediction.time > LOST_SECONDS:  # it has been seen, not just predicted
            self._prediction = None

    def _tags_lost(self, now: float) -> bool:
        return now - self._seen[-1][0].measurement.time > LOST_SECONDS

    def _weigh(self, now: float) -> Posterior | None:
        refill = FITS_PER_SECOND * (now - self._fitted_at) if now > self._fitted_at else 0
        self._fits, self._fitted_at = min(self._fits + refill, MOST_FITS), now
        if self._fits < 1:
            self._suspicion = 0.0
            return None
        self._fits -= 1
        recent = self._recent()
        return self._hypotheses.weigh(*self._offsets(recent), now) if recent else None

    def _note(self, residuals: Sequence[Residual], before: Drift, sliding: bool) -> float:
        """Keeps the pictures, and returns the strongest trend: infinite if one was refused."""
        watched_at, suspicion = self._watched_at, 0.0
        for residual, noise in zip(residuals, self._filter.last_noises, strict=True):
            time, camera = residual.measurement[:2]
            trend = self._trends[camera]
            noise = trend.add(residual, noise, not sliding)
            if residual.accepted:
                self._watched_at = max(self._watched_at, time)
            elif self._watched_at > trend.refused_since + self._config.reflection_seconds:
                # Others have agreed with the pose for longer than a reflection would have lasted.
                trend.outvoted_until = time + OUTVOTED_SECONDS
            if time > trend.outvoted_until and not self._looks_turned(residual):
                self._seen.append((residual, noise, before, watched_at))
                suspicion = max(suspicion, trend.strength)
        return suspicion

    def _looks_turned(self, residual: Residual) -> bool:
        """Whether a picture's bearing and heading are both out by one angle: that is no shove."""
        turn, error = residual.turn, residual.heading_error
        if residual.accepted or turn is None or error is None:
            return False
        return abs(turn) > self._config.heading_alarm and abs(error - turn) < abs(turn) / 2

    def _recent(self) -> list[Seen]:
        """The pictures to fit. A hypothesis covers one event, so an old leap is left out."""
        newest, recent = max(seen[0].measurement.time for seen in self._seen), []
        for seen in self._seen:
            time, camera = seen[0].measurement[:2]
            ignored = seen[0].mahalanobis > LEAP and time > self.moved_at
            memory = self._config.reflection_seconds if ignored else MEMORY
            if newest - time <= memory and time > self._trends[camera].outvoted_until:
                recent.append(seen)
        return recent

    def _offsets(self, recent: list[Seen]) -> tuple[list[Offset], Prior]:
        heading = self._filter.drift().heading
        offsets = []
        for residual, noise, drift, _ in recent:
            m = residual.measurement
            x, y = drift.at(m.time)
            # Corrections to the heading since then have swung the pose around the tags.
            swing = (heading - drift.heading) * math.hypot(m.tags_x - m.x, m.tags_y - m.y)
            noise = (*noise[:3], noise[3] + swing * swing, *noise[4:])
            view = m.camera, m.megatag, m.tag_count, round(2 * m.tags_x), round(2 * m.tags_y)
            offsets.append(
                Offset(
                    m.time,
                    x + residual.dx,
                    y + residual.dy,
                    noise,
                    m.camera,
                    view,
                    not residual.accepted,
                )
            )
        offsets.sort(key=lambda offset: offset.time)
        _, _, first, watched_at = recent[0]
        return offsets, Prior(*first.at(offsets[0].time), first.variance, watched_at)
