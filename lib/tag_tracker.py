"""The robot's pose beside one structure, from that structure's tags and the odometry alone.

It places the tags in the odometry's frame, using where the robot was when each picture was taken.
So a picture's age does no harm, and the pose is up to date between pictures.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from statistics import fmean, median

from .camera import Sighting
from .history import History
from .layout import Tag
from .maths import rotate, wrap
from .pose import Odometry, PoseEstimate

PLACES_KEPT, TURNS_KEPT = 5, 25  # frames
LOST_AFTER = 0.3  # seconds since the newest picture was taken
SIGMA_PER_METRE = 0.02


class TagTracker:
    def __init__(self, tags: Mapping[int, Tag], remember: float = LOST_AFTER) -> None:
        """Once the tags are lost, it carries on by odometry for `remember` seconds."""
        self._remember, self._found = remember, False
        self.seen_at = -math.inf
        self._tags = tags
        self._past = History(25), History(25), History(25)  # x, y and unwrapped heading
        self._heading = 0.0
        self._since = self._updated = -math.inf
        self._turns: deque[float] = deque(maxlen=TURNS_KEPT)
        self._turn = 0.0  # from the odometry's frame to the field's
        # Per frame: the middle of the tags in the odometry's frame, then on the field.
        self._places: deque[tuple[float, float, float, float]] = deque(maxlen=PLACES_KEPT)
        self._shift = (0.0, 0.0)
        self._range = 0.0

    @property
    def in_view(self) -> bool:
        return len(self._places) == PLACES_KEPT and self._updated - self.seen_at <= LOST_AFTER

    def update(self, odometry: Odometry, sightings: Sequence[Sighting]) -> PoseEstimate | None:
        """Call every loop. None until it has a few pictures, and once the tags are forgotten."""
        if odometry.time - self._updated > LOST_AFTER:
            self._since = odometry.time
        self._updated = odometry.time
        self._heading += wrap(odometry.heading - self._heading)
        for history, value in zip(self._past, (odometry.x, odometry.y, self._heading), strict=True):
            history.add(odometry.time, value)
        self._found = self._found and odometry.time - self.seen_at <= self._remember
        ours = [seen for seen in sightings if seen.tag in self._tags]
        if ours and ours[0].time > max(self.seen_at, self._since):
            self._observe(ours)
        self._found = self._found or self.in_view
        if not self._found:
            return None
        x, y = rotate(odometry.x, odometry.y, self._turn)
        heading = wrap(odometry.heading + self._turn)
        return PoseEstimate(
            odometry.time,
            x + self._shift[0],
            y + self._shift[1],
            heading,
            *rotate(odometry.vx, odometry.vy, heading),
            odometry.yaw_rate,
            SIGMA_PER_METRE * self._range,
            SIGMA_PER_METRE,
            trusted=False,
        )

    def _observe(self, ours: list[Sighting]) -> None:
        time = ours[0].time
        if time - self.seen_at > 1.0:  # the robot may have been pushed since
            self._places.clear()
            self._turns.clear()
        x, y, heading = (history.at(time) for history in self._past)
        # Medians, because one tag's yaw now and then flips to its mirror image.
        for seen_heading in self._headings(ours):
            self._turns.append(seen_heading - heading)
        if not self._turns:
            return
        around = self._turn if self._places else self._turns[0]
        self._turn = around + median(wrap(turn - around) for turn in self._turns)
        dx, dy = rotate(fmean(s.x for s in ours), fmean(s.y for s in ours), heading)
        tags = [self._tags[seen.tag] for seen in ours]
        self._places.append((x + dx, y + dy, fmean(t.x for t in tags), fmean(t.y for t in tags)))
        cos, sin = math.cos(self._turn), math.sin(self._turn)
        self._shift = (
            median(tag_x - px * cos + py * sin for px, py, tag_x, _ in self._places),
            median(tag_y - px * sin - py * cos for px, py, _, tag_y in self._places),
        )
        self.seen_at, self._range = time, math.hypot(dx, dy)

    def _headings(self, ours: list[Sighting]) -> list[float]:
        """The robot's field heading by a tag's own yaw, and by the line between two tags."""
        tags = self._tags
        found = [tags[seen.tag].yaw - seen.facing for seen in ours if seen.facing is not None]
        first = ours[0]
        other = max(ours, key=lambda seen: math.dist(tags[seen.tag][:2], tags[first.tag][:2]))
        if other.tag != first.tag:
            a, b = tags[first.tag], tags[other.tag]
            seen_line = math.atan2(other.y - first.y, other.x - first.x)
            found.append(math.atan2(b.y - a.y, b.x - a.x) - seen_line)
        return found
