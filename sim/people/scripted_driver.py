"""A driver and an operator for teleop. They watch the real robot and touch only the gamepads."""

import math
import random
from collections.abc import Iterator

from hardware.gamepad import Button
from lib.maths import clamp, wrap
from sim.driver_station import SimPad
from sim.world.shooter import CAPACITY
from sim.world.world import World

# Points are for blue, on the half of the field with low y. Each cycle mirrors them or not.
TRENCH_Y, BUMP_Y = 0.66, 2.5
NEAR_SIDE, FAR_SIDE = 3.1, 6.2  # x, clear of the trench and the bump
CRUISE, CAREFUL, COLLECT, VOLLEY = 3.2, 1.8, 1.0, 1.6  # m/s
BRAKING = 3.0  # m/s^2
FLIGHT_TIME = 1.2  # what a driver allows for a ball's flight


class ScriptedDriver:
    def __init__(self, world: World, driver: SimPad, operator: SimPad, seed: int) -> None:
        self._world, self._driver, self._operator = world, driver, operator
        self._rng = random.Random(f"{seed} driver")
        self._mirrored = False
        self._script = self._play()

    def step(self) -> None:
        next(self._script)

    def _play(self) -> Iterator[None]:
        self._mirrored = self._pose()[1] > self._world.field.width / 2
        if self._pose()[0] > 4.6:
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
        yield from self._drive_to(NEAR_SIDE, TRENCH_Y + 0.1, CRUISE, heading=0.0, stop=True)
        yield from self._drive_to(FAR_SIDE, TRENCH_Y, CRUISE, heading=0.0, lane=True)

    def _come_home(self) -> Iterator[None]:
        self._choose_half()
        square = round(self._pose()[2] / (math.pi / 2)) * math.pi / 2
        yield from self._drive_to(FAR_SIDE, BUMP_Y, CRUISE, heading=square, stop=True)
        yield from self._drive_to(NEAR_SIDE, BUMP_Y, CAREFUL, heading=square, lane=True)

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
        yield from self._drive_to(2.6, 1.7, CRUISE, stop=not self._hub_active(within=FLIGHT_TIME))
        while not self._hub_active(within=FLIGHT_TIME):
            self._steer(0.0, 0.0)
            yield
        self._driver.hold(Button.RIGHT_TRIGGER)
        give_up = world.time + 14.0
        while world.shooter.held and self._hub_active(within=FLIGHT_TIME) and world.time < give_up:
            speed, heading = VOLLEY * self._rng.uniform(0.85, 1.2), self._rng.uniform(-1.2, 1.2)
            for x, y in ((2.25, 3.1), (2.25, 5.0), (2.6, 6.4)):
                if world.shooter.held:
                    yield from self._drive_to(x, y, speed, heading)
            self._choose_half()
        self._driver.release(Button.RIGHT_TRIGGER)

    def _drive_to(
        self,
        goal_x: float,
        goal_y: float,
        speed: float,
        heading: float | None = None,
        stop: bool = False,
        lane: bool = False,
    ) -> Iterator[None]:
        """In a `lane` the driver steers back to its centre line first, as through a trench."""
        for _ in self._for(8.0):
            x, y, facing = self._pose()
            dx, dy = goal_x - x, goal_y - y
            distance = math.hypot(dx, dy)
            lined_up = heading is None or abs(wrap(heading - facing)) < 0.15
            if distance < 0.25 and lined_up if stop else distance < 0.4:
                return
            if lane:
                dx = clamp(dx, -0.6, 0.6)
            pace = min(speed, math.sqrt(2 * BRAKING * distance), 4 * distance) if stop else speed
            scale = pace / max(math.hypot(dx, dy), 1e-6)
            self._steer(dx * scale, dy * scale, heading)
            yield

    def _steer(self, vx: float, vy: float, heading: float | None = None) -> None:
        turn = 0.0 if heading is None else clamp(3.0 * wrap(heading - self._pose()[2]), -3.0, 3.0)
        if self._mirrored:
            vy, turn = -vy, -turn
        self._driver.steer(vx, vy, turn)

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
