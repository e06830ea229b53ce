"""Sets the simulated robot down before a structure, and judges it on its true pose."""

import math
import random
from dataclasses import dataclass, replace
from typing import Any

from commands2 import Command

from config.load import load_robot
from config.robot import RobotConfig
from hardware.gamepad import Button
from lib.game import HUB_SIDE, TOWER_DEPTH, ZONE_DEPTH, Alliance, Field, Structure
from lib.layout import Layout
from lib.maths import wrap
from sim.match import Match
from sim.world.collisions import overlaps

Pose = tuple[float, float, float]
OFF_FACE, OFF_HEADING = math.radians(50), math.radians(25)
ALIGN_BUTTONS = {
    Structure.HUB: Button.START,
    Structure.TOWER: Button.Y,
    Structure.OUTPOST: Button.X,
    Structure.TRENCH: Button.B,
}
WARM_UP = 1.0  # seconds from power-on to the button press
TOLERANCE = 0.0762, math.radians(2)


def open_match(
    alliance: Alliance,
    seed: int,
    pose: Pose,
    camera_only: bool = False,
    robot: RobotConfig | None = None,
    **options: Any,
) -> Match:
    """Just switched on, and in teleop. The gimbal plays no part, and leaving it out saves time."""
    match = Match(
        replace(robot or load_robot(), gimbal=None), alliance, seed, start=pose, **options
    )
    match.network.getEntry("/vision/disablevision").setBoolean(camera_only)
    match.run(WARM_UP - 0.1)
    match.set_mode("teleop")
    match.run(0.1)
    return match


@dataclass(frozen=True)
class Start:
    structure: Structure
    pose: Pose
    tag: int  # at the middle of the face that the robot stands before


def draw_start(
    alliance: Alliance, structure: Structure, rng: random.Random, nearest: float, farthest: float
) -> Start:
    """Measured from the face, and pointing roughly at it. Only starts inside things are redrawn."""
    field, drive = Field(Layout.official(load_robot().layout)), load_robot().drive
    side = field.side(alliance)
    faces = {
        Structure.HUB: (side.hub_tags[6],),  # the face in our zone
        Structure.TOWER: side.tower_tags[:1],
        Structure.OUTPOST: side.outpost_tags[:1],
        Structure.TRENCH: side.trench_tags,
    }[structure]
    depth = {Structure.TOWER: TOWER_DEPTH, Structure.TRENCH: HUB_SIDE / 2}.get(structure, 0.0)
    while True:
        number = rng.choice(faces)
        tag = field.layout.tags[number]
        distance, angle = rng.uniform(nearest, farthest), tag.yaw + rng.uniform(-OFF_FACE, OFF_FACE)
        x = tag.x + depth * math.cos(tag.yaw) + distance * math.cos(angle)
        y = tag.y + distance * math.sin(angle)
        heading = math.atan2(tag.y - y, tag.x - x) + rng.uniform(-OFF_HEADING, OFF_HEADING)
        size = drive.bumper_length / 2 + 0.05, drive.bumper_width / 2 + 0.05
        if structure is Structure.TRENCH and abs(y - tag.y) > field.width / 2 - 0.7:
            continue  # nearer to the other trench
        if not any(overlaps(field, x, y, heading, *size)):
            return Start(structure, (x, y, heading), number)


def true_error(match: Match, start: Start) -> tuple[float, float]:
    """Metres and radians from where it should end. It shares no code with the robot's goals."""
    world, body, config = match.world, match.world.chassis, match.config.align
    if start.structure is Structure.HUB:
        hub = world.field.side(world.referee.alliance).hub
        dx, dy = hub.x - body.x, hub.y - body.y
        gap, turn = abs(math.hypot(dx, dy) - config.hub_range), math.atan2(dy, dx) - body.heading
        in_zone = world.field.side(world.referee.alliance).depth(body.x) - body.reach_x < ZONE_DEPTH
        return gap if in_zone else math.inf, abs(wrap(turn - match.config.facing))
    tag = world.field.layout.tags[start.tag]
    distance = getattr(config, f"{start.structure.value}_distance")
    gap = math.hypot(tag.x + distance * math.cos(tag.yaw) - body.x, tag.y - body.y)
    return gap, abs(wrap(tag.yaw + math.pi - body.heading))


def within_tolerance(match: Match, start: Start) -> bool:
    gap, turn = true_error(match, start)
    return gap <= TOLERANCE[0] and turn <= TOLERANCE[1]


@dataclass(frozen=True)
class Trial:
    first_there: float | None  # seconds until it was first within tolerance
    ended_there: bool
    collisions: int
    error: tuple[float, float]
    settled: float | None = None  # seconds until it was within tolerance for good


def press_button(match: Match, start: Start) -> Trial:
    button = ALIGN_BUTTONS[start.structure]
    match.driver.hold(button)
    trial = watch(match, start, match.container.moves[start.structure])
    match.driver.release(button)
    return trial


def watch(match: Match, start: Start, command: Command, until_there: bool = False) -> Trial:
    """Runs until the command has ended and the robot has come to rest."""
    body = match.world.chassis
    began, contacts, first = match.time, len(body.collisions), None
    settled: float | None = None
    while True:
        match.step()
        settled = (settled or match.time - began) if within_tolerance(match, start) else None
        if first is None and settled:
            first = match.time - began
            if until_there:
                return Trial(first, True, len(body.collisions) - contacts, true_error(match, start))
        if not command.isScheduled():
            break
    match.run_until(lambda: math.hypot(body.vx, body.vy, body.omega) < 0.02, timeout=1.0)
    there = within_tolerance(match, start)
    hits = len(body.collisions) - contacts
    return Trial(first, there, hits, true_error(match, start), settled if there else None)
