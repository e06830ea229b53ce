"""Reads what a calibration needs from one log into arrays. It opens no key under /Sim."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lib import practice_log
from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, defect
from tools.logs import cameras as camera_kinds
from tools.logs.cameras.base import LoggedCamera
from tools.logs.cameras.photon import PhotonVision
from tools.logs.reader import Channel, Log, is_called
from tools.report import UsageError

ODOMETRY, TILT, TURRET = "/Drive/Odometry", "/Drive/Tilt", "/Vision/TurretAngle"
GYRO_OK = "/Drive/GyroOk"
NAMES = (
    *(ODOMETRY, TILT, TURRET, GYRO_OK),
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
    # By camera: the tag's number, how far left and up it is for each metre ahead, its distance,
    # and 1 if that was measured from the tag itself.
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


def read_log(path: Path, layout: Layout) -> Recording:
    if not path.is_file():
        raise UsageError(f"{path} is not a file")
    if not path.stat().st_size:
        raise UsageError(f"{path} is empty: leave it out")
    log = Log(path, _is_wanted)
    odometry = _rows(log.find(ODOMETRY), 3)
    odometry = odometry[(np.abs(odometry[:, 1:]) < 1e6).all(1)]
    if not len(odometry):
        raise UsageError(f"{path} has no {ODOMETRY}: it is cut short, or not from a Tagshot robot")
    cameras, _, _ = camera_kinds.choose(log, ())
    recording = Recording(
        path,
        odometry[np.diff(odometry[:, 0], prepend=-math.inf) > 1e-4],
        {camera.name: _sightings(camera, layout) for camera in cameras},
        _rows(log.find(TURRET), 1),
        _rows(log.find(TILT), 1),
        _rows(log.find(GYRO_OK), 1),
        _rows(log.find(practice_log.SHOOTER), len(practice_log.ShooterSample._fields)),
        _rows(log.find(practice_log.VERDICT), len(practice_log.Verdict._fields)),
        at_event=bool(_rows(log.find(practice_log.AT_EVENT), 1)[:, 1].any()),
        cut_short=log.cut_short,
    )
    if setup := log.find(practice_log.SETUP):
        recording.constants, recording.turret_zero = _setup(path, setup.text())
    return recording


def held(rows: np.ndarray, times: np.ndarray, default: float) -> np.ndarray:
    """The value that was in force at each time, of a topic that is logged when it changes."""
    values = np.concatenate(([default], rows[:, 1]))
    return values[np.searchsorted(rows[:, 0], times + 5e-4)]


def _is_wanted(key: str, kind: str) -> bool:
    is_ours = any(is_called(key, name) for name in NAMES) or camera_kinds.wanted(key, kind)
    return is_ours and "/sim/" not in key.lower()


def _rows(channel: Channel | None, width: int) -> np.ndarray:
    records = channel if channel and channel.kind in NUMBERS else ()
    rows = [(time, *values) for time, values in records if len(values) == width]
    return np.array(rows, float).reshape(-1, width + 1)


def _sightings(camera: LoggedCamera, layout: Layout) -> np.ndarray:
    """A tag's own angles and distance owe nothing to the mount or map that the camera was given.
    But PhotonVision works the distances in a multi-tag picture back from its map."""
    rows = []
    last, last_tags = -math.inf, None
    for arrived, frame in camera.frames(layout):
        values = frame.megatag2 or frame.megatag1 or ()
        if arrived - last < PICTURE_GAP or defect(values) or values[HEAD:] == last_tags:
            continue
        last, last_tags = arrived, values[HEAD:]  # a frozen camera repeats itself
        for start in range(HEAD, len(values), PER_TAG):
            tag, tx, ty, _, distance, _, ambiguity = values[start : start + PER_TAG]
            by_map = isinstance(camera, PhotonVision) and not ambiguity and len(last_tags) > PER_TAG
            if (tx or ty) and abs(tx) < WIDEST and abs(ty) < WIDEST and 0.2 < distance < 12:
                left, up = -math.tan(math.radians(tx)), math.tan(math.radians(ty))
                rows.append((frame.time, tag, left, up, distance, not by_map))
    return np.array(rows, float).reshape(-1, 6)


def _setup(path: Path, text: str) -> tuple[dict[str, Any], float]:
    try:
        setup = json.loads(text)
        zero = math.radians(setup["turret_zero_deg"])
        if setup["version"] == practice_log.VERSION and math.isfinite(zero):
            return dict(setup["constants"]), zero
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        pass
    raise UsageError(f"{path}: {practice_log.SETUP} is damaged, or is from a newer Tagshot")
