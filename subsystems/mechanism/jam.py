"""Notices a mechanism that is pushed and does not move, and spares its motor."""

STILL = 0.1  # rad/s
JAM_TIME = 0.24  # seconds of pushing in vain
REST, RETRY = 1.0, 0.2  # seconds at rest between tries, and for each try


def evidence(dt: float) -> float:
    """How long a fault has been seen in this loop. Capped, so one late loop cannot trip a check."""
    return min(dt, 0.03)


class JamGuard:
    def __init__(self) -> None:
        self.jammed = False
        self._now = self._moving_at = 0.0
        self._pushing = False

    def update(self, now: float, velocity: float) -> None:
        self._now = now
        if abs(velocity) > STILL:
            self.jammed, self._moving_at = False, now
        elif self._pushing:
            self.jammed = self.jammed or now - self._moving_at > JAM_TIME
        elif not self.jammed:
            self._moving_at = now
        self._pushing = False

    def may_drive(self, pushing: bool) -> bool:
        """Call with each request. A jammed motor rests, with a short try now and then."""
        if self.jammed and (self._now - self._moving_at) % (REST + RETRY) > RETRY:
            return False
        self._pushing = pushing
        return True
