"""Turns a `results_msgpack` value into the arrays that Limelight OS 2026 sent.

In 2027 every 3D space is WPILib's: forward, left and up, with a tag's x out of its face.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..localization.frames import Frame, Reason
from ..rotations import from_angles
from ..tag_arrays import NO_TAGS, Tags, damaged, no_tags, tag_row, tail, target_pose
from .msgpack import unpack, unpack_from

KEY, TYPE = "results_msgpack", "msgpack"
LONGEST = 32_000  # bytes, which bounds the work that one value can cause. A tag takes about 600
_NO_POSE = (0.0,) * 6


class Fiducial(NamedTuple):
    row: tuple[float, ...]  # as in rawfiducials
    pose: Sequence[float]  # from the lens: metres, then roll, pitch and yaw in degrees
    fielded: bool  # it counts towards the robot's pose


class Result(NamedTuple):
    latency: float  # seconds
    megatag1: Sequence[float]  # six values, all 0 if there is no pose
    megatag2: Sequence[float]
    span: float
    fiducials: list[Fiducial]


def decode(packet: bytes) -> Result | Reason:
    """A result in which every number is safe to do sums with, or why there is none."""
    if len(packet) > LONGEST:
        return Reason.MALFORMED
    try:
        values = unpack(packet)
        late, span = (values[b"tl"] + values[b"cl"]) / 1e3, values.get(b"botpose_span") or 0.0
        first, second = _pose(values, b"botpose_wpiblue"), _pose(values, b"botpose_orb_wpiblue")
        fiducials = [_fiducial(each) for each in values.get(b"Fiducial") or ()]
        size = math.hypot(late, span, *first, *second)
        size += sum([math.hypot(*each.row, *each.pose) for each in fiducials])
    except (ValueError, TypeError, LookupError, AttributeError):  # not the map that it should be
        return Reason.MALFORMED
    if not size < 1e5:
        return Reason.NOT_FINITE
    return Result(late, first, second, span, [each for each in fiducials if each.pose[0] > 0])


def frame_number(packet: bytes) -> float | None:
    """It stands in for the heartbeat, which 2027 does not send."""
    return _peek(packet, b"\xa4fidx")


def latency(packet: bytes) -> float:
    """In seconds, or 0 if the packet does not say."""
    return ((_peek(packet, b"\xa2tl") or 0) + (_peek(packet, b"\xa2cl") or 0)) / 1e3


def frame(camera: str, arrived: float, packet: bytes) -> Frame:
    """A value that holds no pose gives a frame from which the gates can tell why."""
    result = decode(packet)
    if isinstance(result, Reason):
        return damaged(arrived, camera, result)
    rows = [value for each in result.fiducials if each.fielded for value in each.row]
    if not rows:
        return no_tags(arrived, result.latency, camera)
    rest = tail(result.latency, result.span, rows)
    first, second = (*result.megatag1, *rest), (*result.megatag2, *rest)
    return Frame(arrived - result.latency, camera, first, second)


def tags_in(arrived: float, packet: bytes, preferred: int = -1) -> Tags:
    """For aiming by one camera. The primary tag is `preferred`, or with -1 the largest."""
    result = decode(packet)
    if isinstance(result, Reason) or not result.fiducials:
        return NO_TAGS
    primary: Sequence[float] = ()
    if choices := [each for each in result.fiducials if preferred in (-1, each.row[0])]:
        pose = max(choices, key=lambda each: each.row[3]).pose
        primary = target_pose(pose[:3], from_angles(*map(math.radians, pose[3:])))
    rows = [value for each in result.fiducials for value in each.row]
    return arrived - result.latency, rows, primary


def _peek(packet: bytes, key: bytes) -> float | None:
    """The number after a key as it is packed, found without decoding the rest."""
    try:
        number, _ = unpack_from(packet, packet.index(key) + len(key))
    except ValueError:
        return None
    return number if isinstance(number, int | float) and number >= 0 else None


def _pose(values: dict[bytes, Any], key: bytes) -> Sequence[float]:
    pose = values.get(key) or _NO_POSE
    if not isinstance(pose, list | tuple) or len(pose) < 6:
        raise ValueError("not a pose")
    return pose[:6]


def _fiducial(values: dict[bytes, Any]) -> Fiducial:
    pose, to_robot = _pose(values, b"t6t_cs"), math.hypot(*_pose(values, b"t6t_rs")[:3])
    ambiguity = min(max(values.get(b"ambig", 0.0), 0.0), 0.99)
    row = tag_row(values[b"fID"], pose[:3], values.get(b"ta", 0.0) / 100, to_robot, ambiguity)
    return Fiducial(row, pose, bool(values.get(b"fielded", True)))
