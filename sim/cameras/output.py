"""The arrays that a Limelight publishes, and the settings that it listens to."""

import math
from itertools import combinations
from typing import Any

import ntcore

from lib import rotations
from lib.history import History
from lib.layout import TAG_SIZE, Layout
from lib.maths import rotate, wrap
from sim.cameras.optics import FOCAL_PIXELS, Optics, Solution, View

CAPTURE_MS = 8.0  # the part of the latency that is exposure and read-out
ARRAYS = ("botpose_wpiblue", "botpose_orb_wpiblue", "t2d", "rawfiducials", "targetpose_cameraspace")
NUMBERS = ("tv", "tx", "ty", "tid")
NO_TARGET = (0.0, 0.0, 0.0, -1.0)
SETTINGS_SECONDS = 0.05  # how often it looks for new ones

Outputs = tuple[list[list[float]], tuple[float, ...]]  # in the order of ARRAYS and NUMBERS


class Link:
    """One camera's NetworkTables topics. Like a real one, it does not resend a repeated value."""

    def __init__(self, name: str) -> None:
        table = ntcore.NetworkTableInstance.getDefault().getTable(name)
        every = ntcore.PubSubOptions(keepDuplicates=True, sendAll=True, pollStorage=20)
        array, number = table.getDoubleArrayTopic, table.getDoubleTopic
        self._arrays: list[Any] = [array(key).publish(every) for key in ARRAYS]
        self._numbers = [number(key).publish() for key in NUMBERS]
        self._heartbeat = number("hb").publish()
        self._sent: tuple[float, ...] = (math.nan,) * len(NUMBERS)
        self._had_tags = True
        self._orientation = array("robot_orientation_set").subscribe([], every)
        self._mount = array("camerapose_robotspace_set").subscribe([], every)
        self._throttle = number("throttle_set").subscribe(0, every)
        self._priority = number("priorityid").subscribe(-1, every)
        self._inputs: list[Any] = [self._orientation, self._mount, self._throttle, self._priority]
        self.forget()

    def forget(self) -> None:
        """Power-on: nothing that the robot sent before now is remembered."""
        for setting in self._inputs:
            setting.readQueue()
        self.headings = History(20)
        self._heading, self._listened_at = 0.0, -math.inf
        self._set_mount(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        self.throttle, self.priority, self.heartbeat = 0, -1, 0

    def listen(self, now: float) -> None:
        for sample in self._orientation.readQueue():
            self._heading += wrap(math.radians(sample.value[0]) - self._heading)
            self.headings.add(sample.time / 1e6, self._heading)
        if now - self._listened_at < SETTINGS_SECONDS and any(self.place):
            return
        self._listened_at = now
        for sample in self._mount.readQueue():
            self._set_mount(*sample.value)
        for number in self._throttle.readQueue():
            self.throttle = int(number.value)
        for number in self._priority.readQueue():
            self.priority = int(number.value)

    def publish(self, outputs: Outputs, time: float) -> None:
        arrays, numbers = outputs
        stamp = round(time * 1e6)
        has_tags = bool(arrays[3])
        for i in range(len(arrays) if has_tags or self._had_tags else 3):
            self._arrays[i].set(arrays[i], stamp + 15 * i)  # a frame's topics never share a stamp
        if numbers != self._sent:
            for i, value in enumerate(numbers):
                if value != self._sent[i]:
                    self._numbers[i].set(value, stamp)
        self._sent, self._had_tags = numbers, has_tags
        self._heartbeat.set(self.heartbeat, stamp)

    def close(self) -> None:
        for handle in (*self._arrays, *self._numbers, self._heartbeat, *self._inputs):
            handle.close()

    def _set_mount(self, *values: float) -> None:
        forward, right, up, roll, pitch, yaw = values
        self.place = forward, -right, up
        self.rotation = rotations.from_angles(*map(math.radians, (roll, -pitch, yaw)))
        self.to_robot = rotations.inverse(self.rotation)
        # The robot's centre, as the camera sees it.
        self.centre = rotations.apply(self.to_robot, (-forward, right, -up))


def nothing_seen(latency_ms: float) -> Outputs:
    botpose = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, latency_ms, 0.0, 0.0, 0.0, 0.0]
    return [botpose, botpose, _no_summary(latency_ms), [], [0.0] * 6], NO_TARGET


def tags_seen(
    layout: Layout,
    optics: Optics,
    link: Link,
    captured: float,
    latency_ms: float,
    view: View,
    solved: Solution,
) -> Outputs:
    """Both poses rest on the mount that the robot sent, and MegaTag2's on its heading too."""
    cx, cy, cz = link.centre
    raw: list[float] = []
    for area, tag, forward, left, up, distance, ambiguity, _, _ in solved.detections:
        tx, ty = math.degrees(math.atan2(-left, forward)), math.degrees(math.atan2(up, forward))
        raw += (
            tag,
            tx,
            ty,
            area,
            distance,
            math.hypot(forward - cx, left - cy, up - cz),
            ambiguity,
        )
    count, span = len(view.tags), 0.0
    for a, b in combinations(view.tags, 2):
        span = max(span, math.dist(layout.tags[a][:3], layout.tags[b][:3]))
    tail = latency_ms, count, span, sum(raw[4::7]) / count, 100 * sum(raw[3::7]) / count, *raw

    (x, y, z), rotation = optics.megatag1(view, solved)
    dx, dy, dz = rotations.apply(rotation, link.centre)
    angles = rotations.degrees(rotations.times(rotation, link.to_robot))
    first = [x + dx, y + dy, z + dz, *angles, *tail]

    heading = link.headings.at(captured)
    believed = rotations.times(rotations.from_angles(0, 0, heading), link.rotation)
    x, y = optics.megatag2(view, solved, believed)
    dx, dy = rotate(link.place[0], link.place[1], heading)
    second = [x - dx, y - dy, 0.0, 0.0, 0.0, math.degrees(wrap(heading)), *tail]

    if link.priority < 0:
        primary = max(solved.detections)  # the largest
    elif link.priority in view.tags:
        primary = solved.detections[view.tags.index(link.priority)]
    else:
        return [first, second, _no_summary(latency_ms), raw, [0.0] * 6], NO_TARGET
    area, tag, forward, left, up = primary[:5]
    row, side = 7 * view.tags.index(tag), FOCAL_PIXELS * TAG_SIZE / forward
    tx, ty = raw[row + 1], raw[row + 2]
    summary = [1.0, count, latency_ms - CAPTURE_MS, CAPTURE_MS, tx, ty, tx, ty, 100 * area, tag]
    summary += (-1.0, -1.0, side, side, side, side, 0.0)
    # The tag's angles are about the camera's right, down and forward axes.
    camera = rotation if count == 1 else optics.rotation_by(view, primary)
    away = rotations.from_angles(0, 0, layout.tags[tag].yaw + math.pi)
    w, x, y, z = rotations.times(rotations.inverse(camera), away)
    target = [-left, -up, forward, *rotations.degrees((w, -y, -z, x))]
    return [first, second, summary, raw, target], (1.0, tx, ty, tag)


def _no_summary(latency_ms: float) -> list[float]:
    return [0.0, 0.0, latency_ms - CAPTURE_MS, CAPTURE_MS] + [0.0] * 5 + [-1.0] * 3 + [0.0] * 5
