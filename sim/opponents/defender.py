"""A defender's driver, who blocks, shoves, spins and pins our robot as it tries to shoot."""

import math
import random
from collections import deque
from collections.abc import Iterator

from lib.game import ZONE_DEPTH, Field
from lib.game.simulated.referee import Referee
from sim.opponents.robot import OtherRobot
from sim.world.chassis import Chassis
from sim.world.shooter import TrueShooter
from sim.world.traffic import Point, go_round, is_open

REACTION = 0.2  # seconds by which a driver's view is late
CHASE, RAM = 3.6, 2.8  # m/s
LEAN = (1.5, 3.0)  # seconds of contact in one attack
RUN_UP = (0.5, 1.2)  # seconds of backing off between attacks
# The pin rule: at most 3 s, then 1.83 m away for 3 s, unless the pinned robot gets that far itself.
PIN_LIMIT, PIN_DISTANCE, PIN_PAUSE = 3.0, 1.83, 3.0
HELD_STILL = 0.25  # m/s
CORNER = 0.6  # how far off centre a hit is aimed, to spin us


class Defender:
    def __init__(
        self,
        robot: OtherRobot,
        field: Field,
        us: Chassis,
        shooter: TrueShooter,
        referee: Referee,
        rng: random.Random,
    ) -> None:
        self.robot = robot
        self.tactic = "wait"  # or "block", "shove", "spin", "pin", "back off" or "release"
        self.pinned_for = 0.0  # the referee's count
        self._field, self._us, self._shooter = field, us, shooter
        self._referee, self._rng = referee, rng
        self._time = self._dt = 0.0
        self._traffic: list[Point] = []
        self._views: deque[tuple[float, float, float, float, float]] = deque()
        self._pinned_at: Point = (0.0, 0.0)
        self._script = self._play()

    def step(self, time: float, dt: float, auto: bool, traffic: list[Point]) -> None:
        """In auto it stays on its own half, as the rules ask. `traffic` leaves out our robot."""
        us = self._us
        self._time, self._dt, self._traffic = time, dt, traffic
        self._views.append((time, us.x, us.y, us.vx, us.vy))
        while self._views[0][0] < time - REACTION:
            self._views.popleft()
        if auto:
            self.robot.stop()
            return
        self._count_pin()
        next(self._script)

    def _play(self) -> Iterator[None]:
        while True:
            if self._must_release():
                yield from self._release()
            elif self._we_threaten():
                yield from self._attack(self._rng.choice(("block", "shove", "spin", "pin")))
                if not self._must_release():
                    yield from self._back_off(self._rng.uniform(*RUN_UP))
            else:
                self._wait()
                yield

    def _wait(self) -> None:
        """Inside our zone, across from our robot, ready for its return."""
        self.tactic = "wait"
        side, (x, y) = self._field.side(self._referee.alliance), self._seen()
        y = min(max(y, 2.0), self._field.width - 2.0)
        post = (abs(side.wall_x - 2.5), y)
        if side.depth(x) < side.depth(side.hub.x):  # we are home, and cannot score yet
            post = (post[0], y + math.copysign(1.7, side.hub.y - y))
        self._go(post, CHASE, avoid_us=True)

    def _attack(self, tactic: str) -> Iterator[None]:
        self.tactic = tactic
        lean, corner = self._rng.uniform(*LEAN), self._rng.choice((-CORNER, CORNER))
        give_up = self._time + lean + 3.0
        if tactic == "pin":  # it leans for as long as the rules let it
            lean, give_up = 2 * PIN_LIMIT, give_up + PIN_LIMIT
        while lean > 0 and self._time < give_up and self._we_threaten():
            if self._must_release():
                return
            lean -= self._dt * self._is_touching()
            robot = self.robot
            gap = math.dist(robot.position, self._seen())
            x, y = self._seen(ahead=min(max(gap - 0.9, 0.0) / RAM, 0.6))
            bearing = math.atan2(y - robot.y, x - robot.x)
            if tactic == "block":  # gets in front of us, and stands its ground
                vx, vy = self._views[0][3:]
                if (speed := math.hypot(vx, vy)) > HELD_STILL:
                    x, y = x + 0.8 * vx / speed, y + 0.8 * vy / speed
            elif tactic == "spin":
                x, y = x - corner * math.sin(bearing), y + corner * math.cos(bearing)
            elif tactic == "pin" and gap < 1.3:  # steers us towards the nearest thing to pin us on
                turn = self._way_to_a_wall(x, y, bearing)
                x, y = x + 0.5 * math.cos(turn), y + 0.5 * math.sin(turn)
            self._go((x, y), CHASE if gap > 2 else RAM, bearing, stop=tactic == "block")
            yield

    def _back_off(self, seconds: float) -> Iterator[None]:
        self.tactic, end = "back off", self._time + seconds
        while self._time < end:
            self._keep_away(1.7)
            yield

    def _release(self) -> Iterator[None]:
        self.tactic, apart_for = "release", 0.0
        while self.pinned_for and apart_for < PIN_PAUSE:
            apart = math.dist(self.robot.position, (self._us.x, self._us.y)) > PIN_DISTANCE + 0.9
            apart_for += self._dt * apart
            self._keep_away(PIN_DISTANCE + 1.2)
            yield
        self.pinned_for = 0.0

    def _keep_away(self, distance: float) -> None:
        """Goes to the nearest open place that is this far from our robot."""
        robot, (x, y) = self.robot, self._seen()
        away = math.atan2(robot.y - y, robot.x - x)
        for turn in (0.0, 0.5, -0.5, 1.0, -1.0, 1.5, -1.5, 2.2, -2.2, 3.1):
            goal = x + distance * math.cos(away + turn), y + distance * math.sin(away + turn)
            if is_open(self._field, *goal):
                break
        self._go(goal, RAM, away, avoid_us=True)

    def _way_to_a_wall(self, x: float, y: float, bearing: float) -> float:
        for reach in (0.3, 0.8, 1.5):
            for way in (bearing, bearing + 0.7, bearing - 0.7):
                if not is_open(self._field, x + reach * math.cos(way), y + reach * math.sin(way)):
                    return way
        return bearing

    def _go(
        self,
        goal: Point,
        speed: float,
        facing: float = 0.0,
        stop: bool = True,
        avoid_us: bool = False,
    ) -> None:
        robot, traffic = self.robot, self._traffic + [self._seen()] * avoid_us
        velocity = robot.velocity_to(goal, speed, stop)
        robot.drive(go_round(self._field, robot.position, velocity, traffic), facing)

    def _seen(self, ahead: float = 0.0) -> Point:
        """Where its driver expects us to be, from a late view of where we were going."""
        time, x, y, vx, vy = self._views[0]
        ahead += self._time - time
        return x + vx * ahead, y + vy * ahead

    def _we_threaten(self) -> bool:
        referee = self._referee
        near = self._field.side(referee.alliance).depth(self._us.x) < ZONE_DEPTH + 1.0
        return near and self._shooter.held > 0 and referee.hub_active(self._time + 3.0)

    def _is_touching(self) -> bool:
        return self.robot.body in self._us.arena.robots_touched

    def _must_release(self) -> bool:
        return self.pinned_for > PIN_LIMIT - 2 * REACTION

    def _count_pin(self) -> None:
        us = self._us
        if math.dist(self._pinned_at, (us.x, us.y)) > PIN_DISTANCE:
            self.pinned_for = 0.0
        if self._is_touching() and math.hypot(us.vx, us.vy) < HELD_STILL:
            if not self.pinned_for:
                self._pinned_at = us.x, us.y
            self.pinned_for += self._dt
