"""Robust least squares over the path and the unknowns together, by Gauss-Newton steps.

Ten minutes of path is 9000 values, but each touches only its neighbours. So each stretch's path is
eliminated with a banded Cholesky factorisation (the Schur complement), which takes time in
proportion to the logs' length and leaves a small system whose inverse is the uncertainty.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from tools.calibrate.residuals import Residuals, of_odometry, of_sightings
from tools.calibrate.stretch import Stretch
from tools.calibrate.unknowns import Unknowns

MOST_STEPS = 16
OUTLIER = 3.0  # sigmas at which a measurement counts half (Cauchy's loss)
SETTLED = 0.3  # of its own sigma: the most that any unknown moves in the last step
# Errors in neighbouring pictures are not independent, so the data count for less than their number.
CORRELATION = 4.0
MEDIAN_TO_SIGMA = 1.48
BAND = 6  # the values at two neighbouring knots


class Elimination(NamedTuple):
    """The path's step is `step - response @ (the step of the unknowns at `indices`)`."""

    indices: np.ndarray
    step: np.ndarray
    response: np.ndarray


class Solver:
    def __init__(self, parts: Sequence[Stretch], unknowns: Unknowns) -> None:
        self._parts, self._unknowns = parts, unknowns
        self.noise_scale = np.ones((len(unknowns.cameras), 3))  # by camera and row
        self.covariance = np.diag(unknowns.spread**2)

    def solve(self, fixed: np.ndarray, steps: int, advance: Callable[[], object]) -> None:
        """Unknowns where `fixed` is true go to their typed values. `advance` follows each step."""
        self._measure_noise([self._sizes(p, of_sightings(p, self._unknowns)) for p in self._parts])
        for count in range(steps):
            before = self.noise_scale
            largest = self._step(fixed, slack=max(before.min(), 1.0) if count < 4 else 1.0)
            advance()
            if count >= 4 and largest < SETTLED:
                break

    def _step(self, fixed: np.ndarray, slack: float) -> float:
        """While the answer is still far off, `slack` keeps large errors from being ignored."""
        unknowns = self._unknowns
        away = unknowns.typed - unknowns.value
        prior = unknowns.spread**-2.0 * _weight((away / unknowns.spread) ** 2)
        prior[fixed] = 1e16
        information, pull = np.diag(prior), prior * away
        eliminations, sizes = [], []
        for part in self._parts:
            seen, steps = of_sightings(part, unknowns), of_odometry(part, unknowns)
            sizes.append(self._sizes(part, seen))
            seen = seen._replace(noise=seen.noise * self.noise_scale[part.seen.camera])
            steps = steps._replace(noise=steps.noise * slack)
            eliminations.append(_eliminate(len(part.knots), (seen, steps), information, pull))
        self._measure_noise(sizes)

        scale = np.diag(information) ** -0.5
        self.covariance = linalg.inv(information * np.outer(scale, scale)) * np.outer(scale, scale)
        step = self.covariance @ pull
        unknowns.value += step
        for part, (indices, own, response) in zip(self._parts, eliminations, strict=True):
            x, y, twist = (own - response @ step[indices]).reshape(-1, 3).T
            part.true_place, part.twist = part.true_place + x + 1j * y, part.twist + twist
        return float(np.max(np.abs(step[~fixed]) / np.sqrt(np.diag(self.covariance))[~fixed]))

    def _sizes(self, part: Stretch, seen: Residuals) -> np.ndarray:
        sizes = np.column_stack((part.seen.camera, np.abs(seen.error / seen.noise)))
        sizes[~part.seen.ranged, 3] = 1 / MEDIAN_TO_SIGMA
        return sizes

    def _measure_noise(self, sizes: list[np.ndarray]) -> None:
        rows, self.noise_scale = np.concatenate(sizes), self.noise_scale.copy()
        for camera in np.unique(rows[:, 0]):
            typical = MEDIAN_TO_SIGMA * np.median(rows[rows[:, 0] == camera, 1:], axis=0)
            self.noise_scale[int(camera)] = np.maximum(typical, 0.5)


def _weight(square: np.ndarray) -> np.ndarray:
    return 1 / (1 + square / OUTLIER**2)


def _eliminate(
    knots: int, groups: Sequence[Residuals], information: np.ndarray, pull: np.ndarray
) -> Elimination:
    """Adds what one stretch says about the unknowns to `information` and `pull`."""
    indices = np.unique(np.concatenate([np.unique(group.unknowns) for group in groups]))
    size, column_of = 3 * knots, np.zeros(len(pull), int)
    column_of[indices] = size + np.arange(len(indices))
    blocks, errors = [], []
    for group in groups:
        square = ((group.error / group.noise) ** 2).mean(1, keepdims=True)
        weight = np.sqrt(_weight(square) / CORRELATION) / group.noise
        cells = np.concatenate((group.by_knots, group.by_unknowns), 2) * weight[..., None]
        columns = np.hstack((3 * group.knot[:, None] + np.arange(BAND), column_of[group.unknowns]))
        starts = np.arange(0, cells.size + 1, cells.shape[2])
        blocks.append(
            sparse.csr_array(
                (cells.ravel(), columns.repeat(3, 0).ravel(), starts),
                shape=(weight.size, size + len(indices)),
            )
        )
        errors.append((group.error * weight).ravel())
    jacobian = sparse.vstack(blocks, format="csr")
    normal, right = (jacobian.T @ jacobian).tocsr(), jacobian.T @ np.concatenate(errors)

    path, across = normal[:size, :size], normal[:size, size:].toarray()
    bands = np.array([np.pad(path.diagonal(k), (0, k)) for k in range(BAND)])
    bands[0] += 1e-3  # so that a path which nothing pins down stays where it is
    solved = linalg.solveh_banded(bands, np.column_stack((right[:size], across)), lower=True)
    step, response = solved[:, 0], solved[:, 1:]
    information[np.ix_(indices, indices)] += normal[size:, size:].toarray() - across.T @ response
    pull[indices] += right[size:] - across.T @ step
    return Elimination(indices, step, response)
