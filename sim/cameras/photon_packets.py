"""Writes PhotonVision's packets, whole: the parts that the robot skips are there too."""

import struct
from collections.abc import Sequence

from lib.photon.packets import MultiTag, Target

NEVER_SYNCED = 2**63 - 1  # microseconds since a time server last answered
_HEAD, _TARGET = struct.Struct("<4qB"), struct.Struct("<4d2if15d")
_MULTI_TAG = struct.Struct("<B17dB")


def head(number: int, sent: int, latency: float, targets: int) -> bytes:
    """`sent` is in microseconds on the coprocessor's clock."""
    return _HEAD.pack(number, sent - round(latency * 1e6), sent, NEVER_SYNCED, targets)


def target(seen: Target, corners: Sequence[float]) -> bytes:
    """`corners` is x and y in pixels for each. The second-best pose is given as the best."""
    pose = seen[4:11]
    points = struct.pack(f"<B{len(corners)}d", len(corners) // 2, *corners)
    return _TARGET.pack(*seen[:3], 0, seen.tag, -1, -1, *pose, *pose, seen.ambiguity) + points * 2


def ending(result: MultiTag | None) -> bytes:
    if result is None:
        return b"\0"
    pose, tags = (*result.place, *result.rotation), result.tags
    fixed = _MULTI_TAG.pack(1, *pose, *pose, result.error, result.error, 0.0, len(tags))
    return fixed + struct.pack(f"<{len(tags)}h", *tags)
