"""Simulated Limelights: they look at the true field and publish what real ones would."""

import math
import random
from bisect import bisect
from enum import Enum, auto

import numpy as np
from wpimath.geometry import Pose3d, Rotation3d, Transform3d, Translation3d

from constants import RobotConfig
from lib.camera import Camera
from lib.field import Field
from sim import limelight_output as output
from sim.limelight_optics import MAX_RANGE, Optics, Solution, View
from sim.truth import Truth

MOUNT_ANGLE_ERROR, MOUNT_PLACE_ERROR = math.radians(0.3), 0.004
REFLECTIONS, REFLECTION_SECONDS = 4, 0.15
REBOOT_SECONDS = 3.0  # a real one takes longer, which changes nothing but the wait
JUNK = (math.nan, math.inf, -math.inf, 1e300, -1.0, 0.0, 99.0)


class Fault(Enum):
    NONE = auto()
    COVERED = auto()
    UNPLUGGED = auto()
    FROZEN = auto()
    JUNK = auto()


class SimCamera:
    """One camera's true mount, timing and bad luck."""

    def __init__(self, camera: Camera, seed: int, reflections: int, duration: float) -> None:
        self.config = camera
        self.link = output.Link(camera.name)
        self.random = luck = random.Random(f"{seed} {camera.name}")
        place = [v + luck.gauss(0, MOUNT_PLACE_ERROR) for v in (camera.x, camera.y, camera.z)]
        angles = (camera.roll, camera.pitch, camera.yaw)
        self.built = Transform3d(
            Translation3d(*place), Rotation3d(*[luck.gauss(a, MOUNT_ANGLE_ERROR) for a in angles])
        )
        self.mount = self.built
        self.period = 1 / luck.uniform(30, 60)
        self._latency = luck.uniform(0.024, 0.041)
        self._network_delay = luck.uniform(0.001, 0.004)  # no latency figure includes this
        self.reflections = [
            (luck.uniform(0, duration), luck.uniform(0.8, 2.5), luck.uniform(0, math.tau))
            for _ in range(reflections)
        ]
        self.fault = Fault.NONE
        self.boots_at: float | None = None
        self.captured = self.arrives = self.latency = self._blind_until = 0.0
        self.skipped = 0
        self.tags: list[int] = []
        self.last = output.nothing_seen(30.0)

    def expose(self, time: float) -> None:
        """Schedule the next frame."""
        self.captured = time
        self.latency = self._latency + self.random.uniform(-0.004, 0.004)
        self.arrives = time + self.latency + self._network_delay + self.random.uniform(0, 0.002)

    def detects(self, distance: float) -> bool:
        return self.random.random() > 0.03 + 0.15 * (distance / MAX_RANGE) ** 3

    def blocked(self) -> bool:
        """Every 15 s or so, something passes in front of the lens."""
        if self.random.random() < self.period / 15:
            self._blind_until = self.captured + self.random.uniform(0.1, 0.5)
        return self.captured < self._blind_until or self.fault is Fault.COVERED

    def junk(self) -> output.Outputs:
        arrays = [list(array) for array in self.last[0]]
        for array in arrays:
            kind = self.random.randrange(3)
            if kind == 0 and array:
                array[self.random.randrange(len(array))] = self.random.choice(JUNK[:4])
            elif kind == 1:
                array[:] = self.random.choices(JUNK, k=self.random.randrange(30))
            else:
                array[:] = [self.random.uniform(-20, 20) for _ in range(18)]
        return arrays, self.random.choices(JUNK, k=len(self.last[1]))


class SimLimelights:
    def __init__(
        self, config: RobotConfig, field: Field, seed: int, rough: bool, duration: float = 163.0
    ) -> None:
        self.only_tags: set[int] | None = None  # for a workshop with a tag or two
        self._layout = field.layout
        self._pivot = config.turret.pivot
        self._optics = Optics(field, np.random.default_rng([seed, 36]))
        self._cameras = {
            camera.name: SimCamera(camera, seed, REFLECTIONS if rough else 0, duration)
            for camera in config.vision.cameras
        }
        self._past: list[Truth] = []
        self._start = 0.0

    @property
    def tags_seen(self) -> set[int]:
        return {tag for camera in self._cameras.values() for tag in camera.tags}

    def step(self, truth: Truth) -> None:
        """Publish every frame that has arrived by `truth.time`."""
        if not self._past:
            self._start = truth.time
            for camera in self._cameras.values():
                camera.expose(truth.time + camera.random.uniform(0, camera.period))
        self._past = [*self._past[-15:], truth]
        frames = []
        for camera in self._cameras.values():
            if camera.boots_at is not None and truth.time >= camera.boots_at:
                camera.boots_at = None
                camera.link.forget()
            camera.link.listen()
            if camera.arrives < truth.time - 0.3:  # the simulation itself was held up
                camera.expose(truth.time - 0.3)
            while camera.arrives <= truth.time:
                if self._processes(camera):
                    frames.append(
                        (camera, camera.captured, camera.latency, camera.arrives, self._see(camera))
                    )
                camera.expose(camera.captured + camera.period)
        views = [view for *_, view in frames if view is not None]
        solutions = iter(self._optics.solve(views) if views else ())
        for camera, captured, latency, arrives, view in frames:
            if view is not None:
                camera.last = self._report(camera, captured, latency, view, next(solutions))
            elif camera.fault not in (Fault.FROZEN, Fault.JUNK):
                camera.last = output.nothing_seen(latency * 1e3)
            camera.tags = view.tags if view else []
            camera.link.heartbeat += camera.fault is not Fault.FROZEN
            camera.link.publish(
                camera.junk() if camera.fault is Fault.JUNK else camera.last, arrives
            )

    def cover(self, name: str) -> None:
        self._cameras[name].fault = Fault.COVERED

    def unplug(self, name: str) -> None:
        """Its last values linger, as after a power cut."""
        self._cameras[name].fault = Fault.UNPLUGGED

    def freeze(self, name: str) -> None:
        """It repeats its last frame with fresh stamps, and its heartbeat stops."""
        self._cameras[name].fault = Fault.FROZEN

    def reboot(self, name: str) -> None:
        """It goes silent, then comes back by itself knowing none of its settings."""
        self._cameras[name].boots_at = (self._past[-1].time if self._past else 0) + REBOOT_SECONDS

    def send_junk(self, name: str) -> None:
        self._cameras[name].fault = Fault.JUNK

    def knock(self, name: str, angle: float, pitch: float = 0.0) -> None:
        """Turn it left on its mount by `angle`, and down by `pitch`."""
        camera = self._cameras[name]
        was = camera.built.rotation()
        rotation = Rotation3d(was.x, was.y + pitch, was.z + angle)
        camera.mount = Transform3d(camera.built.translation(), rotation)

    def restore(self, name: str) -> None:
        camera = self._cameras[name]
        if camera.fault is Fault.UNPLUGGED:
            camera.link.forget()
        camera.fault, camera.mount = Fault.NONE, camera.built

    def close(self) -> None:
        for camera in self._cameras.values():
            camera.link.close()
        self._cameras = {}

    def _processes(self, camera: SimCamera) -> bool:
        if camera.fault is Fault.UNPLUGGED or camera.boots_at is not None:
            camera.tags = []
            return False
        camera.skipped = camera.skipped + 1 if camera.skipped < camera.link.throttle else 0
        return camera.skipped == 0

    def _see(self, camera: SimCamera) -> View | None:
        if camera.blocked() or camera.fault is not Fault.NONE:
            return None
        _, x, y, heading, z, pitch, roll, turret = self._truth_at(camera.captured)
        base = Pose3d(x, y, z, Rotation3d(roll, pitch, heading))
        if camera.config.on_turret:
            base = base.transformBy(Transform3d(*self._pivot, 0, Rotation3d(0, 0, turret)))
        pose = base.transformBy(camera.mount)
        lens, rotation = (pose.x, pose.y, pose.z), pose.rotation()
        axes = rotation.toMatrix().T.tolist()
        places = self._layout.tags
        tags = [
            tag
            for tag in self._optics.visible(lens, axes)
            if camera.detects(math.hypot(places[tag].x - x, places[tag].y - y))
            and (self.only_tags is None or tag in self.only_tags)
        ]
        if not tags:
            return None
        sent = Rotation3d(0, 0, camera.link.headings.at(camera.captured))
        return View(lens, rotation, axes, camera.link.mount_rotation.rotateBy(sent), tags)

    def _report(
        self, camera: SimCamera, captured: float, latency: float, view: View, solved: Solution
    ) -> output.Outputs:
        link = camera.link
        to_robot = link.to_robot
        robots = solved.megatag1.transformBy(to_robot), solved.megatag2.transformBy(to_robot)
        wanted = [seen for seen in solved.detections if link.priority in (-1, seen.tag)]
        primary = None
        if wanted:
            largest = max(wanted, key=lambda seen: seen.area)
            primary = largest, self._optics.rotation_by(view, largest)
        outputs = output.tags_seen(
            self._layout, latency * 1e3, to_robot, robots, solved.detections, primary
        )
        for start, size, direction in camera.reflections:
            if 0 <= captured - self._start - start < REFLECTION_SECONDS:
                for botpose in outputs[0][:2]:
                    botpose[0] += size * math.cos(direction)
                    botpose[1] += size * math.sin(direction)
        return outputs

    def _truth_at(self, time: float) -> list[float]:
        after = bisect(self._past, (time,))
        if not 0 < after < len(self._past):
            return list(self._past[min(after, len(self._past) - 1)])
        a, b = self._past[after - 1], self._past[after]
        share = (time - a.time) / (b.time - a.time)
        return [old + (new - old) * share for old, new in zip(a, b, strict=True)]
