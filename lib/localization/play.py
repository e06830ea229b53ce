"""Allows for a turret's backlash: a small error in its angle that changes whenever it moves."""

import math
from collections.abc import Sequence

import numpy as np

from ..maths import clamp
from .measurement import Measurement
from .states import StateMap

# The turn in radians, and the time in seconds, after which the error is likely to be a new one.
TRAVEL, SECONDS = 0.03, 3.0
LEARNING_RATE = 0.15
LEAST_SIGMA, MOST_SIGMA = math.radians(0.03), math.radians(2)


class TurretPlay:
    def __init__(self, states: StateMap) -> None:
        self._index = states.play
        self._variance = states.sigmas[states.play] ** 2  # learned from the errors that are found
        self._time = self._angle = -math.inf

    def update(
        self, measurements: Sequence[Measurement], state: list[float], covariance: np.ndarray
    ) -> None:
        """Call it before each correction. It changes `state` and `covariance` in place."""
        newest = next((m for m in reversed(measurements) if m.turret), None)
        if not (newest and newest.turret and self._variance):
            return
        i, time, angle = self._index, newest.time, newest.turret.angle
        kept = math.exp(-abs(angle - self._angle) / TRAVEL - abs(time - self._time) / SECONDS)
        self._time, self._angle, fresh = time, angle, 1 - kept * kept
        found = state[i] * state[i] + covariance.item(i, i)
        variance = self._variance + LEARNING_RATE * fresh * (found - self._variance)
        self._variance = clamp(variance, LEAST_SIGMA**2, MOST_SIGMA**2)
        state[i] *= kept
        covariance[i] *= kept
        covariance[:, i] *= kept
        covariance[i, i] += fresh * self._variance
