"""Keeps the score and calls the fouls, by the rules and the truth alone."""

import random
from dataclasses import dataclass

from lib.game import Alliance
from lib.game.simulated.flight import Flight, Vector

AUTO, PAUSE, TELEOP = 20.0, 3.0, 140.0
TRANSITION, SHIFT, SHIFTS = 10.0, 25.0, 4
GRACE = 3.0
COUNTING_DELAY = (1.0, 2.0)  # from the rim to the hub's counter


@dataclass
class Shot:
    time: float
    position: Vector
    velocity: Vector
    target: str  # what the robot meant: "hub" or "pass"
    robot_speed: float
    flight: Flight
    scored: bool
    foul: str
    counted: bool = False
    robot_pose: Vector = (0.0, 0.0, 0.0)  # x, y and heading
    robot_velocity: Vector = (0.0, 0.0, 0.0)  # and their rates

    @property
    def ends_at(self) -> float:
        return self.time + self.flight.duration


class Referee:
    def __init__(self, rng: random.Random) -> None:
        self.alliance = Alliance.BLUE
        self.shots: list[Shot] = []
        self.score = self.fouls = 0
        self.first_inactive: Alliance | None = None  # with None, both hubs stay active
        self.teleop_start: float | None = None
        self._rng = rng
        self._counting: list[tuple[float, Shot]] = []

    def hub_active(self, time: float) -> bool:
        if self.teleop_start is None or self.first_inactive is None:
            return True
        elapsed = time - self.teleop_start
        shift = (elapsed - TRANSITION) // SHIFT
        if not 0 <= shift < SHIFTS:
            return elapsed < TELEOP
        return (shift % 2 == 0) != (self.first_inactive is self.alliance)

    def judge(
        self,
        time: float,
        position: Vector,
        velocity: Vector,
        flight: Flight,
        target: str,
        robot_speed: float,
        in_zone: bool,
    ) -> Shot:
        at_our_hub = flight.hub is not None and flight.hub.alliance is self.alliance
        scored = at_our_hub and flight.ending == "in hub"
        foul = ""
        if not in_zone and (scored or target == "hub"):
            foul = "hub shot from outside the alliance zone"
        elif flight.ending == "off field":
            foul = "fuel sent off the field"
        shot = Shot(time, position, velocity, target, robot_speed, flight, scored, foul)
        self.shots.append(shot)
        self.fouls += bool(foul)
        if scored:
            self._counting.append((shot.ends_at + self._rng.uniform(*COUNTING_DELAY), shot))
        return shot

    def step(self, time: float) -> None:
        for due, shot in self._counting:
            if due <= time:
                shot.counted = self.hub_active(due) or self.hub_active(due - GRACE)
                self.score += shot.counted
        self._counting = [entry for entry in self._counting if entry[0] > time]
