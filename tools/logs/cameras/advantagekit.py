"""The PoseObservations of AdvantageKit's vision template, from a Limelight or PhotonVision."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from lib.layout import Layout
from lib.localization.frames import SAME_PICTURE, Frame
from tools.logs import structs
from tools.logs.cameras.base import LoggedCamera, View
from tools.logs.cameras.botpose import ASSUMED_LATENCY, botpose, nearest_to_range, tags_facing
from tools.logs.reader import Channel, Log, is_called
from tools.logs.series import Held

KIND = "struct:PoseObservation[]"
TEMPLATE = (
    "double timestamp;Pose3d pose;double ambiguity;int32 tagCount;"
    "double averageTagDistance;int32 type"
)
MEGATAG_2 = 1  # of the template's types; MegaTag1 and PhotonVision both solve the heading too


class Observation(NamedTuple):
    time: float  # of capture
    pose: tuple[float, ...]
    ambiguity: float
    tag_count: int
    mean_range: float
    is_megatag2: bool


class Observations(LoggedCamera):
    trust, why = "medium", "AdvantageKit's pose observations, with no range for each tag"

    def __init__(self, channel: Channel, fields: structs.Fields, tag_ids: Channel | None) -> None:
        self.key = channel.key
        self.name = channel.key.rpartition("/")[0].rpartition("/")[2]
        self._channel, self._fields, self._tag_ids = channel, fields, tag_ids
        self.sees_heading = any(not o.is_megatag2 for _, seen, _ in self._loops() for o in seen)

    def frames(self, layout: Layout) -> Iterator[tuple[float, Frame]]:
        for arrived, observations, ids in self._loops():
            frames: list[Frame] = []
            for seen in sorted(observations):
                # The ids are of the whole loop, which may have had several pictures.
                place = seen.pose[:3]
                known = [tag for tag in ids if tag in layout.tags] or tags_facing(layout, place)
                tags = nearest_to_range(layout, place, known, seen.mean_range, seen.tag_count)
                values = botpose(layout, seen.pose, tags, seen.ambiguity, arrived - seen.time)
                mode = "megatag2" if seen.is_megatag2 else "megatag1"
                twin = frames and seen.time - frames[-1].time < SAME_PICTURE
                if not twin or getattr(frames[-1], mode) is not None:
                    frames.append(Frame(seen.time, self.name, None, None))
                frames[-1] = frames[-1]._replace(**{mode: values})  # type: ignore[arg-type]
            yield from ((arrived, frame) for frame in frames)

    def views(self) -> Iterator[View]:
        for _, observations, ids in self._loops():
            for seen in observations:
                if seen.tag_count == len(ids) > 0 and seen.mean_range > 0:
                    yield View(seen.pose[:3], ids, seen.mean_range)

    def _loops(self) -> Iterator[tuple[float, list[Observation], tuple[int, ...]]]:
        ids = Held(self._tag_ids, -1)
        for time, data in self._channel.raw():
            found = [_observation(item, time) for item in self._fields.unpack(data)]
            usable = [o for o in found if math.hypot(*o.pose, o.ambiguity, o.mean_range) < 1e6]
            yield time, usable, tuple(int(tag) for tag in ids.all_at(time) if tag >= 0)


def _observation(item: dict[str, tuple[float, ...]], arrived: float) -> Observation:
    def number(name: str, default: float) -> float:
        return item.get(name, (default,))[0]

    time, pose, count = number("timestamp", math.nan), item["pose"], number("tagcount", 1)
    if not -0.05 < arrived - time < 2:  # an early template wrote times on another clock
        time = arrived - ASSUMED_LATENCY
    if len(pose) == 3:
        pose = (*pose[:2], 0.0, math.cos(pose[2] / 2), 0.0, 0.0, math.sin(pose[2] / 2))
    return Observation(
        time,
        pose,
        max(0.0, number("ambiguity", 0)),
        int(count) if 0 < count < 100 else 0,
        number("averagetagdistance", 0),
        number("type", 0) == MEGATAG_2,
    )


def wanted(key: str, kind: str) -> bool:
    return kind == KIND or is_called(key, "TagIds") or structs.is_schema(key)


def find(log: Log) -> list[Observations]:
    codes = structs.formats(log, "PoseObservation", TEMPLATE)  # teams add fields
    numeric = not any("c" in code for code in codes.values())
    if codes.get("pose") not in ("7d", "3d") or not numeric or not all(codes.values()):
        return []
    fields = structs.Fields(codes)
    return [
        Observations(c, fields, log.find(f"{c.key.rpartition('/')[0]}/TagIds", ("int64[]",)))
        for c in log.of_kind(KIND)
    ]
