"""Answers PathPlannerLib's pathfinding with the alignment's own routes.

The library's pathfinder needs a navgrid.json, and runs a thread that competes with the loop for the
roboRIO. This one knows the field already, and works only when it is asked.
"""

import copy
import math
from itertools import pairwise

from pathplannerlib.path import GoalEndState, PathConstraints, PathPlannerPath, Waypoint
from pathplannerlib.pathfinders import Pathfinder
from wpimath.geometry import Translation2d

from lib.alignment.bumpers import Bumpers
from lib.alignment.route import Point, crosses, route
from lib.game import Box
from runtime.alerts import WARNING, Notice

LONGEST_HANDLE = 0.5  # metres from a corner to its control points. A longer one swings wider.


class RoutePathfinder(Pathfinder):
    def __init__(self, bumpers: Bumpers) -> None:
        self._bumpers = bumpers
        self._start: Point = (0.0, 0.0)
        self._goal: Point | None = None
        self._extra: tuple[Box, ...] = ()
        self._points: list[Point] = []
        self._is_new = False
        self._notice = Notice(WARNING)

    def isNewPathAvailable(self) -> bool:
        return self._is_new

    def setStartPosition(self, start_position: Translation2d) -> None:
        self._start = start_position.x, start_position.y

    def setGoalPosition(self, goal_position: Translation2d) -> None:
        self._goal, self._is_new = (goal_position.x, goal_position.y), True

    def setDynamicObstacles(
        self, obs: list[tuple[Translation2d, Translation2d]], current_robot_pos: Translation2d
    ) -> None:
        self._extra = tuple(
            Box(
                "obstacle", (a.x + b.x) / 2, (a.y + b.y) / 2, abs(a.x - b.x) / 2, abs(a.y - b.y) / 2
            )
            for a, b in obs
        )
        self.setStartPosition(current_robot_pos)
        self._is_new |= self._is_blocked(self._points, self._extra, self._bumpers.radius)

    def getCurrentPath(
        self, constraints: PathConstraints, goal_end_state: GoalEndState
    ) -> PathPlannerPath | None:
        self._is_new = False
        if (goal := self._goal) is None:
            return None
        field, radius = copy.copy(self._bumpers.field), self._bumpers.radius
        solid = field.obstacles + self._extra
        # The robot turns as it goes, and under a trench there is no room for that.
        ends = self._start, goal
        trenches = (
            box for box in field.trenches if not any(box.contains(*p, radius) for p in ends)
        )
        field.obstacles = (*solid, *trenches)
        self._points = points = [self._start, *route(field, self._start, goal, radius)]
        depth, _ = self._bumpers.overlap(*goal, goal_end_state.rotation.radians())
        if depth > 0.03 or self._is_blocked(points, solid, 0.0):
            self._notice.show(
                f"Pathfinding has no way to ({goal[0]:.1f}, {goal[1]:.1f}): "
                "move the goal into the open"
            )
            return None
        self._notice.show("")
        return PathPlannerPath(_waypoints(points), constraints, None, goal_end_state)

    @staticmethod
    def _is_blocked(points: list[Point], boxes: tuple[Box, ...], room: float) -> bool:
        return any(crosses(box, *leg, room, room) for leg in pairwise(points) for box in boxes)


def _waypoints(points: list[Point]) -> list[Waypoint]:
    """A curve through each corner, which swings to the outside of it."""
    anchors = [Translation2d(*point) for point in points]
    legs = [after - before for before, after in pairwise(anchors)]
    waypoints = []
    for anchor, before, after in zip(anchors, [None, *legs], [*legs, None], strict=True):
        around = [leg for leg in (before, after) if leg is not None]
        x, y = (sum(getattr(leg, axis) / (leg.norm() or 1.0) for leg in around) for axis in "xy")
        length = min(LONGEST_HANDLE, *(leg.norm() / 3 for leg in around)) / (
            math.hypot(x, y) or 1.0
        )
        handle = Translation2d(x * length, y * length)
        waypoints.append(
            Waypoint(
                None if before is None else anchor - handle,
                anchor,
                None if after is None else anchor + handle,
            )
        )
    return waypoints
