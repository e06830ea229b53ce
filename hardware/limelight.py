"""One Limelight's NetworkTables topics: the arrays of OS 2026, or the results of OS 2027."""

import math

import ntcore

from hardware.camera import CameraLink, every_value
from hardware.inputs import CameraInputs
from lib.camera import Camera
from lib.limelight2027 import results
from lib.localization.frames import HEAD, SAME_PICTURE, Frame, pair
from lib.tag_arrays import NO_TAGS, Tags

SETTLE_SECONDS = 0.3  # after a restart, until its poses can be taken to use our mount again
SAME_DEGREES, REPEAT_HEADING = 0.05, 150_000  # an unchanged heading waits this many microseconds

Queue = list[ntcore.TimestampedDoubleArray]


class Limelight(CameraLink):
    settle_seconds = SETTLE_SECONDS

    def __init__(self, camera: Camera) -> None:
        super().__init__(camera)
        table = ntcore.NetworkTableInstance.getDefault().getTable(camera.name)
        queued = every_value()
        self._results = table.getRawTopic(results.KEY).subscribe(results.TYPE, b"", queued)
        self._sends_results = False  # so it runs OS 2027, and any arrays have 2027's axes too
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
        self._own_heading = table.getIntegerTopic("robot_orientation_ignoreshared_set").publish(
            repeated
        )
        self._skipped_frames, self._preferred_tag = 0, -1
        self._sent_heading = math.nan, 0
        self._os_2027 = False  # as the settings were last sent

    def read(self, poses: bool, tags: bool) -> CameraInputs:
        queue = self._results.readQueue() if poses else []
        if poses and (queue or self._sends_results):
            self._sends_results = self._results.exists()
        if self._sends_results:
            return self._read_results(queue if poses else None, tags)
        newest = self.newest_tags() if tags else None
        if not poses:
            return CameraInputs(tags=newest)
        first, second = self._megatag1.readQueue(), self._megatag2.readQueue()
        arrived, kept = len(first), self._worth_reading(first, second)
        first, second = first[kept], second[kept]
        return CameraInputs(
            self._heartbeat.get(),
            [(sample.time / 1e6, sample.value) for sample in first],
            [(sample.time / 1e6, sample.value) for sample in second],
            newest,
            unread=arrived - len(first),
        )

    def tags(self, inputs: CameraInputs) -> Tags | None:
        if inputs.newest_packet is None:
            return inputs.tags
        arrived, packet = inputs.newest_packet
        return results.tags_in(arrived - self.camera.latency, packet, self._preferred_tag)

    def newest_tags(self) -> Tags:
        """Capture time, rawfiducials and targetpose_cameraspace (empty if of another frame)."""
        fiducials = self._fiducials.getAtomic()
        values = fiducials.value
        summary = self._summary.get() if values else ()
        if len(summary) < 4 or not 0 <= summary[2] + summary[3] < 1e3:
            return NO_TAGS
        target = self._target.getAtomic()
        together = abs(target.time - fiducials.time) < SAME_PICTURE * 1e6
        time = fiducials.time / 1e6 - (summary[2] + summary[3]) / 1e3 - self.camera.latency
        return time, values, target.value if together else ()

    def send_heading(self, degrees: float, microseconds: int) -> None:
        sent, sent_at = self._sent_heading
        if not (abs(degrees - sent) < SAME_DEGREES and 0 < microseconds - sent_at < REPEAT_HEADING):
            self._sent_heading = degrees, microseconds
            self._orientation.set([degrees, 0.0, 0.0, 0.0, 0.0, 0.0], microseconds)

    def throttle(self, skipped_frames: int) -> None:
        self._skipped_frames = skipped_frames
        self._throttle.set(skipped_frames)

    def prefer_tag(self, tag: int | None) -> None:
        tag = -1 if tag is None else tag
        if tag != self._preferred_tag:
            self._preferred_tag = tag
            self._priority.set(tag)

    def _worth_reading(self, first: Queue, second: Queue) -> slice:
        """Of the two queues: the newest picture, and others that are `least_gap` apart."""
        count = len(first)
        if not (self.least_gap and count == len(second) > 1):
            return slice(None)
        newest = first[-1].time
        interval = (newest - first[0].time) / 1e6 / (count - 1)
        if interval <= 0 or abs(second[-1].time - newest) > SAME_PICTURE * 1e6:
            return slice(None)
        if len(values := first[-1].value) > HEAD and values == first[-2].value:
            return slice(None)  # the gates must see that it has frozen
        step = int(self.least_gap / interval) + 1
        return slice((count - 1) % step, None, step)

    def _read_results(self, queue: list[ntcore.TimestampedRaw] | None, tags: bool) -> CameraInputs:
        sample = self._results.getAtomic()
        newest = (sample.time / 1e6, sample.value) if tags else None
        if queue is None:
            return CameraInputs(newest_packet=newest)
        # Junk has no frame number, but shows that the camera is alive.
        beat = results.frame_number(sample.value)
        packets = [(each.time / 1e6, each.value) for each in queue]
        return CameraInputs(
            -sample.time if beat is None else beat, packets=packets, newest_packet=newest
        )

    def _decode(self, now: float, inputs: CameraInputs) -> list[Frame]:
        name, packets = self.camera.name, inputs.packets
        if (packets is not None) != self._os_2027:  # so far its mount has had the wrong signs
            self._os_2027, self._settled_at = not self._os_2027, now + SETTLE_SECONDS
            self._send_settings()
        if packets is None:
            return pair(name, inputs.megatag1 or (), inputs.megatag2 or ())
        return [results.frame(name, *each) for each in self._needed(packets, results.latency)]

    def _read_heartbeat(self) -> float:
        return self._heartbeat.get()

    def _send_settings(self) -> None:
        c = self.camera
        # Before 2027, Limelight measures to the right and pitches up. WPILib does the opposite.
        sign = 1 if self._os_2027 else -1
        self._mount.set([c.x, sign * c.y, c.z, *map(math.degrees, (c.roll, sign * c.pitch, c.yaw))])
        if self._os_2027:
            self._own_heading.set(1)  # not the heading that cameras share: a turret's differs
        self._imu_mode.set(0)  # our heading only: the camera's own gyro can settle the wrong way
        self._throttle.set(self._skipped_frames)
        self._priority.set(self._preferred_tag)
