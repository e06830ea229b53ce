"""A Limelight's own botpose arrays, which DataLogManager copies from NetworkTables."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence

from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, SAME_PICTURE, Frame, Sample, defect, pair
from tools.logs.cameras.base import LoggedCamera, View
from tools.logs.choice import ARRAYS
from tools.logs.mounts import stated_mount
from tools.logs.reader import Channel, Log

MEGATAGS = ("botpose_wpiblue", "botpose_orb_wpiblue")


class Limelight(LoggedCamera):
    trust, why = "high", "a Limelight's own arrays, with their tags and latency"

    def __init__(self, name: str, key: str, modes: list[Channel | None]) -> None:
        self.name, self.key, self._modes = name, key, modes
        self.sees_heading = modes[0] is not None

    def frames(self, layout: Layout) -> Iterator[tuple[float, Frame]]:
        def tagged(mode: int) -> Iterator[tuple[float, int, tuple[float, ...]]]:
            return ((time, mode, values) for time, values in self._modes[mode] or ())

        group: tuple[list[Sample], list[Sample]] = ([], [])
        began = arrived = -math.inf
        for time, mode, values in heapq.merge(tagged(0), tagged(1), [(math.inf, 0, ())]):
            if time - began >= SAME_PICTURE:
                yield from ((arrived, frame) for frame in pair(self.name, *group))
                group, began = ([], []), time
            group[mode].append((time, values))
            arrived = time

    def mount(self, layout: Layout, on_turret: bool) -> Camera | None:
        return stated_mount(self.name, (v for _, v in self._modes[0] or ()), layout, on_turret)

    def views(self) -> Iterator[View]:
        return views_of(values for _, values in self._modes[0] or self._modes[1] or ())


def views_of(arrays: Iterable[Sequence[float]]) -> Iterator[View]:
    for values in arrays:
        if defect(values) is None and (values[0] or values[1]):
            for i in range(HEAD, len(values), PER_TAG):
                if reach := values[i + 5] or values[i + 4]:
                    yield View(tuple(values[:3]), (int(values[i]),), reach)


def wanted(key: str, kind: str) -> bool:
    return key.rpartition("/")[2].lower() in MEGATAGS and kind in ARRAYS


def find(log: Log) -> list[Limelight]:
    cameras = {}
    for channel in log.of_kind(*ARRAYS):
        table = channel.key.rpartition("/")[0]
        name = table.rpartition("/")[2].removeprefix("NT:")
        if wanted(channel.key, channel.kind) and name not in cameras:
            modes = [log.find(f"{name}/{mode}", ARRAYS) for mode in MEGATAGS]
            cameras[name] = Limelight(name, table, modes)
    return list(cameras.values())
