"""The field as the volunteers really built it. Robot code knows only the official drawing."""

from dataclasses import replace

import numpy as np

from lib.game import Box, Field, Side
from lib.layout import Layout, Tag
from sim.world.spec import WorldSpec

TAG_STREAM, STRUCTURE_STREAM = 36, 37  # each has its own random numbers


class TrueField(Field):
    """`layout` and the boxes are where things really are. `official` is the drawing."""

    def __init__(self, layout: Layout, spec: WorldSpec, seed: int) -> None:
        super().__init__(layout)
        self.official = Field(layout)
        build_seed = spec.build_seed(seed)
        self._structures = np.random.default_rng([build_seed, STRUCTURE_STREAM])
        self._structure_sigma = spec.field.structure_m
        self._tag_errors = np.random.default_rng([build_seed, TAG_STREAM]).normal(
            0, spec.field.tag_m, (max(layout.tags) + 1, 3)
        )
        self.blue, self.red = self._build(self.blue), self._build(self.red)
        sides = (self.blue, self.red)
        self.obstacles = tuple(b for s in sides for b in (s.hub, s.tower, *s.trench_posts))
        self.trenches = self.blue.trenches + self.red.trenches
        tags = {}
        for number, tag in layout.tags.items():
            dx, dy, dz = self._tag_errors[number].tolist()
            tags[number] = Tag(tag.x + dx, tag.y + dy, tag.z + dz, tag.yaw)
        self.layout = replace(layout, tags=tags)

    def _build(self, side: Side) -> Side:
        (hub,) = self._move(side.hub_tags, side.hub)
        (tower,) = self._move(side.tower_tags, side.tower)
        self._move(side.outpost_tags)
        tags, trenches, posts = self.official.layout.tags, [], []
        for opening, post in zip(side.trenches, side.trench_posts, strict=True):
            its_tags = tuple(n for n in side.trench_tags if abs(tags[n].y - opening.y) < 1)
            opening, post = self._move(its_tags, opening, post)
            trenches.append(opening)
            posts.append(post)
        return replace(
            side, hub=hub, tower=tower, trenches=tuple(trenches), trench_posts=tuple(posts)
        )

    def _move(self, tags: tuple[int, ...], *boxes: Box) -> list[Box]:
        """Misplaces one structure, together with its tags."""
        error = self._structures.normal(0, self._structure_sigma, 3)
        self._tag_errors[list(tags)] += error
        dx, dy, _ = error.tolist()
        return [box._replace(x=box.x + dx, y=box.y + dy) for box in boxes]


def true_field(layout: Layout, spec: WorldSpec, seed: int) -> TrueField:
    """`layout` is the official one, and `seed` is the match's."""
    return TrueField(layout, spec, seed)
