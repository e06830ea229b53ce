"""Compares hypotheses about the latest pictures: a shove, a reflection or nothing at all.

Each picture says how far the robot is from where its wheels alone would have put it. That offset
is steady unless something happens. A shove makes it ramp, in every camera. A reflection makes it
leap and come back, in one. So a hypothesis is a shape in time multiplied by an unknown distance,
and one least-squares fit gives both how likely it is and where it leaves the robot.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .observation import LEAST_VARIANCE, Noise
from .recovery_config import RecoveryConfig

# How long ago a shove may have begun, finely where pictures can tell the difference.
_EDGES = np.concatenate((np.arange(0, 0.2, 0.02), np.geomspace(0.2, 1.6, 10), (5.0, 30.0)))
_AGES, _WIDTHS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)
# How long it may last, as a multiple of the usual, and the chance of each.
_LENGTHS, _LENGTH_CHANCES = np.array((0.5, 1.0, 1.6)), (0.2, 0.6, 0.2)
_FADES = np.array((0.05, 0.1, 0.2))  # seconds
LEAST_SPEED = 0.3  # slower than this is drift, which the filter follows by itself
WORST_FIT = 3.0  # chi-squared for each number fitted, beyond which a hypothesis is rejected
LONGEST = 1.3  # times `max_shove`: how far one may be predicted to go in the end
EYE = np.eye(2)


class Offset(NamedTuple):
    """The position that one picture shows, minus the position by the wheels alone."""

    time: float
    x: float
    y: float
    noise: Noise
    camera: str
    view: Hashable  # pictures with the same view share the steady part of their noise
    refused: bool


class Prior(NamedTuple):
    """The filter's offset from the wheels before it used any of these pictures."""

    x: float
    y: float
    variance: float
    watched_at: float  # when a picture had last agreed with it


class Posterior(NamedTuple):
    """The mean of all the hypotheses, weighted by their probabilities."""

    shove_chance: float
    offset: np.ndarray  # x, y, and the rate of each
    covariance: np.ndarray
    seconds_left: float  # for which that rate will last
    start: np.ndarray  # x and y before it all


class Hypotheses:
    def __init__(self, config: RecoveryConfig) -> None:
        self._config = config
        self.fade_chance = config.fade_chance
        self._ages = np.tile(_AGES, len(_LENGTHS))
        usual = max(config.shove_seconds, 0.05)
        self._lengths = np.repeat(_LENGTHS * usual, len(_AGES))
        # Short shoves are hard ones, so the distance grows more slowly than the length.
        self._sigmas = np.sqrt(self._lengths * usual) * config.shove_speed_sigma
        self._chances = np.outer(_LENGTH_CHANCES, _WIDTHS).ravel() * config.shoves_per_second

    def weigh(self, offsets: Sequence[Offset], prior: Prior, now: float) -> Posterior | None:
        """The offsets are in time order. None if no hypothesis fits them."""
        c, lengths = self._config, self._lengths
        times = np.array([offset.time for offset in offsets])
        starts = times[-1] - self._ages
        known = np.clip((prior.watched_at - starts) / lengths, 0, 1)  # the filter has this part
        ramps = np.clip((times - starts[:, None]) / lengths[:, None], 0, 1) - known[:, None]
        shapes, chances, sigmas = self._camera_faults(offsets, times)
        fit = _Fit(
            offsets,
            prior,
            np.vstack((ramps, *shapes)),
            np.maximum(np.concatenate((self._sigmas, sigmas)), 0.001),
        )

        count = len(ramps)
        progress = (now - starts) / lengths
        moved, rate, left = np.zeros((3, len(fit.distances)))
        moved[:count] = np.minimum(progress, 1) - known
        rate[:count] = (progress < 1) / lengths
        left[:count] = np.maximum(1 - progress, 0)
        sizes = np.hypot(*fit.distances[:count].T)
        scores = fit.scores + np.log(np.concatenate((self._chances, chances)) + 1e-300)
        scores[:count][
            (sizes * ramps[:, -1] > c.max_shove) | (sizes > c.max_shove * LONGEST)
        ] = -math.inf
        best = scores.argmax()
        if not fit.misfits[best] < WORST_FIT * 2 * (len(offsets) + 2):
            return None
        weights = np.exp(scores - scores[best])
        weights /= weights.sum()

        effects = np.hstack((moved[:, None, None] * EYE - fit.coupling, rate[:, None, None] * EYE))
        outcomes = (effects @ fit.distances[..., None])[..., 0]
        offset = weights.dot(outcomes)
        apart = outcomes - offset
        spreads = effects @ fit.covariances @ effects.transpose(0, 2, 1)
        covariance = (apart.T * weights).dot(apart) + np.tensordot(weights, spreads, 1)
        offset[:2] += fit.level
        still_to_go = math.hypot(*(weights * left).dot(fit.distances))
        return Posterior(
            float(weights[:count].dot((known < 1) & (sizes > LEAST_SPEED * lengths))),
            offset,
            covariance,
            min(still_to_go / (math.hypot(*offset[2:]) + 1e-6), lengths[-1]),
            fit.level - weights.dot((fit.coupling @ fit.distances[..., None])[..., 0]),
        )

    def _camera_faults(
        self, offsets: Sequence[Offset], times: np.ndarray
    ) -> tuple[list[np.ndarray], list[float], list[float]]:
        """The shape, chance and sigma of each hypothesis in which the robot was not moved."""
        c = self._config
        # Nothing happened, or only the newest picture is off.
        shapes: list[np.ndarray] = [np.zeros(len(offsets)), times == times[-1]]
        chances, sigmas = [1.0, c.quirk_chance], [1.0, c.quirk_sigma]
        cameras = np.array([offset.camera for offset in offsets])
        # One camera's pictures are going off, as when its tags near the edge or are being covered.
        fades = np.maximum(1 - (times[-1] - times) / _FADES[:, None], 0)
        shapes.append(fades * (cameras == offsets[-1].camera))
        chances += [self.fade_chance / len(fades)] * len(fades)
        sigmas += [c.fade_sigma] * len(fades)
        refused: dict[str, bool] = {}
        for offset in offsets:
            if offset.refused and not refused.get(offset.camera):
                since = (cameras == offset.camera) & (times >= offset.time)
                ends = times[since & (times <= offset.time + max(c.reflection_seconds, 0))]
                # A reflection of each possible length, a small step that lasts, and a brief one.
                shapes += (since & (times <= ends[:, None]), since, times == offset.time)
                chances += [c.reflection_chance / len(ends)] * len(ends) + [c.quirk_chance] * 2
                sigmas += [c.reflection_sigma] * len(ends) + [c.quirk_sigma] * 2
            refused[offset.camera] = offset.refused
        return shapes, chances, sigmas


class _Fit:
    """offset = level + its view's steady error + shape * distance + noise, for every shape at once.

    Each offset is two rows: along its line of sight, and across it. The level and the steady errors
    are common to all hypotheses, so they are solved once and projected out.
    """

    def __init__(
        self, offsets: Sequence[Offset], prior: Prior, shapes: np.ndarray, sigmas: np.ndarray
    ) -> None:
        views: dict[Hashable, int] = {}
        view = np.array([views.setdefault(offset.view, len(views)) for offset in offsets])
        x, y, cos, sin, *noise = np.array([(c.x, c.y, *c.noise) for c in offsets]).T
        steady = np.concatenate(noise[2:])
        precision = np.maximum(np.concatenate(noise[:2]) - steady, LEAST_VARIANCE) ** -0.5
        axes = np.array((np.concatenate((cos, -sin)), np.concatenate((sin, cos)))) * precision
        errors = np.tile(x - prior.x, 2) * axes[0] + np.tile(y - prior.y, 2) * axes[1]

        # Scaled so that each of the common unknowns has a variance of 1 beforehand.
        level_sigma = math.sqrt(prior.variance)
        common = np.zeros((2 + 2 * len(views), len(errors)))
        common[:2] = axes * level_sigma
        rows = 2 + np.concatenate((view, view + len(views)))
        common[rows, np.arange(len(errors))] = np.sqrt(steady) * precision
        solver = np.linalg.solve(common.dot(common.T) + np.eye(len(common)), common)
        solved = solver.dot(errors)
        left_over = errors - solved.dot(common)

        design = (np.tile(shapes, 2)[:, None] * axes).reshape(-1, len(errors))
        absorbed = design.dot(solver.T)
        kept = (design - absorbed.dot(common)).reshape(len(shapes), 2, -1)
        information = kept @ design.reshape(kept.shape).transpose(0, 2, 1)
        information += EYE / (sigmas * sigmas)[:, None, None]
        pulls = design.dot(left_over).reshape(-1, 2)

        self.level = solved[:2] * level_sigma + (prior.x, prior.y)  # if nothing happened
        # How much each metre of a hypothesis's distance takes from that level.
        self.coupling = absorbed[:, :2].reshape(-1, 2, 2).transpose(0, 2, 1) * level_sigma
        self.covariances = np.linalg.inv(information)
        self.distances = (self.covariances @ pulls[..., None])[..., 0]
        gains = (pulls * self.distances).sum(1)
        self.misfits = errors.dot(left_over) - gains
        self.scores = (gains - np.linalg.slogdet(information)[1]) / 2 - 2 * np.log(sigmas)
