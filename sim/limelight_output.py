"""The arrays that a Limelight publishes, and the settings that it listens to."""

import math
from itertools import combinations

import ntcore
from wpimath.geometry import Pose3d, Quaternion, Rotation3d, Transform3d

from lib.history import History
from lib.layout import TAG_SIZE, Layout
from lib.maths import wrap
from sim.limelight_optics import FOCAL_PIXELS, Detection

CAPTURE_MS = 8.0  # the part of the latency that is exposure and read-out
ARRAYS = ("botpose_wpiblue", "botpose_orb_wpiblue", "rawfiducials", "t2d", "targetpose_cameraspace")
NUMBERS = ("tv", "tx", "ty", "ta", "tid", "tl", "cl", "hb")

Outputs = tuple[list[list[float]], list[float]]  # in the order of ARRAYS, and NUMBERS without hb


class Link:
    """One camera's NetworkTables topics."""

    def __init__(self, name: str) -> None:
        table = ntcore.NetworkTableInstance.getDefault().getTable(name)
        every = ntcore.PubSubOptions(keepDuplicates=True, sendAll=True, pollStorage=20)
        self._arrays = [
            table.getDoubleArrayTopic(key).publish(ntcore.PubSubOptions(keepDuplicates=True))
            for key in ARRAYS
        ]
        self._numbers = [table.getDoubleTopic(key).publish() for key in NUMBERS]
        self._last_numbers = [math.nan] * len(NUMBERS)
        self._orientation = table.getDoubleArrayTopic("robot_orientation_set").subscribe([], every)
        self._mount = table.getDoubleArrayTopic("camerapose_robotspace_set").subscribe([], every)
        self._throttle = table.getDoubleTopic("throttle_set").subscribe(0, every)
        self._priority = table.getDoubleTopic("priorityid").subscribe(-1, every)
        self.forget()

    def forget(self) -> None:
        """Power-on: nothing that the robot sent before now is remembered."""
        for setting in (self._orientation, self._mount, self._throttle, self._priority):
            setting.readQueue()
        self.headings = History(20)
        self._heading = 0.0
        self.to_robot, self.mount_rotation = Transform3d(), Rotation3d()
        self.throttle, self.priority, self.heartbeat = 0, -1, 0

    def listen(self) -> None:
        for sample in self._orientation.readQueue():
            self._heading += wrap(math.radians(sample.value[0]) - self._heading)
            self.headings.add(sample.time / 1e6, self._heading)
        for sample in self._mount.readQueue():
            forward, right, up, roll, pitch, yaw = sample.value
            self.mount_rotation = Rotation3d.fromDegrees(roll, -pitch, yaw)
            self.to_robot = Transform3d(forward, -right, up, self.mount_rotation).inverse()
        for number in self._throttle.readQueue():
            self.throttle = int(number.value)
        for number in self._priority.readQueue():
            self.priority = int(number.value)

    def publish(self, outputs: Outputs, time: float) -> None:
        arrays, numbers = outputs[0], [*outputs[1], self.heartbeat]
        stamp = round(time * 1e6)
        for i, array in enumerate(arrays):
            # A frame's topics never share a stamp.
            self._arrays[i].set(array, stamp + 15 * i)  # type: ignore[arg-type]
        for publisher, value, last in zip(self._numbers, numbers, self._last_numbers, strict=True):
            if value != last:
                publisher.set(value, stamp)
        self._last_numbers = numbers

    def close(self) -> None:
        settings = (self._orientation, self._mount, self._throttle, self._priority)
        for handle in (*self._arrays, *self._numbers, *settings):
            handle.close()  # type: ignore[attr-defined]


def nothing_seen(latency_ms: float) -> Outputs:
    pipeline = latency_ms - CAPTURE_MS
    botpose = [0.0] * 6 + [latency_ms] + [0.0] * 4
    t2d = [0.0, 0.0, pipeline, CAPTURE_MS] + [0.0] * 5 + [-1.0] * 3 + [0.0] * 5
    return [botpose, botpose, [], t2d, [0.0] * 6], [0, 0, 0, 0, -1, pipeline, CAPTURE_MS]


def tags_seen(
    layout: Layout,
    latency_ms: float,
    origin: Transform3d,
    robots: tuple[Pose3d, Pose3d],
    detections: list[Detection],
    primary: tuple[Detection, Rotation3d] | None,
) -> Outputs:
    """`origin` leads from the camera to the robot. `robots` is by MegaTag1, then MegaTag2.

    `primary` comes with the camera's rotation by that tag alone.
    """
    ox, oy, oz = origin.x, origin.y, origin.z
    raw: list[float] = []
    for tag, forward, left, up, distance, area, ambiguity, _, _ in detections:
        tx, ty = math.degrees(math.atan2(-left, forward)), math.degrees(math.atan2(up, forward))
        to_robot = math.hypot(forward - ox, left - oy, up - oz)
        raw += (tag, tx, ty, area, distance, to_robot, ambiguity)
    count = len(detections)
    places = [layout.tags[seen.tag][:3] for seen in detections]
    span = max([math.dist(a, b) for a, b in combinations(places, 2)], default=0.0)
    tail = [latency_ms, count, span, sum(raw[4::7]) / count, 100 * sum(raw[3::7]) / count, *raw]

    first, second = robots
    angles = first.rotation()
    arrays, numbers = nothing_seen(latency_ms)
    arrays[0] = [first.x, first.y, first.z, angles.x_degrees, angles.y_degrees, angles.z_degrees]
    arrays[0] += tail
    arrays[1] = [second.x, second.y, 0.0, 0.0, 0.0, second.rotation().z_degrees, *tail]
    arrays[2] = raw
    if primary is not None:
        seen, camera = primary
        row = 7 * detections.index(seen)
        tx, ty, area = raw[row + 1], raw[row + 2], 100 * seen.area
        side = FOCAL_PIXELS * TAG_SIZE / seen.forward
        numbers[:5] = 1, tx, ty, area, seen.tag
        arrays[3][:2] = 1, count
        arrays[3][4:10] = tx, ty, tx, ty, area, seen.tag
        arrays[3][12:16] = [side] * 4
        arrays[4] = [-seen.left, -seen.up, seen.forward, *_tag_angles(layout, seen.tag, camera)]
    return arrays, numbers


def _tag_angles(layout: Layout, tag: int, camera: Rotation3d) -> tuple[float, float, float]:
    """Degrees about the camera's right, down and forward axes, with R = Rz Ry Rx."""
    away = Rotation3d(0, 0, layout.tags[tag].yaw + math.pi)
    q = away.rotateBy(-camera).getQuaternion()
    angles = Rotation3d(Quaternion(q.W(), -q.Y(), -q.Z(), q.X()))
    return angles.x_degrees, angles.y_degrees, angles.z_degrees
