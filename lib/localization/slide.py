"""Follows the robot for as long as it moves in a way that its wheels do not: pushed, or pinned."""

import math
from collections import deque

from ..maths import clamp
from ..pose import Odometry
from .kalman import PoseFilter
from .motion import SLIDE_X, SLIDE_Y
from .recovery_config import RecoveryConfig
from .skid import Skid

TAIL = 0.2  # seconds for which to watch closely after a shove is due to end
WINDOW = 0.2  # seconds over which the speed of a slide is averaged
STILL_SLIDING = 0.25  # m/s
# With no picture to show it, a slide is taken to go on for half as long again as it has lasted.
LEAST_HOLD, MOST_HOLD = 0.15, 1.0  # seconds
LOST, SLOWING = 0.4, 0.1  # seconds with no picture; and the share of speed then lost in each loop
GRIPPED = 0.25  # the share of a slide that is left once it is seen to be over
HIT_SPEED = 0.5  # the sigma, in m/s, of the change in velocity as a skid begins
HARMLESS_SECONDS, HARMLESS_SPEED = 0.6, 0.15  # a skid that moves the robot no more than this


class Slide:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self.until = -math.inf  # the filter expects a slide until then
        self.lasting = False  # it has gone on past its predicted end
        self.skid = Skid(config)
        self._config, self._filter = config, pose_filter
        self._due_to_end = self._lasting_since = self._moving_at = -math.inf
        self._watching, self._seen_at, self._seen_speed = False, -math.inf, 0.0
        self._path: deque[tuple[float, float, float]] = deque()  # time, and the drift in x and y

    def add_odometry(self, odometry: Odometry) -> None:
        """Call it before the filter is given the sample."""
        skid, pose_filter, now = self.skid, self._filter, odometry.time
        was_active = skid.active
        skid.update(odometry)
        if skid.active:
            if now >= self.until:
                self._moving_at = now
                self._path.clear()
                pose_filter.predict()
                for index in (SLIDE_X, SLIDE_Y):
                    pose_filter.loosen(index, HIT_SPEED)
            pose_filter.track.grip = self._config.skid_grip
            self._hold(now)
        elif was_active:
            self._release(now, TAIL)

    def begin(self, now: float, seconds: float) -> None:
        """A shove has been found, and is predicted to go on for `seconds`."""
        self._due_to_end, self.until = now + seconds, now + seconds + TAIL
        self._path.clear()
        if self.lasting:
            self._hold(now)

    def stop(self) -> None:
        self.skid = Skid(self._config)
        self._release(-math.inf, 0.0)

    def jumped(self) -> None:
        """The pose was moved in one step, which says nothing about its speed."""
        self._path.clear()

    def noise(self, now: float) -> float:
        """Extra velocity noise for the filter."""
        return self._config.shove_noise if now < self.until else 0.0

    def update(self, now: float, seen: bool) -> None:
        """Call it after each correction. `seen`: a picture was accepted."""
        if now >= self.until:
            if self._watching and now - self._seen_at < WINDOW:  # the tread has gripped again
                self._filter.fade_slide(GRIPPED)
            self.lasting = self._watching = False
            self._seen_speed = 0.0
            return
        self._watching, self._seen_at = True, now if seen else self._seen_at
        if seen:
            self._seen_speed = math.hypot(*self._filter.state[SLIDE_X : SLIDE_Y + 1])
        elif self.skid.active and self._seen_speed > STILL_SLIDING and now - self._seen_at > LOST:
            self._come_to_rest()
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
        if mean > HARMLESS_SPEED:
            self._moving_at = now
        if self.skid.active:
            if now - self._moving_at > HARMLESS_SECONDS:
                self.skid.excuse()
                self._release(now, 0.0)
        elif min(mean, 1.5 * math.hypot(drift.vx, drift.vy)) > STILL_SLIDING:
            self._hold(now)
        elif self.lasting:
            self._release(now, TAIL / 2)

    def _come_to_rest(self) -> None:
        """Pushed about with no tag in view, a robot is more likely pinned than still sliding."""
        state, (vx, vy, _) = self._filter.state, self._filter.velocity()
        state[SLIDE_X] -= SLOWING * vx
        state[SLIDE_Y] -= SLOWING * vy

    def _hold(self, now: float) -> None:
        if not self.lasting:
            self.lasting, self._lasting_since = True, now
        hold = clamp((now - self._lasting_since) / 2, LEAST_HOLD, MOST_HOLD)
        self.until = now + hold + TAIL
        self._filter.hold_slide(now + hold)

    def _release(self, now: float, tail: float) -> None:
        """Let the slide fade, and watch closely for `tail` seconds more."""
        self.lasting, self._due_to_end, self.until = False, now, now + tail
        self._path.clear()
        self._filter.track.grip = None
        self._filter.hold_slide(-math.inf)
