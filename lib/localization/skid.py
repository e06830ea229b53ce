"""Notices that the wheels are skidding, because they and the gyro disagree about the rate of turn.

A hit or a push is hardly ever straight through the robot's middle, so this shows it at once, a
tenth of a second before any picture can.
"""

import math

from ..pose import Odometry
from .recovery_config import RecoveryConfig

SCALE_ERROR, ON_A_BUMP = 0.06, 0.2  # shares of the rate of turn by which sound wheels may be out
BUMP_TILT = 0.01
LAG = 0.015  # seconds between the wheels' reading and the gyro's
EXCUSE_FADES = 3.0  # seconds
# A push that goes on may hardly turn the robot, so for this long after a skid less is enough.
WARY_SECONDS, WARY_SHARE = 0.3, 0.5


class Skid:
    def __init__(self, config: RecoveryConfig) -> None:
        self.active = False
        self._config = config
        self._last = Odometry(-math.inf, 0, 0, 0, 0, 0, 0, 0)
        self._at = -math.inf
        self._excused = self._worst = 0.0  # rad/s

    def update(self, now: Odometry) -> None:
        last, config = self._last, self._config
        dt = now.time - last.time
        if not dt > 0:
            return
        self._last = now
        gap = abs(now.omega - now.yaw_rate)
        if self._excused:
            self._excused = max(self._excused * (1 - dt / EXCUSE_FADES), min(gap, self._excused))
        least = config.skid_rate * (WARY_SHARE if now.time - self._at < WARY_SECONDS else 1.0)
        if gap > least and now.gyro_ok:
            share = ON_A_BUMP if now.tilt > BUMP_TILT else SCALE_ERROR
            usual = share * abs(now.omega) + LAG * abs(now.omega - last.omega) / dt
            if gap > least + usual + self._excused:
                self._at, self._worst = now.time, max(gap, self._worst if self.active else 0.0)
        self.active = now.time - self._at < config.skid_seconds

    def excuse(self) -> None:
        """Pictures show that the robot goes where its wheels say: one may be dead, or mistyped."""
        self._excused, self._at, self.active = self._worst, -math.inf, False
