"""Errors that the robot does not learn for itself, measured from the log afterwards."""

import math
from collections import defaultdict
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from tools.match_report.geometry import lens_at, tags_in_view
from tools.match_report.pictures import Pictures
from tools.match_report.played import LONGEST_FEED, STEP, Played
from tools.match_report.series import Span, inside

LOOK_EVERY = 0.1  # seconds
SPIN_UP = 0.06  # seconds that a feeder takes to start and a dip to show, which are not its delay
QUICKER = 0.04  # and by which a light feeder may beat that
RULED_OUT = 0.08  # seconds of feeding that a delay leaves unexplained, beyond what the best does
LOST = 1.0  # metres of doubt in the pose, beyond which nobody knows what a camera faces


class Blind(NamedTuple):
    span: Span  # from its last tag to its next
    in_vain: np.ndarray  # the moments at which it faced a tag

    @property
    def seconds(self) -> float:
        return len(self.in_vain) * LOOK_EVERY


def blind_spells(played: Played, camera: Pictures) -> list[Blind]:
    """Each time that it saw nothing, although tags stood in plain view."""
    times = played.times[:: round(LOOK_EVERY / STEP)]
    lens = lens_at(played, camera, times)
    if lens is None:
        return []
    sigma = played.numbers("/Vision/PositionSigma").over(times)
    facing = (tags_in_view(played, camera, lens) > 0) & (sigma < LOST) & (times < played.end - 0.5)
    seen = np.concatenate([[0.0], camera.times[(camera.counts > 0) & (camera.times > 0)]])
    edges, spells = np.append(seen, played.end), []
    for i in np.flatnonzero(np.diff(edges) > 0.7):
        vain = facing & (times > edges[i]) & (times < edges[i + 1])
        if vain.any():
            span = Span(float(edges[i]), float(edges[i + 1]))
            spells.append(Blind(span, times[vain]))
    return spells


class FeedDelay(NamedTuple):
    seconds: float  # good to about 0.05
    rules_out_stated: bool


def feed_delay(played: Played) -> FeedDelay | None:
    """None with too few balls.

    The feeder runs equally long for each ball. So when it pauses, the balls pause a delay later.
    """
    shots, in_force = played.shots, played.setup.feed_delay
    if shots is None or len(shots) < 20 or in_force is None:
        return None
    gaps = np.diff(shots)
    usual = np.sort(gaps)[len(gaps) // 2]
    per_ball = gaps[abs(gaps - usual) < 0.03].mean()
    run = np.cumsum(inside(played.times, played.feeding)) * STEP

    def misfit(delay: float) -> float:
        fed = np.diff(np.interp(shots - delay - SPIN_UP, played.times + STEP, run))
        return np.clip(abs(fed - per_ball) - STEP, 0, 3 * STEP).sum()

    delays = np.arange(0.0, LONGEST_FEED, 0.01)
    misfits = np.array([misfit(delay) for delay in delays])
    best = float(np.median(delays[misfits < misfits.min() + RULED_OUT]))
    stated = min(misfit(in_force - sooner) for sooner in np.linspace(0, QUICKER, 5))
    return FeedDelay(best, stated > misfits.min() + RULED_OUT)


def tag_spacing(played: Played) -> dict[tuple[int, int], float]:
    """For tags that stand close together, the metres further apart than drawn that they look."""
    places, errors = played.setup.layout.tags, defaultdict(list)
    for camera in played.cameras:
        near = camera.tags[np.linalg.norm(camera.tags[:, 2:], axis=1) < 4.0]
        for _, rows in groupby(near.tolist(), key=lambda row: row[0]):
            for first, second in combinations(sorted(rows), 2):
                pair = int(first[1]), int(second[1])
                drawn = math.dist(places[pair[0]][:3], places[pair[1]][:3])
                if 0 < drawn < 0.6:
                    errors[pair].append(math.dist(first[2:], second[2:]) - drawn)
    return {pair: float(np.median(each)) for pair, each in errors.items() if len(each) >= 40}
