"""Notices a shove from the trend of the pictures, and carries it on when the tags are lost.

No single picture need fail the gate: along a long line of sight a range is too rough for that.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from .kalman import Drift, PoseFilter
from .observation import LEAP, Noise, Verdict
from .recovery_config import RecoveryConfig
from .stories import Belief, Clue, Finding, Stories
from .witness import Witness

MEMORY, MOST_PICTURES = 0.7, 64  # seconds, and a limit on the cost with many cameras
# Weighing the stories is dear, so it waits for a refused picture, or for a camera's errors to
# trend this far (sigmas, squared). Less will do once the tags are lost and no more is coming.
SUSPICIOUS, LAST_SUSPICIOUS = 12.0, 1.0
LOST_SECONDS = 0.1
# Lasting trouble must not slow every loop: weighings come out of a refilling store.
MOST_WEIGHINGS, WEIGHINGS_PER_SECOND = 15.0, 5.0
OUTVOTED_SECONDS = 1.0  # for which a camera that the others contradict is not heard
WARIER = 30.0  # how much likelier fading pictures are held to be, each time that they mislead
WORTH_MOVING = 0.06  # metres
MISLED_METRES, MISLED_SECONDS = 0.3, 0.5  # a recent move is undone if it was this far out

# With the filter's drift before it was fused, and the time of the last picture accepted by then.
Seen = tuple[Verdict, Noise, Drift, float]


class Bet(NamedTuple):
    """A shove that was taken up on the strength of its first pictures."""

    time: float
    start: tuple[float, float]  # the drift before it
    end: tuple[float, float]  # and the drift expected after it


class ShoveWatch:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self.moved_at = -math.inf  # when the filter's position last jumped
        self._config, self._filter = config, pose_filter
        self._stories = Stories(config)
        self._seen: deque[Seen] = deque(maxlen=MOST_PICTURES)
        self._witnesses = {name: Witness() for name in pose_filter.noise_scales}
        self._suspicion = 0.0
        self._watched_at = self._weighed_at = -math.inf
        self._weighings = MOST_WEIGHINGS
        self._bet: Bet | None = None

    @property
    def suspicious(self) -> bool:
        """Whether the next picture may settle something, and so should not be kept waiting."""
        return self._suspicion > SUSPICIOUS

    def clear(self) -> None:
        """After a jump in the heading or a mount, older pictures tell of another frame."""
        self._seen.clear()
        self._suspicion, self._bet = 0.0, None

    def follow(self, verdicts: Sequence[Verdict], before: Drift, sliding: bool) -> Finding | None:
        """Call it after each correction, with the drift from before. Returns what it acted on.

        While `sliding`, the filter is following a shove by itself, unless it refuses a picture.
        """
        config, now = self._config, before.time
        certainty = config.shove_certainty
        if verdicts:
            if self._bet:
                self._settle(self._bet, verdicts[0], before)
            suspicion = self._note(verdicts, before, sliding)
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
        self._bet = Bet(self._seen[-1][0].measurement.time, tuple(found.start), end)
        return found

    def _settle(self, bet: Bet, verdict: Verdict, before: Drift) -> None:
        """A shove that came to nothing in the dark was a camera's doing: expect more like it."""
        time, (x, y) = verdict.measurement.time, before.at(verdict.measurement.time)
        if time - self._seen[-1][0].measurement.time > LOST_SECONDS:
            found = x + verdict.dx, y + verdict.dy
            if 3 * math.dist(found, bet.start) < math.dist(found, bet.end):
                self._stories.fade_chance = min(WARIER * self._stories.fade_chance, 1.0)
            self._bet = None
        elif time - bet.time > LOST_SECONDS:  # seen for long enough to be no bet
            self._bet = None

    def _tags_lost(self, now: float) -> bool:
        return now - self._seen[-1][0].measurement.time > LOST_SECONDS

    def _weigh(self, now: float) -> Finding | None:
        refill = WEIGHINGS_PER_SECOND * (now - self._weighed_at) if now > self._weighed_at else 0
        self._weighings, self._weighed_at = min(self._weighings + refill, MOST_WEIGHINGS), now
        if self._weighings < 1:
            self._suspicion = 0.0
            return None
        self._weighings -= 1
        recent = self._recent()
        return self._stories.weigh(*self._clues(recent), now) if recent else None

    def _note(self, verdicts: Sequence[Verdict], before: Drift, sliding: bool) -> float:
        """Keeps the pictures, and returns the strongest trend: infinite if one was refused."""
        watched_at, suspicion = self._watched_at, 0.0
        for verdict, noise in zip(verdicts, self._filter.last_noises, strict=True):
            time, camera = verdict.measurement[:2]
            witness = self._witnesses[camera]
            noise = witness.hear(verdict, noise, not sliding)
            if verdict.accepted:
                self._watched_at = max(self._watched_at, time)
            elif self._watched_at > witness.refused_since + self._config.reflection_seconds:
                # Others have agreed with the pose for longer than a reflection would have lasted.
                witness.outvoted_until = time + OUTVOTED_SECONDS
            if time > witness.outvoted_until:
                self._seen.append((verdict, noise, before, watched_at))
                suspicion = max(suspicion, witness.trend)
        return suspicion

    def _recent(self) -> list[Seen]:
        """A story tells of one event, so a leap that came to nothing is soon forgotten."""
        newest, recent = max(seen[0].measurement.time for seen in self._seen), []
        for seen in self._seen:
            time, camera = seen[0].measurement[:2]
            ignored = seen[0].mahalanobis > LEAP and time > self.moved_at
            memory = self._config.reflection_seconds if ignored else MEMORY
            if newest - time <= memory and time > self._witnesses[camera].outvoted_until:
                recent.append(seen)
        return recent

    def _clues(self, recent: list[Seen]) -> tuple[list[Clue], Belief]:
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
