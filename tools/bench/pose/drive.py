"""Drives the simulated chassis past the simulated cameras, and records what the robot received."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import ntcore

from config.load import load_robot
from config.robot import RobotConfig
from hardware.dashboard import DashboardPort
from lib.camera import Camera
from lib.game import Field
from lib.layout import Layout
from lib.localization.frames import Frame, pair
from lib.maths import clamp, wrap
from lib.pose import Odometry
from sim import isolation
from sim.cameras.limelights import SimLimelights
from sim.lockstep.swerve import LockstepSwerve
from sim.world.chassis import Chassis, Shove
from sim.world.spec import PLAIN, WorldSpec
from sim.world.true_field import true_field
from sim.world.truth import Truth
from subsystems.vision.localization import Localization

CAMERAS = ("limelight-a", "limelight-b", "limelight-c")
WARM_UP, MATCH = 4.0, 160.0
PHYSICS_STEP, SHOVES = 0.005, 5


class Rig:
    """The robot's localization alone, on the simulated drivetrain. One can be open at a time."""

    def __init__(
        self, config: RobotConfig, seed: int, rough: bool = False, world: WorldSpec = PLAIN
    ) -> None:
        isolation.begin()
        self.config, self.time, self.enabled = config, 1.0, False
        self.field = Field(Layout.official(config.layout))
        built = true_field(self.field.layout, world, seed)
        self.chassis = Chassis(config.drive, self.field, random.Random(f"{seed} chassis"))
        self.chassis.place(2.4, 4.6, 0.0)
        self.swerve = LockstepSwerve(self.chassis)
        self.cameras = SimLimelights(config, built, seed, rough, WARM_UP + MATCH, world)
        self.localization = Localization(
            config.vision, config.layout, self.swerve, config.muzzle, self.turret_at
        )
        self._dashboard = DashboardPort()
        self.odometry = self.swerve.read(self.time)
        self.truth = (0.0, 0.0, 0.0)  # at the time of the odometry

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *_: object) -> None:
        self.localization.close()
        self._dashboard.close()
        self.cameras.close()
        del self.localization, self.cameras
        isolation.end()

    @property
    def error(self) -> float:
        pose = self.localization.estimate
        return math.hypot(pose.x - self.truth[0], pose.y - self.truth[1])

    def turret_at(self, time: float) -> float:
        return math.sin(1.5 * time)

    def step(self) -> None:
        body = self.chassis
        for _ in range(round(self.config.period / PHYSICS_STEP)):
            self.truth = body.x, body.y, body.heading
            self.swerve.control(PHYSICS_STEP, 12.0)
            self.time = round(self.time + PHYSICS_STEP, 6)
            body.step(self.time, PHYSICS_STEP)
        tilt = body.z, body.pitch, body.roll
        turret = self.turret_at(self.time)
        self.cameras.step(Truth(self.time, body.x, body.y, body.heading, *tilt, turret))
        self.odometry = self.swerve.read(self.time)
        cameras, dashboard = self.localization.read(self.time), self._dashboard.read()
        self.localization.take(self.time, self.odometry, cameras, dashboard, self.enabled, 0.0)

    def run(self, seconds: float) -> None:
        for _ in range(round(seconds / self.config.period)):
            self.step()

    def drive(self, vx: float, vy: float, omega: float) -> None:
        """In the true field frame, as a driver who watches the robot would."""
        turn = self.odometry.heading - self.truth[2]
        cos, sin = math.cos(turn), math.sin(turn)
        self.swerve.drive(vx * cos - vy * sin, vx * sin + vy * cos, omega)


def cycles(rig: Rig, rng: random.Random) -> Iterator[None]:
    """Shoot from the zone, leave by a trench, collect, and come home over a bump, for ever."""
    body, width = rig.chassis, rig.field.width
    vx = vy = 0.0

    def go(x: float, y: float, speed: float, heading: float | None, rest: float) -> Iterator[None]:
        """With no heading it faces the way it goes. With a `rest` it stops there that long."""
        nonlocal vx, vy
        give_up = rig.time + 7.0
        while rig.time < give_up:
            dx, dy = x - body.x, y - body.y
            distance = math.hypot(dx, dy) + 1e-9
            if distance < (0.1 if rest else 0.5):
                give_up = min(give_up, rig.time + rest)
            if 3.3 < body.x < 6.0:  # keep to the lane between the structures
                dx = clamp(dx, -0.6, 0.6)
            pace = min(speed, math.sqrt(6 * distance), 4 * distance) if rest else speed
            scale = pace / (math.hypot(dx, dy) + 1e-9)
            change_x, change_y = dx * scale - vx, dy * scale - vy
            share = min(1.0, 8.0 * rig.config.period / (math.hypot(change_x, change_y) + 1e-9))
            vx, vy = vx + change_x * share, vy + change_y * share
            facing = math.atan2(dy, dx) if heading is None else heading
            rig.drive(vx, vy, clamp(3 * wrap(facing - body.heading), -3.0, 3.0))
            yield

    def lane(from_edge: float) -> float:
        return from_edge if body.y < width / 2 else width - from_edge

    while True:
        for _ in range(3):
            x, y = rng.uniform(2.0, 3.1), rng.uniform(1.5, width - 1.5)
            to_hub = math.atan2(rig.field.blue.hub.y - y, rig.field.blue.hub.x - x)
            rest = rng.choice((0.0, 0.0, 2.0))
            yield from go(x, y, rng.uniform(1.3, 2.5), to_hub + rng.uniform(-1, 1), rest)
        y = lane(0.66)
        yield from go(3.1, y, 3.2, 0.0, 0.1)
        yield from go(6.6, y, 3.2, 0.0, 0.0)
        for _ in range(3):
            x, y = rng.uniform(6.6, 10.0), rng.uniform(1.0, width - 1.0)
            yield from go(x, y, rng.uniform(1.0, 4.0), None, 0.0)
        y, square = lane(2.5), round(body.heading / (math.pi / 2)) * math.pi / 2
        yield from go(6.2, y, 3.2, square, 0.1)
        yield from go(2.8, y, 1.8, square, 0.0)


@dataclass
class Recording:
    """One entry per loop in each list."""

    layout: Layout
    times: list[float] = field(default_factory=list)
    odometry: list[Odometry] = field(default_factory=list)
    frames: list[list[Frame]] = field(default_factory=list)
    truth: list[tuple[float, float, float]] = field(default_factory=list)
    shoves: list[Shove] = field(default_factory=list)
    first: int = 0  # the loop in which the match starts
    mounts: tuple[Camera, ...] = ()

    def seen_by(self, cameras: tuple[str, ...]) -> "Recording":
        return replace(self, frames=[[f for f in fs if f.camera in cameras] for fs in self.frames])


def with_cameras(names: tuple[str, ...]) -> RobotConfig:
    config = load_robot()
    cameras = tuple(camera for camera in config.vision.cameras if camera.name in names)
    return replace(config, vision=replace(config.vision, cameras=cameras))


def record(
    config: RobotConfig, seed: int, rough: bool, seconds: float, world: WorldSpec = PLAIN
) -> Recording:
    with Rig(config, seed, rough, world) as rig:
        rng = random.Random(f"{seed} shoves")
        for i in range(SHOVES if rough else 0):
            start = rig.time + WARM_UP + MATCH / SHOVES * (i + rng.uniform(0.15, 0.9))
            size, way = rng.uniform(0.4, 0.9), rng.uniform(0, math.tau)
            rig.chassis.shoves.append(Shove(start, size * math.cos(way), size * math.sin(way)))
        first = round(WARM_UP / config.period)
        recording = Recording(rig.field.layout, shoves=rig.chassis.shoves, first=first)
        recording.mounts = config.vision.cameras
        network, queued = (
            ntcore.NetworkTableInstance.getDefault(),
            ntcore.PubSubOptions(pollStorage=20, keepDuplicates=True),
        )
        taps = {
            camera.name: [
                network.getDoubleArrayTopic(f"/{camera.name}/{key}").subscribe([], queued)
                for key in ("botpose_wpiblue", "botpose_orb_wpiblue")
            ]
            for camera in config.vision.cameras
        }
        driver = cycles(rig, random.Random(f"{seed} route"))
        for loop in range(first + round(seconds / config.period)):
            rig.enabled = loop >= first
            if rig.enabled:
                next(driver)
            rig.step()
            frames = []
            for name, modes in taps.items():
                queues = [[(s.time / 1e6, s.value) for s in mode.readQueue()] for mode in modes]
                frames += pair(name, *queues)
            recording.times.append(rig.time)
            recording.odometry.append(rig.odometry)
            recording.frames.append(frames)
            recording.truth.append(rig.truth)
        for modes in taps.values():
            for mode in modes:
                mode.close()
    return recording
