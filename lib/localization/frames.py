"""Limelight's botpose arrays: their layout, and which two belong to one picture."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

HEAD, PER_TAG = 11, 7  # eleven values about the pose, then seven for each tag
LATENCY, TAG_COUNT, SPAN = 6, 7, 8
SAME_PICTURE = 0.002  # seconds; a picture's two arrays are stamped about 0.0001 apart

Sample = tuple[float, Sequence[float]]  # when an array arrived, in seconds, and its values


class Reason(StrEnum):
    """What became of one array. The values are shown on the dashboard."""

    ACCEPTED = "none"
    DISABLED = "vision-disabled"
    MALFORMED = "wrong-length"
    NOT_FINITE = "non-finite"
    NO_TAGS = "no-tags"
    STALE = "stale-timestamp"
    FUTURE = "future-timestamp"
    OLD = "old-timestamp"
    TURRET_UNKNOWN = "turret-angle-unknown"
    ALPHA_SPEED = "alpha-max-speed"
    SPINNING = "spinning-too-fast"
    IMPOSSIBLE = "impossible-rotation or height"
    NO_SOLUTION = "zero-or-centre-pose"
    OFF_FIELD = "off-field"
    TOO_FAST = "velocity-implausible"
    INCONSISTENT = "inter-tag-inconsistent"
    AMBIGUOUS = "ambiguity-or-range"
    WRONG_HEADING = "heading-mismatch"
    OUTLIER = "mahalanobis"
    RESET = "odometry-reset"  # accepted, and it put the pose back on the field
    TWIN_USED = "other-megatag-used"  # never looked at: the same picture was already used
    SKIPPED = "not-needed"  # never looked at: the camera's next picture came very soon after
    OFFLINE = "camera-offline"


class Frame(NamedTuple):
    """One picture. Either array may be missing."""

    time: float  # of capture
    camera: str
    megatag1: Sequence[float] | None
    megatag2: Sequence[float] | None


def defect(values: Sequence[float]) -> Reason | None:
    """Why an array holds no pose. Without one, every value is safe to do sums with."""
    if len(values) < HEAD:
        return Reason.MALFORMED
    if not math.hypot(*values) < 1e6:  # one call catches NaN, infinity and overflow
        return Reason.NOT_FINITE
    count = values[TAG_COUNT]
    if len(values) != HEAD + PER_TAG * count or count % 1:
        return Reason.MALFORMED
    return None if count else Reason.NO_TAGS


def capture_time(arrived: float, values: Sequence[float]) -> float:
    """An array with no usable latency keeps its arrival time, so that frames always sort."""
    if len(values) > LATENCY and abs(values[LATENCY]) < 1e6:
        return arrived - values[LATENCY] / 1e3
    return arrived


def pair(camera: str, first: Sequence[Sample], second: Sequence[Sample]) -> list[Frame]:
    """Join a camera's MegaTag1 and MegaTag2 samples, each in order of arrival, into pictures."""
    frames = []
    used = 0
    for arrived, values in first:
        while used < len(second) and second[used][0] < arrived - SAME_PICTURE:
            frames.append(Frame(capture_time(*second[used]), camera, None, second[used][1]))
            used += 1
        twin = None
        if used < len(second) and second[used][0] < arrived + SAME_PICTURE:
            twin = second[used][1]
            used += 1
        usable = values if twin is None or len(values) >= HEAD else twin
        frames.append(Frame(capture_time(arrived, usable), camera, values, twin))
    for sample in second[used:]:
        frames.append(Frame(capture_time(*sample), camera, None, sample[1]))
    return frames
