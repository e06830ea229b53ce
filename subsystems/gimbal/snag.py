"""Notices that a servo is being held back, and keeps it from being sent that way again."""

import math

ARRIVED = math.radians(2)
# A free servo turns this far in a twentieth of a second, even from rest.
PROGRESS, STUCK_TIME = math.radians(1), 1.0
REST_TIME = 4.0  # seconds without being asked to pass a snag, after which it may try again


class SnagGuard:
    """One for each servo. A snag becomes a limit to its travel until the asking stops."""

    def __init__(self) -> None:
        self._low, self._high = -math.inf, math.inf
        self._forget_at = math.inf
        self._progress_at: float | None = None  # where it was when it last made progress
        self._since = 0.0

    def allowed(self, now: float, angle: float) -> float:
        """As much of the way to `angle` as the servo may be sent."""
        if now > self._forget_at:
            self._low, self._high, self._forget_at = -math.inf, math.inf, math.inf
        if self._low <= angle <= self._high:
            return angle
        self._forget_at = now + REST_TIME
        return self._low if angle < self._low else self._high

    def start(self) -> None:
        """A move begins."""
        self._progress_at = None

    def is_stuck(self, now: float, angle: float, target: float) -> bool:
        """Takes each measured angle during a move."""
        if abs(target - angle) < ARRIVED:
            self._progress_at = None
        elif self._progress_at is None or abs(angle - self._progress_at) > PROGRESS:
            self._progress_at, self._since = angle, now
        elif now - self._since > STUCK_TIME:
            if target > angle:
                self._low, self._high = min(self._low, angle), angle
            else:
                self._low, self._high = angle, max(self._high, angle)
            self._progress_at, self._forget_at = None, now + REST_TIME
            return True
        return False
