"""Follows the robot for as long as it moves in a way that its wheels do not: pushed, or pinned."""

import math
from collections import deque

from ..maths import clamp
from .kalman import PoseFilter
from .recovery_config import RecoveryConfig

TAIL = 0.2  # seconds for which to watch closely after a shove is due to end
WINDOW = 0.2  # seconds over which the speed of a slide is averaged
STILL_SLIDING = 0.25  # m/s
# With no picture to show it, a slide is taken to go on for half as long again as it has lasted.
LEAST_HOLD, MOST_HOLD = 0.15, 1.0  # seconds


class Slide:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self.until = -math.inf  # the filter expects a slide until then
        self.lasting = False  # it has gone on past its predicted end
        self._config, self._filter = config, pose_filter
        self._due_to_end = self._lasting_since = -math.inf
        self._path: deque[tuple[float, float, float]] = deque()  # time, and the drift in x and y

    def begin(self, now: float, seconds: float) -> None:
        """A shove has been found, and is predicted to go on for `seconds`."""
        self._due_to_end, self.until = now + seconds, now + seconds + TAIL
        self._path.clear()
        if self.lasting:
            self._hold(now)

    def jumped(self) -> None:
        """The pose was moved in one step, which says nothing about its speed."""
        self._path.clear()

    def noise(self, now: float) -> float:
        """Extra velocity noise for the filter."""
        return self._config.shove_noise if now < self.until else 0.0

    def update(self, now: float, seen: bool) -> None:
        """Call it after each correction. `seen`: a picture was accepted."""
        if now >= self.until:
            self.lasting = False
            return
        if not seen or (now < self._due_to_end and not self.lasting):
            return
        drift, path = self._filter.drift(), self._path
        path.append((now, drift.x, drift.y))
        while len(path) > 2 and now - path[1][0] >= WINDOW:
            path.popleft()
        then, x, y = path[0]
        if now - then < WINDOW / 2:
            return
        # The mean is steadier, and the filter's own speed is the first to show the end.
        mean = math.hypot(drift.x - x, drift.y - y) / max(now - then, WINDOW)
        if min(mean, 1.5 * math.hypot(drift.vx, drift.vy)) > STILL_SLIDING:
            self._hold(now)
        elif self.lasting:
            self.lasting, self._due_to_end, self.until = False, now, now + TAIL / 2
            self._filter.hold_slide(-math.inf)

    def _hold(self, now: float) -> None:
        if not self.lasting:
            self.lasting, self._lasting_since = True, now
        hold = clamp((now - self._lasting_since) / 2, LEAST_HOLD, MOST_HOLD)
        self.until = now + hold + TAIL
        self._filter.hold_slide(now + hold)
