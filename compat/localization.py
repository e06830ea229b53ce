"""The pose filter's classes under their first names."""

import math
from collections.abc import Sequence
from typing import Any

from lib.localization import batch, defence, hypotheses, observation, recovery, shoves, trend
from lib.localization.filter_config import FilterConfig
from lib.localization.measurement import Measurement
from lib.localization.motion import FIRST_MOUNT, PER_MOUNT
from lib.localization.states import StateMap

# Of release 0.1's check of the turret by camera. The filter does that job.
SAMPLES, AGREEMENT, SURE_HEADING = 7, math.radians(2), math.radians(1.5)
PATIENCE, ROUTINE_PERIOD, NOTICE_TIME = 1.5, 0.1, 20.0


class Defence(defence.DefenceDetector):
    def update(self, motion: Any, verdicts: Any, shoved: bool = False) -> None:
        super().update(motion, verdicts, shoved)


class Recovery(recovery.PoseRecovery):
    def follow_shove(self, verdicts: Any, before: Any) -> bool:
        return super().follow_shove(verdicts, before)

    def review(self, verdicts: Any) -> bool:
        return super().review(verdicts)


class ShoveWatch(shoves.ShoveDetector):
    def follow(self, verdicts: Any, before: Any, sliding: bool) -> Any:
        return super().follow(verdicts, before, sliding)


class Stories(hypotheses.Hypotheses):
    def weigh(self, clues: Any, belief: Any, now: float) -> Any:
        return super().weigh(clues, belief, now)


class Witness(trend.Trend):
    @property
    def trend(self) -> float:
        return self.strength

    def hear(self, verdict: Any, noise: Any, learn: bool) -> Any:
        return self.add(verdict, noise, learn)


class Update:
    """A Batch for a state of `size` values, whose poses already have their mount errors added."""

    def __init__(
        self,
        config: FilterConfig,
        size: int,
        time: float,
        velocity: tuple[float, float, float],
        tilt: float,
        heading_doubt: float,
    ) -> None:
        self._size, self._time, self._velocity, self._doubt = size, time, velocity, heading_doubt
        self._names = [str(index) for index in range(FIRST_MOUNT, size, PER_MOUNT)]
        states = StateMap(config, self._names)
        self._batch = rows = batch.Batch(config, states, [0.0] * len(states.sigmas), tilt)
        self.errors, self.variances, self.noises = rows.errors, rows.variances, rows.noises
        self._measurements: list[Measurement] = []

    @property
    def rows(self) -> list[list[float]]:
        return self._batch.jacobian()[:, : self._size].tolist() if self.errors else []

    def add(
        self, m: Measurement, x: float, y: float, heading: float, mount: int, scales: list[float]
    ) -> None:
        self._measurements.append(m)
        then = observation.Moment(x, y, heading, *self._velocity, self._time - m.time)
        plain = m._replace(camera=str(mount), mount=None, turret=None, ray=None)
        self._batch.add(plain, then, scales, self._doubt)

    def judge(self, doubt: list[list[float]]) -> Sequence[Any]:
        pairs = zip(self._batch.gate(doubt), self._measurements, strict=True)
        return [residual._replace(measurement=m) for residual, m in pairs]
