"""Where each tag in a PhotonVision result is, as seen from the lens. No mount or map is needed."""

import math
from collections.abc import Sequence

from ..localization.frames import Reason
from ..rotations import Rotation, Vector
from ..tag_arrays import NO_TAGS, Tags, tag_row, target_pose
from .packets import Result, Target, decode

NEAREST = 0.01  # metres ahead of the lens. Outside 3D mode every tag is at 0
WIDEST = 80.0  # degrees from the middle of the picture
WORST_FIT = 5.0  # pixels. A sound multi-tag result is under 1

Seen = tuple[Target, Vector]


def seen_tags(result: Result) -> list[Seen]:
    """The tags that have a place."""
    fits = result.multi_tag is None or result.multi_tag.error < WORST_FIT
    seen = []
    for target in result.targets:
        yaw, pitch, _, tag, forward, left, up, _, _, _, _, ambiguity = target
        if tag < 0 or forward < NEAREST:
            continue
        if ambiguity < 0:
            # This place only repeats the multi-tag pose. Its two angles are the tag's own.
            if not (fits and abs(yaw) < WIDEST and abs(pitch) < WIDEST):
                continue
            distance, yaw, pitch = (
                math.hypot(forward, left, up),
                math.radians(yaw),
                math.radians(pitch),
            )
            level = distance * math.cos(pitch)
            forward, left = level * math.cos(yaw), -level * math.sin(yaw)
            up = distance * math.sin(pitch)
        seen.append((target, (forward, left, up)))
    return seen


def unit(quaternion: Sequence[float]) -> Rotation | None:
    """The same rotation with a length of exactly 1, or None if it is no rotation."""
    w, x, y, z = quaternion
    size = math.hypot(w, x, y, z)
    return (w / size, x / size, y / size, z / size) if abs(size - 1) < 0.01 else None


def tags_in(arrived: float, packet: bytes, preferred: int = -1) -> Tags:
    """For aiming by one camera. The primary tag is `preferred`, or with -1 the largest."""
    result = decode(packet)
    if isinstance(result, Reason) or not (seen := seen_tags(result)):
        return NO_TAGS
    rows: list[float] = []
    for target, vector in seen:
        rows += tag_row(target.tag, vector, target.area / 100, 0.0, max(target.ambiguity, 0.0))
    primary: Sequence[float] = ()
    if choices := [each for each in seen if preferred in (-1, each[0].tag)]:
        target, vector = max(choices, key=lambda each: each[0].area)
        if rotation := unit(target[7:11]):
            primary = target_pose(vector, rotation)
    return arrived - result.latency, rows, primary
