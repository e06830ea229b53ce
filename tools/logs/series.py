"""Ways to follow a log's values through time."""

import heapq
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence

Values = tuple[float, ...]
Series = Iterable[tuple[float, Values]]  # seconds and numbers, in order of time

SAME_LOOP = 5e-4  # seconds; the entries that one loop logs are a moment apart


class Held:
    """A channel's newest value as time goes forward. It never looks ahead."""

    def __init__(self, channel: Series | None, default: float) -> None:
        self._samples = iter(channel or ())
        self._next = next(self._samples, None)
        self._values: Values = (default,)

    def all_at(self, time: float) -> Values:
        while self._next and self._next[0] <= time + SAME_LOOP:
            self._values = self._next[1] or self._values
            self._next = next(self._samples, None)
        return self._values

    def at(self, time: float) -> float:
        return self.all_at(time)[0]


def together(series: Sequence[Series]) -> Iterator[tuple[float, list[Values]]]:
    """The newest values of each, after every loop that logged one. Most loggers skip repeats."""

    def numbered(i: int) -> Iterator[tuple[float, int, Values]]:
        return ((time, i, values) for time, values in series[i])

    newest: list[Values] = [()] * len(series)
    began = -math.inf
    for time, i, values in heapq.merge(*map(numbered, range(len(series)))):
        if time - began > 2 * SAME_LOOP:
            if began > -math.inf:
                yield began, newest.copy()
            began = time
        if math.hypot(*values) < 1e18:
            newest[i] = values
    if began > -math.inf:
        yield began, newest


class Thinned:
    """Evenly spaced rows out of any number, so that a long log needs no more memory."""

    def __init__(self, width: int, most: int = 40_000) -> None:
        self.values = array("d")  # row after row
        self.count = 0  # of the rows offered
        self._width, self._most, self._every = width, most, 1

    def add(self, *row: float) -> None:
        if self.count % self._every == 0:
            values, width = self.values, self._width
            if len(values) == self._most * width:
                kept = range(0, len(values), 2 * width)
                values[:] = array("d", [v for i in kept for v in values[i : i + width]])
                self._every *= 2
            values.extend(row)
        self.count += 1
