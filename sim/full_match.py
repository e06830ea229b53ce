"""A whole match, run as the field system runs one."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field

from wpilib.simulation import DriverStationSim

from lib.game import Alliance, Field
from lib.game.simulated.referee import AUTO, GRACE, PAUSE, TELEOP, Shot
from sim.alert_log import AlertLog
from sim.match import Match
from sim.people.scripted_driver import ScriptedDriver

WARM_UP = 4.0  # disabled on the field before the start
AFTERMATH = GRACE + 1.0  # for the last balls to land and be counted
DURATION = AUTO + PAUSE + TELEOP + AFTERMATH


@dataclass
class Track:
    """Where another robot went."""

    alliance: Alliance
    defends: bool
    poses: list[tuple[float, float, float]] = field(default_factory=list)


@dataclass
class Result:
    layout: Field
    start: float  # the FPGA time at which auto began
    shots: list[Shot] = field(default_factory=list)
    true_path: list[tuple[float, float]] = field(default_factory=list)
    believed_path: list[tuple[float, float]] = field(default_factory=list)
    errors: list[tuple[float, float]] = field(default_factory=list)  # match time, metres
    auto_score: int = 0
    collisions: list[tuple[float, str]] = field(default_factory=list)
    hard_stop_hits: int = 0
    brownouts: int = 0
    contact_time: float = 0.0  # seconds touching another robot
    contacts: list[tuple[float, float]] = field(default_factory=list)  # where we were meanwhile
    other_robots: list[Track] = field(default_factory=list)
    alerts: list[tuple[float, str, str]] = field(default_factory=list)  # FPGA time, level, text

    @property
    def pose_rms(self) -> float:
        return math.sqrt(sum(error**2 for _, error in self.errors) / len(self.errors))


def play(match: Match, seed: int, each: Callable[[], object] | None = None) -> Result:
    """`each` is called before every loop from the start of auto on."""
    world, referee = match.world, match.world.referee
    DriverStationSim.setFmsAttached(True)
    DriverStationSim.setGameSpecificMessage("")
    alerts = AlertLog(match.network)
    match.run(WARM_UP, lambda: alerts.update(match.time))
    result = Result(world.field, match.time, referee.shots, collisions=world.chassis.collisions)
    world.chassis.shoves = [
        shove._replace(start=shove.start + WARM_UP) for shove in world.chassis.shoves
    ]
    world.events.start(match.time)
    others, contact_before = world.opponents, world.chassis.contact_time
    brownouts_before = world.power.brownouts
    result.other_robots = [
        Track(robot.alliance, i < len(others.defenders)) for i, robot in enumerate(others.robots)
    ]

    def period(mode: str, seconds: float, act: Callable[[], object] | None = None) -> None:
        end = match.time + seconds

        def before_loop() -> None:
            DriverStationSim.setMatchTime(
                0 if mode == "disabled" else math.ceil(end - match.time - 1e-6)
            )
            if mode != "disabled":
                pose = match.container.state.pose
                result.true_path.append((world.chassis.x, world.chassis.y))
                result.believed_path.append((pose.x, pose.y))
                result.errors.append((match.time - result.start, match.pose_error))
                for track, other in zip(result.other_robots, others.poses, strict=True):
                    track.poses.append(other)
                if world.chassis.arena.robots_touched:
                    result.contacts.append(result.true_path[-1])
            alerts.update(match.time)
            for action in (act, each):
                if action:
                    action()

        match.set_mode(mode)
        match.run(seconds, before_loop)

    period("auto", AUTO)
    period("disabled", PAUSE)
    result.auto_score = referee.score
    # The alliance with more fuel in auto has its hub turned off first.
    rng = random.Random(f"{seed} opponents")
    we_won = referee.score + rng.random() > rng.randint(0, 2 * max(referee.score, 8)) + 0.5
    red_first = we_won == (referee.alliance is Alliance.RED)
    DriverStationSim.setGameSpecificMessage("R" if red_first else "B")
    period("teleop", TELEOP, ScriptedDriver(world, match.driver, match.operator, seed).step)
    match.driver.release_all()
    match.operator.release_all()
    period("disabled", AFTERMATH)
    result.hard_stop_hits = world.hard_stop_hits
    result.contact_time = world.chassis.contact_time - contact_before
    result.brownouts = world.power.brownouts - brownouts_before
    result.alerts = alerts.raised
    alerts.close()
    return result
