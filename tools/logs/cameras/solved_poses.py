"""Poses that a team's code got from a camera and logged bare, as with DogLog or Epilogue."""

import math
import re
from collections.abc import Iterator

from lib.layout import Layout
from lib.localization.frames import Frame
from tools.logs.cameras.base import LoggedCamera
from tools.logs.cameras.botpose import ASSUMED_LATENCY, botpose, nearest_to_range, tags_facing
from tools.logs.choice import NOT_MEASURED, VISION, words
from tools.logs.reader import Channel, Log

KINDS = ("struct:Pose2d", "struct:Pose3d", "struct:Pose2d[]", "struct:Pose3d[]")
NOT_THE_ROBOT = NOT_MEASURED | {"mount", "transform", "summary", "corners", "fused"}


class SolvedPoses(LoggedCamera):
    trust = "low"
    why = f"bare poses: the nearest tags and {1000 * ASSUMED_LATENCY:.0f} ms of latency are assumed"
    noise_floor = 0.08

    def __init__(self, name: str, channel: Channel) -> None:
        self.name, self.key, self._channel = name, channel.key, channel

    def frames(self, layout: Layout) -> Iterator[tuple[float, Frame]]:
        width = 3 if "2d" in self._channel.kind else 7
        last = None
        for time, values in self._channel:
            pose = values[-width:]  # of several, only the newest has a time that can be guessed
            # Epilogue logs the same pose again in each loop until there is a new one.
            if pose == last or len(pose) < width or not math.hypot(*pose) < 1e6:
                continue
            last = pose
            if width == 3:
                pose = (*pose[:2], 0.0, math.cos(pose[2] / 2), 0.0, 0.0, math.sin(pose[2] / 2))
            tags = nearest_to_range(layout, pose[:3], tags_facing(layout, pose), 0.0, 2)
            array = botpose(layout, pose, tags, 0.0, ASSUMED_LATENCY)
            yield time, Frame(time - ASSUMED_LATENCY, self.name, array, None)


def wanted(key: str, kind: str) -> bool:
    return kind in KINDS and bool(words(key) & VISION) and not words(key) & NOT_THE_ROBOT


def find(log: Log) -> list[SolvedPoses]:
    """Keys in one table are taken to be of one camera, unless their own names tell them apart."""
    found = []
    for channel in sorted(log.of_kind(*KINDS), key=len, reverse=True):
        if wanted(channel.key, channel.kind) and len(channel) > 1:
            table, _, leaf = channel.key.removeprefix("NT:").rpartition("/")
            place = words(leaf) & {"front", "back", "rear", "left", "right", "top", "bottom"}
            numbered = re.search(r"(cam|camera|limelight|ll)[-_]?\d", leaf, re.IGNORECASE)
            name = leaf if place or numbered or not table else table.rpartition("/")[2]
            found.append(SolvedPoses(name, channel))
    return found
