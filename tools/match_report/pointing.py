"""Where each camera pointed through the match, as steady levels with jumps between them.

The robot's filter learns this too, but it has to decide at once. Here each picture's own error is
added to what the filter believed then, and the whole match is weighed together.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tools.match_report.geometry import Lens, lens_at
from tools.match_report.pictures import Pictures
from tools.match_report.played import Played
from tools.match_report.series import Span

SHORTEST = 4  # seconds in which it saw tags, for a level to count
JUMP, JUMP_SIGMAS = 1.6, 6.0  # a jump is at least so many degrees, and so many times the wander
PASSING = 10  # seconds with tags. A level that ends sooner, back where it began, was no jump
FIRST_DRIVE = 1.0  # metres
NEAREST, MOST_DOUBT = 1.2, 0.09  # metres to a tag, and the pose's sigma as a share of them
TELLING = 20  # sightings' worth of a turret's turning, for its free play to be measured
LEAST_SIGHTINGS = 30  # of a tag, for its place to be measured


class Level(NamedTuple):
    span: Span  # from its first tag to its last
    yaw: float  # degrees left of the stated mount. On a turret, this includes the turret's error
    pitch: float  # degrees below it


class Pointing(NamedTuple):
    levels: list[Level]  # in order of time. There are none if the camera saw too little
    backlash: float | None  # degrees, for a camera on a turret that turned both ways


class Sightings(NamedTuple):
    times: np.ndarray
    tags: np.ndarray
    lens: Lens
    rays: np.ndarray  # metres from the lens to the tag as it was seen, along the field's axes

    @property
    def origins(self) -> np.ndarray:
        return np.array(self.lens[:3]).T


def pointing(played: Played) -> dict[str, Pointing]:
    seen = {c.name: each for c in played.cameras if (each := _sightings(played, c))}
    places = _tag_places(played, list(seen.values()))
    found = {}
    for camera in played.cameras:
        if camera.name in seen and camera.mount:
            times, tags, lens, rays = sightings = seen[camera.name]
            true = np.array([places[tag] for tag in tags.tolist()]) - sightings.origins
            yaw = _yaw(true) - _yaw(rays) + lens.yaw - camera.mount.yaw
            yaw -= played.pose.between(times)[:, 2]
            # A change of pitch moves a tag at the picture's side less than one in its middle.
            aside = np.maximum(np.cos(_yaw(rays) - lens.yaw), 0.5)
            pitch = (_rise(rays) - _rise(true)) / aside + lens.pitch - camera.mount.pitch
            if camera.mount.on_turret:
                yaw -= played.numbers("/Vision/TurretAngle").between(times)
            yaw, backlash = np.degrees((yaw + np.pi) % (2 * np.pi) - np.pi), None
            if camera.mount.on_turret:
                yaw, backlash = _without_swing(played, times, yaw)
            levels = _levels(times, np.array([yaw, np.degrees(pitch)]).T)
            found[camera.name] = Pointing(levels, backlash)
    return found


def _yaw(rays: np.ndarray) -> np.ndarray:
    return np.arctan2(rays[:, 1], rays[:, 0])


def _rise(rays: np.ndarray) -> np.ndarray:
    return np.arctan2(rays[:, 2], np.hypot(rays[:, 0], rays[:, 1]))


def _sightings(played: Played, camera: Pictures) -> Sightings | None:
    """Those from a trusted pose, on the level floor.

    Until the robot has driven, a crooked camera and a wrong heading look the same. Close to a tag,
    a centimetre of error in its place or ours is a large angle.
    """
    times, distances = camera.tags[:, 0], np.hypot(*camera.tags[:, 2:4].T)
    usable = played.numbers("/Vision/Trusted").over(times) > 0
    usable &= times > played.times[np.argmax(played.driven > FIRST_DRIVE)]
    doubt = played.numbers("/Vision/PositionSigma").over(times)
    usable &= distances > np.maximum(NEAREST, doubt / MOST_DOUBT)
    usable &= played.numbers("/Drive/Tilt").over(times) < 0.02
    times, tags, ahead, left, up = camera.tags[usable].T
    learned = played.learned(f"/Vision/Learned/{camera.name}", 8)
    delay, focal = (0.0, 1.0) if learned is None else learned[6:]
    lens = lens_at(played, camera, times - delay) if len(times) else None
    if lens is None:
        return None
    if learned is not None:  # as the robot learns a lens's height, that is no change of pitch
        lens = lens._replace(z=np.full(len(times), learned[2]))
    rays = lens.to_field(ahead / max(focal, 0.5), left, up).T
    return Sightings(times - delay, tags.astype(int), lens, rays)


def _tag_places(played: Played, seen: list[Sightings]) -> dict[int, np.ndarray]:
    """Where the cameras agree that each is, so that a misplaced tag is not taken for a knock."""
    places = {number: np.array(tag[:3]) for number, tag in played.setup.layout.tags.items()}
    if seen and played.learns:
        tags = np.concatenate([each.tags for each in seen])
        ends = np.concatenate([each.origins + each.rays for each in seen])
        for tag in places:
            if (tags == tag).sum() >= LEAST_SIGHTINGS:
                places[tag] = np.median(ends[tags == tag], axis=0)
    return places


def _without_swing(
    played: Played, times: np.ndarray, yaw: np.ndarray
) -> tuple[np.ndarray, float | None]:
    """Takes out what comes and goes with the turret's motion, and gives its free play.

    With free play it trails its motor, whichever way that last turned. An error in the time of a
    reading looks alike, but grows with the rate.
    """
    turret, around = played.numbers("/Vision/TurretAngle"), np.array([times - 0.03, times + 0.03])
    turning = np.diff(turret.between(around), axis=0)[0] / 0.06
    spinning = np.diff(played.pose.between(around)[..., 2], axis=0)[0] / 0.06
    lately = np.degrees(np.diff(turret.between(np.array([times - 0.3, times])), axis=0)[0])
    taken_up = (abs(lately) > 3) & (lately * turning > 0)  # far enough to have crossed any play
    way = np.sign(lately)[np.maximum.accumulate(np.arange(len(times)) * (abs(lately) > 1))]
    used = taken_up & (abs(turning) < 3)
    if min((way[used] > 0).sum(), (way[used] < 0).sum()) < 50:
        return yaw, None
    causes = np.array([way, turning, spinning]).T
    table, blocks = np.column_stack([yaw, causes])[used], times[used] // 8
    for block in np.unique(blocks):  # slow drifts and slips are not its concern
        table[blocks == block] -= table[blocks == block].mean(axis=0)
    # In a steady sweep the way and the rate are one and the same, and no fit can part them.
    ways, rates = table[:, 1], table[:, 2:]
    if np.square(ways - rates @ np.linalg.lstsq(rates, ways, rcond=None)[0]).sum() < TELLING:
        return yaw, None
    weights = np.ones((len(table), 1))
    for _ in range(3):
        slopes = np.linalg.lstsq(table[:, 1:] * weights, table[:, :1] * weights, rcond=None)[0]
        weights = 1 / np.hypot(1, table[:, :1] - table[:, 1:] @ slopes)
    return yaw - (causes @ slopes)[:, 0], max(float(-2 * slopes[0, 0]), 0.0)


def _levels(times: np.ndarray, angles: np.ndarray) -> list[Level]:
    starts = np.unique(np.floor(times), return_index=True)[1]
    if len(starts) < SHORTEST:
        return []
    seconds = np.array([np.median(each, axis=0) for each in np.split(angles, starts[1:])])
    wander = np.median(abs(seconds[SHORTEST - 1 :] - seconds[: 1 - SHORTEST]), axis=0).max()
    cuts = _cuts(seconds, max(JUMP, JUMP_SIGMAS * wander))
    steady = [np.median(seconds[first:last], axis=0) for first, last in pairwise(cuts)]
    edges, starts = [0], np.append(starts, len(times))
    for cut, (before, after) in zip(cuts[1:], pairwise(steady), strict=False):
        first, last = starts[cut - 1], starts[cut + 1]  # the jump is in one of these two seconds
        near = angles[first:last]
        earlier = np.sign(abs(near - before).sum(axis=1) - abs(near - after).sum(axis=1))
        edges.append(first + int(np.argmin(np.cumsum(np.append(0, earlier[:-1])))))
    return [
        Level(Span(float(times[first]), float(times[last - 1])), *level.tolist())
        for (first, last), level in zip(pairwise([*edges, len(times)]), steady, strict=True)
    ]


def _cuts(values: np.ndarray, least_jump: float) -> list[int]:
    """Where each steady stretch begins, and the end. It is the least-squares partition."""
    padded = np.vstack([values[:1], values, values[-1:]])
    smooth = np.median([padded[:-2], padded[1:-1], padded[2:]], axis=0)
    sums = np.cumsum(np.vstack([[0, 0], smooth]), axis=0)
    best, start_of = np.full(len(sums), np.inf), np.zeros(len(sums), int)
    best[0] = 0.0
    for end in range(SHORTEST, len(sums)):
        starts = np.arange(end - SHORTEST + 1)
        costs = best[starts] - ((sums[end] - sums[starts]) ** 2).sum(axis=1) / (end - starts)
        best[end], start_of[end] = costs.min() + 2 * least_jump**2, costs.argmin()
    cuts = [len(values)]
    while cuts[0]:
        cuts.insert(0, int(start_of[cuts[0]]))
    while len(cuts) > 2:
        steady = [np.median(values[first:last], axis=0) for first, last in pairwise(cuts)]
        jumps = abs(np.diff(steady, axis=0)).max(axis=1)
        passing = [
            i
            for i in range(1, len(steady) - 1)
            if cuts[i + 1] - cuts[i] < PASSING
            and abs(steady[i + 1] - steady[i - 1]).max() < least_jump
        ]
        if jumps.min() < least_jump:
            del cuts[jumps.argmin() + 1]
        elif passing:
            del cuts[passing[0] : passing[0] + 2]
        else:
            break
    return cuts
