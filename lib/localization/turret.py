"""Tells a turret that is off its zero from a camera that is bent on the turret.

Either one turns the picture, so their sum is measured at once. Only the turret's error also moves
the lens, which stands out from the pivot: 2.6 cm for 10 degrees on a 0.15 m arm. The filter holds
both errors and allows each to be large. In real life usually only one is, so each cause is tried
against what the filter has measured, and the answer is their mean, weighted by probability.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

from ..maths import clamp
from .kalman import PoseFilter


class Cause(Enum):
    NEITHER = auto()
    TURRET = auto()
    CAMERA = auto()
    UNSURE = auto()


class TurretEstimate(NamedTuple):
    measured: bool = False  # until its camera has seen tags from a trusted pose, ignore the rest
    offset: float = 0.0  # how far anticlockwise of its sensor's reading the turret points
    bend: float = 0.0  # how far left of its stated yaw the camera points
    change: float = 0.0  # in their sum, since power-on or the latest jump or restart
    cause: Cause = Cause.NEITHER  # of that change
    jumps: int = 0
    restarted: bool = False  # the change is since its motor was given a new zero
    change_sigma: float = 0.0
    disputed: bool = False  # its camera disagrees even with this, and a new estimate is coming


class Hypothesis(NamedTuple):
    cause: Cause
    chance: float
    turret_sigma: float  # degrees
    camera_sigma: float | None  # None: as well mounted as the other cameras


AT_POWER_ON = (
    Hypothesis(Cause.NEITHER, 0.45, 0.4, None),
    Hypothesis(Cause.TURRET, 0.40, 4.0, None),  # it is lined up by eye
    Hypothesis(Cause.TURRET, 0.02, 40.0, None),  # or not at all
    Hypothesis(Cause.CAMERA, 0.12, 0.4, 8.0),
    Hypothesis(Cause.UNSURE, 0.003, 4.0, 8.0),
)
AFTER_A_JUMP = (
    Hypothesis(Cause.TURRET, 0.80, 10.0, 0.1),
    Hypothesis(Cause.TURRET, 0.05, 60.0, 0.1),
    Hypothesis(Cause.CAMERA, 0.15, 0.1, 8.0),
)
AFTER_A_NEW_ZERO = (Hypothesis(Cause.TURRET, 1.0, 90.0, 0.1),)
SURE, STILL_SURE = 0.95, 0.6  # the probabilities at which a cause is named, and stays named
OVERSHOOT = math.radians(1.5)  # the most by which the turret's share may lie outside the sum
MEASURED = math.radians(3)  # the sigma of the camera's direction, once it has seen tags


class TurretOffset:
    def __init__(self, pose_filter: PoseFilter, camera: str) -> None:
        self.camera = camera
        self._filter = pose_filter
        self._turret, self._yaw = pose_filter.states.turret, pose_filter.mount_index(camera)
        self._wide = pose_filter.config.initial_uncertainty_turret
        self.forget()

    def forget(self) -> None:
        self.measured, self.offset, self.bend, self.change, self.cause, self.jumps = (
            TurretEstimate()[:6]
        )
        self.sigma = self._change_sigma = 0.0  # the first is of the offset
        self._hypotheses: tuple[Hypothesis, ...] = AT_POWER_ON
        self._before = (0.0, 0.0)  # the offset and the bend
        self._shift = 0.0  # by which the filter was moved, so that pictures would pass its gate

    def estimate(self, trusted: bool, disputed: bool) -> TurretEstimate:
        restarted = self._hypotheses is AFTER_A_NEW_ZERO
        found = self.offset, self.bend, self.change, self.cause, self.jumps
        return TurretEstimate(
            self.measured and trusted, *found, restarted, self._change_sigma, disputed
        )

    def jump(self, turn: float) -> None:
        """The camera now points about `turn` further left than the filter expects."""
        if self.measured:
            self._start_again(AFTER_A_JUMP)
            self.jumps += 1
        self._shift += turn
        self._filter.loosen(self._turret, 0.0, turn)

    def zeroed(self, offset: float, lost: bool) -> None:
        """The motor has a new zero, by which the offset should be `offset`, unless it is `lost`."""
        if self.measured or lost:
            self._start_again(AFTER_A_NEW_ZERO)
        self._filter.loosen(self._turret, 0.0, offset - self._before[0])
        self.offset, self._before = offset, (offset, self._before[1])

    def update(self) -> None:
        """Call it after the filter has used this camera's pictures."""
        state, item = self._filter.state, self._filter.covariance.item
        a, b, c = (item(i, j) for i, j in _pairs(self._turret, self._yaw))
        determinant = a * c - b * b
        if not (determinant > 0 and self._wide > 1e-9):
            return
        x, y = state[self._turret] - self._before[0], state[self._yaw] - self._before[1]
        self.change, self._change_sigma = x + y, math.sqrt(abs(a + 2 * b + c))
        self.measured = self.measured or self._filter.aim_sigma(self.camera) < MEASURED

        # Take the filter's wide first guess back out, which leaves what the pictures showed.
        wide = self._wide**-2
        a, b, c = c / determinant, -b / determinant, a / determinant
        x, y = a * x + b * y - wide * self._shift, b * x + c * y
        a, c = max(a - wide, 0.0), max(c - wide, 0.0)
        b = math.copysign(min(abs(b), math.sqrt(a * c)), b)
        as_built = self._filter.spreads.variances.get("angle", 1e-6)
        fits = []
        for cause, chance, turret_sigma, camera_sigma in self._hypotheses:
            first = math.radians(turret_sigma) ** 2
            second = as_built if camera_sigma is None else math.radians(camera_sigma) ** 2
            p, q = a + 1 / first, c + 1 / second
            d = p * q - b * b
            turret, bend = (q * x - b * y) / d, (p * y - b * x) / d
            score = math.log(chance) + (x * turret + y * bend - math.log(d * first * second)) / 2
            fits.append((score, cause, turret, bend, q / d))
        best = max(fit[0] for fit in fits)
        chances = dict.fromkeys(Cause, 0.0)
        total = mean = bends = squares = 0.0
        for score, cause, turret, bend, variance in fits:
            weight = math.exp(score - best)
            chances[cause] += weight
            total, mean, bends = total + weight, mean + weight * turret, bends + weight * bend
            squares += weight * (turret * turret + variance)
        mean /= total
        self.sigma = math.sqrt(max(squares / total - mean * mean, 0.0))
        # Two large errors that cancel are less likely than a flaw in this model of the lens.
        share = clamp(mean, min(self.change, 0) - OVERSHOOT, max(self.change, 0) + OVERSHOOT)
        self.offset = self._before[0] + share
        self.bend = self._before[1] + bends / total + mean - share
        likeliest = max(chances, key=chances.__getitem__)
        sure = STILL_SURE if likeliest is self.cause else SURE
        self.cause = likeliest if chances[likeliest] > sure * total else Cause.UNSURE

    def _start_again(self, hypotheses: tuple[Hypothesis, ...]) -> None:
        """Fix the offset so far at its estimate, and allow for a new change in either part."""
        pose_filter = self._filter
        pose_filter.assume(self._turret, self.offset)
        if not self.measured:
            pose_filter.assume(self._yaw, self.bend)
        self._before = pose_filter.state[self._turret], pose_filter.state[self._yaw]
        pose_filter.loosen(self._turret, self._wide)
        pose_filter.loosen(self._yaw, self._wide)
        self._hypotheses, self._shift, self.change, self.measured = hypotheses, 0.0, 0.0, False
        self.cause = Cause.NEITHER


def _pairs(first: int, second: int) -> tuple[tuple[int, int], ...]:
    return (first, first), (first, second), (second, second)
