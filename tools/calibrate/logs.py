"""Reads what a calibration needs from one log into arrays. It opens no key under /Sim."""

import json
import math
import mmap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lib import practice_log
from lib.localization.frames import HEAD, LATENCY, PER_TAG, defect
from tools.logs.reader import Channel, Log, is_called
from tools.report import UsageError

ODOMETRY, TILT, TURRET = "/Drive/Odometry", "/Drive/Tilt", "/Vision/TurretAngle"
GYRO_OK = "/Drive/GyroOk"
POSES = ("botpose_orb_wpiblue", "botpose_wpiblue")  # either one lists a picture's tags
NAMES = (
    *(ODOMETRY, TILT, TURRET, GYRO_OK, *POSES),
    *(practice_log.SETUP, practice_log.AT_EVENT, practice_log.SHOOTER, practice_log.VERDICT),
)
NUMBERS = ("double", "float", "boolean", "double[]", "float[]", "struct:Pose2d")
PICTURE_GAP = 0.06  # seconds. Pictures that are closer together add time and little else
WIDEST = 70.0  # degrees from the middle of a picture


@dataclass
class Recording:
    """Each array has a row for each record, and the time in its first column."""

    path: Path
    odometry: np.ndarray  # then x, y and heading
    # By camera: the tag's number, how far left and up it is for each metre ahead, its distance.
    sightings: dict[str, np.ndarray]
    turret: np.ndarray
    tilt: np.ndarray
    gyro_ok: np.ndarray
    shooter: np.ndarray  # then a ShooterSample
    verdicts: np.ndarray  # then a Verdict
    constants: dict[str, Any] = field(default_factory=dict)  # the fingerprint, if it has one
    turret_zero: float = 0.0  # that a calibration had already added to the turret's angles
    at_event: bool = False
    cut_short: bool = False


def read_log(path: Path) -> Recording:
    if not path.is_file():
        raise UsageError(f"{path} is not a file")
    log = Log(path, lambda key, _: "/sim/" not in key.lower() and _is_wanted(key))
    odometry = _rows(log.find(ODOMETRY), 3)
    odometry = odometry[(np.abs(odometry[:, 1:]) < 1e6).all(1)]
    if not len(odometry):
        raise UsageError(f"{path} has no {ODOMETRY}: it is cut short, or not from a Tagshot robot")
    channels: dict[str, Channel] = {}
    for key, channel in log.channels.items():
        table, _, leaf = key.rpartition("/")
        name = table.rpartition("/")[2].removeprefix("NT:")
        is_pose = leaf.lower() in POSES and channel.kind in ("double[]", "float[]")
        if is_pose and len(channel) > len(channels.get(name, ())):
            channels[name] = channel
    if not channels:
        raise UsageError(f"{path} has no camera: no key ends in {' or '.join(POSES)}")
    recording = Recording(
        path,
        odometry[np.diff(odometry[:, 0], prepend=-math.inf) > 1e-4],
        {name: _sightings(channel) for name, channel in channels.items()},
        _rows(log.find(TURRET), 1),
        _rows(log.find(TILT), 1),
        _rows(log.find(GYRO_OK), 1),
        _rows(log.find(practice_log.SHOOTER), len(practice_log.ShooterSample._fields)),
        _rows(log.find(practice_log.VERDICT), len(practice_log.Verdict._fields)),
        at_event=bool(_rows(log.find(practice_log.AT_EVENT), 1)[:, 1].any()),
        cut_short=_ends_inside_a_record(path),
    )
    if setup := log.find(practice_log.SETUP):
        recording.constants, recording.turret_zero = _setup(path, setup.text())
    return recording


def held(rows: np.ndarray, times: np.ndarray, default: float) -> np.ndarray:
    """The value that was in force at each time, of a topic that is logged when it changes."""
    values = np.concatenate(([default], rows[:, 1]))
    return values[np.searchsorted(rows[:, 0], times + 5e-4)]


def _ends_inside_a_record(path: Path) -> bool:
    """As a log does when the power is cut. WPILib's reader stops there without saying so."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at, end = 12 + int.from_bytes(data[8:12], "little"), len(data)
        while at < end:
            lengths = data[at]  # of the record's entry number, size and time, each less one
            size_at = at + 2 + (lengths & 3)
            time_at = size_at + 1 + (lengths >> 2 & 3)
            at = time_at + 1 + (lengths >> 4 & 7) + int.from_bytes(data[size_at:time_at], "little")
    return at > end


def _is_wanted(key: str) -> bool:
    return any(is_called(key, name) for name in NAMES)


def _rows(channel: Channel | None, width: int) -> np.ndarray:
    records = channel if channel and channel.kind in NUMBERS else ()
    rows = [(time, *values) for time, values in records if len(values) == width]
    return np.array(rows, float).reshape(-1, width + 1)


def _sightings(channel: Channel) -> np.ndarray:
    """A tag's own angles and distance owe nothing to the mount or map that the camera was given."""
    rows = []
    last, last_tags = -math.inf, None
    for arrived, values in channel:
        if arrived - last < PICTURE_GAP or defect(values) or values[HEAD:] == last_tags:
            continue
        last, last_tags = arrived, values[HEAD:]  # a frozen camera repeats itself
        captured = arrived - values[LATENCY] / 1e3
        for start in range(HEAD, len(values), PER_TAG):
            tag, tx, ty, _, distance = values[start : start + 5]
            if (tx or ty) and abs(tx) < WIDEST and abs(ty) < WIDEST and 0.2 < distance < 12:
                left, up = -math.tan(math.radians(tx)), math.tan(math.radians(ty))
                rows.append((captured, tag, left, up, distance))
    return np.array(rows, float).reshape(-1, 5)


def _setup(path: Path, text: str) -> tuple[dict[str, Any], float]:
    try:
        setup = json.loads(text)
        zero = math.radians(setup["turret_zero_deg"])
        if setup["version"] == practice_log.VERSION and math.isfinite(zero):
            return dict(setup["constants"]), zero
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        pass
    raise UsageError(f"{path}: {practice_log.SETUP} is damaged, or is from a newer Tagshot")
