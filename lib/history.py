"""A value's recent past, for asking what it was when a picture was taken."""

from collections import deque


class History:
    """Linear interpolation over the latest samples. Store angles unwrapped."""

    def __init__(self, samples: int = 100) -> None:
        self._samples: deque[tuple[float, float]] = deque(maxlen=samples)

    def add(self, time: float, value: float) -> None:
        self._samples.append((time, value))

    def at(self, time: float) -> float:
        """The value at `time`, held flat beyond either end. Zero with no samples."""
        later_time, later = None, 0.0
        for sample_time, value in reversed(self._samples):
            if sample_time <= time:
                if later_time is None:
                    return value
                return value + (later - value) * (time - sample_time) / (later_time - sample_time)
            later_time, later = sample_time, value
        return later
