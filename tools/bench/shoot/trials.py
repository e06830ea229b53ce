"""One spell of shooting, standing or driving, in a world of its own."""

import dataclasses
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field

from config.load import load_robot
from config.robot import RobotConfig
from hardware.gamepad import Button
from lib.game import ZONE_DEPTH, Alliance, Field
from lib.layout import Layout
from lib.maths import wrap
from lib.shot_table import ShotRow, ShotTable
from sim.match import Match
from sim.people.circuit import Circuit
from sim.world.chassis import Shove
from sim.world.collisions import overlaps
from tools.bench.shoot.baselines import PlainShooter, perfect_shot_scores
from tools.shots.builder import Measured, TableBuilder

NEAREST, FARTHEST = 1.5, 5.5
SHOTS_STANDING, SECONDS_DRIVING = 20, 25.0
PATIENCE = 8.0  # seconds at one spot
WEAK = 0.9


@dataclass
class Tally:
    shots: int = 0
    hits: int = 0
    perfect_shots: int = 0
    perfect_hits: int = 0
    loops: int = 0
    open_loops: int = 0
    fouls: int = 0
    hard_stops: int = 0
    ready_times: list[float] = field(default_factory=list)
    distances: list[float] = field(default_factory=list)
    speeds: list[float] = field(default_factory=list)


def stand(
    tally: Tally,
    config: RobotConfig,
    seed: int,
    plain: bool,
    camera_only: bool,
    strength: float,
    program: type[Match] = Match,
) -> None:
    """`plain` aims by `tx` alone."""
    rng = random.Random(f"{seed} spot")
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE
    # The golden ratio spreads any run of seeds evenly over the range.
    distance = NEAREST + (FARTHEST - NEAREST) * (seed * 0.6180339887 % 1)
    with program(config, alliance, seed, start=_spot(config, alliance, distance, rng)) as match:
        match.world.shooter.strength *= strength
        match.world.shooter.held = SHOTS_STANDING
        if camera_only:
            match.network.getEntry("/vision/disablevision").setBoolean(True)
            for camera in config.vision.cameras:
                if not camera.on_turret:
                    match.world.cameras.unplug(camera.name)
        ready = _pull_trigger(match, plain)
        tally.ready_times.append(match.run_until(ready, PATIENCE) or PATIENCE)
        _shoot(tally, match, ready, rng, PATIENCE - tally.ready_times[-1], lambda: None)


def drive(
    tally: Tally,
    config: RobotConfig,
    seed: int,
    plain: bool,
    rough: bool,
    program: type[Match] = Match,
) -> None:
    rng, circuit = random.Random(f"{seed} lap"), Circuit(seed)
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE
    with program(config, alliance, seed, rough) as match:
        world = match.world
        match.place(
            *world.field.from_blue(alliance, *circuit.start), rng.uniform(-math.pi, math.pi)
        )
        ready = _pull_trigger(match, plain)
        if rough:  # a match has one shove every 28 s
            first = world.chassis.shoves[0]
            world.chassis.shoves = [
                Shove(match.time + rng.uniform(3, SECONDS_DRIVING - 2), first.dx, first.dy)
            ]

        def keep_going() -> None:
            world.shooter.held = SHOTS_STANDING
            circuit.step(world, match.driver)

        world.shooter.held = 0
        match.run(1.2, lambda: circuit.step(world, match.driver))
        _shoot(tally, match, ready, rng, SECONDS_DRIVING, keep_going)


def fitted_to_weak_launcher(config: RobotConfig, seed: int) -> RobotConfig:
    """Five shots as a team would record them: each scored, and none is exactly centred."""
    rng, builder = random.Random(f"{seed} tuning"), TableBuilder(config)
    truth = builder.nominal._replace(exit_ratio=builder.nominal.exit_ratio * WEAK)
    shots = []
    for distance in (1.8, 2.6, 3.4, 4.2, 5.0):
        row: ShotRow = min(config.shot.table, key=lambda row: abs(row.distance_m - distance))
        hood = math.radians(row.hood_deg)
        rps = builder.rps_for(truth, distance + rng.uniform(-0.2, 0.2), hood) or row.rps
        shots.append(Measured(distance + rng.gauss(0, 0.02), round(rps * 2) / 2, hood))
    table = tuple(builder.table(builder.fit(shots) or builder.nominal))
    return dataclasses.replace(config, shot=dataclasses.replace(config.shot, table=table))


def _spot(
    config: RobotConfig, alliance: Alliance, distance: float, rng: random.Random
) -> tuple[float, float, float]:
    """A legal place to shoot from, with the turret's axis `distance` from the hub's centre."""
    field = Field(Layout.official(config.layout))
    hub, drive, (forward, left) = field.blue.hub, config.drive, config.muzzle
    while True:
        bearing, heading = rng.uniform(math.pi / 2, 3 * math.pi / 2), rng.uniform(-math.pi, math.pi)
        cos, sin = math.cos(heading), math.sin(heading)
        x = hub.x + distance * math.cos(bearing) - forward * cos + left * sin
        y = hub.y + distance * math.sin(bearing) - forward * sin - left * cos
        clear = not any(
            overlaps(field, x, y, heading, drive.bumper_length / 2, drive.bumper_width / 2)
        )
        if clear and x < ZONE_DEPTH - 0.5:
            return *field.from_blue(alliance, x, y), heading + field.side(alliance).forward
        distance -= 1e-5  # in case the zone holds no place that far away


def _pull_trigger(match: Match, plain: bool) -> Callable[[], bool]:
    world = match.world
    if plain:
        world.shooter.plants["turret"].position = wrap(-world.turret_aim_error)
    match.run(1.0)
    match.set_mode("teleop")
    match.run(0.5)
    if plain:
        shooter = PlainShooter(match)
        shooter.schedule()
        return lambda: shooter.ready
    match.driver.hold(Button.RIGHT_TRIGGER)
    entry = match.network.getEntry("/Shooter/Ready")
    return lambda: entry.getBoolean(False)


def _shoot(
    tally: Tally,
    match: Match,
    ready: Callable[[], bool],
    rng: random.Random,
    seconds: float,
    each: Callable[[], None],
) -> None:
    world, end, next_perfect = match.world, match.time + seconds, match.time
    hub = world.field.side(world.referee.alliance).hub
    table = ShotTable(load_robot().shot.table, match.container.shooter.planner.table.rise)
    each()
    while match.time < end and world.shooter.held:
        match.step()
        tally.loops += 1
        tally.open_loops += ready()
        if match.time >= next_perfect:
            next_perfect = match.time + 0.15
            tally.perfect_shots += 1
            tally.perfect_hits += perfect_shot_scores(match, table, rng)
        each()
    world.shooter.held = 0
    match.run(0.15)
    for shot in world.referee.shots:
        tally.shots += 1
        tally.hits += shot.scored
        tally.distances.append(math.dist(shot.position[:2], (hub.x, hub.y)))
        tally.speeds.append(shot.robot_speed)
    tally.fouls += world.referee.fouls
    tally.hard_stops += world.hard_stop_hits
