"""Learns how large each kind of error is: how well this robot and this field were built.

The filter starts by allowing for a rough build. If the errors that it then finds are all small,
the ones that it cannot see well are probably small too, and the reverse. So the variance that it
started with is replaced, one state at a time, by the mean square of the errors found so far.
"""

import numpy as np

from .states import StateMap

FIRST_GUESS_WEIGHT = 0.4  # the starting sigma counts as this many measured errors
WORTH_CHANGING = 1.5  # the ratio between two variances
MOST_GROWTH = 9.0  # of a variance, over the starting one
MOST_CHANGES = 8  # in one call


class Spreads:
    def __init__(self, states: StateMap) -> None:
        self._first = {kind: states.sigmas[each[0]] ** 2 for kind, each in states.kinds.items()}
        self._members = {kind: list(each) for kind, each in states.kinds.items()}
        self.variances = dict(self._first)  # of each kind of error
        self._in_force = [sigma * sigma for sigma in states.sigmas]

    def leave_out(self, index: int) -> None:
        """A state that has jumped no longer says how the robot was built."""
        for members in self._members.values():
            if index in members:
                members.remove(index)

    def update(self, state: list[float], covariance: np.ndarray) -> list[float]:
        """Changes `covariance` in place, and returns the state to go with it."""
        left, in_force = covariance.diagonal().tolist(), self._in_force
        changes = []
        for kind, members in self._members.items():
            squares, count = FIRST_GUESS_WEIGHT * self._first[kind], FIRST_GUESS_WEIGHT
            for i in members:
                squares += state[i] * state[i]
                count += max(1 - left[i] / in_force[i], 0.0)  # how well it has been measured
            self.variances[kind] = variance = min(squares / count, MOST_GROWTH * self._first[kind])
            low, high = variance / WORTH_CHANGING, variance * WORTH_CHANGING
            changes += [(i, variance) for i in members if not low < in_force[i] < high]
        if not changes:
            return state
        mean = np.array(state)
        changes.sort(key=lambda change: left[change[0]] / in_force[change[0]])
        for i, variance in changes[:MOST_CHANGES]:
            # The same sums as for a measurement of zero, whose weight may be negative.
            weight, column = 1 / variance - 1 / in_force[i], covariance[i].copy()
            weight = max(weight, -0.75 / max(column[i], 1e-18))  # at most twice the sigma at once
            gain = column * (weight / (1 + weight * column[i]))
            mean -= gain * mean[i]
            covariance -= np.outer(gain, column)
            in_force[i] = 1 / (1 / in_force[i] + weight)
        return mean.tolist()
