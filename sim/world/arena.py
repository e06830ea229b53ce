"""Contact between robots, walls and structures, solved by pymunk."""

import atexit
import ctypes
import math
import weakref
from typing import Any

import pymunk

from lib.game import Box, Field

MASS = 60.0
TRACTION = 1.1 * 9.81  # the most acceleration that the carpet gives
MAX_SPIN_UP = 30.0  # rad/s^2
# pymunk multiplies the two shapes' values: bumpers drag on each other, and slide along the field.
BUMPER_FRICTION, FIELD_FRICTION, BUMPER_BOUNCE = 0.7, 0.2, 0.4
WALL = 20.0  # half its thickness: a robot set down off the field is pushed back on
OURS = 1  # a pymunk collision type

Triple = tuple[float, float, float]  # along x, along y, and turning

_spaces: weakref.WeakSet[pymunk.Space] = weakref.WeakSet()


@atexit.register
def _never_free() -> None:
    """pymunk crashes if it frees a space late in Python's shutdown."""
    for space in _spaces:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(space))


class Arena:
    def __init__(self, field: Field, length: float, width: float) -> None:
        """`length` and `width` are of our robot's bumpers."""
        self.space = space = pymunk.Space()
        _spaces.add(space)
        space.collision_slop = 0.001
        space.collision_bias = 0.5**200  # half of an overlap is undone in each 5 ms
        self.robots_touched: list[pymunk.Body] = []
        self.structures_touched: list[str] = []
        self._field, self._reach = field, math.hypot(length, width) / 2
        self.names: dict[pymunk.Shape, str] = {}
        self._touching: dict[pymunk.Shape, None] = {}  # in the order in which they were met
        self._robots = 0
        half_x, half_y = field.length / 2, field.width / 2
        walls = [
            Box("wall", half_x + i * (half_x + WALL), half_y + j * (half_y + WALL), WALL, WALL)
            for i, j in ((-1, 0), (1, 0), (0, -1), (0, 1))
        ]
        for name, x, y, half_x, half_y in (*walls, *field.obstacles):
            edges = pymunk.BB(x - half_x, y - half_y, x + half_x, y + half_y)
            shape = pymunk.Poly.create_box_bb(space.static_body, edges)
            shape.friction, self.names[shape] = FIELD_FRICTION, name
            space.add(shape)
        self._ours = self.add_robot(length, width, OURS)
        space.on_collision(OURS, None, begin=self._meet, separate=self._part)

    def add_robot(self, length: float, width: float, collision_type: int = 0) -> pymunk.Body:
        body = pymunk.Body(MASS, pymunk.moment_for_box(MASS, (length, width)))
        shape = pymunk.Poly.create_box(body, (length, width))
        shape.friction, shape.elasticity = BUMPER_FRICTION, BUMPER_BOUNCE
        shape.collision_type = collision_type
        self.space.add(body, shape)
        self._robots += 1
        return body

    def step(self, pose: Triple, velocity: Triple, dt: float) -> tuple[Triple, Triple]:
        """Moves the other robots on. Returns our pose, eased out of any overlap, and the
        velocity that its contacts leave it."""
        (x, y, heading), (vx, vy, omega), body = pose, velocity, self._ours
        if self._robots == 1 and self._is_clear(x, y):
            self.structures_touched = []
            return pose, velocity
        # pymunk moves each body before it looks for contacts, so ours starts one step back.
        body.position, body.angle = (x - vx * dt, y - vy * dt), heading - omega * dt
        body.velocity, body.angular_velocity = (vx, vy), omega
        self.space.step(dt)
        names = self.names
        self.structures_touched = [names[each] for each in self._touching if each in names]
        self.robots_touched = [
            each.body for each in self._touching if each not in names and each.body
        ]
        if not self._touching:
            return pose, velocity
        return (*body.position, body.angle), (*body.velocity, body.angular_velocity)

    def _is_clear(self, x: float, y: float) -> bool:
        """Whether nothing is within our reach, which saves asking pymunk."""
        field, reach = self._field, self._reach
        if not (reach < x < field.length - reach and reach < y < field.width - reach):
            return False
        for _, box_x, box_y, half_x, half_y in field.obstacles:
            if abs(x - box_x) < half_x + reach and abs(y - box_y) < half_y + reach:
                return False
        return True

    def _meet(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        self._touching[arbiter.shapes[1]] = None

    def _part(self, arbiter: pymunk.Arbiter, *_: Any) -> None:
        self._touching.pop(arbiter.shapes[1], None)
