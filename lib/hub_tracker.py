"""Finds the hub from one camera's tags, for when the field pose cannot be trusted.

It remembers the hub's place in the odometry's frame, so the aim holds when the tags are lost.
"""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median

from .camera import Sighting
from .field import Side
from .layout import Layout
from .maths import rotate, wrap

PLACES_KEPT, TURNS_KEPT = 9, 45  # frames


class HubTracker:
    def __init__(self, layout: Layout, side: Side) -> None:
        self.side = side
        self.seen_at = -math.inf
        self.place: tuple[float, float] | None = None  # the hub's centre
        self.turn = 0.0  # the field's x axis, as a direction in the odometry's frame
        self._tags = {number: layout.tags[number] for number in side.hub_tags}
        self._turns: deque[float] = deque(maxlen=TURNS_KEPT)
        # Per frame: the middle of the tags seen, and the field vector from there to the centre.
        self._frames: deque[tuple[float, float, float, float]] = deque(maxlen=PLACES_KEPT)

    def observe(self, sightings: Sequence[Sighting], x: float, y: float, heading: float) -> None:
        """Takes one frame's tags, with the odometry's pose at its capture time."""
        ours = [seen for seen in sightings if seen.tag in self._tags]
        if not ours or ours[0].time <= self.seen_at:
            return
        if ours[0].time > self.seen_at + 1.0:
            self._frames.clear()
        self._learn_turn(ours, heading)
        if not self._turns:
            return
        self.seen_at = ours[0].time
        count, hub = len(ours), self.side.hub
        seen_x, seen_y = rotate(
            sum(seen.x for seen in ours) / count, sum(seen.y for seen in ours) / count, heading
        )
        to_x = hub.x - sum(self._tags[seen.tag].x for seen in ours) / count
        to_y = hub.y - sum(self._tags[seen.tag].y for seen in ours) / count
        self._frames.append((x + seen_x, y + seen_y, to_x, to_y))
        cos, sin = math.cos(self.turn), math.sin(self.turn)
        self.place = (
            median(px + dx * cos - dy * sin for px, _, dx, dy in self._frames),
            median(py + dx * sin + dy * cos for _, py, dx, dy in self._frames),
        )

    @property
    def settled(self) -> bool:
        return len(self._frames) == PLACES_KEPT

    def _learn_turn(self, ours: Sequence[Sighting], heading: float) -> None:
        """A tag's own yaw often flips at range, so take the median, and prefer a pair of tags."""
        first = ours[0]
        tag = self._tags[first.tag]
        if len(ours) > 1:
            other = max(ours, key=lambda seen: math.dist(self._tags[seen.tag][:2], tag[:2]))
            twin = self._tags[other.tag]
            seen_line = math.atan2(other.y - first.y, other.x - first.x)
            turn = heading + seen_line - math.atan2(twin.y - tag.y, twin.x - tag.x)
        elif first.facing is not None:
            turn = heading + first.facing - tag.yaw
        else:
            return
        around = self.turn if self._turns else turn
        self._turns.append(turn)
        self.turn = wrap(around + median(wrap(each - around) for each in self._turns))
