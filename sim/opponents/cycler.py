"""The driver of a robot that minds its own business: it collects, goes home and shoots."""

import math
import random
from collections.abc import Iterator

from lib.game import Field
from lib.game.simulated.floor import Floor
from sim.opponents.robot import SIDE, OtherRobot
from sim.world.traffic import Point, go_round

LOAD = (15, 30)  # balls in one cycle
BALL_INTERVAL = 0.2  # seconds, in or out
CRUISE, COLLECT = (2.2, 3.4), 1.3  # m/s


class Cycler:
    def __init__(self, robot: OtherRobot, field: Field, floor: Floor, rng: random.Random) -> None:
        self.robot = robot
        self.held = 0  # of the balls that it took from the floor
        self._field, self._floor, self._rng = field, floor, rng
        self._cruise = rng.uniform(*CRUISE)
        self._time, self._auto, self._next_ball = 0.0, True, 0.0
        self._traffic: list[Point] = []
        self._script = self._play()

    def step(self, time: float, auto: bool, traffic: list[Point]) -> None:
        self._time, self._auto, self._traffic = time, auto, traffic
        next(self._script)

    def _play(self) -> Iterator[None]:
        uniform, field = self._rng.uniform, self._field
        yield from self._shoot(uniform(2.0, 5.0))  # its preload
        while True:
            load, speed = self._rng.randint(*LOAD), self._cruise
            for _ in range(4):
                # In auto it keeps to its own half, as the rules ask.
                furthest = field.length / 2 + (-0.7 if self._auto else 1.7)
                yield from self._drive_to(uniform(6.6, furthest), uniform(1.2, 6.9), speed, load)
                speed = COLLECT
                if self.held >= load:
                    break
            y = field.width / 2 + self._rng.choice((-1, 1)) * uniform(1.3, 3.1)
            yield from self._drive_to(uniform(1.3, 3.1), y, self._cruise)
            yield from self._shoot(1.0 + self.held * BALL_INTERVAL)

    def _drive_to(self, x: float, y: float, speed: float, load: int = 0) -> Iterator[None]:
        """`x` and `y` are for blue. It collects on the way until it holds `load`."""
        robot, give_up = self.robot, self._time + 9.0
        goal = self._field.from_blue(robot.alliance, x, y)
        while math.dist(robot.position, goal) > 0.4 and self._time < give_up:
            velocity = robot.velocity_to(goal, speed)
            robot.drive(go_round(self._field, robot.position, velocity, self._traffic))
            if self.held < load and self._time >= self._next_ball:
                self._next_ball = self._time + BALL_INTERVAL / 2
                self.held += self._floor.take(robot.x, robot.y, robot.heading, SIDE / 2, SIDE / 2)
            yield

    def _shoot(self, seconds: float) -> Iterator[None]:
        """Its hub rolls each ball back out. Nobody keeps its score."""
        end, side = self._time + seconds, self._field.side(self.robot.alliance)
        while self._time < end:
            self.robot.stop()
            if self.held and self._time >= self._next_ball:
                self.held, self._next_ball = self.held - 1, self._time + BALL_INTERVAL
                self._floor.roll_out_of(side)
            yield
