"""Where the robot should stand for a target that it aligns to."""

import math
from typing import NamedTuple

from ..game import ZONE_DEPTH, Target
from ..maths import wrap
from .bumpers import Bumpers

BEARING_STEP, DISTANCE_STEP = math.radians(3), 0.02
GOAL_ROOM = 0.08  # metres beyond the clearance, so that the bumper guard never fights a goal


class Goal(NamedTuple):
    x: float
    y: float
    heading: float


def nearest(candidates: list[Target], x: float, y: float) -> Target:
    """A trench has a tag on each side, and the one that faces the robot is the nearer."""
    return min(candidates, key=lambda target: math.hypot(target.x - x, target.y - y))


def standing_at(target: Target, direction: float, distance: float) -> Goal:
    x, y = target.x + distance * math.cos(direction), target.y + distance * math.sin(direction)
    return Goal(x, y, wrap(direction + math.pi))


class Goals:
    """Goals for one target. None of them overlaps anything."""

    def __init__(
        self,
        bumpers: Bumpers,
        target: Target,
        distance: float,
        clearance: float,
        facing: float = 0.0,
    ) -> None:
        """`facing` is the side of the robot to turn to the target."""
        self.target, self.distance, self.facing = target, distance, facing
        self._bumpers, self._margin = bumpers, clearance + GOAL_ROOM
        self._goal: Goal | None = None
        # A robot cannot shoot while it is tilted on a bump or ducking under a trench.
        self._no_shot = bumpers.field.bumps + bumpers.field.trenches

    def for_robot_at(self, x: float, y: float, afresh: bool = False) -> Goal | None:
        """None if there is no room anywhere. `afresh` lets go of a goal that was found earlier."""
        target = self.target
        if target.normal is not None:
            self._goal = self._goal or self._square(target.normal)
            return self._goal
        direction = math.atan2(y - target.y, x - target.x)
        steps = 1 if self._goal and not afresh else round(math.tau / BEARING_STEP)
        for step in range(steps):
            swing = (step + 1) // 2 * (-1) ** step * BEARING_STEP
            goal = self._standing(direction + swing, self.distance)
            if self._in_zone(goal.x) and self._bumpers.fits(*goal, self._margin, self._no_shot):
                self._goal = goal
                break
        return self._goal

    def _in_zone(self, x: float) -> bool:
        """Whether a robot whose centre is here may shoot, whichever way it faces."""
        zone = self.target.zone
        return zone is None or zone.depth(x) < ZONE_DEPTH

    def _standing(self, direction: float, distance: float) -> Goal:
        x, y, heading = standing_at(self.target, direction, distance)
        return Goal(x, y, wrap(heading - self.facing))

    def _square(self, normal: float) -> Goal | None:
        # Only the gap ahead can be widened, so a wide robot beside a wall makes do with less.
        for margin in (self._margin, self._margin - GOAL_ROOM):
            for step in range(round(1.5 / DISTANCE_STEP)):
                goal = self._standing(normal, self.distance + step * DISTANCE_STEP)
                if self._bumpers.fits(*goal, margin):
                    self.distance += step * DISTANCE_STEP
                    return goal
        return None
