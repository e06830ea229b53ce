"""Flies many balls at once, with drag and lift, and builds a shot table for a measured launcher."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from config.robot import RobotConfig
from lib.ballistics import GRAVITY, launch_for
from lib.game import HUB_RIM_HEIGHT
from lib.shot_table import ShotRow
from tools.shots.builder import Launcher, TableBuilder

TIME_STEP, LONGEST = 0.02, 4.0  # seconds


class ShotModel(NamedTuple):
    exit_ratio: float
    exit_offset: float  # how much flatter the ball leaves than the hood reads
    side: float  # how far anticlockwise of the barrel
    drag: float  # each of these is an acceleration over the speed squared
    lift: float


def carry(
    level: np.ndarray, up: np.ndarray, rise: float, model: ShotModel
) -> tuple[np.ndarray, np.ndarray]:
    """How far each ball has gone as it falls past `rise`, and after how long.

    For one that never gets so high: its peak, less the height that it lacks.
    """
    # In the plane of the flight, as along + i up. Lift is a quarter turn from the velocity.
    air, velocity = complex(-model.drag, model.lift), level + 1j * up
    path = [np.zeros(len(velocity), complex)]
    while len(path) < LONGEST / TIME_STEP and ((velocity.imag > 0) | (path[-1].imag > rise)).any():
        middle = velocity + (air * np.abs(velocity) * velocity - 1j * GRAVITY) * TIME_STEP / 2
        path.append(path[-1] + middle * TIME_STEP)
        velocity = velocity + (air * np.abs(middle) * middle - 1j * GRAVITY) * TIME_STEP
    points, ball = np.array([*path, path[-1] - 1j]), np.arange(len(velocity))
    reached = (points.imag > rise).any(0)
    last_above = len(path) - 1 - (points.imag[-2::-1] > rise).argmax(0)
    step = np.where(reached, last_above, points.imag[:-1].argmax(0))
    before, after = points[step, ball], points[step + 1, ball]
    share = reached * (before.imag - rise) / np.maximum(before.imag - after.imag, 1e-9)
    along = before.real + share * (after - before).real - np.maximum(rise - before.imag, 0.0)
    return along, (step + share) * TIME_STEP


def shot_table(config: RobotConfig, model: ShotModel) -> tuple[ShotRow, ...]:
    """The hood angles are those least likely to miss, as `tagshot shot-table` chooses them."""
    rise = HUB_RIM_HEIGHT - config.shot.exit_height
    per_rps = math.pi * config.launcher.wheel_diameter * model.exit_ratio
    speeds, rows = np.linspace(3.0, 20.0, 700), []
    for row in TableBuilder(config).table(Launcher(model.exit_ratio, model.exit_offset)):
        angle, distance = math.radians(row.hood_deg) + model.exit_offset, row.distance_m
        along, _ = carry(speeds * math.sin(angle), speeds * math.cos(angle), rise, model)
        speed = float(np.interp(distance, np.maximum.accumulate(along), speeds))
        if speed / per_rps <= config.launcher.max_rps and distance < along.max():
            flight = _flight_time(distance, rise, speed * math.sin(angle))
            rows.append(row._replace(rps=round(speed / per_rps, 2), flight_s=round(flight, 3)))
    return tuple(rows)


def _flight_time(distance: float, rise: float, level: float) -> float:
    """The robot works out a ball's level speed from its flight time, assuming the usual drag and
    no lift. Shots on the move depend on that speed, so this is the time that gives the true one."""
    least = distance / level
    return float(brentq(lambda time: launch_for(distance, rise, time)[0] - level, least, 2 * least))
