"""One topic's values over a match. The robot logs a value when it changes, so each one holds."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

REST, ONE_LOOP = 0.25, 0.02  # seconds. With no record for that long, a value was standing still


class Span(NamedTuple):
    start: float
    end: float

    @property
    def seconds(self) -> float:
        return self.end - self.start

    def overlaps(self, other: "Span", margin: float = 0.0) -> bool:
        return self.start - margin <= other.end and other.start <= self.end + margin


class Series:
    """`values` has a number, a row of numbers or a text for each of `times`."""

    def __init__(self, times: Iterable[float] = (), values: Iterable[Any] = ()) -> None:
        self.times, self.values = np.array(list(times), float), np.array(list(values))

    def __len__(self) -> int:
        return len(self.times)

    def at(self, times: Any) -> Any:
        """The value in force at one time, or at each of many. It must not be empty."""
        return self.values[np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)]

    def over(self, times: np.ndarray, missing: Any = 0.0) -> np.ndarray:
        return self.at(times) if len(self) else np.full(len(times), missing)

    def between(self, times: Any) -> np.ndarray:
        """Like `at`, for a value that changes smoothly from one record to the next."""
        rests = np.flatnonzero(np.diff(self.times) > REST)
        known = np.insert(self.times, rests + 1, self.times[rests + 1] - ONE_LOOP)
        values = np.insert(self.values, rests + 1, self.values[rests], axis=0)
        if values.ndim == 1:
            return np.interp(times, known, values)
        return np.stack([np.interp(times, known, each) for each in values.T], axis=-1)

    def typical(self, start: float, end: float) -> Any:
        """The median over that time. It must not be empty."""
        return np.median(self.at(np.linspace(start, end, 101)), axis=0)


def spans(times: np.ndarray, true: np.ndarray, end: float, join: float = 0.0) -> list[Span]:
    """When it was true. Each value holds until the next. Gaps under `join` seconds are bridged."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], true.astype(int), [0]])))
    moments = np.append(times, end)[edges].reshape(-1, 2)
    found: list[Span] = []
    for start, stop in moments.tolist():
        if found and start - found[-1].end < join:
            start = found.pop().start
        found.append(Span(start, max(stop, start)))
    return found


def inside(times: np.ndarray, these: Iterable[Span], margin: float = 0.0) -> np.ndarray:
    mask = np.zeros(len(times), bool)
    for start, end in these:
        mask |= (times >= start - margin) & (times < end + margin)
    return mask
