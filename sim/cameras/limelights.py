"""Simulated cameras of each kind: they look at the true field and publish what real ones would."""

from bisect import bisect

import numpy as np

from config.load import as_robot
from config.robot import RobotConfig
from lib import rotations
from lib.camera import PhotonCamera
from lib.game import Field
from sim.cameras.camera import Fault, Picture, SimCamera
from sim.cameras.optics import Optics, View
from sim.cameras.photon import SimPhotonCamera
from sim.world.spec import PLAIN, WorldSpec
from sim.world.true_field import TAG_STREAM, TrueField, true_field
from sim.world.truth import Truth

REFLECTIONS = 4  # for each camera in a rough match
REBOOT_SECONDS = 3.0  # a real one takes longer, which changes nothing but the wait
MAX_BACKLOG = 0.3  # seconds of pictures to catch up on when the simulation is held up


class SimLimelights:
    def __init__(
        self,
        config: RobotConfig,
        field: Field,
        seed: int,
        rough: bool,
        duration: float = 163.0,
        spec: WorldSpec = PLAIN,
    ) -> None:
        """`field` is the true field. Given the official one, it builds the true one itself."""
        if not isinstance(field, TrueField):
            field = true_field(field.layout, spec, seed)
        self.robots: list[tuple[float, float, float]] = []  # x, y and heading of each other robot
        self.only_tags: set[int] | None = None  # for a workshop with a tag or two
        self._layout = field.official.layout
        self._pivot = (*as_robot(config).muzzle, 0.0)
        self._optics = Optics(field, np.random.default_rng([seed, TAG_STREAM]))
        self._cameras = {
            camera.name: (SimPhotonCamera if isinstance(camera, PhotonCamera) else SimCamera)(
                camera, seed, REFLECTIONS if rough else 0, duration, spec
            )
            for camera in config.vision.cameras
        }
        self._past: list[Truth] = []
        self._unsolved: list[tuple[Picture, View]] = []
        self._start = 0.0

    @property
    def tags_seen(self) -> set[int]:
        return {tag for camera in self._cameras.values() for tag in camera.tags}

    def camera(self, name: str) -> SimCamera:
        return self._cameras[name]

    def step(self, truth: Truth) -> None:
        """Take every picture that is due by `truth.time`, and publish those that have arrived."""
        now = truth.time
        if not self._past:
            self._start = now
            for camera in self._cameras.values():
                camera.next_capture += now
        self._past = [*self._past[-2:], truth]
        for camera in self._cameras.values():
            if camera.boots_at is not None and now >= camera.boots_at:
                camera.boots_at = None
                camera.link.forget()
            camera.link.listen(now)
            camera.next_capture = max(camera.next_capture, now - MAX_BACKLOG)
            while camera.next_capture <= now:
                if (picture := camera.expose()) and camera.can_see(picture.captured):
                    self._look(camera, picture)
        for camera in self._cameras.values():
            while camera.pictures and camera.pictures[0].arrives <= now:
                self._publish(camera, camera.pictures.popleft())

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
        self._cameras[name].turn_on_mount(angle, pitch)

    def restore(self, name: str) -> None:
        camera = self._cameras[name]
        if camera.fault is Fault.UNPLUGGED:
            camera.link.forget()
        camera.fault = None
        camera.turn_on_mount(0.0, 0.0)

    def close(self) -> None:
        for camera in self._cameras.values():
            camera.link.close()
        self._cameras = {}

    def _look(self, camera: SimCamera, picture: Picture) -> None:
        _, x, y, heading, z, pitch, roll, turret = self._truth_at(picture.captured)
        base = rotations.from_angles(roll, pitch, heading)
        if camera.on_turret:
            dx, dy, dz = rotations.apply(base, self._pivot)
            x, y, z = x + dx, y + dy, z + dz
            base = rotations.times(base, rotations.from_angles(0, 0, turret))
        dx, dy, dz = rotations.apply(base, camera.place)
        lens, rotation = (x + dx, y + dy, z + dz), rotations.times(base, camera.rotation)
        axes = rotations.axes(rotation)
        tags = camera.decoded(self._optics.visible(lens, axes, self.robots))
        if self.only_tags is not None:
            tags = [tag for tag in tags if tag in self.only_tags]
        if tags:
            picture.view = View(lens, rotation, axes, tags, camera.focal_error)
            self._unsolved.append((picture, picture.view))

    def _publish(self, camera: SimCamera, picture: Picture) -> None:
        view = picture.view
        if view and not picture.solution:  # solve all that are on their way while we are at it
            solutions = self._optics.solve([view for _, view in self._unsolved])
            for (waiting, _), solution in zip(self._unsolved, solutions, strict=True):
                waiting.solution = solution
            self._unsolved = []
        link = camera.link
        if view and picture.solution:
            camera.see_tags(self._layout, self._optics, picture, picture.captured - self._start)
        elif camera.fault is None or camera.fault is Fault.COVERED:
            camera.see_nothing(picture.latency)
        camera.tags = view.tags if view else []
        link.heartbeat += camera.fault is not Fault.FROZEN
        link.publish(camera.junk() if camera.fault is Fault.JUNK else camera.last, picture.arrives)

    def _truth_at(self, time: float) -> tuple[float, ...]:
        after = bisect(self._past, (time,))
        if not 0 < after < len(self._past):
            return self._past[min(after, len(self._past) - 1)]
        t0, x0, y0, h0, z0, p0, r0, a0 = self._past[after - 1]
        t1, x1, y1, h1, z1, p1, r1, a1 = self._past[after]
        new = (time - t0) / (t1 - t0)
        old = 1 - new
        return (
            *(time, x0 * old + x1 * new, y0 * old + y1 * new, h0 * old + h1 * new),
            *(z0 * old + z1 * new, p0 * old + p1 * new, r0 * old + r1 * new, a0 * old + a1 * new),
        )
