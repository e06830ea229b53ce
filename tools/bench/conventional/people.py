"""The baseline's team, who trim its shot by eye: in practice, and during a match.

They have the eyes and the slips of the students who run Tagshot's calibration routine.
"""

import math
from collections import deque
from dataclasses import replace
from statistics import fmean, linear_regression, median
from typing import NamedTuple

from hardware.gamepad import Button
from lib.ballistics import landing
from lib.game.simulated.referee import Shot
from lib.maths import rotate
from lib.practice_log import STEP
from sim.people.practice import PRESS, THINKING, Students
from tools.bench.conventional.match import ConventionalMatch
from tools.bench.conventional.settings import MIDDLE, Trims

# The operator trims when the last few balls were this many metres off centre, in the median.
WATCHED, OFF_CENTRE = 8, 0.22
JOLT = 0.5  # seconds after a touch from another robot, in which a miss is put down to that
# Metres from the hub, degrees round it from the middle of the zone, and the robot's heading.
SPOTS = ((2.0, 10, 0), (3.0, -45, 60), (4.0, 45, -60))
ROUNDS, BALLS = 5, 4
MOVING_IT = 15.0  # seconds to bring the robot to the next spot and load it
SPIN_RATE, SPIN_TIME = 1.5, 4.0


class Correction(NamedTuple):
    """The trims that would have centred some balls, as far as a person could tell."""

    distance: float
    aim: float
    speed: float
    presses: int


def judge(match: ConventionalMatch, students: Students, shots: list[Shot]) -> Correction:
    buttons, trims, table = students.verdict(shots), match.planner.trims, match.planner.table
    long = STEP * (buttons.count(Button.UP) - buttons.count(Button.DOWN))
    left = STEP * (buttons.count(Button.LEFT) - buttons.count(Button.RIGHT))
    hub = match.container.state.side.hub
    distance = fmean(math.dist(shot.position[:2], (hub.x, hub.y)) for shot in shots)
    row = table.lookup(distance)
    speed, angle = math.hypot(row.level_speed, row.up_speed), math.atan2(*row[-2:])
    slower, faster = (landing(speed * share, angle, table.rise).x for share in (0.99, 1.01))
    wanted = trims.speed_at(distance) - long * 0.02 / (faster - slower)
    return Correction(distance, trims.aim - left / distance, wanted, len(buttons))


class Operator:
    """Watches the balls land in teleop, and trims aim and speed if they keep to one side."""

    def __init__(self, match: ConventionalMatch, seed: int) -> None:
        self.corrections = 0
        self._match, self._students = match, Students(match, seed)
        self._trimmed_at = self._touched_at = -math.inf
        self._counted, self._watched = 0, deque[Shot](maxlen=WATCHED)
        self._flying = deque[Shot]()
        self._coming: Trims | None = None

    def step(self) -> None:
        match, planner = self._match, self._match.planner
        if match.world.chassis.arena.robots_touched:
            self._touched_at = match.time
        fired = match.world.referee.shots[self._counted :]
        self._counted += len(fired)
        if match.time < self._trimmed_at:
            return
        if self._coming:
            planner.trims, self._coming = self._coming, None
            self.corrections += 1
        if match.time > self._touched_at + JOLT:
            self._flying.extend(shot for shot in fired if shot.target == "hub")
        if match.mode == "teleop" and self._flying and self._flying[0].ends_at < match.time:
            self._watched.append(self._flying.popleft())
            if len(self._watched) == WATCHED:
                self._trim_if_off_centre(list(self._watched))

    def _trim_if_off_centre(self, shots: list[Shot]) -> None:
        misses = zip(*map(self._students.miss, shots), strict=True)
        if math.hypot(*map(median, misses)) < OFF_CENTRE:
            return
        match = self._match
        found, trims = judge(match, self._students, shots), match.planner.trims
        speed = trims.speed + found.speed - trims.speed_at(found.distance)
        self._coming = replace(trims, aim=found.aim, speed=speed)
        self._trimmed_at = match.time + THINKING + 2 * PRESS * (found.presses - 1)
        self._watched.clear()
        self._flying.clear()


def practise_by_hand(match: ConventionalMatch, seed: int) -> tuple[Trims, dict[str, float]]:
    """Standing volleys from three distances, trimmed after each round, and then the wheels' size.

    With the trims come the seconds and the balls that it took.
    """
    students, began = Students(match, seed), match.time
    found: list[list[Correction]] = [[] for _ in SPOTS]
    for turn in range(ROUNDS):
        for (distance, bearing, heading), so_far in zip(SPOTS, found, strict=True):
            side = (-1) ** turn
            if shots := _volley(match, distance, side * bearing, side * heading):
                so_far.append(judge(match, students, shots))
        # The first round is the farthest out, where a miss is hardest to judge.
        match.planner.trims = _fit([each[1:] if turn > 2 else each for each in found if each])
    trims = replace(match.planner.trims, wheel_scale=_measure_wheels(match))
    seconds = match.time - began + ROUNDS * len(SPOTS) * MOVING_IT
    return trims, {"seconds": round(seconds, 1), "balls": len(match.world.referee.shots)}


def _volley(match: ConventionalMatch, distance: float, bearing: int, heading: int) -> list[Shot]:
    world, side = match.world, match.world.field.side(match.world.referee.alliance)
    dx, dy = rotate(-distance, 0.0, side.forward + math.radians(bearing))
    match.set_mode("disabled")
    match.place(side.hub.x + dx, side.hub.y + dy, side.forward + math.radians(heading))
    world.shooter.held, before = BALLS, len(world.referee.shots)
    match.run(1.0)
    match.set_mode("teleop")
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run_until(lambda: len(world.referee.shots) == before + BALLS, 5.0)
    match.driver.release_all()
    return world.referee.shots[before:]


def _fit(spots: list[list[Correction]]) -> Trims:
    """Medians, so that a wrong button does no harm, and a line through the speeds."""
    spots = [each for each in spots if each]
    if not spots:
        return Trims()
    aim = median(one.aim for each in spots for one in each)
    speeds = [median(one.speed for one in each) for each in spots]
    if len(spots) == 1:
        return Trims(aim, speeds[0])
    slope, speed = linear_regression([each[0].distance - MIDDLE for each in spots], speeds)
    return Trims(aim, speed, slope)


def _measure_wheels(match: ConventionalMatch) -> float:
    """The usual test: spin on the spot, and compare the gyro's turn with the wheels'."""
    state, rates = match.container.state, []
    match.driver.steer(0.0, 0.0, SPIN_RATE)
    match.run(1.0)
    match.run(SPIN_TIME, lambda: rates.append((state.odometry.yaw_rate, state.odometry.omega)))
    match.driver.release_all()
    gyro, wheels = map(sum, zip(*rates, strict=True))
    return float(gyro / wheels) if wheels else 1.0
