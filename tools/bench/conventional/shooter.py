"""A lead from the time of flight, a gate of fixed tolerances, a PI flywheel and a plain feeder."""

import math
from collections.abc import Callable
from typing import Any

from lib.aiming import Aim
from lib.maths import clamp, rotate, wrap
from lib.pose import PoseEstimate
from lib.shot_table import ShotTable
from subsystems.mechanism.roller import Roller
from subsystems.shooter.feeder import STALLED, Feeder
from subsystems.shooter.gate import PASS_SLACK, FireGate
from subsystems.shooter.launcher import Launcher
from subsystems.shooter.planner import ShotPlanner, ShotSolution
from tools.bench.conventional.pose import WpilibLocalization
from tools.bench.conventional.settings import Settings, Trims

ITERATIONS, CONVERGED = 20, 1e-4  # and seconds of flight
BEYOND_TABLE = 0.15  # metres for which its first or last row still scores
DEBOUNCE = 0.15  # seconds that the launcher still counts as ready, through each ball's dip
I_ZONE, MOST_BOOST = 2.0, 5.0  # rps
NOTICING, UNJAMMING = 1.0, 0.4  # seconds until the operator sees a jam, and that they reverse for


def virtual_target(
    table: ShotTable, dx: float, dy: float, vx: float, vy: float
) -> tuple[float, float]:
    """Where to aim a standing shot, so that a drift of (vx, vy) carries it to (dx, dy)."""
    flight = table.lookup(math.hypot(dx, dy)).flight_s
    for _ in range(ITERATIONS):
        change = table.lookup(math.hypot(dx - vx * flight, dy - vy * flight)).flight_s - flight
        flight += change * 0.7  # whole steps can swing to and fro where the table is steep
        if abs(change) < CONVERGED:
            break
    return dx - vx * flight, dy - vy * flight


class LeadPlanner(ShotPlanner):
    """It keeps Tagshot's rules for where to shoot or pass, and its feedforward from two aims."""

    def __init__(self, settings: Settings, trims: Trims, *others: Any) -> None:
        super().__init__(*others)
        self._settings, self.trims = settings, trims

    def _aim(
        self, pose: PoseEstimate, table: ShotTable, target: tuple[float, float], ahead: float
    ) -> tuple[Aim, float]:
        (ax, ay), share = self._acceleration, self._settings.lead_share
        ahead += self._settings.look_ahead
        heading = pose.heading + pose.omega * ahead
        arm_x, arm_y = rotate(*self.muzzle, heading)
        dx, dy = virtual_target(
            table,
            target[0] - pose.x - pose.vx * ahead - arm_x,
            target[1] - pose.y - pose.vy * ahead - arm_y,
            (pose.vx + ax * ahead - pose.omega * arm_y) * share,
            (pose.vy + ay * ahead + pose.omega * arm_x) * share,
        )
        distance, yaw = max(math.hypot(dx, dy), 1e-6), math.atan2(dy, dx) + self.trims.aim
        row = table.lookup(distance)
        rps = row.rps * (1 + self.trims.speed_at(distance))
        in_table = table.nearest - BEYOND_TABLE <= distance <= table.farthest + BEYOND_TABLE
        hood, reachable = math.radians(row.hood_deg), in_table and rps <= self._max_rps
        aim = Aim(yaw, rps, hood, row.flight_s, distance, reachable, distance, 0.0, 0.0)
        return aim, wrap(yaw - heading)


class ToleranceGate(FireGate):
    def __init__(
        self, settings: Settings, localization: Callable[[], WpilibLocalization], *others: Any
    ) -> None:
        super().__init__(*others)
        self._settings, self._localization = settings, localization
        self._at_speed_at = -math.inf

    def objection(self, solution: ShotSolution, turret_goal: float, steering: bool) -> str:
        settings, state, aim, turret = self._settings, self._state, solution.aim, self._turret
        slack = 1.0 if solution.at_hub else PASS_SLACK
        if abs(self._launcher.rps - aim.rps) <= settings.launcher_rps * slack:
            self._at_speed_at = state.now
        barrel = turret.angle if turret else self._launcher.config.facing
        # A ball that is fed now must have left before the turret has to unwind.
        later = turret_goal + solution.turret_rate * 2 * self._config.feed_delay
        lands_in = self._config.feed_delay + aim.flight
        localization = self._localization()
        blind_for = localization.time_since_last_reading()
        objections = {
            "Near a trench": self._hood.near_trench,
            "Robot is tilted": state.inputs.odometry.tilt > self._config.max_tilt,
            solution.objection: bool(solution.objection),
            "Our hub is inactive": solution.at_hub and not state.hub_counts(lands_in),
            "No tag in view": solution.at_hub and blind_for > settings.blind_s,
            "Position is unknown": not solution.pose.trusted,
            "Robot is being pushed": localization.slide.norm() > settings.slide_mps * slack,
            "Turret is unwinding": turret is not None and not turret.low <= later <= turret.high,
            "Turret is turning": _degrees(solution.turret, barrel) > settings.turret_deg * slack,
            "Hood is moving": _degrees(aim.hood, self._hood.angle) > settings.hood_deg * slack,
            "Launcher is not at speed": state.now > self._at_speed_at + DEBOUNCE,
        }
        return self._health() or next((why for why, holds in objections.items() if holds), "")


class PiLauncher(Launcher):
    """The motor's own velocity loop, with an integral term."""

    def __init__(self, settings: Settings, *others: Any) -> None:
        super().__init__(*others)
        self._ki, self._boost = settings.launcher_ki, 0.0

    def spin(self, rps: float, rate: float = 0.0) -> None:
        if abs(error := rps - self.rps) < I_ZONE:
            boost = self._boost + self._ki * error * self._state.dt
            self._boost = clamp(boost, -MOST_BOOST, MOST_BOOST)
        super().spin(rps + self._boost, rate)

    def _learn(self, error: float) -> None: ...


class PlainFeeder(Feeder):
    """It stands in for an operator with an unjam button, who is never slower than NOTICING."""

    _pushed_for, _reversing_until = 0.0, -math.inf

    @property
    def clearing(self) -> bool:
        return self._state.now < self._reversing_until

    def _watch_for_a_jam(self, running: list[Roller]) -> None:
        stalled = any(abs(each.velocity) * each.config.motor.ratio < STALLED for each in running)
        self._pushed_for = self._pushed_for + self._state.dt if stalled else 0.0
        if self._pushed_for > NOTICING:
            self._pushed_for, self._reversing_until = 0.0, self._state.now + UNJAMMING


def _degrees(one: float, other: float) -> float:
    return math.degrees(abs(wrap(one - other)))
