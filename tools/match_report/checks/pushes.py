"""Finds where the robot moved in a way that its wheels did not: pushes, and defence."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tools.match_report.finding import Finding, Severity, times
from tools.match_report.geometry import turned
from tools.match_report.played import STEP, Played
from tools.match_report.series import Span

# A slide of this many metres within this many seconds. Wheels that slip as they speed up give less.
LIMITS = ((0.2, 0.8), (0.35, 3.0))
ON_A_BUMP, BLIND = 0.2, 0.04  # shares of the distance driven that odometry may be out by
REACH = 0.7  # metres from the robot's centre, within which a corner may touch something
FLICKER = 0.35  # seconds. A pose that leaps and comes back sooner was misled, not pushed
COSTLY = 10.0  # seconds of held fire, beyond which defence is more than a note
MANY = 6  # pushes in one match, which are then reported together
HELD_FIRE = ("Robot is being pushed", "Position is uncertain", "Cannot see the hub")


class Slide(NamedTuple):
    span: Span
    x: float
    y: float

    @property
    def metres(self) -> float:
        return math.hypot(self.x, self.y)


def slides(played: Played) -> list[Slide]:
    if not played.odometry or len(played.times) < 2:
        return []
    pose, odometry = played.pose.between(played.times), played.odometry.between(played.times)
    scale = played.numbers("/Vision/Filter/WheelScale").over(played.times[1:], 1.0)
    steps = np.diff(odometry, axis=0) * scale[:, None]
    rolled = np.array(turned(steps[:, 0], steps[:, 1], (pose - odometry)[1:, 2])).T
    unseen = np.diff(pose[:, :2], axis=0) - rolled
    # The dashboard hears of trust up to half a second late, and the pose leaps as it is gained.
    unseen[~(played.trusted & played.enabled)[1:]] = 0.0
    total = _without_flickers(np.cumsum(np.vstack([[0, 0], unseen]), axis=0))
    excuse = np.cumsum(np.append(0, _excuse(played, pose[1:], rolled, unseen)))
    sliding = np.zeros(len(total), bool)
    for metres, seconds in LIMITS:
        n = round(seconds / STEP)
        moved = np.linalg.norm(total[n:] - total[:-n], axis=1) - (excuse[n:] - excuse[:-n])
        for first in np.flatnonzero(moved > metres):
            if seconds == LIMITS[0][1] or not sliding[first : first + n].any():
                sliding[first : first + n] = True
    return [_measure(played, total, span) for span in played.spans(sliding, join=0.5)]


def _without_flickers(track: np.ndarray) -> np.ndarray:
    """A running median, which leaves a step or a ramp as it is."""
    n = round(FLICKER / STEP)
    padded = np.pad(track, ((n, n), (0, 0)), mode="edge")
    return np.median(sliding_window_view(padded, 2 * n + 1, axis=0), axis=-1)


def _excuse(played: Played, pose: np.ndarray, rolled: np.ndarray, unseen: np.ndarray) -> np.ndarray:
    """The metres of each step's slide that a bump, a wall or a blind spell explains."""
    field, (x, y, _), driven = played.field, pose.T, np.linalg.norm(rolled, axis=1)

    def near(boxes: tuple, margin: float) -> np.ndarray:
        each = [
            (abs(x - b.x) < b.half_x + margin) & (abs(y - b.y) < b.half_y + margin) for b in boxes
        ]
        return np.any(each, axis=0)

    excuse = ON_A_BUMP * driven * near(field.bumps, REACH)
    by_a_wall = near(field.obstacles, REACH) | (np.minimum(x, field.length - x) < REACH)
    by_a_wall |= np.minimum(y, field.width - y) < REACH
    # Against a wall the wheels spin, and the cameras take the distance back a moment later.
    lately = np.ones(round(0.5 / STEP))
    heading_on = [np.convolve(each * by_a_wall, lately)[: len(x)] for each in rolled.T]
    reach = np.hypot(*heading_on)
    taken_back = -(unseen[:, 0] * heading_on[0] + unseen[:, 1] * heading_on[1]) / (reach + 1e-6)
    excuse += np.linalg.norm(unseen, axis=1) * ((reach > 0.05) & (taken_back > 0))
    seen = np.concatenate([[0.0], *(c.times[c.counts > 0] for c in played.cameras)])
    at = np.unique(np.clip(np.round(seen / STEP).astype(int), 0, len(x) - 1))
    blind = np.diff(np.cumsum(BLIND * driven + excuse)[at])
    long = np.diff(at) * STEP > 0.5
    np.add.at(excuse, np.minimum(at[1:][long] + 5, len(x) - 1), blind[long])
    return excuse


def _measure(played: Played, total: np.ndarray, span: Span) -> Slide:
    """Trims the span to where the slide really happened."""
    first, last = round(span.start / STEP), round(span.end / STEP)
    moved = total[first : last + 1] - total[first]
    distance = np.linalg.norm(moved, axis=1)
    start, end = (first + np.argmax(distance >= share * distance.max()) for share in (0.15, 0.9))
    return Slide(Span(start * STEP, end * STEP), *moved[distance.argmax()].tolist())


def is_defended(played: Played) -> bool:
    return len(slides(played)) >= MANY


def check(played: Played) -> list[Finding]:
    found = slides(played)
    if len(found) < MANY:
        return [_push(each) for each in found]
    held = sum(seconds for why, seconds in played.gate_seconds().items() if why in HELD_FIRE)
    return [
        Finding(
            found[0].span.start,
            "Defence",
            "defence",
            Severity.CHECK if held > COSTLY else Severity.NOTE,
            f"Other robots pushed, hit or pinned ours {len(found)} times",
            f"The tags and the wheels disagreed {times([each.span.start for each in found])}, by "
            f"up to {max(each.metres for each in found):.1f} m. "
            f"Fire was held for {held:.0f} s while the pose was in doubt.",
            "Shoot from where the defender is not, and look over what it hit.",
            found[-1].span.end,
            tuple(each.span for each in found),
        )
    ]


def _push(slide: Slide) -> Finding:
    return Finding(
        slide.span.start,
        "Push",
        "push",
        Severity.NOTE,
        f"The robot was pushed {slide.metres:.1f} m",
        f"The tags moved its pose {slide.x:+.1f} m along the field and {slide.y:+.1f} m across it, "
        "where its wheels did not roll.",
        "Look for a hit on the video. If there was none, check the tread and the cameras.",
        slide.span.end,
    )
