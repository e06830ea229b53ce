"""A PhotonVision camera's own packets, which DataLogManager copies from NetworkTables."""

import math
from collections.abc import Iterator
from dataclasses import replace

from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import Frame, Reason
from lib.photon import packets
from lib.photon.poses import PoseSolver
from tools.logs.cameras.base import LoggedCamera, View
from tools.logs.reader import Channel, Log


class PhotonVision(LoggedCamera):
    trust, why = "high", "PhotonVision's own packets, with their tags and latency"
    needs_mount = True

    def __init__(self, channel: Channel) -> None:
        self.key, self._channel = channel.key, channel
        self.name = channel.key.rpartition("/")[0].rpartition("/")[2]
        self._solver: PoseSolver | None = None

    def frames(self, layout: Layout) -> Iterator[tuple[float, Frame]]:
        """With no mount, the poses are the lens's own. Each tag's values are right regardless."""
        self._solver = solver = PoseSolver(self.given_mount or Camera(self.name, 0, 0, 0), layout)
        for arrived, packet in self._channel.raw():
            yield arrived, solver.frame(arrived, packet, lambda _: 0.0)

    def with_heading(self, frame: Frame, heading: float) -> Frame:
        return self._solver.with_heading(frame, heading) if self._solver else frame

    def mount(self, layout: Layout, on_turret: bool) -> Camera | None:
        return self.given_mount and replace(self.given_mount, on_turret=on_turret, latency=0.0)

    def views(self) -> Iterator[View]:
        for _, packet in self._channel.raw():
            result = packets.decode(packet)
            if not isinstance(result, Reason) and (multi_tag := result.multi_tag):
                for target in result.targets:
                    if target.tag in multi_tag.tags:
                        yield View(multi_tag.place, (target.tag,), math.hypot(*target[4:7]))


def wanted(key: str, kind: str) -> bool:
    return kind == packets.TYPE


def find(log: Log) -> list[PhotonVision]:
    return [PhotonVision(channel) for channel in log.of_kind(packets.TYPE)]


def unreadable(log: Log) -> list[str]:
    """The keys that hold packets from a version with another format."""
    return [
        key
        for key, kind in log.kinds.items()
        if kind.startswith(packets.TYPE_PREFIX) and kind != packets.TYPE
    ]
