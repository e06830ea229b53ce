"""One simulated PhotonVision camera. Its lens, timing and bad luck are a simulated Limelight's."""

import math
import struct
from typing import NamedTuple

import ntcore

from hardware.camera import every_value
from lib import rotations
from lib.layout import TAG_SIZE, Layout
from lib.photon.packets import TYPE, MultiTag, Target
from sim.cameras import photon_packets
from sim.cameras.camera import JUNK, Picture, SimCamera
from sim.cameras.optics import CORNER_NOISE, FOCAL_PIXELS, HALF_HEIGHT, HALF_WIDTH, Optics

CLOCK_AHEAD = 21_773_000  # microseconds: nothing sets the coprocessor's clock to the robot's
SETTINGS_SECONDS = 0.05  # how often it looks for new ones


class Body(NamedTuple):
    """A packet without its head, which is written as it is sent."""

    latency: float
    targets: int
    data: bytes


class PhotonLink:
    """One camera's NetworkTables topics."""

    def __init__(self, name: str) -> None:
        table = ntcore.NetworkTableInstance.getDefault().getTable(f"photonvision/{name}")
        self._packets = table.getRawTopic("rawBytes").publish(TYPE, every_value())
        self._heartbeat = table.getIntegerTopic("heartbeat").publish()
        self._fps_limit = table.getIntegerTopic("fpsLimitRequest").subscribe(-1, every_value())
        self.forget()

    def forget(self) -> None:
        """Power-on: nothing that the robot sent before now is remembered."""
        self._fps_limit.readQueue()
        self.fps_limit, self.throttle, self.heartbeat = -1, 0, 0
        self._listened_at = -math.inf

    def listen(self, now: float) -> None:
        if now - self._listened_at >= SETTINGS_SECONDS:
            self._listened_at = now
            for sample in self._fps_limit.readQueue():
                self.fps_limit = sample.value

    def publish(self, body: Body, time: float) -> None:
        stamp = round(time * 1e6)
        head = photon_packets.head(self.heartbeat, stamp + CLOCK_AHEAD, body.latency, body.targets)
        self._packets.set(head + body.data, stamp)
        self._heartbeat.set(self.heartbeat, stamp)

    def close(self) -> None:
        for handle in (self._packets, self._heartbeat, self._fps_limit):
            handle.close()


class SimPhotonCamera(SimCamera):
    # Two switches on its pipeline's Output tab. Teams usually turn on just the first.
    multi_tag = True
    always_single_tag = False

    def expose(self) -> Picture | None:
        limit = self.link.fps_limit
        self.link.throttle = math.ceil(1 / (limit * self.period)) - 1 if limit > 0 else 0
        return super().expose()

    def _connect(self, name: str) -> PhotonLink:
        return PhotonLink(name)

    def see_nothing(self, latency: float) -> None:
        self.last = Body(latency, 0, photon_packets.ending(None))

    def see_tags(self, layout: Layout, optics: Optics, picture: Picture, match_time: float) -> None:
        """In a reflection the whole packet agrees on the wrong place, so nothing in it warns."""
        view, solved = picture.view, picture.solution
        if not (view and solved):
            return
        dx, dy = self.reflection(match_time)
        sx, sy, sz = rotations.apply(rotations.inverse(view.rotation), (dx, dy, 0.0))
        result = None
        if self.multi_tag and len(view.tags) > 1:
            (x, y, z), rotation = optics.megatag1(view, solved)
            error = CORNER_NOISE * FOCAL_PIXELS
            result = MultiTag((x + dx, y + dy, z), rotation, error, tuple(view.tags))
        data = b""
        for seen in sorted(solved.detections, reverse=True):  # the largest first
            tag, ambiguity = layout.tags[seen.tag], seen.ambiguity
            place = forward, left, up = seen.forward - sx, seen.left - sy, seen.up - sz
            yaw, pitch = math.atan2(-left, forward), math.atan2(up, math.hypot(forward, left))
            if result and not self.always_single_tag:  # worked back from the camera's pose
                back, (x, y, z) = rotations.inverse(result.rotation), result.place
                place, ambiguity = rotations.apply(back, (tag.x - x, tag.y - y, tag.z - z)), -1.0
            else:
                back = rotations.inverse(optics.rotation_by(view, seen))
            turned = rotations.times(back, rotations.from_angles(0, 0, tag.yaw))
            angles = math.degrees(yaw), math.degrees(pitch)
            target = Target(*angles, 100 * seen.area, seen.tag, *place, *turned, ambiguity)
            data += photon_packets.target(target, _corners(seen.forward, seen.left, seen.up))
        self.last = Body(picture.latency, len(view.tags), data + photon_packets.ending(result))

    def junk(self) -> Body:
        """Cut short, random bytes, or one target made of senseless numbers."""
        luck, (latency, targets, data) = self._random, self.last
        kind = luck.randrange(3)
        if kind == 0:
            return Body(latency, targets, data[: luck.randrange(len(data))])
        if kind == 1:
            return Body(latency, luck.randrange(4), luck.randbytes(luck.randrange(700)))
        numbers = struct.pack("<20d", *luck.choices(JUNK, k=20))
        return Body(latency, 1, numbers[:32] + struct.pack("<i", 10) + numbers[32:] + bytes(3))


def _corners(forward: float, left: float, up: float) -> tuple[float, ...]:
    """Roughly, as if the tag were square to the camera. The robot does not read them."""
    scale = FOCAL_PIXELS / forward
    x, y = FOCAL_PIXELS * HALF_WIDTH - scale * left, FOCAL_PIXELS * HALF_HEIGHT - scale * up
    half = scale * TAG_SIZE / 2
    return x - half, y + half, x + half, y + half, x + half, y - half, x - half, y - half
