"""Cuts a log into stretches of unbroken odometry, each with the tags that were seen during it.

Places on the floor are complex numbers, x + iy, so multiplying by exp(i angle) turns them.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import pairwise

import numpy as np

from lib.camera import Camera
from tools.calibrate.logs import Recording, held

LONGEST, SHORTEST = 240.0, 3.0  # seconds. The first bounds the memory that one stretch needs
GAP = 0.3  # seconds without odometry
TOO_FAST, TURNING_TOO_FAST = 12.0, 30.0  # m/s and rad/s that only a reset can show
EDGE = 0.2  # seconds at each end in which pictures are not used
KNOT_GAP = 0.2  # seconds between the poses that are solved for
TILTED = 0.025  # radians more than usual
STILL_SHARE = 8  # one picture in this many is used while nothing moves, since they all agree


@dataclass
class Sightings:
    """One row for each tag in each picture."""

    time: np.ndarray  # of capture, as the camera reported it
    camera: np.ndarray  # an index into the robot's cameras
    tag: np.ndarray
    left: np.ndarray  # for each metre ahead of the lens
    up: np.ndarray
    distance: np.ndarray
    ranged: np.ndarray  # false where the distance only repeats the camera's own map

    def __len__(self) -> int:
        return len(self.time)

    def where(self, chosen: np.ndarray) -> "Sightings":
        return Sightings(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def vectors(self) -> np.ndarray:
        """Metres ahead of the lens, to its left and above it."""
        rays = np.stack((np.ones(len(self)), self.left, self.up), 1)
        return rays * (self.distance / np.linalg.norm(rays, axis=1))[:, None]


@dataclass
class Stretch:
    recording: Recording
    time: np.ndarray
    place: np.ndarray  # by odometry
    heading: np.ndarray  # by odometry, unwrapped
    turret: np.ndarray  # NaN while it was unknown
    rough: np.ndarray  # true while the robot was tilted, or had lost its gyro
    seen: Sightings = field(init=False)
    # The answer, at each knot: the true place, and the true heading less the odometry's.
    true_place: np.ndarray = field(init=False)
    twist: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        self.velocity = np.gradient(self.place, self.time)
        self.turn_rate = np.gradient(self.heading, self.time)
        self.turret_rate = np.gradient(self.turret, self.time)
        wanted = np.arange(self.time[0], self.time[-1] - KNOT_GAP / 2, KNOT_GAP)
        self.knots = np.unique([*np.searchsorted(self.time, wanted), len(self.time) - 1])
        self.knot_time = self.time[self.knots]

    def at(self, values: np.ndarray, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self.time, values)

    def between_knots(self, values: np.ndarray, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self.knot_time, values)


def stretches(
    recording: Recording, cameras: Sequence[Camera], tags: Collection[int]
) -> Iterator[Stretch]:
    time, x, y, heading = recording.odometry.T
    place, heading = x + 1j * y, np.unwrap(heading)
    turret = held(recording.turret, time, np.nan)
    turret[~(np.abs(turret) < 100)] = np.nan
    tilt = np.nan_to_num(held(recording.tilt, time, 0.0))
    rough = (np.abs(tilt - np.median(tilt)) > TILTED) | (held(recording.gyro_ok, time, 1.0) == 0)
    step = np.diff(time)
    broken = (step > GAP) | (np.abs(np.diff(place)) > TOO_FAST * step + 0.05)
    broken |= np.abs(np.diff(heading)) > TURNING_TOO_FAST * step
    seen = _all_sightings(recording, cameras, tags)
    for start, end in pairwise([0, *(np.flatnonzero(broken) + 1), len(time)]):
        length = time[end - 1] - time[start]
        if length < SHORTEST:
            continue
        for part in np.array_split(np.arange(start, end), int(length // LONGEST) + 1):
            stretch = Stretch(recording, *(a[part] for a in (time, place, heading, turret, rough)))
            stretch.seen = _usable(stretch, seen, cameras)
            yield stretch


def _all_sightings(
    recording: Recording, cameras: Sequence[Camera], tags: Collection[int]
) -> Sightings:
    parts = [recording.sightings.get(camera.name, np.zeros((0, 6))) for camera in cameras]
    camera = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    rows = np.concatenate(parts)
    known = np.isin(rows[:, 1], list(tags))
    time, tag, left, up, distance, ranged = rows[known].T
    return Sightings(time, camera[known], tag.astype(int), left, up, distance, ranged > 0)


def _usable(stretch: Stretch, seen: Sightings, cameras: Sequence[Camera]) -> Sightings:
    seen = seen.where((seen.time > stretch.time[0] + EDGE) & (seen.time < stretch.time[-1] - EDGE))
    on_turret = np.array([camera.on_turret for camera in cameras])[seen.camera]

    def near(flags: np.ndarray) -> np.ndarray:
        count = np.cumsum(flags).astype(float)
        return stretch.at(count, seen.time + EDGE) > stretch.at(count, seen.time - EDGE)

    unknown = on_turret & near(~np.isfinite(stretch.turret_rate))
    moving = near((np.abs(stretch.velocity) > 0.05) | (np.abs(stretch.turn_rate) > 0.05))
    moving |= on_turret & near(np.abs(stretch.turret_rate) > 0.05)
    picture = np.cumsum(np.diff(seen.time, prepend=0.0) != 0)
    return seen.where(~near(stretch.rough) & ~unknown & (moving | (picture % STILL_SHARE == 0)))
