"""One simulated Limelight: its true mount, its timing and its bad luck."""

import math
import random
from collections import deque
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from lib import rotations
from lib.camera import Camera
from lib.layout import Layout
from sim.cameras import output
from sim.cameras.optics import MAX_RANGE, Optics, Solution, View
from sim.world.spec import PLAIN, MountSpec, WorldSpec

LATENCY_JITTER = 0.008  # seconds, from frame to frame
REFLECTION_SECONDS = 0.15
JUNK = (math.nan, math.inf, -math.inf, 1e300, -1.0, 0.0, 99.0)


class Fault(Enum):
    COVERED = auto()
    UNPLUGGED = auto()
    FROZEN = auto()
    JUNK = auto()


@dataclass(slots=True)
class Picture:
    captured: float
    latency: float  # as the camera reports it
    arrives: float
    view: View | None = None  # None with no tags
    solution: Solution | None = None


class SimCamera:
    def __init__(
        self, camera: Camera, seed: int, reflections: int, duration: float, spec: WorldSpec = PLAIN
    ) -> None:
        self.on_turret = camera.on_turret
        self.link = self._connect(camera.name)
        errors, build_seed = spec.cameras, spec.build_seed(seed)
        build = random.Random(f"{build_seed} {camera.name}")
        luck = build if build_seed == seed else random.Random(f"{seed} {camera.name} match")
        self._random = luck
        x, y, z = (build.gauss(v, errors.mount_m) for v in (camera.x, camera.y, camera.z))
        self.place = x, y, z
        bent = errors.named.get(camera.name, MountSpec())
        pitch, yaw = math.radians(bent.pitch_deg), math.radians(bent.yaw_deg)
        angles = (camera.roll, camera.pitch + pitch, camera.yaw + yaw)
        self.built_angles = [build.gauss(angle, math.radians(errors.mount_deg)) for angle in angles]
        self.turn_on_mount(0.0, 0.0)
        self.focal_error = random.Random(f"{build_seed} {camera.name} lens").gauss(0, errors.focal)
        self.period = 1 / luck.uniform(*errors.fps)
        least, most = errors.latency_s
        self._jitter = min(LATENCY_JITTER, most - least)
        self._latency = luck.uniform(least, most - self._jitter)
        self.unreported_latency = errors.unreported_latency_s
        self._network_delay = luck.uniform(0.001, 0.004)  # no latency figure includes this
        self._reflections = [
            (luck.uniform(0, duration), luck.uniform(0.8, 2.5), luck.uniform(0, math.tau))
            for _ in range(reflections)
        ]
        self.next_capture = luck.uniform(0, self.period)
        self.pictures: deque[Picture] = deque()  # taken, and not yet arrived
        self.fault: Fault | None = None
        self.boots_at: float | None = None
        self.tags: list[int] = []
        self.last: Any = None  # what it last sent
        self.see_nothing(0.03)
        self._blind_until, self._skipped = 0.0, 0

    def turn_on_mount(self, yaw: float, pitch: float) -> None:
        built = self.built_angles
        self.rotation = rotations.from_angles(built[0], built[1] + pitch, built[2] + yaw)

    def expose(self) -> Picture | None:
        """The next picture, unless the camera is off or skips it."""
        captured = self.next_capture
        self.next_capture += self.period
        if self.fault is Fault.UNPLUGGED or self.boots_at is not None:
            self.tags = []
            return None
        self._skipped = self._skipped + 1 if self._skipped < self.link.throttle else 0
        if self._skipped:
            return None
        latency = self._latency + self._jitter * self._random.random()
        delay = self._network_delay + 0.002 * self._random.random() + self.unreported_latency
        self.pictures.append(picture := Picture(captured, latency, captured + latency + delay))
        return picture

    def can_see(self, time: float) -> bool:
        """Every 15 s or so, something passes in front of the lens."""
        if self._random.random() < self.period / 15:
            self._blind_until = time + self._random.uniform(0.1, 0.5)
        return time >= self._blind_until and self.fault is None

    def decoded(self, visible: list[tuple[int, float]]) -> list[int]:
        chance = self._random.random
        return [tag for tag, far in visible if chance() > 0.03 + 0.15 * (far / MAX_RANGE) ** 3]

    def reflection(self, match_time: float) -> tuple[float, float]:
        """How far a reflection misplaces a picture that is taken now."""
        x = y = 0.0
        for start, size, direction in self._reflections:
            if 0 <= match_time - start < REFLECTION_SECONDS:
                x, y = x + size * math.cos(direction), y + size * math.sin(direction)
        return x, y

    # Another kind of camera replaces the methods from here on.

    def _connect(self, name: str) -> Any:
        return output.Link(name)

    def see_nothing(self, latency: float) -> None:
        self.last = output.nothing_seen(latency * 1e3)

    def see_tags(self, layout: Layout, optics: Optics, picture: Picture, match_time: float) -> None:
        if picture.view and picture.solution:
            captured = picture.captured + self.unreported_latency  # when it thinks that it was
            self.last = output.tags_seen(
                layout,
                optics,
                self.link,
                captured,
                picture.latency * 1e3,
                picture.view,
                picture.solution,
            )
            self.reflect(match_time)

    def reflect(self, match_time: float) -> None:
        x, y = self.reflection(match_time)
        for botpose in self.last[0][:2]:
            botpose[0] += x
            botpose[1] += y

    def junk(self) -> Any:
        luck, arrays = self._random, [list(array) for array in self.last[0]]
        for array in arrays:
            kind = luck.randrange(3)
            if kind == 0 and array:
                array[luck.randrange(len(array))] = luck.choice(JUNK[:4])
            elif kind == 1:
                array[:] = luck.choices(JUNK, k=luck.randrange(30))
            else:
                array[:] = [luck.uniform(-20, 20) for _ in range(18)]
        return arrays, tuple(luck.choices(JUNK, k=len(self.last[1])))
