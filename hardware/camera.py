"""What the robot does alike with every kind of camera: watch its heartbeat, and take its frames."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import ntcore

from hardware.inputs import CameraInputs, Packet
from lib.camera import Camera
from lib.localization.frames import Frame
from lib.tag_arrays import Tags

HEARTBEAT_SECONDS = 1.0
RESEND_SECONDS = 2.0
# Frames skipped per frame while resting, to keep the cameras cool. The vendor's 100 or more would
# stop the heartbeat for seconds at a time, and hide that the robot had been moved.
REST_THROTTLE = 10
MOST_THROTTLE, PACE_SECONDS = 3, 1.0  # of a fast camera in use, and how long its rate is measured


class CameraLink(ABC):
    """Only `read` asks NetworkTables for anything. The rest works from what it returned."""

    settle_seconds = 0.0  # after a restart, until its poses can be used again

    def __init__(self, camera: Camera) -> None:
        self.camera = camera
        self.online = False
        self.problem = ""  # with its set-up: the end of a sentence that begins with its name
        self.pictures: list[Frame] = []  # all that `frames` last found, even if it dropped them
        self.least_gap = 0.0  # seconds. Of pictures closer than this, the older is not decoded
        self.rebooted_at = self.heard_at = -math.inf
        self._started_at, self._settled_at = math.inf, -math.inf
        self._beat, self._beat_at, self._sent_at = math.nan, -math.inf, -math.inf
        self._resting, self._skipping, self._full_fps = False, 0, 0.0
        self._counted, self._counted_from = 0, math.inf

    @abstractmethod
    def read(self, poses: bool, tags: bool) -> CameraInputs:
        """For the read stage: the pictures that have queued up, and the newest one's tags."""

    @abstractmethod
    def tags(self, inputs: CameraInputs) -> Tags | None:
        """The newest picture's tags, if they were read."""

    @abstractmethod
    def send_heading(self, degrees: float, microseconds: int) -> None: ...

    @abstractmethod
    def throttle(self, skipped_frames: int) -> None: ...

    @abstractmethod
    def prefer_tag(self, tag: int | None) -> None:
        """Make it the primary tag, which is the one whose yaw is given."""

    def frames(self, now: float, inputs: CameraInputs | None = None) -> list[Frame]:
        """The pictures in `inputs`. They are dropped unless the camera is ready."""
        self.pictures = frames = self._decode(now, inputs or self.read(poses=True, tags=False))
        if frames:
            self.heard_at = now
        if not self.online or now < self._settled_at:
            return []
        if late := self.camera.latency:
            return [Frame(frame.time - late, *frame[1:]) for frame in frames]
        return frames

    def rest(self, resting: bool) -> None:
        self._resting, self._counted_from = resting, math.inf
        self.throttle(REST_THROTTLE if resting else self._skipping)

    def pace(self, now: float, inputs: CameraInputs, enough_fps: float) -> None:
        """Asks a fast camera to skip frames, since each costs the roboRIO time and log space."""
        self._counted += len(inputs.packets or inputs.megatag1 or ()) + inputs.unread
        if self._resting or self._counted_from <= now < self._counted_from + PACE_SECONDS:
            return
        fps, skipping = self._counted / (now - self._counted_from), self._skipping
        if fps and not skipping:
            self._full_fps, skipping = fps, min(max(int(fps / enough_fps) - 1, 0), MOST_THROTTLE)
        elif 0 < fps < 0.75 * enough_fps:  # it has slowed by itself, so measure it again
            skipping = 0
        self._counted, self._counted_from = 0, now
        if skipping != self._skipping:
            self._skipping, self._counted_from = skipping, math.inf
            self.throttle(skipping)

    def watch(self, now: float, heartbeat: float | None = None) -> None:
        """Check the heartbeat. A camera forgets its settings when it restarts, so repeat them."""
        beat = self._read_heartbeat() if heartbeat is None else heartbeat
        was_online = self.online
        restarted = 0 <= beat < self._beat < 1e9  # a Limelight's wraps by itself at 2e9
        if beat != self._beat and not math.isnan(beat):
            self._beat, self._beat_at = beat, now
        self.online = now - self._beat_at < HEARTBEAT_SECONDS
        if restarted:
            self.rebooted_at = now
        returned = restarted or (self.online and not was_online)
        self._started_at = min(self._started_at, now)
        if returned and now - self._started_at > HEARTBEAT_SECONDS:
            self._settled_at = now + self.settle_seconds
        if returned or now - self._sent_at > RESEND_SECONDS:
            self._sent_at = now
            self._send_settings()

    def close(self) -> None:
        for handle in vars(self).values():
            if isinstance(handle, ntcore.Subscriber | ntcore.Publisher):
                handle.close()  # type: ignore[union-attr]

    def _needed(
        self, packets: Sequence[Packet], latency: Callable[[bytes], float]
    ) -> Sequence[Packet]:
        """The packets that are worth decoding. The newest always is."""
        if not self.least_gap or len(packets) < 2:
            return packets
        kept, later = [], math.inf
        for packet in reversed(packets):
            captured = packet[0] - latency(packet[1])
            if not 0 < later - captured <= self.least_gap:
                kept.append(packet)
                later = captured
        return kept[::-1]

    @abstractmethod
    def _decode(self, now: float, inputs: CameraInputs) -> list[Frame]: ...

    @abstractmethod
    def _read_heartbeat(self) -> float:
        """NaN if there is none."""

    @abstractmethod
    def _send_settings(self) -> None: ...


def every_value() -> ntcore.PubSubOptions:
    """By default a subscriber keeps one value, and a publisher drops one that repeats."""
    return ntcore.PubSubOptions(pollStorage=40, sendAll=True, keepDuplicates=True, periodic=0.01)
