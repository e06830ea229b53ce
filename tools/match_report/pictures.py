"""What one camera sent during the match: when, how late, and where it saw each tag."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, Frame, defect
from lib.localization.rays import MAX_ANGLE, to_camera_frame
from tools.match_report.topics import CLOSEST, Topics

TAGS_EVERY = 0.05  # seconds between the pictures whose tags are kept


@dataclass
class Pictures:
    name: str
    mount: Camera | None
    times: np.ndarray  # of each capture
    latencies: np.ndarray  # as reported
    counts: np.ndarray  # of tags
    tags: np.ndarray  # rows of time, id, and metres forward, left and up from the lens

    @property
    def fps(self) -> float | None:
        """While it sees tags in the match. It is throttled before, and may be silent without."""
        seeing = (self.counts > 0) & (self.times > 0.5)
        gaps = np.diff(self.times)[seeing[1:] & seeing[:-1]]
        return 1 / max(float(np.median(gaps)), CLOSEST) if len(gaps) > 20 else None

    @property
    def latency(self) -> float | None:
        seeing = self.latencies[self.counts > 0]
        return float(np.median(seeing)) if len(seeing) > 20 else None


def read_pictures(
    name: str,
    mount: Camera | None,
    frames: Iterable[tuple[float, Frame]],
    layout: Layout,
    topics: Topics,
) -> Pictures:
    rows: list[tuple[float, float, int]] = []
    tags: list[tuple[float, ...]] = []
    last = -np.inf
    for arrived, frame in frames:
        time, values = frame.time - topics.zero, frame.megatag1 or frame.megatag2 or ()
        if arrived - topics.zero > topics.end:
            break
        if not (topics.start <= time <= topics.end and arrived - last >= CLOSEST):
            continue
        last, count = arrived, 0 if defect(values) else (len(values) - HEAD) // PER_TAG
        rows.append((time, arrived - frame.time, count))
        if count and (not tags or time - tags[-1][0] >= TAGS_EVERY):
            for at in range(HEAD, HEAD + PER_TAG * min(count, 12), PER_TAG):
                tag, tx, ty, _, distance = values[at : at + 5]
                if tag in layout.tags and abs(tx) < MAX_ANGLE > abs(ty) and 0.1 < distance < 20:
                    tags.append((time, tag, *to_camera_frame(tx, ty, distance)))
    times, latencies, counts = np.array(sorted(rows), float).reshape(-1, 3).T
    return Pictures(name, mount, times, latencies, counts, np.array(tags, float).reshape(-1, 5))
