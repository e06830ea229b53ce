"""One Limelight's NetworkTables topics."""

import math
from collections.abc import Sequence

import ntcore

from hardware.inputs import CameraInputs
from lib.camera import Camera
from lib.localization.frames import SAME_PICTURE, Frame, pair

HEARTBEAT_SECONDS = 1.0
RESEND_SECONDS = 2.0
SETTLE_SECONDS = 0.3  # after a restart, until its poses can be taken to use our mount again


class Limelight:
    def __init__(self, camera: Camera) -> None:
        self.camera = camera
        self.online = False
        self.rebooted_at = self.heard_at = -math.inf
        table = ntcore.NetworkTableInstance.getDefault().getTable(camera.name)
        # By default a subscriber keeps one value, and a publisher drops one that repeats.
        queued = ntcore.PubSubOptions(
            pollStorage=20, sendAll=True, keepDuplicates=True, periodic=0.01
        )
        array, number = table.getDoubleArrayTopic, table.getDoubleTopic
        self._megatag1 = array("botpose_wpiblue").subscribe([], queued)
        self._megatag2 = array("botpose_orb_wpiblue").subscribe([], queued)
        prompt = ntcore.PubSubOptions(periodic=0.01)
        self._fiducials = array("rawfiducials").subscribe([], prompt)
        self._target = array("targetpose_cameraspace").subscribe([], prompt)
        self._summary = array("t2d").subscribe([], prompt)
        self._heartbeat = number("hb").subscribe(math.nan, prompt)
        repeated = ntcore.PubSubOptions(keepDuplicates=True)
        self._orientation = array("robot_orientation_set").publish(repeated)
        self._mount = array("camerapose_robotspace_set").publish(repeated)
        self._imu_mode = number("imumode_set").publish(repeated)
        self._throttle = number("throttle_set").publish(repeated)
        self._priority = number("priorityid").publish(repeated)
        self._started_at, self._settled_at = math.inf, -math.inf
        self._skipped_frames, self._preferred_tag = 0, -1
        self._beat, self._beat_at, self._sent_at = math.nan, -math.inf, -math.inf

    def read(self, poses: bool, tags: bool) -> CameraInputs:
        """For the read stage: the poses that have queued up, and the newest picture's tags."""
        newest = self.newest_tags() if tags else None
        if not poses:
            return CameraInputs(tags=newest)
        return CameraInputs(
            self._heartbeat.get(),
            [(sample.time / 1e6, sample.value) for sample in self._megatag1.readQueue()],
            [(sample.time / 1e6, sample.value) for sample in self._megatag2.readQueue()],
            newest,
        )

    def frames(self, now: float, inputs: CameraInputs | None = None) -> list[Frame]:
        """The pictures in `inputs`. They are dropped unless the camera is ready."""
        _, first, second, _ = inputs or self.read(poses=True, tags=False)
        if first or second:
            self.heard_at = now
        if not self.online or now < self._settled_at:
            return []
        frames = pair(self.camera.name, first or (), second or ())
        if late := self.camera.latency:
            return [Frame(frame.time - late, *frame[1:]) for frame in frames]
        return frames

    def newest_tags(self) -> tuple[float, Sequence[float], Sequence[float]]:
        """Capture time, rawfiducials and targetpose_cameraspace (empty if of another frame)."""
        fiducials = self._fiducials.getAtomic()
        values = fiducials.value
        summary = self._summary.get() if values else ()
        if len(summary) < 4 or not 0 <= summary[2] + summary[3] < 1e3:
            return -math.inf, (), ()
        target = self._target.getAtomic()
        together = abs(target.time - fiducials.time) < SAME_PICTURE * 1e6
        time = fiducials.time / 1e6 - (summary[2] + summary[3]) / 1e3 - self.camera.latency
        return time, values, target.value if together else ()

    def watch(self, now: float, heartbeat: float | None = None) -> None:
        """Check the heartbeat. A camera forgets its settings when it restarts, so repeat them."""
        beat = self._heartbeat.get() if heartbeat is None else heartbeat
        was_online = self.online
        restarted = 0 <= beat < self._beat < 1e9  # it wraps by itself at 2e9
        if beat != self._beat and not math.isnan(beat):
            self._beat, self._beat_at = beat, now
        self.online = now - self._beat_at < HEARTBEAT_SECONDS
        if restarted:
            self.rebooted_at = now
        returned = restarted or (self.online and not was_online)
        self._started_at = min(self._started_at, now)
        if returned and now - self._started_at > HEARTBEAT_SECONDS:
            self._settled_at = now + SETTLE_SECONDS
        if returned or now - self._sent_at > RESEND_SECONDS:
            self._sent_at = now
            self._send_settings()

    def send_heading(self, degrees: float, microseconds: int) -> None:
        self._orientation.set([degrees, 0.0, 0.0, 0.0, 0.0, 0.0], microseconds)

    def throttle(self, skipped_frames: int) -> None:
        self._skipped_frames = skipped_frames
        self._throttle.set(skipped_frames)

    def prefer_tag(self, tag: int | None) -> None:
        tag = -1 if tag is None else tag
        if tag != self._preferred_tag:
            self._preferred_tag = tag
            self._priority.set(tag)

    def close(self) -> None:
        for handle in vars(self).values():
            if isinstance(handle, ntcore.Subscriber | ntcore.Publisher):
                handle.close()  # type: ignore[union-attr]

    def _send_settings(self) -> None:
        c = self.camera
        # Limelight measures to the right and pitches up; WPILib does the opposite of each.
        self._mount.set([c.x, -c.y, c.z, *map(math.degrees, (c.roll, -c.pitch, c.yaw))])
        self._imu_mode.set(0)  # our heading only: the camera's own gyro can settle the wrong way
        self._throttle.set(self._skipped_frames)
        self._priority.set(self._preferred_tag)
