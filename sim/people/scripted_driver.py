"""A driver and an operator for teleop. They watch the real robot and touch only the gamepads."""

import math
import random
from collections.abc import Iterator

from hardware.gamepad import Button
from lib.maths import clamp, wrap
from sim.driver_station import SimPad
from sim.world.shooter import CAPACITY
from sim.world.traffic import go_round
from sim.world.world import World

# Points are for blue, on the half of the field with low y. Each cycle mirrors them or not.
TRENCH_Y, BUMP_Y = 0.66, 2.5
NEAR_SIDE, FAR_SIDE = 3.1, 6.2  # x, clear of the trench and the bump
CRUISE, CAREFUL, COLLECT, VOLLEY = 3.2, 1.8, 1.0, 1.6  # m/s
BRAKING = 3.0  # m/s^2
ROW = 4.6  # x of our hub, bumps and trenches
PUSHED_OUT = 4.2  # x, at which the bumpers are about to leave our zone
DODGE = 2.4  # m/s, to get round a robot that is in contact
# Seconds without getting nearer before a driver tries something else. In a lane they keep pushing,
# since a defender must soon back off.
PATIENCE, LANE_PATIENCE = 1.2, 4.0
SHOOTING_X, SHOOTING_EDGE = (
    (1.0, 3.5),
    0.9,
)  # the part of the zone that is clear of walls and trenches
FLIGHT_TIME = 1.2  # what a driver allows for a ball's flight


class ScriptedDriver:
    def __init__(self, world: World, driver: SimPad, operator: SimPad, seed: int) -> None:
        self._world, self._driver, self._operator = world, driver, operator
        self._rng = random.Random(f"{seed} driver")
        self._mirrored = self._in_volley = False
        self._script = self._play()

    def step(self) -> None:
        next(self._script)

    def _play(self) -> Iterator[None]:
        self._mirrored = self._pose()[1] > self._world.field.width / 2
        if self._pose()[0] > ROW:
            yield from self._come_home()
        while True:
            if self._world.shooter.held > 4:
                yield from self._volley()
            yield from self._go_out()
            yield from self._collect()
            if not self._hub_active(within=12.0):
                yield from self._pass_some()
                yield from self._collect()
            yield from self._come_home()

    def _go_out(self) -> Iterator[None]:
        """Through the trench. If a robot is in the way, over a bump, and then the other one."""
        yield from self._drive_to(NEAR_SIDE, TRENCH_Y + 0.1, CRUISE, heading=0.0, stop=True)
        if abs(self._pose()[1] - TRENCH_Y) < 0.5:
            yield from self._drive_to(FAR_SIDE, TRENCH_Y, CRUISE, heading=0.0, lane=True)
        yield from self._cross(NEAR_SIDE, FAR_SIDE)

    def _come_home(self) -> Iterator[None]:
        self._choose_half()
        yield from self._cross(FAR_SIDE, NEAR_SIDE)

    def _cross(self, from_x: float, to_x: float) -> Iterator[None]:
        """Tries each bump in turn until the robot is over."""
        tries = 0
        while (self._pose()[0] - ROW) * math.copysign(1, to_x - from_x) < 0.7:
            self._mirrored ^= tries > 0 and tries % 2 == 0
            square = round(self._pose()[2] / (math.pi / 2)) * math.pi / 2
            x, y, _ = self._pose()
            if abs(x - ROW) > 1.0 or abs(y - BUMP_Y) > 0.6:  # not on the bump already
                yield from self._drive_to(from_x, BUMP_Y, CRUISE, heading=square, stop=True)
            yield from self._drive_to(to_x, BUMP_Y, CAREFUL, heading=square, lane=True)
            tries += 1

    def _collect(self) -> Iterator[None]:
        """Drives the intake at the nearest fuel that lies ahead, until the robot is full."""
        world = self._world
        self._operator.hold(Button.LEFT_TRIGGER)
        give_up = world.time + 12.0
        while world.shooter.held < CAPACITY - 2 and world.time < give_up:
            x, y, heading = self._pose()
            ahead = (x + 1.1 * math.cos(heading), y + 1.1 * math.sin(heading))
            balls = [
                ball
                for ball in (self._to_script(*ball) for ball in world.floor)
                if 6.4 < ball[0] < 10.2 and 0.9 < ball[1] < world.field.width - 0.9
            ]
            if not balls:
                break
            goal = min(balls, key=lambda ball: math.dist(ball, ahead))
            direction = math.atan2(goal[1] - y, goal[0] - x)
            speed = clamp(math.dist(goal, (x, y)) * 1.2 - 0.4, COLLECT, CRUISE)
            for _ in self._for(0.2):
                facing = max(math.cos(direction - self._pose()[2]), 0.3)
                self._steer(
                    speed * facing * math.cos(direction),
                    speed * facing * math.sin(direction),
                    direction,
                )
                yield
        self._operator.release(Button.LEFT_TRIGGER)

    def _pass_some(self) -> Iterator[None]:
        self._choose_half()
        yield from self._drive_to(7.0, 1.7, CRUISE, stop=True)
        self._driver.hold(Button.RIGHT_TRIGGER)
        for _ in self._for(2.5):
            self._steer(0.0, 0.0)
            yield
        self._driver.release(Button.RIGHT_TRIGGER)

    def _volley(self) -> Iterator[None]:
        """Waits for our hub, then shoots while driving to and fro across the zone."""
        world = self._world
        active = self._hub_active(within=FLIGHT_TIME)
        if not (active and self._is_crowded(within=3.0)):  # under defence, every moment counts
            yield from self._drive_to(2.6, 1.7, CRUISE, stop=not active)
        while not self._hub_active(within=FLIGHT_TIME):
            self._steer(0.0, 0.0)
            yield
        self._fire(True)
        give_up = world.time + (30.0 if world.opponents.robots else 14.0)
        while world.shooter.held and self._hub_active(within=FLIGHT_TIME) and world.time < give_up:
            speed, heading = VOLLEY * self._rng.uniform(0.85, 1.2), self._rng.uniform(-1.2, 1.2)
            for x, y in ((2.25, 3.1), (2.25, 5.0), (2.6, 6.4)):
                if world.shooter.held:
                    yield from self._return_to_zone()
                    yield from self._drive_to(x, y, speed, heading, within=PUSHED_OUT)
            self._choose_half()
        self._fire(False)

    def _fire(self, firing: bool) -> None:
        self._in_volley = firing
        self._driver.hold(Button.RIGHT_TRIGGER, firing)

    def _return_to_zone(self) -> Iterator[None]:
        """Pushed out of the zone, a driver lets go of the trigger, or the robot would pass."""
        if self._pose()[0] > PUSHED_OUT:
            self._fire(False)
            self._choose_half()
            if self._pose()[1] < 2 * TRENCH_Y:  # pushed into the trench
                yield from self._drive_to(NEAR_SIDE, TRENCH_Y, CAREFUL, lane=True)
            yield from self._come_home()
            self._fire(True)

    def _drive_to(
        self,
        goal_x: float,
        goal_y: float,
        speed: float,
        heading: float | None = None,
        stop: bool = False,
        lane: bool = False,
        within: float = math.inf,
    ) -> Iterator[None]:
        """In a `lane` the driver steers back to its centre line first, as through a trench.

        They give up if another robot keeps them from the goal, or pushes them past x = `within`.
        """
        nearest, nearest_at = math.inf, self._world.time
        for _ in self._for(8.0):
            x, y, facing = self._pose()
            dx, dy = goal_x - x, goal_y - y
            distance = math.hypot(dx, dy)
            lined_up = heading is None or abs(wrap(heading - facing)) < 0.15
            if distance < 0.25 and lined_up if stop else distance < 0.4:
                return
            if x > within:
                return
            if distance < nearest - 0.1:
                nearest, nearest_at = distance, self._world.time
            stuck = self._world.time > nearest_at + (LANE_PATIENCE if lane else PATIENCE)
            near_enough = abs(dx) < 0.6 if lane else distance < 0.8
            if (stuck or near_enough) and self._is_crowded():
                return
            if lane:
                dx = clamp(dx, -0.6, 0.6)
            pace = min(speed, math.sqrt(2 * BRAKING * distance), 4 * distance) if stop else speed
            scale = pace / max(math.hypot(dx, dy), 1e-6)
            self._steer(dx * scale, dy * scale, heading, lane)
            yield

    def _steer(
        self, vx: float, vy: float, heading: float | None = None, lane: bool = False
    ) -> None:
        turn = 0.0 if heading is None else clamp(3.0 * wrap(heading - self._pose()[2]), -3.0, 3.0)
        if self._mirrored:
            vy, turn = -vy, -turn
        if self._world.opponents.robots:
            vx, vy = self._dodge(vx, vy, lane)
        self._driver.steer(vx, vy, turn)

    def _dodge(self, vx: float, vy: float, lane: bool) -> tuple[float, float]:
        """Steers round other robots, and pulls hard away from one that is leaning on ours.

        In a `lane` they only slip past, and never turn back.
        """
        world, body = self._world, self._world.chassis
        away = math.cos(world.field.side(world.referee.alliance).forward)
        if body.arena.robots_touched and (speed := math.hypot(vx, vy)) > 0.1:
            boost = max(DODGE / speed, 1.0)
            vx, vy = vx * boost, vy * boost
        robots = [robot.position for robot in world.opponents.robots]

        def is_wanted(x: float, y: float) -> bool:
            if lane:
                return (x - body.x) * away * math.copysign(1, vx) > 0.3
            x, y = self._to_script(x, y)
            return not self._in_volley or (
                SHOOTING_X[0] < x < SHOOTING_X[1]
                and SHOOTING_EDGE < y < world.field.width - SHOOTING_EDGE
            )

        vx, vy = go_round(world.field, (body.x, body.y), (vx * away, vy * away), robots, is_wanted)
        return vx * away, vy * away

    def _is_crowded(self, within: float = 1.6) -> bool:
        here = self._world.chassis.x, self._world.chassis.y
        return any(math.dist(here, each.position) < within for each in self._world.opponents.robots)

    def _for(self, seconds: float) -> Iterator[None]:
        end = self._world.time + seconds
        while self._world.time < end:
            yield

    def _hub_active(self, within: float) -> bool:
        return self._world.referee.hub_active(self._world.time + within)

    def _choose_half(self) -> None:
        if self._pose()[1] > self._world.field.width / 2:
            self._mirrored = not self._mirrored

    def _to_script(self, x: float, y: float) -> tuple[float, float]:
        field = self._world.field
        x, y = field.from_blue(self._world.referee.alliance, x, y)
        return x, field.width - y if self._mirrored else y

    def _pose(self) -> tuple[float, float, float]:
        world, body = self._world, self._world.chassis
        heading = wrap(body.heading - world.field.side(world.referee.alliance).forward)
        return *self._to_script(body.x, body.y), -heading if self._mirrored else heading
