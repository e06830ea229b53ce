"""Asks pymunk what a robot would overlap, for choosing places where one fits."""

from collections.abc import Iterator

import pymunk

from lib.game import Field
from sim.world.arena import Arena


def overlaps(
    field: Field, x: float, y: float, heading: float, half_length: float, half_width: float
) -> Iterator[tuple[str, float, float, float]]:
    """For each thing overlapped: its name, the unit vector out of it, and how deep."""
    body = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
    body.position, body.angle = (x, y), heading
    bumpers = pymunk.Poly.create_box(body, (2 * half_length, 2 * half_width))
    arena = Arena(field, 2 * half_length, 2 * half_width)
    for found in arena.space.shape_query(bumpers):
        contact = found.contact_point_set
        depth = -min(point.distance for point in contact.points)
        if found.shape in arena.names and depth > 0:
            yield arena.names[found.shape], -contact.normal.x, -contact.normal.y, depth
