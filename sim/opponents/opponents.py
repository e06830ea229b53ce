"""All the other robots of a match: sets them down, and has each one driven."""

import math
import random

from lib.game import Alliance, Field
from lib.game.simulated.floor import Floor
from lib.game.simulated.referee import Referee
from sim.opponents.cycler import Cycler
from sim.opponents.defender import Defender
from sim.opponents.robot import OtherRobot
from sim.world.chassis import Chassis
from sim.world.shooter import TrueShooter
from sim.world.spec import OpponentsSpec

START_X, START_YS = 3.5, (2.5, 5.55, 0.7, 7.35)  # for blue
PARTNERS, RIVALS = 2, 3  # at most


class Opponents:
    def __init__(
        self,
        spec: OpponentsSpec,
        field: Field,
        floor: Floor,
        us: Chassis,
        shooter: TrueShooter,
        referee: Referee,
        seed: int,
    ) -> None:
        self.robots = [OtherRobot(us.arena, field) for _ in range(spec.defenders + spec.others)]
        self._spec, self._field, self._floor, self._us = spec, field, floor, us
        self._shooter, self._referee = shooter, referee
        self._rng = random.Random(f"{seed} other robots")
        self._time: float | None = None
        self.reset()

    def reset(self) -> None:
        """For a new match. They are set down again until it starts."""
        field, count = self._field, self._spec.defenders

        def rng() -> random.Random:
            return random.Random(self._rng.random())

        self.defenders = [
            Defender(robot, field, self._us, self._shooter, self._referee, rng())
            for robot in self.robots[:count]
        ]
        self.cyclers = [Cycler(robot, field, self._floor, rng()) for robot in self.robots[count:]]
        self._started = False
        self._line_up()

    @property
    def poses(self) -> list[tuple[float, float, float]]:
        return [(robot.x, robot.y, robot.heading) for robot in self.robots]

    def step(self, time: float, mode: str) -> None:
        """Once per robot loop. They drive only in "auto" and "teleop"."""
        dt, self._time = 0.0 if self._time is None else time - self._time, time
        if not self._started:
            self._line_up()
        for robot in self.robots:
            robot.locate()
        if mode not in ("auto", "teleop"):
            for robot in self.robots:
                robot.stop()
            return
        self._started = True

        def traffic(driver: Defender | Cycler) -> list[tuple[float, float]]:
            return [each.position for each in self.robots if each is not driver.robot]

        for defender in self.defenders:
            defender.step(time, dt, mode == "auto", traffic(defender))
        for cycler in self.cyclers:
            cycler.step(time, mode == "auto", [*traffic(cycler), (self._us.x, self._us.y)])

    def _line_up(self) -> None:
        """Half of the others are our partners. They take the places furthest from our robot."""
        field, spec, ours = self._field, self._spec, self._referee.alliance
        theirs = Alliance.RED if ours is Alliance.BLUE else Alliance.BLUE
        partners = min(max((spec.others + 1) // 2, len(self.robots) - RIVALS), PARTNERS)
        rivals = len(self.robots) - partners
        for alliance, robots in ((theirs, self.robots[:rivals]), (ours, self.robots[rivals:])):
            places = [field.from_blue(alliance, START_X, y) for y in START_YS]
            places.sort(key=lambda place: -math.dist(place, (self._us.x, self._us.y)))
            for robot, place in zip(robots, places, strict=False):
                robot.alliance = alliance
                robot.place(*place, field.side(alliance).forward)
