"""Finds a log's odometry, cameras and field, and turns them into what the robot would have read."""

import heapq
import json
import math
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from robotpy_apriltag import AprilTagField

from lib.camera import Camera
from lib.history import History
from lib.layout import Layout, Tag
from lib.localization.frames import SAME_PICTURE, Frame, Sample, pair
from lib.localization.gates import Turret
from lib.maths import rotate, wrap
from lib.pose import Odometry
from tools.logs.mounts import stated_mount
from tools.logs.reader import FORMATS, Channel, Log, is_called
from tools.report import UsageError

ODOMETRY, YAW_RATE = "/Drive/Odometry", "/Drive/YawRate"
TILT, GYRO_OK = "/Drive/Tilt", "/Drive/GyroOk"
TURRET, SETUP = "/Vision/TurretAngle", "/Vision/Setup"
MEGATAGS = ("botpose_wpiblue", "botpose_orb_wpiblue")
ARRAYS, NUMBERS = ("double[]", "float[]"), ("double", "float")
DEFAULT_FIELD = "k2026RebuiltWelded"


class Held:
    """A channel's newest value as time goes forward. It never looks ahead."""

    def __init__(self, channel: Channel | None, default: float) -> None:
        self._samples = iter(channel or ())
        self._next = next(self._samples, None)
        self._value = default

    def at(self, time: float) -> float:
        while self._next and self._next[0] <= time + 5e-4:  # one loop's entries are a moment apart
            if self._next[1]:
                self._value = self._next[1][0]
            self._next = next(self._samples, None)
        return self._value


class Inputs:
    def __init__(self, path: Path, odometry: str | None, yaw_rate: str | None) -> None:
        self.notes: list[str] = []
        odometry = odometry or ODOMETRY
        names = (odometry, yaw_rate or YAW_RATE, TILT, GYRO_OK, TURRET, SETUP, *MEGATAGS)
        self._log = log = Log(path, lambda key, _: any(is_called(key, name) for name in names))
        self.odometry = self._require(odometry, "--odometry", ("struct:Pose2d", *ARRAYS))
        self._radians = 1.0
        if self.odometry.kind in ARRAYS:
            if any(len(values) not in (0, 3) for _, values in self.odometry):
                raise UsageError(f"{self.odometry.key} is not a pose: expected [x, y, heading]")
            if any(values and abs(values[2]) > math.tau for _, values in self.odometry):
                self._radians = math.radians(1)
                self.notes.append(f"Read the heading of {self.odometry.key} as degrees.")
        rate = self._require(yaw_rate, "--yaw-rate", NUMBERS) if yaw_rate else self._find(YAW_RATE)
        self._rate_scale = self._yaw_rate_units(rate) if rate else None
        self._rate = Held(rate, 0.0)

        self._cameras: dict[str, list[Channel | None]] = {}
        for key in log.channels:
            table, _, leaf = key.rpartition("/")
            name = table.rpartition("/")[2].removeprefix("NT:")
            if leaf.lower() in MEGATAGS:
                found = [self._find(f"{name}/{mode}", ARRAYS) for mode in MEGATAGS]
                if any(found):
                    self._cameras[name] = found
        if not self._cameras:
            others = [key for key in log.kinds if "botpose" in key.lower()]
            raise UsageError(
                f"no camera in {path}: no key ends in {' or '.join(MEGATAGS)}. "
                + _candidates(others or [k for k, kind in log.kinds.items() if kind in ARRAYS])
            )
        self.has_megatag1 = any(first for first, _ in self._cameras.values())
        if not self.has_megatag1:
            self.notes.append("No MegaTag1 in this log: used the heading that the robot sent.")
        self._turret_angles = History()
        self.field_name, pivots = self._setup()
        self.mounts = {
            name: Turret(pivots[name], self._turret_angles.at) if name in pivots else None
            for name in sorted(self._cameras)
        }

    def stated_mounts(self, layout: Layout) -> list[Camera]:
        """The mount that each camera was given, for those whose poses reveal it."""
        found = (
            stated_mount(name, (v for _, v in first or ()), layout, self.mounts[name] is not None)
            for name, (first, _) in self._cameras.items()
        )
        return [mount for mount in found if mount]

    def motion(self) -> Iterator[Odometry]:
        """One for each odometry record. A log holds no speeds, so they come from the steps."""
        tilt, turret = Held(self._find(TILT), 0.0), Held(self._find(TURRET), math.nan)
        gyro_ok = Held(self._find(GYRO_OK, ("boolean",)), 1.0)
        recent: deque[Odometry] = deque(maxlen=2)
        for time, (x, y, heading) in self._poses():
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
            rate = omega if self._rate_scale is None else self._rate.at(time) * self._rate_scale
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
        streams = [_pictures(name, *modes) for name, modes in self._cameras.items()]
        return heapq.merge(*streams, key=lambda item: item[0])

    def _poses(self) -> Iterator[tuple[float, tuple[float, float, float]]]:
        for time, values in self.odometry:
            usable = len(values) == 3 and math.hypot(*values) < 1e6
            x, y, heading = values if usable else (math.nan,) * 3
            yield time, (x, y, wrap(heading * self._radians))

    def _find(self, name: str, kinds: tuple[str, ...] = NUMBERS) -> Channel | None:
        channel = self._log.find(name)
        return channel if channel and channel.kind in kinds else None

    def _require(self, name: str, flag: str, kinds: tuple[str, ...]) -> Channel:
        channel = self._log.find(name)
        if channel and channel.kind in kinds and channel.kind in FORMATS:
            return channel
        problem = f"{channel.key} is a {channel.kind}" if channel else f"no data under {name}"
        words = ("pose", "odom", "field") if flag == "--odometry" else ("yaw", "omega", "gyro")
        keys = [key for key, kind in self._log.kinds.items() if kind in kinds]
        likely = [
            key
            for key in keys
            if self._log.kinds[key] == "struct:Pose2d"
            or (any(word in key.lower() for word in words) and "limelight" not in key.lower())
        ]
        raise UsageError(f"{problem}; choose a key with {flag}. {_candidates(likely or keys)}")

    def _yaw_rate_units(self, channel: Channel) -> float | None:
        """Radians a second in one of its units, or None if it is not this heading's rate."""
        rate = Held(channel, 0.0)
        logged = turned = 0.0
        for (t0, a), (t1, b) in pairwise(self._poses()):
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

    def _setup(self) -> tuple[str, dict[str, tuple[float, float]]]:
        """What a Tagshot robot logs about itself: its field, and the cameras on its turret."""
        channel = self._find(SETUP, ("string", "json"))
        if channel is None:
            return DEFAULT_FIELD, {}
        try:
            setup = json.loads(channel.text())
            if setup["version"] == 1:
                pivots = {name: (float(x), float(y)) for name, (x, y) in setup["turrets"].items()}
                return AprilTagField.__members__[setup["field"]].name, pivots
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        self.notes.append(f"Ignored {channel.key}: it is not version 1 of Tagshot's.")
        return DEFAULT_FIELD, {}


def load_layout(name: str) -> Layout:
    """An AprilTagField member in any letter case, or a WPILib layout file."""
    fields = {key: value for key, value in AprilTagField.__members__.items() if key[1].isdigit()}
    for key, value in fields.items():
        if name.lower() in (key.lower(), key[1:].lower()):
            return Layout.official(value)
    if not Path(name).is_file():
        raise UsageError(f"no field or layout file called {name}. {_candidates(fields)}")
    try:
        data = json.loads(Path(name).read_bytes(), object_hook=_lower_keys)
        tags = {int(tag["id"]): _tag(tag["pose"]) for tag in data["tags"]}
        layout = Layout(float(data["field"]["length"]), float(data["field"]["width"]), tags)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else error
        raise UsageError(f"{name} is not a WPILib AprilTag layout: {problem}") from error
    numbers = [value for tag in tags.values() for value in tag]
    sized = 0 < layout.length < 1e3 and 0 < layout.width < 1e3
    if not (tags and sized and math.hypot(*numbers) < 1e6):
        raise UsageError(f"{name} needs a field with a size, and tags with finite poses")
    return layout


def _lower_keys(entries: dict) -> dict:
    return {key.lower(): value for key, value in entries.items()}


def _tag(pose: dict) -> Tag:
    w, x, y, z = (float(pose["rotation"]["quaternion"][part]) for part in "wxyz")
    yaw = math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
    x, y, z = (float(pose["translation"][axis]) for axis in "xyz")
    return Tag(x, y, z, yaw)


def _pictures(name: str, *modes: Channel | None) -> Iterator[tuple[float, Frame]]:
    def tagged(mode: int) -> Iterator[tuple[float, int, tuple[float, ...]]]:
        return ((time, mode, values) for time, values in modes[mode] or ())

    group: tuple[list[Sample], list[Sample]] = ([], [])
    began = arrived = -math.inf
    for time, mode, values in heapq.merge(tagged(0), tagged(1), [(math.inf, 0, ())]):
        if time - began >= SAME_PICTURE:
            yield from ((arrived, frame) for frame in pair(name, *group))
            group, began = ([], []), time
        group[mode].append((time, values))
        arrived = time


def _candidates(keys: Iterable[str]) -> str:
    names = sorted(keys)
    more = f" and {len(names) - 20} more" if len(names) > 20 else ""
    return f"Candidates: {', '.join(names[:20])}{more}" if names else "It has no candidates."
