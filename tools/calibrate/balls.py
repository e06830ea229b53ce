"""Finds each ball of the routine's volleys in a log, and how the robot stood as it left."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from config.robot import RobotConfig
from lib.practice_log import BALL_GAP, MOST_STEPS, STEP
from tools.calibrate.logs import Recording
from tools.calibrate.residuals import motion_at
from tools.calibrate.stretch import Stretch
from tools.calibrate.survey import Survey

DIP = 0.008  # the least share of its speed that the launcher loses to a ball, in one loop


class Volley(NamedTuple):
    """Arrays have a value for each ball. Places and velocities are complex, in the field frame."""

    hub_x: float
    miss: complex  # as the operator judged it: long, and left. NaN if nobody did
    place: np.ndarray  # of the muzzle
    velocity: np.ndarray
    direction: np.ndarray  # of the barrel, or of the camera on the turret
    rps: np.ndarray
    hood: np.ndarray
    turret_zero: float  # how far the turret's camera was from the typed angle
    # From the feeder starting to the first ball, and from its stopping to the last. NaN if the
    # launcher felt no ball.
    first_delay: float
    last_delay: float


def volleys(config: RobotConfig, found: Survey, recording: Recording) -> Iterator[Volley]:
    verdicts = {number: complex(long, left) for _, number, long, left in recording.verdicts}
    samples = recording.shooter[(np.abs(recording.shooter) < 1e6).all(1)]
    parts = [part for part in found.parts if part.recording is recording]
    for number in np.unique(samples[:, 1]):
        time, _, hub_x, rps, hood, feeder = samples[samples[:, 1] == number].T
        part = next((p for p in parts if p.time[0] < time[0] and time[-1] < p.time[-1]), None)
        feeding = time[np.abs(feeder) > np.abs(feeder).max() / 2]
        if part is None or len(feeding) < 2:
            continue
        # On the move the wheel is also slowed on purpose, but never so suddenly.
        drops = -np.diff(rps) / np.maximum(rps[:-1], 1.0)
        sudden = np.minimum(drops, np.diff(drops, prepend=drops[0])) * (time[:-1] > feeding[0])
        dips = np.flatnonzero(sudden > max(DIP, sudden.max() / 3))
        dips = dips[np.diff(time[dips], prepend=-np.inf) > BALL_GAP]
        if len(dips):
            left_at = (time[dips] + time[dips + 1]) / 2
            half_loop = np.median(np.diff(time)) / 2
            delays = left_at[0] - feeding[0] + half_loop, left_at[-1] - feeding[-1] - half_loop
            speeds = np.maximum(rps[dips], rps[np.maximum(dips - 1, 0)])
        else:  # a heavy flywheel hardly slows
            left_at = np.array([feeding.mean() + config.shot.feed_delay])
            delays, speeds = (np.nan, np.nan), np.interp(left_at, time, rps)

        miss = verdicts.get(number, complex(np.nan))
        place, heading, velocity, turn_rate = motion_at(part, found.unknowns, left_at)
        arm = complex(*found.unknowns.value[found.unknowns.pivot]) * np.exp(1j * heading)
        barrel, offset = np.full(len(left_at), config.launcher.facing), 0.0
        if config.turret:
            offset = _turret_offset(found, part, left_at[0])
            barrel = part.at(part.turret, left_at) + offset
        if np.isfinite(barrel).all() and speeds.min() > 1:
            yield Volley(
                hub_x[0],
                miss if abs(miss) < 2 * MOST_STEPS * STEP else complex(np.nan),
                place + arm,
                velocity + 1j * turn_rate * arm,
                heading + barrel,
                speeds,
                np.interp(left_at, time, hood),
                recording.turret_zero + offset,
                *delays,
            )


def _turret_offset(found: Survey, part: Stretch, time: float) -> float:
    """As of the nearest time at which the turret's camera showed it."""
    windows = found.unknowns.turret_offsets(part, part.knot_time)
    shown = found.unknowns.is_shown(windows)
    if not shown.any():
        return 0.0
    return float(
        found.unknowns.value[windows[shown][np.abs(part.knot_time[shown] - time).argmin()]]
    )
