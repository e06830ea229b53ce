"""Botpose arrays written by hand, and a robot on paper to show them to."""

import math
import random
from pathlib import Path

import ntcore
import pytest
import wpilib
from robotpy_apriltag import AprilTagField

from lib.layout import Layout
from lib.localization.frames import Frame
from lib.localization.localizer import Localizer
from lib.maths import rotate, wrap
from lib.pose import Odometry

LAYOUT = Layout.official(AprilTagField.k2026RebuiltWelded)
HOME = (2.2, 4.2, 0.0)  # facing tags 25 and 26 on the blue hub
DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def shared_log(name):
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in ../shared/data")
    return DATA / name


def botpose(x, y, heading, tags=(25, 26), ambiguity=0.1, latency=30.0, z=0.0, roll=0.0, pitch=0.0):
    """Its tags' ranges agree with the pose, so only the pose itself can give it away."""
    places = [LAYOUT.tags.get(tag, LAYOUT.tags[26])[:3] for tag in tags]
    ranges = [math.dist((x, y, z), place) for place in places]
    span = math.dist(places[0], places[-1])
    values = [x, y, z, roll, pitch, math.degrees(wrap(heading)), latency, len(tags), span]
    values += [sum(ranges) / len(tags) - 0.3, 0.5]
    for tag, reach in zip(tags, ranges, strict=True):
        values += [tag, 0.0, 0.0, 0.005, reach - 0.3, reach, ambiguity]
    return [float(value) for value in values]


def no_tags(latency=30.0):
    return [0.0] * 6 + [latency] + [0.0] * 4


class Paper:
    """A robot with perfect wheels, whose cameras see exactly what a test says."""

    def __init__(self, config=None, cameras=("a",), start=HOME, period=0.02):
        self.localizer = Localizer(LAYOUT, dict.fromkeys(cameras), config)
        self.estimator = self.localizer.estimator
        self.filter = self.estimator.filter
        self.truth = list(start)
        self.time, self.period, self.enabled = 10.0, period, True
        self.seeing = dict.fromkeys(cameras, (0.0, 0.0, 0.0))  # each camera's error
        self.tags = (25, 26, 28)
        self.gyro_bias, self.wheel_scale, self.tilt, self.gyro_ok = 0.0, 1.0, 0.0, True
        self.odometry = [-7.0, 3.0, 1.0]  # a frame that has nothing to do with the field
        self.worst = 0.0
        self._frames, self._past = [], []
        self._random = random.Random(1)

    @property
    def pose(self):
        return self.estimator.estimate()

    @property
    def error(self):
        return math.hypot(self.pose.x - self.truth[0], self.pose.y - self.truth[1])

    @property
    def heading_error(self):
        return abs(wrap(self.pose.heading - self.truth[2]))

    def settled(self):
        self.run(2.0)
        self.worst = 0.0
        return self

    def run(self, seconds, forward=0.0, left=0.0, turn=0.0, slide=(0.0, 0.0), delay=2):
        """Pictures arrive `delay` loops after they are taken."""
        dt, scale, rate = self.period, self.wheel_scale, turn + self.gyro_bias
        for _ in range(round(seconds / dt)):
            self.time += dt
            dx, dy = rotate(forward * dt, left * dt, self.truth[2] + turn * dt / 2)
            x, y, heading = self.truth
            self.truth = [x + dx + slide[0] * dt, y + dy + slide[1] * dt, heading + turn * dt]
            x, y, heading = self.odometry
            dx, dy = rotate(forward * scale * dt, left * scale * dt, heading + rate * dt / 2)
            self.odometry = [x + dx, y + dy, wrap(heading + rate * dt)]
            speeds = forward * scale, left * scale, turn, rate
            self.localizer.add_odometry(
                Odometry(self.time, *self.odometry, *speeds, self.tilt, self.gyro_ok)
            )
            self._past.append((self.time, *self.truth))
            if len(self._past) > delay:
                self._photograph(*self._past[-1 - delay])
            if self.localizer.due(self.time):
                self.localizer.fuse(self._frames, self.time, self.enabled)
                self._frames = []
            self.worst = max(self.worst, self.error)

    def show(self, megatag1=None, megatag2=None, age=0.03, camera="a"):
        """One picture, fused by itself a moment later. Returns what became of it."""
        seeing, self.seeing = self.seeing, {}
        self.run(0.04)
        self.seeing = seeing
        self.localizer.fuse([Frame(self.time - age, camera, megatag1, megatag2)], self.time, True)
        return self.localizer.cameras[camera].reason

    def _photograph(self, time, x, y, heading):
        noise = self._random.gauss
        for name, (dx, dy, turn) in self.seeing.items():
            pose = x + dx + noise(0, 0.005), y + dy + noise(0, 0.005), heading + turn
            self._frames.append(Frame(time, name, botpose(*pose, self.tags), None))


class HandCamera:
    """Publishes what a test says as limelight-b, in place of the simulated one."""

    def __init__(self, rig):
        rig.cameras.close()
        self.rig, self.beat = rig, 0
        self.table = ntcore.NetworkTableInstance.getDefault().getTable("limelight-b")
        every = ntcore.PubSubOptions(keepDuplicates=True)
        keys = ("botpose_wpiblue", "botpose_orb_wpiblue")
        self.modes = [self.table.getDoubleArrayTopic(key).publish(every) for key in keys]
        self.heartbeat = self.table.getDoubleTopic("hb").publish()

    def send(self, megatag1=None, megatag2=None, early=0.0):
        stamp = round((self.rig.time - early) * 1e6)
        self.beat += 1
        self.heartbeat.set(self.beat)
        for i, values in enumerate((megatag1, megatag2)):
            if values is not None:
                self.modes[i].set(values, stamp + 40 * i)

    def film(self, seconds, megatag1=None, megatag2=None):
        """The same picture every loop, but for a little noise."""
        for _ in range(round(seconds / 0.02)):
            noise = 1e-5 * (self.beat % 50)
            self.send(*[v and [v[0] + noise * bool(v[0]), *v[1:]] for v in (megatag1, megatag2)])
            self.rig.step()

    @property
    def reason(self):
        return entry("/SmartDashboard/limelight-b_rejectReason").getString("")

    def close(self):
        for publisher in (*self.modes, self.heartbeat):
            publisher.close()


def entry(name):
    return ntcore.NetworkTableInstance.getDefault().getEntry(name)


def alerts():
    wpilib.SmartDashboard.updateValues()
    names = (f"/SmartDashboard/Alerts/{level}" for level in ("errors", "warnings"))
    return [text for name in names for text in entry(name).getStringArray([])]
