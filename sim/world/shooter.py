"""The real turret, launcher, hood and rollers, and the fuel that passes through them."""

import math
import random
from collections import deque
from collections.abc import Callable

from constants import RobotConfig
from hardware.device_list import motor_specs
from lib.maths import rotate
from sim.world.chassis import Chassis
from sim.world.flight import Vector
from sim.world.floor import Floor
from sim.world.plant import KRAKEN, MINION, Plant

PRELOAD, CAPACITY = 8, 40
BALL_MASS = 0.215
FEED_DELAY = 0.1
FEEDER_TURN_PER_BALL = 22.0  # radians: six balls a second at the default voltage
INTAKE_INTERVAL = 0.08  # seconds between balls
INTAKE_REACH, INTAKE_HALF_WIDTH = 0.3, 0.35  # beyond the front bumper, and to each side
ROLLER_GRIP_SPEED = 50.0  # rad/s
SPEED_SCATTER, ANGLE_SCATTER = 0.015, math.radians(1)
TURRET_OVERTRAVEL, HOOD_OVERTRAVEL = math.radians(10), math.radians(2)  # soft limit to hard stop


def scatter(rng: random.Random, speed: float, yaw: float, hood: float) -> Vector:
    """The velocity with which one ball leaves, relative to the muzzle."""
    speed *= 1 + rng.gauss(0, SPEED_SCATTER)
    hood += rng.gauss(0, ANGLE_SCATTER)
    aside = rng.gauss(0, ANGLE_SCATTER)  # square to the barrel, which is more than a yaw of as much
    along = speed * math.cos(aside)
    return *rotate(along * math.sin(hood), speed * math.sin(aside), yaw), along * math.cos(hood)


class TrueShooter:
    def __init__(
        self,
        config: RobotConfig,
        chassis: Chassis,
        floor: Floor,
        rng: random.Random,
        on_launch: Callable[[float, Vector, Vector], None],
    ) -> None:
        turret, hood = config.turret, config.hood
        stops = {
            "turret": (turret.min_angle - TURRET_OVERTRAVEL, turret.max_angle + TURRET_OVERTRAVEL),
            "hood": (0.0, hood.max_angle + HOOD_OVERTRAVEL - hood.rest_angle),
        }
        self.plants = {
            name: Plant(
                MINION if motor.fxs_motor else KRAKEN,
                motor.ratio,
                motor.inertia,
                motor.stator_limit,
                stops=stops.get(name, (-math.inf, math.inf)),
            )
            for name, (motor, _) in motor_specs(config).items()
        }
        self.turret, self.launcher, self.hood, self.feeder, self.intake = (
            self.plants[name] for name in ("turret", "launcher", "hood", "feeder", "intake")
        )
        self.held = PRELOAD
        self.strength = 1 + rng.uniform(-0.01, 0.01)  # of the launcher, against its constants
        self._config, self._chassis, self._floor = config, chassis, floor
        self._rng, self._on_launch = rng, on_launch
        self._fed = self._next_intake = 0.0
        self._leaving: deque[float] = deque()

    @property
    def hood_angle(self) -> float:
        return self.hood.position + self._config.hood.rest_angle

    def muzzle(self) -> tuple[float, float]:
        chassis, (forward, left) = self._chassis, self._config.turret.pivot
        cos, sin = math.cos(chassis.heading), math.sin(chassis.heading)
        return chassis.x + forward * cos - left * sin, chassis.y + forward * sin + left * cos

    def step(self, time: float, dt: float) -> None:
        for plant in self.plants.values():
            plant.step(dt)
        self._fed = max(self._fed + self.feeder.velocity * dt, 0.0)
        if self._fed >= FEEDER_TURN_PER_BALL:
            self._fed -= FEEDER_TURN_PER_BALL
            if self.held:
                self.held -= 1
                self._leaving.append(time + FEED_DELAY)
        if self._leaving and time >= self._leaving[0]:
            self._leaving.popleft()
            self._launch(time)
        if abs(self.intake.velocity) > ROLLER_GRIP_SPEED and time >= self._next_intake:
            self._work_intake(time)

    def _work_intake(self, time: float) -> None:
        chassis = self._chassis
        ahead = (self._config.drive.bumper_length + INTAKE_REACH) / 2
        x, y = (
            chassis.x + ahead * math.cos(chassis.heading),
            chassis.y + ahead * math.sin(chassis.heading),
        )
        self._next_intake = time + 0.02
        if self.intake.velocity < 0 and self.held:
            self.held -= 1
            self._floor.drop(x, y, scatter=0.3)
        elif (
            self.intake.velocity > 0
            and self.held < CAPACITY
            and self._floor.take(x, y, chassis.heading, INTAKE_REACH / 2 + 0.075, INTAKE_HALF_WIDTH)
        ):
            self.held += 1
        else:
            return
        self._next_intake = time + INTAKE_INTERVAL

    def _launch(self, time: float) -> None:
        chassis, config, wheel = self._chassis, self._config.launcher, self.launcher
        radius = config.wheel_diameter / 2
        speed = max(wheel.velocity, 0.0) * radius * config.exit_ratio * self.strength
        # The ball's momentum and spin come out of the wheel.
        wheel.velocity -= min(0.7 * BALL_MASS * speed * radius / wheel.inertia, wheel.velocity / 2)
        forward, left, up = scatter(
            self._rng, speed, self.turret.position, self.hood_angle + config.exit_offset
        )
        left, up = rotate(left, up, chassis.roll)
        up, forward = rotate(up, forward, chassis.pitch)
        vx, vy = rotate(forward, left, chassis.heading)
        x, y = self.muzzle()
        vx += chassis.vx - chassis.omega * (y - chassis.y)
        vy += chassis.vy + chassis.omega * (x - chassis.x)
        self._on_launch(time, (x, y, chassis.z + self._config.shot.exit_height), (vx, vy, up))
