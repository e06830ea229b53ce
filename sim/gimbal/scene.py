"""The field as the gimbal's camera sees it: tags, and the blocks that carry and hide them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from wpimath.geometry import Rotation3d

from lib.game import HUB_RIM_HEIGHT, TRENCH_HEIGHT, Box, Field
from lib.layout import TAG_SIZE, Layout, Tag
from sim.gimbal.device import TrueView

TRENCH_TOP = 1.03


class Block(NamedTuple):
    low: np.ndarray  # x, y, z
    high: np.ndarray
    shade: int

    @classmethod
    def on(cls, box: Box, bottom: float, top: float, shade: int) -> "Block":
        low = np.array([box.x - box.half_x, box.y - box.half_y, bottom])
        return cls(low, np.array([box.x + box.half_x, box.y + box.half_y, top]), shade)

    def gap(self, point: np.ndarray) -> float:
        return float(np.linalg.norm(point - np.clip(point, self.low, self.high)))

    def hides(self, eye: np.ndarray, point: np.ndarray) -> bool:
        along = np.where(np.abs(point - eye) < 1e-9, 1e-9, point - eye)
        a, b = (self.low - eye) / along, (self.high - eye) / along
        return bool(max(np.minimum(a, b).max(), 0) < min(np.maximum(a, b).min(), 1))


@dataclass(frozen=True)
class Scene:
    layout: Layout
    blocks: tuple[Block, ...] = ()

    @classmethod
    def of_field(cls, layout: Layout) -> "Scene":
        field = Field(layout)
        blocks = []
        for side in (field.blue, field.red):
            blocks.append(Block.on(side.hub, 0, HUB_RIM_HEIGHT, 105))
            for trench, post in zip(side.trenches, side.trench_posts, strict=True):
                blocks.append(Block.on(trench._replace(half_x=0.03), TRENCH_HEIGHT, TRENCH_TOP, 80))
                blocks.append(Block.on(post, 0, TRENCH_TOP, 90))
        return cls(layout, tuple(blocks))


def tag_corners(tag: Tag, size: float = TAG_SIZE) -> np.ndarray:
    """Bottom left, bottom right, top right and top left, for someone who faces the tag."""
    right = np.array([-math.sin(tag.yaw), math.cos(tag.yaw), 0]) * size / 2
    up = np.array([0, 0, size / 2])
    return np.array(tag[:3]) + np.array([-right - up, right - up, right + up, up - right])


def slant(tag: Tag, view: TrueView) -> float:
    """Zero from straight in front of the tag. Past a right angle, only its back shows."""
    x, y, z = view.x - tag.x, view.y - tag.y, view.z - tag.z
    return math.acos((x * math.cos(tag.yaw) + y * math.sin(tag.yaw)) / (math.hypot(x, y, z) + 1e-9))


class Pinhole:
    """Pixel (0, 0) is the top left corner of the picture, not the middle of its first pixel."""

    def __init__(self, view: TrueView, size: tuple[int, int]) -> None:
        self.eye = np.array([view.x, view.y, view.z])
        self.size = size
        self.focal = size[0] / 2 / math.tan(view.fov / 2)
        self._axes = Rotation3d(view.roll, view.pitch, view.yaw).toMatrix()

    def local(self, points: np.ndarray) -> np.ndarray:
        """Ahead, left and up from the lens."""
        return (points - self.eye) @ self._axes

    def pixels(self, local: np.ndarray) -> np.ndarray:
        return np.array(self.size) / 2 - self.focal * local[:, 1:] / local[:, :1]

    def sees(self, points: np.ndarray) -> bool:
        local = self.local(points)
        if local[:, 0].min() <= 0:
            return False
        pixels = self.pixels(local)
        return bool((pixels > 0).all() and (pixels < self.size).all())
