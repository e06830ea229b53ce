"""The fuel that lies on the carpet."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator

from lib.game import Alliance, Field, Side

CELL = 0.5  # metres; balls are kept by grid cell so that the intake looks at only a few
DEPOT_Y = 5.96


class Floor:
    def __init__(self, field: Field, rng: random.Random) -> None:
        self.version = 0  # changes whenever the balls do
        self._field, self._rng = field, rng
        self._cells: defaultdict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
        self.lay_out()

    def lay_out(self) -> None:
        """As at the start of a match."""
        field = self._field
        self._cells.clear()
        for column in range(12):
            for row in range(30):
                self.drop(
                    field.length / 2 + (column - 5.5) * 0.152, field.width / 2 + (row - 14.5) * 0.17
                )
        for alliance in Alliance:
            for column in range(4):
                for row in range(6):
                    self.drop(
                        *field.from_blue(
                            alliance, 0.1 + column * 0.16, DEPOT_Y + (row - 2.5) * 0.17
                        )
                    )

    def __iter__(self) -> Iterator[tuple[float, float]]:
        for cell in self._cells.values():
            yield from cell

    def drop(self, x: float, y: float, scatter: float = 0.0) -> None:
        if scatter:
            x = min(max(self._rng.gauss(x, scatter), 0.1), self._field.length - 0.1)
            y = min(max(self._rng.gauss(y, scatter), 0.1), self._field.width - 0.1)
        self._cells[int(x // CELL), int(y // CELL)].append((x, y))
        self.version += 1

    def roll_out_of(self, side: Side) -> None:
        """A hub returns each ball to the neutral zone."""
        self.drop(side.hub.x + 2.5 * math.cos(side.forward), side.hub.y, scatter=0.8)

    def take(
        self, x: float, y: float, heading: float, half_depth: float, half_width: float
    ) -> bool:
        """Removes one ball from a rectangle, if there is one. It must fit within a cell's reach."""
        cos, sin = math.cos(heading), math.sin(heading)
        column, row = int(x // CELL), int(y // CELL)
        for key in ((column + i, row + j) for i in (-1, 0, 1) for j in (-1, 0, 1)):
            for ball in self._cells.get(key, ()):
                dx, dy = ball[0] - x, ball[1] - y
                if abs(dx * cos + dy * sin) < half_depth and abs(dy * cos - dx * sin) < half_width:
                    self._cells[key].remove(ball)
                    self.version += 1
                    return True
        return False
