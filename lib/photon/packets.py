"""Decodes the packet that a PhotonVision camera sends for each picture.

A packet is a head, its targets, and perhaps a multi-tag result. All is little-endian, and a list
is a count byte and then its items. What Tagshot has no use for is stepped over, not read.
"""

import math
import struct
from typing import NamedTuple

from ..localization.frames import Reason

TYPE_PREFIX = "photonstruct:PhotonPipelineResult:"
TYPE = TYPE_PREFIX + "4b2ff16a964b5e2bf04be0c1454d91c4"  # the hash names the layout: 2025 and 2026

# Skipped: the picture's number, and the time since the coprocessor's clock was last set.
_HEAD = struct.Struct("<8x2q8xB")
# Skipped: the skew, an object's class and confidence, and the tag's second-best pose.
_TARGET = struct.Struct("<3d8xi8x7d56xd")
# Skipped: the second-best pose, its error and the ambiguity, which tell nothing new.
_MULTI_TAG = struct.Struct("<7d56xd16xB")
_CORNER = 16  # bytes
LONGEST_LATENCY = 1e3  # seconds. Any more is not a time at all


class Target(NamedTuple):
    yaw: float  # degrees to the right
    pitch: float  # degrees above the plane through the middle row of the picture
    area: float  # percent of the picture
    tag: int  # -1 for anything else
    forward: float  # metres from the lens. All three are 0 if the pipeline is not in 3D mode
    left: float
    up: float
    qw: float  # its rotation in the camera's frame
    qx: float
    qy: float
    qz: float
    ambiguity: float  # 0 to 1, or -1 if its pose was worked back from the multi-tag pose


class MultiTag(NamedTuple):
    """The camera's pose, by the map of the field that the coprocessor has."""

    place: tuple[float, float, float]
    rotation: tuple[float, float, float, float]
    error: float  # pixels between the tags' corners and where this pose puts them
    tags: tuple[int, ...]


class Result(NamedTuple):
    latency: float  # seconds from capture to sending. It is right whether or not clocks agree
    targets: list[Target]
    multi_tag: MultiTag | None


def latency(packet: bytes) -> float:
    """In seconds, found without decoding the rest. 0 if the packet is too short to say."""
    if len(packet) < _HEAD.size:
        return 0.0
    captured, sent, _ = _HEAD.unpack_from(packet)
    return (sent - captured) / 1e6


def decode(packet: bytes) -> Result | Reason:
    """A result in which every number is safe to do sums with, or why there is none."""
    targets, multi_tag, size = [], None, 0.0
    try:
        captured, sent, count = _HEAD.unpack_from(packet)
        at = _HEAD.size
        for _ in range(count):
            values = _TARGET.unpack_from(packet, at)
            size += math.hypot(*values)
            targets.append(Target._make(values))
            at += _TARGET.size
            at += 1 + _CORNER * packet[at]  # the corners of a box around it
            at += 1 + _CORNER * packet[at]  # its own corners
        has_multi_tag = packet[at]
        at += 1
        if has_multi_tag:
            values = _MULTI_TAG.unpack_from(packet, at)
            size += math.hypot(*values)
            tags = struct.unpack_from(f"<{values[8]}h", packet, at + _MULTI_TAG.size)
            multi_tag = MultiTag(values[:3], values[3:7], values[7], tags)
            at += _MULTI_TAG.size + 2 * len(tags)
    except (struct.error, IndexError):
        return Reason.MALFORMED
    late = (sent - captured) / 1e6
    if at != len(packet) or has_multi_tag > 1 or abs(late) > LONGEST_LATENCY:
        return Reason.MALFORMED
    return Result(late, targets, multi_tag) if size < 1e5 else Reason.NOT_FINITE
