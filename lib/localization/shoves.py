"""Notices a shove from the trend of the pictures, and carries it on when the tags are lost.

No single picture need fail the gate: along a long line of sight a range is too rough for that.
"""

import math
from collections import deque
from collections.abc import Sequence

from .kalman import Drift, PoseFilter
from .observation import LEAP, LEAST_VARIANCE, Noise, Verdict
from .recovery_config import RecoveryConfig
from .stories import Belief, Clue, Finding, Stories

MEMORY, MOST_PICTURES = 0.7, 64  # seconds, and a limit on the cost with many cameras
# Weighing the stories is dear, so it waits for a refused picture, or for a camera's errors to
# trend this far (sigmas, squared). Less will do once the tags are lost and no more is coming.
SUSPICIOUS, LAST_SUSPICIOUS = 9.0, 1.0
LOST_SECONDS = 0.1
# A camera that is always wrong must not slow every loop: weighings come out of a refilling store.
MOST_WEIGHINGS, WEIGHINGS_PER_SECOND = 15.0, 5.0
WORTH_MOVING = 0.06  # metres
MISLED_METRES, MISLED_SECONDS = 0.3, 0.5  # a recent move is undone if it was this far out


class ShoveWatch:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self.moved_at = -math.inf  # when the filter's position last jumped
        self._config, self._filter = config, pose_filter
        self._stories = Stories(config)
        self._seen: deque[tuple[Verdict, Noise, Drift, float]] = deque(maxlen=MOST_PICTURES)
        self._trends = dict.fromkeys(pose_filter.noise_scales, (0.0, 0.0))
        self._suspicion = 0.0
        self._watched_at = self._weighed_at = -math.inf
        self._weighings = MOST_WEIGHINGS

    @property
    def suspicious(self) -> bool:
        """Whether the next picture may settle something, and so should not be kept waiting."""
        return self._suspicion > SUSPICIOUS

    def clear(self) -> None:
        """After a jump in the heading or a mount, older pictures tell of another frame."""
        self._seen.clear()
        self._suspicion = 0.0

    def follow(self, verdicts: Sequence[Verdict], before: Drift, sliding: bool) -> Finding | None:
        """Call it after each correction, with the drift from before. Returns what it acted on.

        While `sliding`, the filter is following a shove by itself, unless it refuses a picture.
        """
        config, now = self._config, before.time
        certainty = config.shove_certainty
        if verdicts:
            refused = self._note(verdicts, before)
            if sliding:
                self._suspicion = 0.0
            due = refused or self.suspicious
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
        return found

    def _tags_lost(self, now: float) -> bool:
        return now - self._seen[-1][0].measurement.time > LOST_SECONDS

    def _weigh(self, now: float) -> Finding | None:
        refill = WEIGHINGS_PER_SECOND * (now - self._weighed_at) if now > self._weighed_at else 0
        self._weighings, self._weighed_at = min(self._weighings + refill, MOST_WEIGHINGS), now
        if self._weighings < 1:
            self._suspicion = 0.0
            return None
        self._weighings -= 1
        return self._stories.weigh(*self._clues(), now)

    def _note(self, verdicts: Sequence[Verdict], before: Drift) -> bool:
        """True if any was refused."""
        trends, watched_at, refused, suspicion = self._trends, self._watched_at, False, 0.0
        for verdict, noise in zip(verdicts, self._filter.last_noises, strict=True):
            self._seen.append((verdict, noise, before, watched_at))
            m, accepted, _, dx, dy = verdict[:5]
            if not accepted:
                refused, suspicion = True, math.inf
                continue
            cos, sin, along_variance, across_variance = noise[:4]
            # A mean of about five pictures, scaled so that noise alone gives it a sigma of 1.
            along, across = trends[m.camera]
            along = (
                0.8 * along
                + 0.6 * (dx * cos + dy * sin) * (along_variance + LEAST_VARIANCE) ** -0.5
            )
            across = (
                0.8 * across
                + 0.6 * (dy * cos - dx * sin) * (across_variance + LEAST_VARIANCE) ** -0.5
            )
            trends[m.camera] = along, across
            suspicion = max(suspicion, along * along + across * across)
            self._watched_at = max(self._watched_at, m.time)
        self._suspicion = suspicion
        return refused

    def _still_matters(self, verdict: Verdict, newest: float) -> bool:
        """A story tells of one event, so a leap that came to nothing is soon forgotten."""
        time = verdict.measurement.time
        ignored = verdict.mahalanobis > LEAP and time > self.moved_at
        return newest - time <= (max(self._config.reflection_seconds, 0) if ignored else MEMORY)

    def _clues(self) -> tuple[list[Clue], Belief]:
        newest = max(seen[0].measurement.time for seen in self._seen)
        recent = [seen for seen in self._seen if self._still_matters(seen[0], newest)]
        heading = self._filter.drift().heading
        clues = []
        for verdict, noise, drift, _ in recent:
            m = verdict.measurement
            x, y = drift.at(m.time)
            # Corrections to the heading since then have swung the pose around the tags.
            swing = (heading - drift.heading) * math.hypot(m.tags_x - m.x, m.tags_y - m.y)
            noise = (*noise[:3], noise[3] + swing * swing, *noise[4:])
            view = m.camera, m.megatag, m.tag_count, round(2 * m.tags_x), round(2 * m.tags_y)
            clues.append(
                Clue(
                    m.time,
                    x + verdict.dx,
                    y + verdict.dy,
                    noise,
                    m.camera,
                    view,
                    not verdict.accepted,
                )
            )
        clues.sort(key=lambda clue: clue.time)
        _, _, first, watched_at = recent[0]
        return clues, Belief(*first.at(clues[0].time), first.variance, watched_at)
