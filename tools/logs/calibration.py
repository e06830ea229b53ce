"""Applies a calibration to a replay. The log may be another team's, so no constants are checked."""

import argparse
import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import fmean

from wpimath.geometry import Pose3d, Rotation3d, Transform3d

from config.calibration.apply import maps, measured_camera, measured_layout
from config.calibration.file import Calibration, CalibrationError, read_calibration
from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, Frame, defect
from lib.localization.rays import to_camera_frame, to_level
from lib.maths import rotate
from tools.calibration_choice import chosen_calibration
from tools.report import UsageError


def read_chosen(args: argparse.Namespace) -> Calibration:
    path = chosen_calibration(args)
    try:
        return read_calibration(path) if path else Calibration()
    except CalibrationError as error:
        raise UsageError(f"cannot use {path}: {error}") from None


def calibration_for(
    args: argparse.Namespace, cameras: Collection[str], notes: list[str]
) -> Calibration:
    """Empty if there is none. The deployed one is used only on a log that has all its cameras."""
    path, calibration = chosen_calibration(args), read_chosen(args)
    if path is None:
        return calibration
    strangers = calibration.cameras.keys() - cameras
    if strangers and not getattr(args, "calibration", None):
        return Calibration()
    if strangers and len(strangers) == len(calibration.cameras):
        raise UsageError(f"{path} has none of this log's cameras: {', '.join(cameras)}")
    notes.append(f"Used the calibration in {path}.")
    known = {name: values for name, values in calibration.cameras.items() if name in cameras}
    return replace(calibration, cameras=known)


def calibrated_mounts(
    calibration: Calibration, stated: Sequence[Camera], on_turret: Collection[str]
) -> list[Camera]:
    """A camera whose mount the log does not reveal needs its whole place from the file."""
    mounts = {camera.name: camera for camera in stated}
    for name, values in calibration.cameras.items():
        if name in mounts or values.keys() >= set("xyz"):
            blank = Camera(name, 0.0, 0.0, 0.0)
            mount = measured_camera(mounts.get(name, blank), values)
            mounts[name] = replace(mount, on_turret=name in on_turret)
    return list(mounts.values())


def calibrated_layout(
    calibration: Calibration, name: str, layout: Layout, notes: list[str]
) -> Layout:
    if calibration.tags and not maps(calibration, name, layout):
        notes.append("Ignored the calibration's map: it is of another field.")
        return layout
    return measured_layout(layout, calibration)


def remounted(frame: Frame, stated: Camera | None, mount: Camera, layout: Layout) -> Frame:
    """The picture as the camera would have solved it, had it been given the calibrated mount."""
    first, second = frame.megatag1, frame.megatag2
    if stated and first and not defect(first):
        (x, y, z), (roll, pitch, yaw) = first[:3], map(math.radians, first[3:6])
        lens = Pose3d(x, y, z, Rotation3d(roll, pitch, yaw)) + _transform(stated)
        pose = lens + _transform(mount).inverse()
        turn = pose.rotation()
        first = (pose.x, pose.y, pose.z, *map(math.degrees, (turn.x, turn.y, turn.z)), *first[6:])
    if stated and second and not defect(second):
        places = [
            _place_by(second[start : start + PER_TAG], math.radians(second[5]), mount, layout)
            for start in range(HEAD, len(second), PER_TAG)
            if second[start] in layout.tags and second[start + 4] > 0
        ]
        if places:
            second = (*map(fmean, zip(*places, strict=True)), *second[2:])
    return Frame(frame.time - mount.latency, frame.camera, first, second)


def _transform(camera: Camera) -> Transform3d:
    turn = Rotation3d(camera.roll, camera.pitch, camera.yaw)
    return Transform3d(camera.x, camera.y, camera.z, turn)


def _place_by(
    values: Sequence[float], heading: float, mount: Camera, layout: Layout
) -> tuple[float, float]:
    """Where one tag puts the robot, at this heading."""
    number, tx, ty, _, distance = values[:5]
    ahead, left, _ = to_level(mount.roll, mount.pitch, to_camera_frame(tx, ty, distance))
    ahead, left = rotate(ahead, left, mount.yaw)
    x, y = rotate(mount.x + ahead, mount.y + left, heading)
    tag = layout.tags[int(number)]
    return tag.x - x, tag.y - y
