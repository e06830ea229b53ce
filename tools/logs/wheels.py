"""The ways that teams log their wheels, each turned into the distance that the robot rolled.

The modules' mean motion is the motion of the point in their middle, however the robot turns. So
their places on the frame, which no log holds, are not needed.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from statistics import median

from lib.maths import wrap
from tools.logs.choice import NUMBERS
from tools.logs.reader import Channel, Log
from tools.logs.series import Held, Series, Values, together

POSITIONS = ("struct:SwerveModulePosition[]",)
STATES = ("struct:SwerveModuleState[]", "struct:SwerveModuleVelocity[]")
SPEEDS = ("struct:ChassisSpeeds", "struct:ChassisVelocities")
MODULE_KEY = re.compile(r"/(DrivePositionRad|DriveVelocityRadPerSec|TurnPosition(Rad)?)$", re.I)
USUAL_RADIUS = 0.0508  # of a four-inch wheel
MAX_SPEED = 8.0  # m/s; a faster step is an encoder being reset


@dataclass(frozen=True)
class Wheels:
    channel: Channel  # the one that `--odometry` names
    what: str
    records: Callable[[], Series]  # a distance or speed, then an angle, for each module
    are_speeds: bool

    def step(self, before: Values, after: Values, dt: float) -> tuple[float, float]:
        """Metres forward and left between two records."""
        count = len(after) // 2
        if len(before) != len(after) or not count:
            return 0.0, 0.0
        forward = left = 0.0
        for i in range(0, 2 * count, 2):
            if self.are_speeds:  # after a silence, the old speed held until just now
                share = min(dt, 0.04) / 2
                moves = [(before[i] * (min(dt, 0.5) - share), before[i + 1])]
                moves.append((after[i] * share, after[i + 1]))
            else:
                angle = after[i + 1] - wrap(after[i + 1] - before[i + 1]) / 2
                moves = [(after[i] - before[i], angle)]
            for distance, angle in moves:
                if abs(distance) > MAX_SPEED * (dt + 0.02):
                    return 0.0, 0.0
                forward += distance * math.cos(angle)
                left += distance * math.sin(angle)
        return forward / count, left / count


def wanted(key: str, kind: str) -> bool:
    return kind in POSITIONS + STATES + SPEEDS or bool(MODULE_KEY.search(key))


def find(log: Log) -> list[Wheels]:
    """The most exact kind first."""
    found = [_as_logged(c, "module positions", False) for c in log.of_kind(*POSITIONS)]
    found += _advantagekit(log)
    found += [_as_logged(c, "module speeds", True) for c in log.of_kind(*STATES)]
    return found + [_chassis_speeds(c) for c in log.of_kind(*SPEEDS)]


def _as_logged(channel: Channel, what: str, are_speeds: bool) -> Wheels:
    return Wheels(channel, what, lambda: channel, are_speeds)


def _chassis_speeds(channel: Channel) -> Wheels:
    def records() -> Series:
        whole = ((time, v) for time, v in channel if len(v) == 3)
        return ((time, (math.hypot(v[0], v[1]), math.atan2(v[1], v[0]))) for time, v in whole)

    return Wheels(channel, "chassis speeds", records, True)


def _advantagekit(log: Log) -> list[Wheels]:
    """Its templates log each module in a table of its own, in radians of the wheel."""
    channels: list[Channel] = []
    for drive in sorted(log.of_kind(*NUMBERS), key=lambda c: c.key):
        table, _, leaf = drive.key.rpartition("/")
        if leaf.lower() == "drivepositionrad":
            turn = log.find(f"{table}/TurnPosition", ("struct:Rotation2d",))
            if turn := turn or log.find(f"{table}/TurnPositionRad", NUMBERS):
                channels += [drive, turn]
    if len(channels) != 8:
        return []
    measured = _wheel_radius(log, channels[0].key.rpartition("/")[0])
    radius = measured or USUAL_RADIUS

    def records() -> Iterator[tuple[float, Values]]:
        for time, values in together(channels):
            if all(values):
                yield time, tuple(v[0] * (1 if i % 2 else radius) for i, v in enumerate(values))

    what = f"four modules' wheels, of {'radius' if measured else 'an assumed radius of'}"
    return [Wheels(channels[0], f"{what} {1000 * radius:.1f} mm", records, False)]


def _wheel_radius(log: Log, module: str) -> float | None:
    """The first module's speed is logged both in radians and in metres."""
    states = log.find("SwerveStates/Measured", STATES)
    turning = log.find(f"{module}/DriveVelocityRadPerSec", NUMBERS)
    if not (states and turning):
        return None
    speed = Held(states, 0.0)
    ratios = (abs(speed.at(time) / v[0]) for time, v in turning if v and abs(v[0]) > 1)
    likely = list(islice((ratio for ratio in ratios if 0.02 < ratio < 0.11), 200))
    return median(likely) if likely else None
