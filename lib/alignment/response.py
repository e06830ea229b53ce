"""Learns how long the drivetrain takes to do as it is asked."""

import math

from ..maths import clamp

USUAL, LONGEST = 0.1, 0.6  # seconds. The controllers' own gains allow for the usual time.
SMOOTHING = 0.06  # seconds
# In m/s^2 at the wheels. A gentler change is lost in noise, and a harder one shows only the limit
# of the motors' current.
GENTLEST, HARDEST = 0.5, 7.0
WIDEST_GAP = 1.5  # m/s at the wheels: a request further ahead than this meets that limit too
# Evidence is acceleration squared, times seconds: one brisk start from rest gives about 10.
FIRST_EVIDENCE, SURE_EVIDENCE, MOST_EVIDENCE = 0.02, 10.0, 60.0

Motion = tuple[float, float, float]  # vx, vy and omega, in a frame that does not turn


class ResponseTime:
    """A drivetrain that is late by T seconds trails its request by T times its acceleration.

    This fits T to the two by least squares, and slowly forgets.
    """

    def __init__(self, radius: float) -> None:
        """`radius` runs from the robot's centre to a wheel."""
        self.seconds = USUAL
        self._radius, self._evidence = radius, FIRST_EVIDENCE
        self._speed: Motion | None = None  # smoothed, like the request
        self._request = self._measured = (0.0, 0.0, 0.0)

    @property
    def lag(self) -> float:
        """The seconds beyond the usual time."""
        return max(self.seconds - USUAL, 0.0)

    @property
    def is_sure(self) -> bool:
        return self._evidence > SURE_EVIDENCE

    def pause(self) -> None:
        """For each loop in which the wheels do not follow requests."""
        self._speed = None

    def observe(self, requested: Motion, measured: Motion, dt: float) -> None:
        """`requested` has stood for the last `dt` seconds."""
        change, self._measured = self._gap(measured, self._measured), measured
        within_limits = change <= HARDEST * dt and self._gap(requested, measured) < WIDEST_GAP
        if self._speed is None or not within_limits:
            self._speed = self._request = measured
            return
        share = dt / (dt + SMOOTHING)
        (vx, vy, omega), (rx, ry, turn) = self._speed, self._request
        ax, ay = (measured[0] - vx) / (dt + SMOOTHING), (measured[1] - vy) / (dt + SMOOTHING)
        alpha = (measured[2] - omega) / (dt + SMOOTHING)
        vx, vy, omega = self._speed = vx + ax * dt, vy + ay * dt, omega + alpha * dt
        rx, ry, turn = self._request = (
            rx + (requested[0] - rx) * share,
            ry + (requested[1] - ry) * share,
            turn + (requested[2] - turn) * share,
        )
        arm = self._radius**2
        square = ax * ax + ay * ay + alpha * alpha * arm
        if square > GENTLEST**2:
            seen = ((rx - vx) * ax + (ry - vy) * ay + (turn - omega) * alpha * arm) / square
            if seen > 0:  # otherwise something else is moving the robot
                self._evidence = min(self._evidence + square * dt, MOST_EVIDENCE)
                step = (min(seen, LONGEST) - self.seconds) * square * dt / self._evidence
                self.seconds = clamp(self.seconds + step, 0.0, LONGEST)

    def _gap(self, a: Motion, b: Motion) -> float:
        return math.hypot(a[0] - b[0], a[1] - b[1], (a[2] - b[2]) * self._radius)
