"""Turns a log's odometry and cameras into what the robot would have read."""

import heapq
import json
import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from robotpy_apriltag import AprilTagField

from lib.camera import Camera
from lib.history import History
from lib.localization.frames import Frame
from lib.localization.gates import Turret
from lib.maths import rotate, wrap
from lib.pose import Odometry
from tools.logs import cameras as camera_kinds
from tools.logs import field as fields
from tools.logs import odometry as sources
from tools.logs.calibration import remounted
from tools.logs.choice import NUMBERS, Choice, candidates, words
from tools.logs.poses import LoggedPose
from tools.logs.reader import Channel, Log, is_called
from tools.logs.series import Held
from tools.report import UsageError

# What a Tagshot robot logs beside its odometry.
YAW_RATE, TILT, GYRO_OK = "/Drive/YawRate", "/Drive/Tilt", "/Drive/GyroOk"
TURRET, SETUP = "/Vision/TurretAngle", sources.SETUP


class Inputs:
    def __init__(
        self,
        path: Path,
        odometry: str | None = None,
        yaw_rate: str | None = None,
        *,
        gyro: str | None = None,
        cameras: Sequence[str] = (),
        field: str | None = None,
        mounts: Sequence[Camera] = (),
    ) -> None:
        """Whatever is not named is found in the log, and `choices` says what was chosen.

        `mounts` are for PhotonVision's cameras, whose packets hold none. A Tagshot robot logs its
        own, which serve for any camera that is not among them.
        """
        self.notes: list[str] = []
        # For a calibration, by camera: the mount that it was given if known, and the true one.
        self.remounts: dict[str, tuple[Camera | None, Camera]] = {}
        given = fields.load_layout(field) if field else None  # before the long read
        names = [
            n for n in (odometry, gyro, yaw_rate or YAW_RATE, TILT, GYRO_OK, TURRET, SETUP) if n
        ]

        def wanted(key: str, kind: str) -> bool:
            named = any(is_called(key, name) for name in names)
            return named or any(m.wanted(key, kind) for m in (sources, camera_kinds, fields))

        self._log = log = Log(path, wanted)
        self._source, self.choices = sources.choose(log, odometry, gyro)
        self.odometry = self._source.channel
        self.samples = self._source.samples()  # roughly
        if isinstance(self._source, LoggedPose) and self._source.in_degrees:
            self.notes.append(f"Read the heading of {self.odometry.key} as degrees.")
        self._rate = self._named_rate(yaw_rate) if yaw_rate else log.find(YAW_RATE, NUMBERS)
        self._rate_scale = self._yaw_rate_units(self._rate) if self._rate else None

        logged_field, pivots, logged_mounts = self._setup()
        by_name = {mount.name: mount for mount in (*logged_mounts, *mounts)}
        self.cameras, chosen, left_out = camera_kinds.choose(log, cameras, by_name)
        self.notes += left_out
        self.has_megatag1 = any(camera.sees_heading for camera in self.cameras)
        if not self.has_megatag1:
            self.notes.append("No MegaTag1 in this log: used the heading that the robot sent.")
        self._turret_angles = History()
        self.has_tilt = log.find(TILT, NUMBERS) is not None
        self.mounts = {
            c.name: Turret(pivots[c.name], self._turret_angles.at) if c.name in pivots else None
            for c in self.cameras
        }

        if name := field or logged_field:
            choice = Choice("field", name, "high", "as given" if field else "the robot logged it")
        else:
            choice = fields.choose(log, self.cameras)
        self.field_name = choice.chosen
        self.layout = given or fields.load_layout(choice.chosen)
        self.choices += [*chosen, choice]

    def stated_mounts(self) -> list[Camera]:
        """The mount that each camera was given, for those whose log reveals it."""
        found = (c.mount(self.layout, self.mounts[c.name] is not None) for c in self.cameras)
        return [mount for mount in found if mount]

    def motion(self) -> Iterator[Odometry]:
        """One for each odometry record. A log holds no speeds, so they come from the steps."""
        tilt = Held(self._log.find(TILT, NUMBERS), 0.0)
        turret = Held(self._log.find(TURRET, NUMBERS), math.nan)
        rates = Held(self._rate, 0.0)
        gyro_ok = Held(self._log.find(GYRO_OK, ("boolean",)), 1.0)
        recent: deque[Odometry] = deque(maxlen=2)
        for time, (x, y, heading) in self._source:
            vx = vy = omega = 0.0
            if recent and time > recent[0].time:
                then, last = recent[0], recent[-1]
                dt, turn = time - then.time, wrap(heading - then.heading)
                vx, vy = rotate((x - then.x) / dt, (y - then.y) / dt, turn / 2 - heading)
                omega = turn / dt
                leap = math.hypot(vx - last.vx, vy - last.vy, (omega - last.omega) / 2)
                if leap > 2 + 20 * dt and len(recent) == 2:  # a reset, not driving
                    vx, vy, omega = last.vx, last.vy, last.omega
                    recent.clear()
            rate = omega if self._rate_scale is None else rates.at(time) * self._rate_scale
            rate = rate if abs(rate) < 100 else omega
            self._turret_angles.add(time, turret.at(time))
            sample = Odometry(
                time, x, y, heading, vx, vy, omega, rate, tilt.at(time), gyro_ok.at(time) > 0
            )
            if math.isfinite(x + y + heading):
                recent.append(sample)
            yield sample._replace(omega=rate)  # the wheels' own turn rate is not in a log

    def frames(self) -> Iterator[tuple[float, Frame]]:
        """Every picture with the time that it arrived, in that order."""
        streams = [camera.frames(self.layout) for camera in self.cameras]
        for arrived, frame in heapq.merge(*streams, key=lambda item: item[0]):
            mounts = self.remounts.get(frame.camera)
            yield arrived, remounted(frame, *mounts, self.layout) if mounts else frame

    def with_heading(self, frame: Frame, heading: float | None) -> Frame:
        """A frame as the robot would have had it, given its heading then. None: it had none."""
        camera = next(each for each in self.cameras if each.name == frame.camera)
        if not camera.needs_mount:
            return frame
        if heading is None:
            seen = frame.megatag1
            heading = math.radians(seen[5]) if seen else math.nan
        elif self.mounts[camera.name]:
            heading += self._turret_angles.at(frame.time)
        return camera.with_heading(frame, heading) if math.isfinite(heading) else frame

    def _named_rate(self, name: str) -> Channel:
        channel = self._log.find(name)
        if channel and channel.kind in NUMBERS:
            return channel
        problem = f"{channel.key} is a {channel.kind}" if channel else f"no data under {name}"
        keys = [key for key, kind in self._log.kinds.items() if kind in NUMBERS]
        likely = [key for key in keys if words(key) & {"yaw", "omega", "gyro"}]
        raise UsageError(f"{problem}; choose a key with --yaw-rate. {candidates(likely or keys)}")

    def _yaw_rate_units(self, channel: Channel) -> float | None:
        """Radians a second in one of its units, or None if it is not this heading's rate."""
        rate = Held(channel, 0.0)
        logged = turned = 0.0
        for (t0, a), (t1, b) in pairwise(self._source):
            turn, value = wrap(b[2] - a[2]), rate.at(t1)
            if 0.3 * (t1 - t0) < abs(turn) < 15 * (t1 - t0) and math.isfinite(value):
                logged += value * math.copysign(t1 - t0, turn)
                turned += abs(turn)
        if turned < 0.5 or 0.5 < logged / turned < 2:
            return 1.0
        if 0.5 < math.radians(logged) / turned < 2:
            self.notes.append(f"Read {channel.key} as degrees a second.")
            return math.radians(1)
        self.notes.append(f"Ignored {channel.key}: it does not follow the odometry's heading.")
        return None

    def _setup(self) -> tuple[str | None, dict[str, tuple[float, float]], list[Camera]]:
        """What a Tagshot robot logs about itself: its field, its turret, and its cameras."""
        channel = self._log.find(SETUP, ("string", "json"))
        if channel is None:
            return None, {}, []
        try:
            setup = json.loads(channel.text())
            if setup["version"] == 1:
                pivots = {name: (float(x), float(y)) for name, (x, y) in setup["turrets"].items()}
                mounts = [Camera(**each) for each in setup.get("mounts", ())]
                if all(math.hypot(c.x, c.y, c.z, c.roll, c.pitch, c.yaw) < 1e3 for c in mounts):
                    return AprilTagField.__members__[setup["field"]].name, pivots, mounts
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        self.notes.append(f"Ignored {channel.key}: it is not version 1 of Tagshot's.")
        return None, {}, []
