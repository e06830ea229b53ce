"""AutoAim and the autos, each played once and judged on the true pose."""

import math
from dataclasses import dataclass

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance, Field
from lib.game.simulated.referee import AUTO, PAUSE
from lib.layout import Layout
from lib.maths import rotate, wrap
from sim.match import Match
from tools.bench.align.rig import open_match

CROSSING_SPEED, CROSSING_RANGE, CROSSING_LENGTH = 2.0, 3.0, 5.0


def rms(values: list[float]) -> float:
    return math.sqrt(sum(value * value for value in values) / max(len(values), 1))


def heading_error(match: Match) -> float:
    world, body = match.world, match.world.chassis
    hub = world.field.side(world.referee.alliance).hub
    return wrap(math.atan2(hub.y - body.y, hub.x - body.x) - body.heading)


def cross_the_hub(alliance: Alliance, seed: int, camera_only: bool = False) -> list[float]:
    """AutoAim's heading error in each loop of a straight run from rest.

    It runs on the hub's neutral side, because at this range on the other the tower is in the way.
    """
    field = Field(Layout.official(load_robot().layout))
    hub, side = field.blue.hub, field.side(alliance)
    x, y = field.from_blue(alliance, hub.x + CROSSING_RANGE, hub.y - CROSSING_LENGTH / 2)
    facing = math.atan2(side.hub.y - y, side.hub.x - x)
    errors = []
    with open_match(alliance, seed, (x, y, facing + 0.3), camera_only) as match:
        match.tap(match.driver, Button.LEFT_BUMPER)
        match.run(1.2)
        # With no field pose the stick's forward is where the robot faced at power-on.
        askew = match.container.state.pose.heading - match.world.chassis.heading
        match.driver.steer(*rotate(0.0, CROSSING_SPEED, askew))
        match.run(CROSSING_LENGTH / CROSSING_SPEED, lambda: errors.append(heading_error(match)))
    return errors


@dataclass(frozen=True)
class AutoRun:
    path_rms: float  # from where the path has the robot at that moment
    seconds: float
    score: int
    fouls: int
    collisions: int


def play_auto(match: Match, name: str, warm_up: float = 4.0) -> AutoRun:
    autos, body = match.container.autos, match.world.chassis
    match.choose_auto(name)
    match.run(warm_up)
    match.set_mode("auto")
    began, errors = match.time, []
    match.step()
    while autos.running and match.time - began <= AUTO:
        if target := autos.running.target:
            errors.append(math.hypot(target.x - body.x, target.y - body.y))
        match.step()
    seconds = match.time - began
    match.set_mode("disabled")
    match.run(PAUSE + 0.5)  # for the last balls to be counted
    referee = match.world.referee
    return AutoRun(rms(errors), seconds, referee.score, referee.fouls, len(body.collisions))
