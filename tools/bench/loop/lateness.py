"""Loops that come late, and a volley on the move that either back end can play."""

import math
import random
import time
from collections.abc import Generator, Iterator
from typing import Any

from hardware.gamepad import Button
from lib.game import Alliance
from sim.full_match import play
from sim.match import Match
from sim.people.circuit import Circuit
from sim.phoenix.live import Live

LATE_SHARE, MOST_LATE = 0.2, 0.03  # of the loops, and seconds


def delays(seed: int) -> Iterator[float]:
    rng = random.Random(f"{seed} late loops")
    while True:
        yield rng.uniform(0, MOST_LATE) if rng.random() < LATE_SHARE else 0.0


class LateMatch(Match):
    """As in TimedRobot, a late loop does not move the schedule, and missed loops are skipped."""

    def __init__(self, alliance: Alliance, seed: int) -> None:
        self._delays, self._behind = delays(seed), 0.0
        super().__init__(alliance=alliance, seed=seed)

    def step(self, seconds: float | None = None) -> None:
        period, delay = self.config.period, next(self._delays)
        super().step(seconds or max(period - self._behind + delay, 0.001))
        self._behind = delay % period


def match_score(seed: int, late: bool) -> int:
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE
    with LateMatch(alliance, seed) if late else Match(alliance=alliance, seed=seed) as match:
        play(match, seed)
        return match.world.referee.score


def volley(
    robot: Live | Match, seed: int, seconds: float, late: bool = False
) -> Generator[None, None, dict[str, float]]:
    """Laps of the zone with the trigger held and a hopper that never empties."""
    world, circuit, lateness = robot.world, Circuit(seed), delays(seed)
    robot.set_mode("disabled")
    robot.place(*circuit.start, 0.0)
    ready_at = world.time + 3.5
    while world.time < ready_at:
        yield
    robot.set_mode("teleop")
    robot.driver.hold(Button.RIGHT_TRIGGER)
    loaded_at, open_for = world.time + 1.2, 0.0
    while (before := world.time) < loaded_at + seconds:
        world.shooter.held = 20 if before > loaded_at else 0
        circuit.step(world, robot.driver)
        is_open = before > loaded_at and not robot.container.shooter.blocked_by
        if late and (delay := next(lateness)):
            time.sleep(robot.config.period + delay)
        yield
        open_for += (world.time - before) * is_open
    shots = world.referee.shots
    return {
        "shots": len(shots),
        "scored": sum(shot.scored for shot in shots),
        "gate_open": open_for / seconds,
        "speed": math.fsum(shot.robot_speed for shot in shots) / max(len(shots), 1),
    }


def volley_in_lockstep(seed: int, seconds: float) -> Any:
    with Match(seed=seed) as match:
        scenario = volley(match, seed, seconds)
        try:
            while True:
                next(scenario)
                match.step()
        except StopIteration as finished:
            return finished.value
