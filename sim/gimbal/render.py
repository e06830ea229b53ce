"""Draws what the gimbal's camera sees: real 36h11 tags in perspective, with blur and noise."""

import functools
import math

import cv2
import numpy as np

from lib.layout import TAG_SIZE, Tag
from lib.maths import wrap
from sim.gimbal.device import TrueView
from sim.gimbal.scene import Block, Pinhole, Scene, slant, tag_corners

NOISE = 4.0  # sigma, in grey levels
BLUR = 0.9  # sigma, in pixels
EXPOSURE = 0.002  # seconds, which smears the picture while the camera turns
BLACK, WHITE, FLOOR, WALL, BEYOND = 35, 205, 70, 125, 150
NEAR = 0.05  # metres: nothing closer is drawn
WALL_HEIGHT, RAIL_HEIGHT = 2.0, 0.5
CELL = 32  # pixels of texture


@functools.cache
def tag_image(tag_id: int) -> np.ndarray:
    """Ten cells square, with the white border. OpenCV stores the family upside down."""
    family = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_APRILTAG_36h11)
    cells = np.pad(np.rot90(family.generateImageMarker(tag_id, 8), 2), 1, constant_values=255)
    return np.kron(np.where(cells, WHITE, BLACK), np.ones((CELL, CELL))).astype(np.uint8)


class Renderer:
    def __init__(self, scene: Scene, size: tuple[int, int] = (1920, 1200), seed: int = 0) -> None:
        self._scene, self.size = scene, size
        self.hidden: set[int] = set()  # tags with something in front of them
        self._random = np.random.default_rng(seed)
        # Each picture takes its noise from a different place in one long strip.
        strip = self._random.standard_normal(2 * size[0] * size[1], np.float32) * NOISE
        self._noise = np.rint(strip).astype(np.int8)
        self._last: TrueView | None = None
        self._carried: list[list[int]] = [[] for _ in scene.blocks]
        self._on_walls: list[int] = []
        for tag_id, tag in scene.layout.tags.items():
            gaps = [block.gap(np.array(tag[:3])) for block in scene.blocks]
            near = min(gaps, default=math.inf) < 0.1
            (self._carried[gaps.index(min(gaps))] if near else self._on_walls).append(tag_id)

    def render(self, view: TrueView) -> np.ndarray:
        camera, scene = Pinhole(view, self.size), self._scene
        image = np.full(self.size[::-1], BEYOND, np.uint8)
        self._draw_ground(image, camera)
        blocks = zip(scene.blocks, self._carried, strict=True)
        far_to_near = sorted(blocks, key=lambda pair: -pair[0].gap(camera.eye))
        for block, tag_ids in [(None, self._on_walls), *far_to_near]:
            if block:
                draw_block(image, camera, block)
            for tag_id in tag_ids:
                tag = scene.layout.tags[tag_id]
                if tag_id not in self.hidden and slant(tag, view) < math.radians(87):
                    draw_tag(image, camera, tag_id, tag)
        return self._spoil(image, view, camera.focal)

    def _draw_ground(self, image: np.ndarray, camera: Pinhole) -> None:
        length, width = self._scene.layout.length, self._scene.layout.width
        floor = np.array([(0, 0, 0), (length, 0, 0), (length, width, 0), (0, width, 0)])
        fill(image, camera, floor, FLOOR)
        for i, height in enumerate((RAIL_HEIGHT, WALL_HEIGHT) * 2):
            a, b, up = floor[i], floor[(i + 1) % 4], np.array([0, 0, height])
            fill(image, camera, np.array([a, b, b + up, a + up]), WALL - 15 * (i % 2))

    def _spoil(self, image: np.ndarray, view: TrueView, focal: float) -> np.ndarray:
        last, self._last = self._last, view
        image = cv2.GaussianBlur(image, (5, 5), BLUR)
        if last and view.time > last.time:
            turn_rate = abs(wrap(view.yaw - last.yaw)) / (view.time - last.time)
            if half_smear := min(round(turn_rate * EXPOSURE * focal / 2), 15):
                image = cv2.blur(image, (2 * half_smear + 1, 1))
        start = self._random.integers(image.size)
        noise = self._noise[start : start + image.size].reshape(image.shape)
        return cv2.add(image, noise, dtype=cv2.CV_8U)


def fill(image: np.ndarray, camera: Pinhole, corners: np.ndarray, shade: int) -> None:
    """A flat convex face, cut off where it passes behind the lens."""
    local, kept = camera.local(corners), []
    for a, b in zip(local, np.roll(local, -1, axis=0), strict=True):
        if a[0] >= NEAR:
            kept.append(a)
        if (a[0] >= NEAR) != (b[0] >= NEAR):
            kept.append(a + (b - a) * (NEAR - a[0]) / (b[0] - a[0]))
    if len(kept) >= 3:
        cv2.fillConvexPoly(image, camera.pixels(np.array(kept)).astype(np.int32), (shade,))


def draw_block(image: np.ndarray, camera: Pinhole, block: Block) -> None:
    for axis in range(3):
        if block.low[axis] <= camera.eye[axis] <= block.high[axis]:
            continue
        u, v = (axis + 1) % 3, (axis + 2) % 3
        face = np.empty((4, 3))
        face[:, axis] = np.clip(camera.eye[axis], block.low[axis], block.high[axis])
        face[:, u] = block.low[u], block.high[u], block.high[u], block.low[u]
        face[:, v] = block.low[v], block.low[v], block.high[v], block.high[v]
        fill(image, camera, face, block.shade - 18 * axis)


def draw_tag(image: np.ndarray, camera: Pinhole, tag_id: int, tag: Tag) -> None:
    local = camera.local(tag_corners(tag, TAG_SIZE * 10 / 8))
    if local[:, 0].min() < NEAR:
        return
    corners = camera.pixels(local)
    left, top = np.maximum(np.floor(corners.min(axis=0)), 0).astype(int)
    right, bottom = np.minimum(np.ceil(corners.max(axis=0)), camera.size).astype(int)
    if right <= left or bottom <= top:
        return
    # Drawn larger and then shrunk, so that an edge can fall part of the way across a pixel.
    patch = image[top:bottom, left:right]
    zoom = 4 if max(patch.shape) < 150 else 2
    large = cv2.resize(patch, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_NEAREST)
    source = np.array([(0, 1), (1, 1), (1, 0), (0, 0)]) * 10 * CELL - 0.5
    target = (corners - (left, top)) * zoom - 0.5
    warp = cv2.getPerspectiveTransform(source.astype(np.float32), target.astype(np.float32))
    size = large.shape[::-1]
    cv2.warpPerspective(tag_image(tag_id), warp, size, large, borderMode=cv2.BORDER_TRANSPARENT)
    patch[:] = cv2.resize(large, patch.shape[::-1], interpolation=cv2.INTER_AREA)
