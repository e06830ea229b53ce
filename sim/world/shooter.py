"""The robot's true mechanisms, and the fuel that passes through them."""

import math
import random
from collections import deque
from collections.abc import Callable

from config import HomeOnSwitch, KnownStart, ServoHood
from config.load import as_robot
from config.mechanisms import Positioned
from config.robot import DEPLOY, RobotConfig
from lib.game.simulated.flight import Vector
from lib.game.simulated.floor import Floor
from lib.maths import clamp, rotate
from sim.world.chassis import Chassis
from sim.world.mechanisms import TrueEncoder, TrueServos, TrueSwitch, build_plant
from sim.world.spec import PLAIN, WorldSpec

PRELOAD, CAPACITY = 8, 40
BALL_MASS = 0.215
# Radians of the slowest feed motor's rotor: six balls a second at 8 V.
ROTOR_TURN_PER_BALL = 66.0
AT_LAST_ROLLER = 0.5  # of that, after which a ball breaks the beam and needs the last roller
UNJAM_TIME = 0.15  # seconds of turning backwards
INTAKE_INTERVAL = 0.08  # seconds between balls
INTAKE_REACH, INTAKE_HALF_WIDTH = 0.3, 0.35  # beyond the front bumper, and to each side
ROTOR_GRIP_SPEED = 100.0  # rad/s at which an intake's motor moves a ball
OUT_WITHIN = 0.1  # of its travel from stowed
SPEED_SCATTER, ANGLE_SCATTER = 0.015, math.radians(1)


def scatter(rng: random.Random, speed: float, yaw: float, hood: float, size: float = 1.0) -> Vector:
    """The velocity with which one ball leaves, relative to the muzzle."""
    speed *= 1 + rng.gauss(0, SPEED_SCATTER * size)
    hood += rng.gauss(0, ANGLE_SCATTER * size)
    # Square to the barrel, which is more than a yaw of as much.
    aside = rng.gauss(0, ANGLE_SCATTER * size)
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
        spec: WorldSpec = PLAIN,
        seed: int = 0,
    ) -> None:
        self._config = config = as_robot(config)
        self._chassis, self._floor, self._spec = chassis, floor, spec
        self._rng, self._on_launch = rng, on_launch
        left, built = random.Random(f"{seed} left"), random.Random(f"{spec.build_seed(seed)} built")
        self.plants = plants = {
            name: build_plant(each, left) for name, each in config.mechanisms.items()
        }
        self.encoders = {
            name: [TrueEncoder(each, plants[name], built) for each in encoders]
            for name, encoders in config.encoders.items()
        }
        self.switches = {
            entry.zero.switch.channel: TrueSwitch(entry.zero.switch, entry.zero, plants[name])
            for name, entry in config.mechanisms.items()
            if isinstance(entry, Positioned) and isinstance(entry.zero, HomeOnSwitch)
        }
        self.beam = None
        if beam := config.full_feeder.beam_break:
            self.beam = self.switches[beam.channel] = TrueSwitch(beam)
        self.servos = TrueServos(config.hood, left) if isinstance(config.hood, ServoHood) else None
        self.feed_rollers = [plants[name] for name in config.full_feeder.rollers]
        self.intake_rollers = [plants[name] for name in config.full_intake.rollers]
        self.turret, self.hood, self.launcher = (
            plants.get("turret"),
            plants.get("hood"),
            plants["launcher"],
        )
        self.feeder, self.intake = self.feed_rollers[-1], self.intake_rollers[0]

        self.held = PRELOAD
        # Of the launcher, against its constants.
        self.strength = 1 + rng.uniform(-0.01, 0.01)
        if spec.seed is not None:
            self.strength = 1 + built.uniform(-0.01, 0.01)
        self.strength *= spec.build.exit_speed
        self.launcher.rebuild(self.launcher.ratio, spec.build.launcher_kv)
        self._turret_error = self._play = 0.0  # of the barrel, from where the turret's gear is
        if self.turret and config.turret:
            askew = math.radians(spec.build.turret_zero_deg)
            if isinstance(config.turret.zero, KnownStart):
                self.slip_turret(askew)
            else:
                self._turret_error = askew
        self._fed = self._next_intake = self._reversed_for = 0.0
        self._jam_due = self.is_jammed = False
        self._leaving: deque[float] = deque()

    @property
    def turret_angle(self) -> float:
        """Where the barrel and any camera on it point, anticlockwise from the robot's front."""
        if self.turret and (turret := self._config.turret):
            return turret.from_count(self.turret.position) + self._turret_error + self._play
        return self._config.launcher.facing

    @property
    def hood_angle(self) -> float:
        hood = self._config.hood
        if self.hood and isinstance(hood, Positioned):
            return hood.from_count(self.hood.position)
        return self.servos.angle if self.servos else hood.rest_angle

    @property
    def intake_is_out(self) -> bool:
        intake = self._config.full_intake
        if intake.deploy is None:
            return True
        short = intake.deploy.from_count(self.plants[DEPLOY].position) - intake.out
        return abs(short) < OUT_WITHIN * abs(intake.out - intake.stowed)

    def muzzle(self) -> tuple[float, float]:
        dx, dy = rotate(*self._config.muzzle, self._chassis.heading)
        return self._chassis.x + dx, self._chassis.y + dy

    def slip_turret(self, angle: float) -> None:
        """The turret jumps anticlockwise, and its motor's count does not."""
        if turret := self.turret:
            angle = clamp(turret.position + angle, *turret.stops) - turret.position
            turret.position, turret.slip = turret.position + angle, turret.slip + angle

    def jam(self) -> None:
        """The next ball wedges in the last roller, until that has turned backwards."""
        self._jam_due = True

    def step(self, time: float, dt: float) -> None:
        before = self.turret.position if self.turret else 0.0
        if self.is_jammed:
            self.feeder.jammed = (self.feeder.volts or 0.0) * self.feeder.direction >= 0
        for plant in self.plants.values():
            plant.step(dt)
        if self.servos:
            self.servos.step(dt)
        if self.turret and (play := math.radians(self._spec.build.backlash_deg) / 2):
            self._play = clamp(self._play - (self.turret.position - before), -play, play)
        self._feed(time, dt)
        if self._leaving and time >= self._leaving[0]:
            self._leaving.popleft()
            self._launch(time)
        if self.intake.velocity and time >= self._next_intake:
            self._work_intake(time)

    def _feed(self, time: float, dt: float) -> None:
        """Fuel moves at the pace of the slowest roller that it needs."""
        if self.is_jammed:
            self._reversed_for += dt * (self.feeder.velocity < 0)
            self.is_jammed = self._reversed_for < UNJAM_TIME
            return
        speeds = [plant.velocity * plant.ratio for plant in self.feed_rollers]
        step = min(speeds) * dt / ROTOR_TURN_PER_BALL
        if self._fed < AT_LAST_ROLLER and speeds[1:]:
            step = min(speeds[:-1]) * dt / ROTOR_TURN_PER_BALL
        self._fed = max(self._fed + step, 0.0)
        if self._fed >= 1:
            self._fed -= 1
            if self.held and self._jam_due:
                self._jam_due, self.is_jammed, self._reversed_for = False, True, 0.0
            elif self.held:
                self.held -= 1
                self._leaving.append(time + self._spec.build.feed_delay_s)
        if self.beam:
            self.beam.tripped = self.held > 0 and self._fed >= AT_LAST_ROLLER

    def _work_intake(self, time: float) -> None:
        chassis, speeds = (
            self._chassis,
            [each.velocity * each.ratio for each in self.intake_rollers],
        )
        way = (min(speeds) > ROTOR_GRIP_SPEED) - (max(speeds) < -ROTOR_GRIP_SPEED)
        if not (way and self.intake_is_out):
            return
        dx, dy = rotate((self._config.drive.bumper_length + INTAKE_REACH) / 2, 0.0, chassis.heading)
        x, y = chassis.x + dx, chassis.y + dy
        self._next_intake = time + 0.02
        if way < 0 and self.held:
            self.held -= 1
            self._floor.drop(x, y, scatter=0.3)
        elif (
            way > 0
            and self.held < CAPACITY
            and self._floor.take(x, y, chassis.heading, INTAKE_REACH / 2 + 0.075, INTAKE_HALF_WIDTH)
        ):
            self.held += 1
        else:
            return
        self._next_intake = time + INTAKE_INTERVAL

    def _launch(self, time: float) -> None:
        chassis, config, wheel, build = (
            self._chassis,
            self._config.launcher,
            self.launcher,
            self._spec.build,
        )
        radius = config.wheel_diameter / 2
        speed = max(wheel.velocity, 0.0) * radius * config.exit_ratio * self.strength
        # The ball's momentum and spin come out of the wheel.
        wheel.velocity -= min(0.7 * BALL_MASS * speed * radius / wheel.inertia, wheel.velocity / 2)
        forward, left, up = scatter(
            self._rng,
            speed,
            self.turret_angle + math.radians(build.side_deg),
            self.hood_angle + config.exit_offset + math.radians(build.hood_zero_deg),
            self._spec.fuel.scatter,
        )
        left, up = rotate(left, up, chassis.roll)
        up, forward = rotate(up, forward, chassis.pitch)
        vx, vy = rotate(forward, left, chassis.heading)
        x, y = self.muzzle()
        vx += chassis.vx - chassis.omega * (y - chassis.y)
        vy += chassis.vy + chassis.omega * (x - chassis.x)
        self._on_launch(time, (x, y, chassis.z + self._config.shot.exit_height), (vx, vy, up))
