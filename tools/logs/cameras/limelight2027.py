"""The results of a Limelight with OS 2027, which DataLogManager copies from NetworkTables."""

from collections.abc import Iterator

from lib.camera import Camera
from lib.layout import Layout
from lib.limelight2027 import results
from lib.localization.frames import Frame
from tools.logs.cameras.base import LoggedCamera, View
from tools.logs.cameras.limelight import views_of
from tools.logs.mounts import stated_mount
from tools.logs.reader import Channel, Log, is_called


class Limelight2027(LoggedCamera):
    trust, why = "medium", "a Limelight's 2027 results, a format not yet tried on a real camera"

    def __init__(self, channel: Channel) -> None:
        self.key, self._channel = channel.key.rpartition("/")[0], channel
        self.name = self.key.rpartition("/")[2].removeprefix("NT:")

    def frames(self, layout: Layout | None = None) -> Iterator[tuple[float, Frame]]:
        for arrived, packet in self._channel.raw():
            yield arrived, results.frame(self.name, arrived, packet)

    def mount(self, layout: Layout, on_turret: bool) -> Camera | None:
        poses = (frame.megatag1 or () for _, frame in self.frames())
        return stated_mount(self.name, poses, layout, on_turret)

    def views(self) -> Iterator[View]:
        return views_of(frame.megatag1 or () for _, frame in self.frames())


def wanted(key: str, kind: str) -> bool:
    return kind == results.TYPE and is_called(key, results.KEY)


def find(log: Log) -> list[Limelight2027]:
    return [Limelight2027(c) for c in log.of_kind(results.TYPE) if wanted(c.key, c.kind)]
