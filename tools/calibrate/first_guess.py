"""Rough mounts and a rough path, found without trusting the typed mounts.

The main fit only improves an answer that is already near. A camera that was typed with the wrong
sign, or under another's name, is not near.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from lib.camera import Camera
from tools.calibrate.mistakes import CROOKED
from tools.calibrate.stretch import Sightings, Stretch

WINDOW = 3.0  # seconds for which odometry does not drift enough to matter
MOST_WINDOWS = 150  # for each camera
SOUND, UNFIT = 0.02, 0.05  # median errors, as a share of the tag's distance
LATEST = 0.2  # seconds of unreported latency
FEWEST_SIGHTINGS = 40  # for a camera or a structure
MISPLACED = 0.4  # metres: such a tag is not part of this field
ROUGH_ANGLE = math.radians(6)  # by which a guess may be out, when a defender has spoiled odometry


class Guess(NamedTuple):
    camera: Camera
    error: float  # the median, as a share of the tag's distance


def rotation_of(roll: float, pitch: float, yaw: float) -> np.ndarray:
    return Rotation.from_euler("xyz", (roll, pitch, yaw)).as_matrix()


def guess_mount(
    camera: Camera,
    index: int,
    pivot: complex,
    parts: Sequence[Stretch],
    tags: np.ndarray,
    hubs: Sequence[int],
) -> Guess:
    """The mount at which each tag is as high as it should be, and stands still as the robot moves.

    `tags` has the x, y and z of each tag, by its number. A workshop's other tags may hang at any
    height, so only the `hubs`' tags are used if there are enough of those.
    """
    columns = []
    for number, part in enumerate(parts):
        seen = part.seen.where(part.seen.camera == index)
        heading, base = part.at(part.heading, seen.time), part.at(part.place, seen.time)
        rate = part.at(part.turn_rate, seen.time)
        if camera.on_turret:
            base = base + pivot * np.exp(1j * heading)
            heading = heading + part.at(part.turret, seen.time)
            rate = rate + part.at(part.turret_rate, seen.time)
        group = (number * 10**7 + (seen.time - part.time[0]) // WINDOW) * len(tags) + seen.tag
        columns.append((group, base, heading, rate, seen.vectors(), tags[seen.tag, 2]))
    group, base, heading, rate, vectors, height = map(np.concatenate, zip(*columns, strict=True))
    on_hub = np.isin(group % len(tags), hubs)
    groups = np.unique(group[on_hub] if on_hub.sum() >= FEWEST_SIGHTINGS else group)
    kept = np.isin(group, groups[:: len(groups) // MOST_WINDOWS + 1]) & np.isfinite(heading + rate)
    if not kept.any():
        return Guess(camera, math.inf)
    base, heading, rate, vectors, height = (a[kept] for a in (base, heading, rate, vectors, height))
    group = np.unique(group[kept], return_inverse=True)[1]
    distance = np.linalg.norm(vectors, axis=1)
    typed = np.array([camera.x, camera.y, camera.z, camera.roll, camera.pitch, camera.yaw, 0.0])
    pull = 0.01 / np.array([0.1, 0.1, 0.03, 0.5, 0.5, 0.5, 0.03])

    def errors(values: np.ndarray) -> np.ndarray:
        x, y, z, roll, pitch, yaw, latency = values
        ahead, left, up = (vectors @ rotation_of(roll, pitch, yaw).T + (x, y, z)).T
        place = base + (ahead + 1j * left) * np.exp(1j * (heading - rate * latency))
        wander = (place - _means(group, place)[group]) / distance
        return np.stack((wander.real, wander.imag, (up - height) / distance))

    def solve(roll: float, yaw: float) -> Guess:
        values = least_squares(
            lambda values: np.concatenate((errors(values).ravel(), (values - typed) * pull)),
            typed + np.array([0, 0, 0, roll, 0, yaw, 0]),
            bounds=([-np.inf] * 6 + [-0.05], [np.inf] * 6 + [LATEST]),
            loss="soft_l1",
            f_scale=0.02,
            max_nfev=25,
        ).x
        roll, pitch, yaw = Rotation.from_euler("xyz", values[3:6]).as_euler("xyz")
        x, y, z, *_, latency = values.tolist()
        found = replace(camera, x=x, y=y, z=z, roll=roll, pitch=pitch, yaw=yaw, latency=latency)
        return Guess(found, float(np.median(np.linalg.norm(errors(values), axis=0))))

    best = solve(0.0, 0.0)
    if best.error > SOUND or math.cos(best.camera.yaw - camera.yaw) < math.cos(CROOKED):
        others = [solve(roll, yaw) for roll in (0.0, math.pi) for yaw in (-2.1, 0.0, 2.1)]
        other = min(others, key=lambda guess: guess.error)
        best = other if other.error < 0.8 * best.error else best
    return best


def by_odometry(
    part: Stretch, seen: Sightings, cameras: Sequence[Camera], pivot: complex
) -> np.ndarray:
    """Where each tag was seen to stand, in the odometry's frame."""
    places = np.zeros(len(seen), complex)
    for index, camera in enumerate(cameras):
        its = seen.where(rows := seen.camera == index)
        time = its.time - camera.latency
        ahead, left, _ = (its.vectors() @ rotation_of(camera.roll, camera.pitch, camera.yaw).T).T
        arm = ahead + camera.x + 1j * (left + camera.y)
        if camera.on_turret:
            arm = pivot + arm * np.exp(1j * np.nan_to_num(part.at(part.turret, time)))
        places[rows] = part.at(part.place, time) + arm * np.exp(1j * part.at(part.heading, time))
    return places


def guess_path(
    part: Stretch,
    cameras: Sequence[Camera],
    pivot: complex,
    tags: np.ndarray,
    structures: Mapping[int, str],
) -> set[int] | None:
    """Sets the stretch's path. Returns the tags that stand somewhere else than the field has them,
    or None if too little was seen to find a path."""
    seen = part.seen
    fixed = ~np.array([camera.on_turret for camera in cameras])[seen.camera]
    seen = seen.where(fixed) if fixed.sum() > len(seen) / 5 else seen  # a turret's zero may be off
    if len(seen) < 20:
        return None
    seen = seen.where(np.argsort(seen.time, kind="stable"))
    found, official = by_odometry(part, seen, cameras, pivot), tags[seen.tag, :2] @ (1, 1j)
    names = sorted(set(structures.values()))
    structure = np.array([names.index(structures.get(n, names[0])) for n in range(len(tags))])
    structure = structure[seen.tag]

    # Two tags on one structure, seen at nearly the same time, show how the odometry is turned.
    second = (seen.time - part.time[0]).astype(int)
    group = np.unique(second * len(names) + structure, return_inverse=True)[1]
    turns = (official - _means(group, official)[group]) * np.conj(
        found - _means(group, found)[group]
    )
    if np.abs(turns.sum()) < 0.3:
        return None
    each_second = np.bincount(second, turns.real) + 1j * np.bincount(second, turns.imag)
    smooth = gaussian_filter1d(each_second, 15.0) + 0.05 * each_second.mean()
    twist = np.interp(part.knot_time - part.time[0], *_unwrapped(smooth))
    shift = official - found * np.exp(1j * part.between_knots(twist, seen.time))

    # A hub, or else the structure that was seen most, is taken to stand where it should.
    counts = np.bincount(structure, minlength=len(names))
    is_hub = np.array([name.endswith("hub") for name in names]) & (counts >= FEWEST_SIGHTINGS)
    anchor = structure == (counts + len(seen) * is_hub).argmax()
    by_anchor = _smoothed(seen.time[anchor], shift[anchor], seen.time)
    after = np.searchsorted(seen.time[anchor], seen.time).clip(max=anchor.sum() - 1)
    close = np.abs(seen.time[anchor][after] - seen.time) < WINDOW
    allowed = MISPLACED + ROUGH_ANGLE * (seen.distance + seen.distance[anchor][after])
    misplaced = {
        int(tag)
        for tag in np.unique(seen.tag[close])
        if np.median((np.abs(shift - by_anchor) / allowed)[close & (seen.tag == tag)]) > 1
    }
    good = ~np.isin(seen.tag, list(misplaced))
    if good.sum() < 20:
        return None
    part.twist = twist
    part.true_place = part.place[part.knots] * np.exp(1j * twist)
    part.true_place += _smoothed(seen.time[good], shift[good], part.knot_time)
    return misplaced


def _means(group: np.ndarray, places: np.ndarray) -> np.ndarray:
    sums = np.bincount(group, places.real) + 1j * np.bincount(group, places.imag)
    return sums / np.bincount(group)


def _unwrapped(each_second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.arange(len(each_second)) + 0.5, np.unwrap(np.angle(each_second))


def _smoothed(times: np.ndarray, places: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    x, y = (median_filter(axis, 15, mode="nearest") for axis in (places.real, places.imag))
    return np.interp(wanted, times, x + 1j * y)
