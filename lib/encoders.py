"""A mechanism's position from absolute encoders that are geared to it."""

import math
from collections.abc import Sequence

# Turns of an encoder that its gear's play and its own error are allowed to add up to.
READING_ERROR = 0.015
# Microseconds, for each version of REV's Through Bore Encoder: its shortest pulse, the shortest gap
# after one, and the time from one pulse to the next.
THROUGH_BORE_PULSES = {1: (1.0, 1.0, 1025.0), 2: (3.8844, 1.9422, 1000.0)}


def turns_apart(a: float, b: float) -> float:
    """From b to a, the short way round."""
    return (a - b + 0.5) % 1 - 0.5


def position_from(
    turns: Sequence[float], ratios: Sequence[float], low: float, high: float
) -> float | None:
    """In turns of the mechanism. None if no position from `low` to `high` gives these readings.

    Each reading is zero at position zero, and each ratio is encoder turns for one mechanism turn.
    The first encoder fixes the position but for its own whole turns, and the second picks those.
    """
    first, last = math.ceil(low * ratios[0] - turns[0]), math.floor(high * ratios[0] - turns[0])
    options = [(turns[0] + whole) / ratios[0] for whole in range(first, last + 1)]

    def misfit(position: float) -> tuple[float, float]:
        return abs(turns_apart(position * ratios[-1], turns[-1])), abs(position - (low + high) / 2)

    best = min(options, key=misfit if len(turns) > 1 else lambda x: misfit(x)[::-1], default=None)
    return best if best is not None and misfit(best)[0] <= READING_ERROR else None


def span(ratios: Sequence[float]) -> float:
    """Turns of the mechanism after which the readings are too like those at the start."""
    whole = 1
    while abs(turns_apart(whole * ratios[-1] / ratios[0], 0)) > 2 * READING_ERROR:
        whole += 1
    return whole / ratios[0]
