"""The shortest way round the field's structures: straight legs from corner to corner."""

import heapq
import math

from ..game import TRENCH_OPENING, Box, Field
from ..maths import clamp

Point = tuple[float, float]
CORNER_ROOM = 0.17  # metres by which a route swings wider than it must


def crosses(box: Box, start: Point, end: Point, grow_x: float, grow_y: float) -> bool:
    """Whether a straight leg passes through a box that is grown by this much on each side."""
    half_x, half_y = box.half_x + grow_x, box.half_y + grow_y
    dx, dy = end[0] - start[0], end[1] - start[1]
    x, y = start[0] + dx / 2 - box.x, start[1] + dy / 2 - box.y
    return (
        abs(x) < half_x + abs(dx) / 2
        and abs(y) < half_y + abs(dy) / 2
        and abs(x * dy - y * dx) <= half_x * abs(dy) + half_y * abs(dx)
    )


def route(field: Field, start: Point, goal: Point, radius: float) -> list[Point]:
    """The points to pass, ending with the goal. A*, looking only at what gets in the way."""
    if _blocker(field, start, goal, radius) is None:
        return [goal]
    corners: list[Point] = []
    met: set[Box] = set()
    reached: dict[Point, tuple[float, list[Point]]] = {start: (0.0, [])}
    legs = [(0.0, start, goal)]

    def offer(here: Point, there: Point) -> None:
        estimate = reached[here][0] + math.dist(here, there) + math.dist(there, goal)
        heapq.heappush(legs, (estimate, here, there))

    while legs:
        _, here, there = heapq.heappop(legs)
        if there in reached:
            continue
        box = _blocker(field, here, there, radius)
        if box is None:
            length, points = reached[here]
            reached[there] = (length + math.dist(here, there), [*points, there])
            if there == goal:
                return reached[goal][1]
            for point in (goal, *corners):
                offer(there, point)
        elif box not in met:
            met.add(box)
            for corner in _corners(field, box, radius):
                corners.append(corner)
                for point in reached:
                    offer(point, corner)
    return [goal]  # boxed in: the bumper guard will hold the robot


def _gap(box: Box, point: Point) -> float:
    return max(abs(point[0] - box.x) - box.half_x, abs(point[1] - box.y) - box.half_y)


def _blocker(field: Field, start: Point, end: Point, radius: float) -> Box | None:
    for box in field.obstacles:
        if crosses(box, start, end, radius, radius):
            # A leg may begin or end close to a box, as long as it goes no closer in between.
            grow = min(radius, _gap(box, start) - 0.01, _gap(box, end) - 0.01)
            if crosses(box, start, end, grow, grow):
                return box
    return None


def _corners(field: Field, box: Box, radius: float) -> list[Point]:
    room, lane = radius + CORNER_ROOM, TRENCH_OPENING / 2
    points = [
        (box.x + i * (box.half_x + room), clamp(y, lane, field.width - lane))
        for i in (-1, 1)
        for y in (box.y - box.half_y - room, box.y + box.half_y + room)
    ]
    return [point for point in points if radius < point[0] < field.length - radius]
