"""A routine is a generator: it does one loop's work, then yields until the next loop."""

from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

from lib.maths import wrap
from runtime.state import RobotState

Result = TypeVar("Result")
Routine = Generator[None, None, Result]


def loops(state: RobotState, seconds: float) -> Iterator[float]:
    """The time so far, until `seconds` have passed. The caller must yield in each pass."""
    start = state.now
    while (elapsed := state.now - start) < seconds:
        yield elapsed


def wait(
    state: RobotState,
    seconds: float,
    each: Callable[[], object] = lambda: None,
    until: Callable[[], bool] = lambda: False,
) -> Routine[bool]:
    """Calls `each` in every loop. The result is whether `until` came true in time."""
    for _ in loops(state, seconds):
        each()
        yield
        if until():
            return True
    return False


def together(*routines: Routine[None]) -> Routine[None]:
    running = list(routines)
    while running := [routine for routine in running if next(routine, "done") is None]:
        yield


class Turns:
    """Adds up an angle that wraps round. Feed it at least once every half turn."""

    def __init__(self, angle: float) -> None:
        self.total, self._last = 0.0, angle

    def add(self, angle: float) -> float:
        self.total += wrap(angle - self._last)
        self._last = angle
        return self.total
