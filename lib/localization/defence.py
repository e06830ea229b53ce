"""Tells when an opponent is moving the robot."""

import math
from dataclasses import dataclass

from ..pose import Odometry
from .observation import Residual


@dataclass(frozen=True)
class DefenceConfig:
    spin_rate: float = 2.5
    spin_max_speed: float = 1.0
    spin_mismatch: float = 1.0  # rad/s between gyro and wheels; in a spin of our own they agree
    diverge_base: float = 0.30
    drift_rate: float = 0.02  # m/s that honest odometry may have drifted since the last picture
    hold_seconds: float = 0.3


class DefenceDetector:
    def __init__(self, config: DefenceConfig) -> None:
        self.active = False
        self._config = config
        self._accepted_at = self._diverged_at = -math.inf
        self._was_far = False

    def update(self, motion: Odometry, residuals: list[Residual], shoved: bool = False) -> None:
        """`shoved`: the estimator has just followed a shove, before any picture was far out."""
        config = self._config
        if shoved:
            self._diverged_at = motion.time
        for residual in residuals:
            if residual.accepted:
                # Against the pose at capture time, and twice running: one outlier is not a push.
                time = residual.measurement.time
                limit = config.diverge_base + config.drift_rate * (time - self._accepted_at)
                far = math.hypot(residual.dx, residual.dy) > limit
                if far and self._was_far:
                    self._diverged_at = motion.time
                self._accepted_at, self._was_far = time, far
        spun = (
            abs(motion.yaw_rate) > config.spin_rate
            and abs(motion.yaw_rate - motion.omega) > config.spin_mismatch
            and math.hypot(motion.vx, motion.vy) < config.spin_max_speed
        )
        self.active = spun or motion.time - self._diverged_at < config.hold_seconds
