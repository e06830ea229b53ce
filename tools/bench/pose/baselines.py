"""WPILib's pose estimator on a recording, with several ways of trusting the cameras.

Every baseline is handed the true starting pose, which our filter has to find for itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from wpimath.estimator import SwerveDrive4PoseEstimator
from wpimath.geometry import Pose2d, Rotation2d, Translation2d
from wpimath.kinematics import SwerveDrive4Kinematics, SwerveModulePosition

from lib.layout import Layout
from lib.localization.frames import HEAD, PER_TAG, TAG_COUNT
from lib.localization.gates import on_field
from tools.bench.pose.drive import Recording

UNUSED = 1e9  # a standard deviation that leaves that part of the pose alone
CORNERS = [Translation2d(x, y) for x in (0.3, -0.3) for y in (0.3, -0.3)]


class Seen(NamedTuple):
    """One botpose array, with the figures that trust is worked out from."""

    time: float
    camera: str
    megatag: int
    pose: Pose2d
    tags: int
    distance: float
    harmonic: float
    ambiguity: float
    spread: float
    plausible: bool  # upright, on the field, and no faster than 7 m/s from the last such pose
    spinning: bool


Sigmas = tuple[float, float, float]
Trust = Callable[[Seen], Sigmas | None]


def odometry_alone(seen: Seen) -> None:
    return None


def limelight_example(seen: Seen) -> Sigmas | None:
    return (0.7, 0.7, UNUSED) if seen.megatag == 2 and not seen.spinning else None


def team_2412(seen: Seen) -> Sigmas | None:
    """Its gates and standard deviations, with each mode's last pose kept apart."""
    first = seen.megatag == 1
    too_far = seen.tags == 1 and seen.distance > (2.0 if first else 5.0)
    if not seen.plausible or seen.spread > 0.5 or seen.ambiguity >= 0.4 or too_far:
        return None
    widen = max(seen.spread / 0.1, 1.0) ** 2 / (1 - seen.ambiguity) ** 2
    xy = (0.09 if first else 0.07) * seen.distance**1.4 / math.sqrt(seen.harmonic) * widen
    return xy, xy, math.pi / 60 * widen if first and seen.tags > 1 else UNUSED


@dataclass(frozen=True)
class Tuning:
    """sigma = xy * (range / 3)^power / sqrt(tags). Only its ratio to the odometry's 0.1 matters."""

    xy: float = 0.4
    power: float = 1.0
    heading: float = 2.0  # for MegaTag1 with several tags
    multi_tag_mode: int = 1  # which MegaTag gives the position when there are several tags
    gated: bool = True

    def __call__(self, seen: Seen) -> Sigmas | None:
        if seen.spinning or (self.gated and (not seen.plausible or seen.spread > 0.5)):
            return None
        several = seen.tags > 1
        scale = (math.sqrt(seen.tags / seen.harmonic) / 3) ** self.power / math.sqrt(seen.tags)
        gives_position = seen.megatag == (self.multi_tag_mode if several else 2)
        gives_heading = several and seen.megatag == 1
        if not (gives_position or gives_heading):
            return None
        xy = self.xy * scale if gives_position else UNUSED
        return xy, xy, self.heading * scale if gives_heading else UNUSED


SWEEP: dict[str, tuple[Any, ...]] = {
    "xy": (0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2),
    "multi_tag_mode": (1, 2),
    "heading": (0.03, 0.125, 0.5, 2.0, 8.0, 32.0, 128.0),
    "power": (0.0, 1.0, 2.0, 3.0),
    "gated": (True, False),
}


def sweep(cost: Callable[[Tuning], float], keep: int) -> list[Tuning]:
    """The best few tunings, by stepping to a neighbour on the grid while that helps."""
    costs = {Tuning(): cost(Tuning())}
    tried = 0
    while tried < len(costs):
        tried = len(costs)
        for name, values in SWEEP.items():
            centre = min(costs, key=costs.__getitem__)
            at = values.index(getattr(centre, name))
            for value in values[max(at - 1, 0) : at + 2]:
                if (tuning := replace(centre, **{name: value})) not in costs:
                    costs[tuning] = cost(tuning)
    return sorted(costs, key=costs.__getitem__)[:keep]


class Describer:
    """Turns botpose arrays into `Seen`, and remembers each camera's last plausible pose."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._last: dict[tuple[str, int], tuple[float, float, float]] = {}

    def describe(self, time: float, camera: str, megatag: int, values: Any, spin: bool) -> Seen:
        layout = self._layout
        x, y, z, roll, pitch, yaw, _, count, _, distance = values[:10]
        ids, ranges = values[HEAD::PER_TAG], values[HEAD + 5 :: PER_TAG]
        gaps = [
            math.dist((x, y, z), layout.tags[int(tag)][:3]) - reach
            for tag, reach in zip(ids, ranges, strict=True)
        ]
        then, last_x, last_y = self._last.get((camera, megatag), (-math.inf, x, y))
        plausible = (
            max(abs(roll), abs(pitch)) <= 12
            and on_field(layout, x, y, 0.5)
            and (time - then > 1 or math.hypot(x - last_x, y - last_y) < 7 * (time - then) + 0.1)
        )
        if plausible:
            self._last[camera, megatag] = time, x, y
        return Seen(
            time,
            camera,
            megatag,
            Pose2d(x, y, math.radians(yaw)),
            int(count),
            distance,
            sum(reach**-2 for reach in ranges),
            max(values[HEAD + 6 :: PER_TAG]),
            math.hypot(*gaps) / math.sqrt(count) if count > 1 else 0.0,
            plausible,
            spin,
        )


class Baseline:
    """A recording in WPILib's types, converted once for all the tunings that are tried on it."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._loops, describer = [], Describer(recording.layout)
        rolled, before = 0.0, Pose2d(*recording.odometry[0][1:4])
        for odometry, frames in zip(recording.odometry, recording.frames, strict=True):
            # Four wheels that all roll the odometry's step; the gyro supplies the turn.
            pose = Pose2d(*odometry[1:4])
            step, before = before.log(pose), pose
            rolled += math.hypot(step.dx, step.dy)
            wheel = SwerveModulePosition(rolled, Rotation2d(math.atan2(step.dy, step.dx)))
            spinning = abs(odometry.yaw_rate) > math.tau
            seen = [
                describer.describe(frame.time, frame.camera, megatag, values, spinning)
                for frame in sorted(frames, key=lambda frame: frame.time)
                for megatag, values in ((1, frame.megatag1), (2, frame.megatag2))
                if values and values[TAG_COUNT]
            ]
            self._loops.append((odometry.time, pose.rotation(), (wheel,) * 4, seen))

    def errors(self, trust: Trust) -> np.ndarray:
        """The position error in each loop of the match."""
        first, truth = self._recording.first, self._recording.truth
        _, gyro, wheels, _ = self._loops[first]
        estimator = SwerveDrive4PoseEstimator(
            SwerveDrive4Kinematics(*CORNERS), gyro, wheels, Pose2d(*truth[first])
        )
        errors = []
        for (time, gyro, wheels, seen), (x, y, _) in zip(
            self._loops[first:], truth[first:], strict=True
        ):
            pose = estimator.updateWithTime(time, gyro, wheels)
            for each in seen:
                if sigmas := trust(each):
                    estimator.addVisionMeasurement(each.pose, each.time, sigmas)
            if seen:
                pose = estimator.getEstimatedPosition()
            errors.append(math.hypot(pose.x - x, pose.y - y))
        return np.array(errors)
