"""The robot's own pose and its gyro, as teams log them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from lib.maths import wrap
from tools.logs.choice import ARRAYS, NOT_MEASURED, NUMBERS, VISION, words
from tools.logs.reader import Channel, Log
from tools.logs.series import Held, Series, Values

POSES = ("struct:Pose2d", "struct:Pose3d", *ARRAYS)
ANGLES = ("struct:Rotation2d", *NUMBERS)
POSE_WORDS = {"pose", "odometry", "odom"}
DRIVE_WORDS = {"drive", "drivetrain", "drivebase", "swerve", "chassis", "odometry", "estimator"}
GYRO_WORDS = {"gyro", "pigeon", "navx", "nav", "imu", "canandgyro", "raw"}
ANGLE_WORDS = {"yaw", "heading", "angle", "rotation"}
GYRO_UNITS = {
    "radians": 1.0,
    "degrees": math.radians(1),
    "degrees, clockwise": -math.radians(1),
    "radians, clockwise": -1.0,
    "turns": math.tau,
}
WINDOW = 0.25  # seconds over which two keys' motions are compared
ENOUGH, PLENTY = 8, 200  # windows with motion in them


def yaw_of(w: float, x: float, y: float, z: float) -> float:
    """Of a quaternion."""
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


class LoggedPose:
    """A Pose2d, a Pose3d or [x, y, heading], read as x, y and radians. A bad record is NaN."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        is_array = channel.kind in ARRAYS
        self.is_pose = not is_array or all(len(v) in (0, 3) for _, v in channel)
        self.in_degrees = is_array and any(len(v) == 3 and abs(v[2]) > math.tau for _, v in channel)

    def samples(self) -> int:
        return len(self.channel)

    def __iter__(self) -> Iterator[tuple[float, Values]]:
        scale = math.radians(1) if self.in_degrees else 1.0
        length = 7 if self.channel.kind == "struct:Pose3d" else 3
        for time, v in self.channel:
            if len(v) != length or not math.hypot(*v) < 1e6:
                yield time, (math.nan,) * 3
            else:
                yield time, (v[0], v[1], wrap(v[2] * scale) if length == 3 else yaw_of(*v[3:]))


@dataclass(frozen=True)
class Gyro:
    channel: Channel
    unit: str
    checked: bool  # it was seen to turn with the robot's pose

    def __iter__(self) -> Iterator[tuple[float, Values]]:
        return ((time, (v[0] * GYRO_UNITS[self.unit],)) for time, v in self.channel if v)


def wanted(key: str, kind: str) -> bool:
    return _may_be_pose(key, kind) or _may_be_gyro(key, kind)


def _may_be_pose(key: str, kind: str) -> bool:
    said = words(key)
    named = said & POSE_WORDS or key.endswith(("Field/Robot", "Field2d/Robot"))
    if kind not in POSES or not (named or kind == "struct:Pose2d"):
        return False
    return not said & (NOT_MEASURED | VISION)


def _may_be_gyro(key: str, kind: str) -> bool:
    if kind not in ANGLES:
        return False
    said = words(key)
    other = NOT_MEASURED | VISION | {"rate", "velocity", "speed", "pitch", "roll", "module"}
    named = said & ANGLE_WORDS or kind == "struct:Rotation2d" or key.lower().endswith("gyro")
    return bool(said & GYRO_WORDS and named and not said & other)


def robot_poses(log: Log) -> list[LoggedPose]:
    """Whatever may be the robot's pose, the likeliest first."""
    channels = [c for c in log.of_kind(*POSES) if _may_be_pose(c.key, c.kind)]
    most = max(map(len, channels), default=0)

    def rank(channel: Channel) -> tuple[bool, ...]:
        said = words(channel.key)
        often = len(channel) > most / 4
        return often, is_named_odometry(channel.key), bool(said & DRIVE_WORDS), "pose" in said

    channels.sort(key=lambda c: (rank(c), c.kind == "struct:Pose2d", len(c)), reverse=True)
    return [pose for pose in map(LoggedPose, channels[:8]) if pose.is_pose]


def is_named_odometry(key: str) -> bool:
    """By its last part alone: AdvantageKit's Odometry/Robot has vision in it."""
    return bool(words(key.rpartition("/")[2]) & {"odometry", "odom"})


def gyros(log: Log, pose: LoggedPose | None) -> list[Gyro]:
    """Keys that are named as a gyro's heading, and do not contradict the robot's pose."""
    channels = [c for c in log.of_kind(*ANGLES) if _may_be_gyro(c.key, c.kind)]
    channels.sort(key=len, reverse=True)
    return [gyro for channel in channels[:8] if (gyro := as_gyro(channel, pose))]


def as_gyro(channel: Channel, pose: LoggedPose | None) -> Gyro | None:
    """Finds the unit in which it turns as the pose does. None if there is no such unit."""
    turns = (
        (wrap(b[2] - a[2]), after[0] - before[0])
        for a, b, before, after in windows(pose or (), channel)
    )
    turning = list(islice((turn for turn in turns if 0.04 < abs(turn[0]) < 2.5), PLENTY))
    # Vision turns the pose of a parked robot too, so a few turns that the gyro missed are fine.
    felt = [(turn, change) for turn, change in turning if 0 < abs(change) < 1e6]

    def agreeing(unit: str) -> int:
        scale = GYRO_UNITS[unit]
        return sum(abs(wrap(change * scale) - turn) < 0.3 * abs(turn) for turn, change in felt)

    best = max(GYRO_UNITS, key=agreeing)
    if agreeing(best) >= max(3, len(turning) / 2):
        return Gyro(channel, best, True)
    if len(turning) >= ENOUGH:
        return None
    said = words(channel.key)
    if channel.kind == "struct:Rotation2d" or said & {"rad", "rads", "radians"}:
        return Gyro(channel, "radians", False)
    return Gyro(channel, "degrees", False)


def windows(first: Series, second: Series) -> Iterator[tuple[Values, Values, Values, Values]]:
    """The first's values at the start and end of each WINDOW, and then the second's."""

    def ends() -> Iterator[tuple[Values, Values]]:
        held, last = Held(second, math.nan), -math.inf
        for time, values in first:
            if time - last >= WINDOW:
                last = time
                yield values, held.all_at(time)

    return ((a, b, before, after) for (a, before), (b, after) in pairwise(ends()))
