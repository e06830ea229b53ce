"""Builds a shot table from the shooter's geometry, and fits the launcher to measured shots."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from config import ServoHood
from config.devices import top_rps
from config.load import as_robot
from config.robot import RobotConfig
from lib.ballistics import height_at, landing, speed_to_pass
from lib.game import FUEL_RADIUS, HUB_OPENING_RADIUS, HUB_RIM_HEIGHT, HUB_SIDE
from lib.shot_table import ShotRow

DISTANCES = (1.2, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5)
NEAR_STEPS = (1.35, 1.75, 2.25)  # a fixed hood's range starts wherever its shots clear the rim
SLOW_HOOD_RISK = 0.0003
HOLDABLE = 0.95  # the share of its top speed that a launcher can hold against friction
# What a shot must forgive: scatter in speed and angle, and the pose's error in metres.
SPEED_SIGMA, ANGLE_SIGMA, PLACE_SIGMA = 0.015, math.radians(1), 0.05
# From the hub's centre to its outside, part way between a face and a corner.
HUB_REACH = HUB_SIDE / 2 * 1.25 + FUEL_RADIUS
HOOD_OFFSET_PRIOR = math.radians(1)  # how far a hood's reading is likely to be from the truth
SHOT_SIGMA = 0.1  # metres by which a recorded shot is likely to have been off centre


class Measured(NamedTuple):
    distance: float
    rps: float
    hood: float


class Launcher(NamedTuple):
    """What a fit finds out about a real launcher."""

    exit_ratio: float
    hood_offset: float = 0.0  # the ball's true angle from vertical, less the hood's reading


class TableBuilder:
    def __init__(self, config: RobotConfig) -> None:
        config = as_robot(config)
        self.nominal = Launcher(config.launcher.exit_ratio, config.launcher.exit_offset)
        self._config = config
        self._rise = HUB_RIM_HEIGHT - config.shot.exit_height
        self._circumference = math.pi * config.launcher.wheel_diameter
        self._max_rps = min(config.launcher.max_rps, HOLDABLE * top_rps(config.launcher.motor))

    def rps_for(self, launcher: Launcher, distance: float, hood: float) -> float | None:
        """The speed that drops a ball into the hub's centre, or None if no speed does."""
        angle = hood + launcher.hood_offset
        speed = speed_to_pass(distance, self._rise, angle) if angle > 0 else None
        if speed is None or abs(landing(speed, angle, self._rise).x - distance) > 0.02:
            return None
        return speed / (launcher.exit_ratio * self._circumference)

    def miss(self, launcher: Launcher, shot: Measured) -> float:
        """How far beyond the centre the model says that a shot came down."""
        speed = shot.rps * launcher.exit_ratio * self._circumference
        return landing(speed, shot.hood + launcher.hood_offset, self._rise).x - shot.distance

    def fit(self, shots: Sequence[Measured]) -> Launcher | None:
        """Least squares in range. Few shots barely fix the offset, so it is held near zero."""
        best: tuple[float, Launcher] | None = None
        for quarter_degrees in range(-60, 61):
            offset = math.radians(quarter_degrees / 4)
            # For each shot: the log of the exit ratio that centres it, and metres per unit of that.
            points = []
            for distance, rps, hood in shots:
                if needed := self.rps_for(Launcher(1.0, offset), distance, hood):
                    faster = self.miss(Launcher(1.01, offset), Measured(distance, needed, hood))
                    points.append((math.log(needed / rps), faster / 0.01))
            if len(points) < len(shots):
                continue
            mean = sum(log * gain**2 for log, gain in points) / sum(gain**2 for _, gain in points)
            cost = sum(((log - mean) * gain / SHOT_SIGMA) ** 2 for log, gain in points)
            # Most hoods read nearly true, but a few are far out: doubt an offset, not its size.
            cost += 2.5 * math.log1p((offset / HOOD_OFFSET_PRIOR) ** 2)
            if best is None or cost < best[0]:
                best = cost, Launcher(math.exp(mean), offset)
        return best[1] if best else None

    def table(self, launcher: Launcher) -> list[ShotRow]:
        """Distances that the mechanisms cannot reach are left out."""
        limits = self._config.hood
        low, high = math.degrees(limits.min_angle), math.degrees(limits.max_angle)
        hoods = [math.radians(half / 2) for half in range(int(2 * low) + 1, int(2 * high))]
        hoods = hoods or [(limits.min_angle + limits.max_angle) / 2]  # a fixed hood
        rows = []
        for distance in sorted({*DISTANCES, *(NEAR_STEPS if len(hoods) == 1 else ())}):
            options = []
            for hood in hoods:
                rps = self.rps_for(launcher, distance, hood)
                if rps and rps <= self._max_rps:
                    speed = rps * launcher.exit_ratio * self._circumference
                    options.append(
                        (self._risk(distance, speed, hood + launcher.hood_offset), hood, rps, speed)
                    )
            if options and min(options)[0] < 0.5:
                least, hood, rps, speed = min(options)
                if isinstance(limits, ServoHood):
                    # It cannot steepen in time for a robot that drives at the hub, so it starts
                    # steep.
                    safe = [each[1:] for each in options if each[0] < least + SLOW_HOOD_RISK]
                    hood, rps, speed = min(safe)
                flight = landing(speed, hood + launcher.hood_offset, self._rise).time
                rows.append(
                    ShotRow(distance, round(rps, 2), round(math.degrees(hood), 2), round(flight, 3))
                )
        return rows

    def _risk(self, distance: float, speed: float, angle: float) -> float:
        """Roughly the chance of a miss: long, short, wide, or into the hub's side."""
        rise = self._rise
        per_speed = landing(speed * (1 + SPEED_SIGMA), angle, rise).x - distance
        per_angle = landing(speed, angle + ANGLE_SIGMA, rise).x - distance
        along = math.hypot(per_speed, per_angle, PLACE_SIGMA)
        across = math.hypot(distance * ANGLE_SIGMA / math.sin(angle), PLACE_SIGMA)
        risk = 2 * _tail(HUB_OPENING_RADIUS / along) + 2 * _tail(HUB_OPENING_RADIUS / across)
        edge = distance - HUB_REACH
        height = height_at(speed, angle, edge)
        spread = math.hypot(
            height_at(speed * (1 - SPEED_SIGMA), angle, edge) - height,
            height_at(speed, angle + ANGLE_SIGMA, edge) - height,
            height_at(speed, angle, edge - PLACE_SIGMA) - height,
        )
        return risk + _tail((height - rise - FUEL_RADIUS) / spread)


def _tail(sigmas: float) -> float:
    return math.erfc(sigmas / math.sqrt(2)) / 2
