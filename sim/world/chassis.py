"""How the robot really moves, given what its wheels do, and what its gyro makes of that."""

import math
import random
from typing import Any, NamedTuple

from phoenix6.configs import CurrentLimitsConfigs

from config import Drive
from config.swerve import module_constants
from lib.game import BUMP_HEIGHT, Field
from lib.maths import rotate
from lib.motors import KRAKEN
from sim.world.arena import MASS, MAX_SPIN_UP, TRACTION, Arena
from sim.world.plant import Plant, SupplyLimit
from sim.world.spec import PLAIN, WorldSpec

SKID_RADIUS = 0.4  # from the robot's centre to a wheel
# Tread creeps under load: the body trails the wheels by this many seconds, and more at speed.
CREEP, CREEP_PER_SPEED = 0.006, 0.006
BUMP_OVER_READ = 1.15
SHOVE_TIME = 0.5


class Module(NamedTuple):
    x: float
    y: float
    radius: float  # as the team believes it
    drive: Plant
    steer: Plant


class Shove(NamedTuple):
    start: float
    dx: float
    dy: float

    @property
    def seconds(self) -> float:
        return SHOVE_TIME


class Push(NamedTuple):
    """A shove that lasts as long as a world file says."""

    start: float
    dx: float
    dy: float
    seconds: float


class Kinematics:
    """The least-squares motion of a body from its wheels' velocities."""

    def __init__(self, modules: list[Module]) -> None:
        self._modules = modules
        self._x = sum(module.x for module in modules) / len(modules)
        self._y = sum(module.y for module in modules) / len(modules)
        self._spread = sum((m.x - self._x) ** 2 + (m.y - self._y) ** 2 for m in modules)

    def motion(self, by_encoders: bool) -> tuple[float, float, float]:
        """Forward, left and turning speeds; the encoders do not know of a reversed motor."""
        vx = vy = moment = 0.0
        for x, y, radius, drive, steer in self._modules:
            speed = drive.velocity * radius * (drive.direction if by_encoders else 1.0)
            wheel_x, wheel_y = speed * math.cos(steer.position), speed * math.sin(steer.position)
            vx, vy = vx + wheel_x, vy + wheel_y
            moment += (x - self._x) * wheel_y - (y - self._y) * wheel_x
        omega, count = moment / self._spread, len(self._modules)
        return vx / count + omega * self._y, vy / count - omega * self._x, omega


def _build_module(tuner: Any) -> Module:
    inertia = MASS / 4 * tuner.wheel_radius**2
    drive = Plant(KRAKEN, tuner.drive_motor_gear_ratio, inertia, tuner.slip_current, 0.2)
    steer = Plant(KRAKEN, tuner.steer_motor_gear_ratio, tuner.steer_inertia, 60, 0.2)
    drive.supply_limit = _supply_limit(tuner.drive_motor_initial_configs)
    steer.supply_limit = _supply_limit(tuner.steer_motor_initial_configs)
    return Module(tuner.location_x, tuner.location_y, tuner.wheel_radius, drive, steer)


def _supply_limit(talon_config: Any) -> SupplyLimit:
    limits = talon_config.current_limits if talon_config else CurrentLimitsConfigs()
    if not limits.supply_current_limit_enable:
        return SupplyLimit()
    amps, after = limits.supply_current_limit, limits.supply_current_lower_time
    return SupplyLimit(amps, min(limits.supply_current_lower_limit, amps) if after else amps, after)


def _draw_errors(rng: random.Random) -> tuple[float, float, float]:
    """The wheels' true radius over the typed one, and the gyro's bias and scale."""
    wheel_scale = 1 + rng.choice((-1, 1)) * rng.uniform(0.01, 0.03)
    return wheel_scale, math.radians(rng.gauss(0, 0.04)), 1 + rng.gauss(0, 0.002)


class Chassis:
    def __init__(
        self, config: Drive, field: Field, rng: random.Random, spec: WorldSpec = PLAIN
    ) -> None:
        self.modules = [_build_module(each) for each in module_constants()]
        self.plants = [plant for each in self.modules for plant in (each.drive, each.steer)]
        self.kinematics = Kinematics(self.modules)
        self.x = self.y = self.heading = self.z = self.pitch = self.roll = 0.0
        self.vx = self.vy = self.omega = 0.0  # field frame, shoves included
        self.shoves: list[Shove] = []
        self.pushes: list[Push] = []
        self.collisions: list[tuple[float, str]] = []  # when, and with what part of the field
        self.contact_time = 0.0  # seconds spent touching another robot
        self.arena = Arena(field, config.bumper_length, config.bumper_width)
        self.on_blocks = False  # wheels off the floor, as in the pit
        self.gyro_angle = self.gyro_rate = 0.0
        self.wheel_scale, self._gyro_bias, self._gyro_scale = _draw_errors(rng)
        if spec.seed is not None:  # a gyro's bias is new at each power-on
            built = random.Random(f"{spec.seed} chassis")
            self.wheel_scale, _, self._gyro_scale = _draw_errors(built)
        self.wheel_scale = spec.build.wheel_radius or self.wheel_scale
        self._pigeon_tilt = math.radians(spec.build.pigeon_tilt_deg)
        self._creep = rng.uniform(0.7, 1.3)
        self._field = field
        self._half_length, self._half_width = config.bumper_length / 2, config.bumper_width / 2
        self._rolling = (0.0, 0.0)
        self._touched_at: dict[str, float] = {}

    def place(self, x: float, y: float, heading: float) -> None:
        """Carries the robot. The wheels see nothing; the gyro sees the turn."""
        turn = math.remainder(heading - self.heading, math.tau)
        self.gyro_angle += turn * self._gyro_scale
        self.x, self.y, self.heading = x, y, self.heading + turn
        self._rolling, self.vx, self.vy, self.omega = (0.0, 0.0), 0.0, 0.0, 0.0

    def step(self, time: float, dt: float) -> None:
        for module in self.modules:
            module.drive.step(dt)
            module.steer.step(dt)
        forward, left, spin = self.kinematics.motion(by_encoders=False)
        grip = 0.0 if self.on_blocks else self.wheel_scale / (BUMP_OVER_READ if self.z else 1.0)
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        vx, vy = self._rolling
        gap_x = (forward * cos - left * sin) * grip - vx
        gap_y = (forward * sin + left * cos) * grip - vy
        gap, gap_turn = math.hypot(gap_x, gap_y), spin * grip - self.omega
        most, most_turn = TRACTION * dt, MAX_SPIN_UP * dt
        if self.arena.robots_touched:  # a skidding tread shares its grip between the two
            skid = math.hypot(gap, gap_turn * SKID_RADIUS) or 1.0
            most, most_turn = most * gap / skid, most_turn * abs(gap_turn) * SKID_RADIUS / skid
        share = dt / (dt + (CREEP + CREEP_PER_SPEED * math.hypot(vx, vy)) * self._creep)
        share = min(share, most / (gap or 1.0))
        self._rolling = self.vx, self.vy = vx + gap_x * share, vy + gap_y * share
        self.omega += max(-most_turn, min(gap_turn * dt / (dt + CREEP), most_turn))
        slides: tuple[Shove | Push, ...] = (*self.shoves, *self.pushes)
        for slide in slides:
            if slide.start <= time < slide.start + slide.seconds:
                self.vx += slide.dx / slide.seconds
                self.vy += slide.dy / slide.seconds
        self._meet_contacts(time, dt)
        self.x, self.y = self.x + self.vx * dt, self.y + self.vy * dt
        self.heading += self.omega * dt
        self.gyro_rate = self.omega * self._gyro_scale + self._gyro_bias
        self.gyro_angle += self.gyro_rate * dt
        self._ride_bumps(cos, sin)

    @property
    def gyro_pitch(self) -> float:
        return self.pitch + self._pigeon_tilt

    @property
    def reach_x(self) -> float:
        cos, sin = abs(math.cos(self.heading)), abs(math.sin(self.heading))
        return self._half_length * cos + self._half_width * sin

    def touch(self, time: float, name: str) -> None:
        if time - self._touched_at.get(name, -math.inf) > 0.25:
            self.collisions.append((time, name))
        self._touched_at[name] = time

    def _meet_contacts(self, time: float, dt: float) -> None:
        arena, free = self.arena, (self.vx, self.vy, self.omega)
        pose, velocity = arena.step((self.x, self.y, self.heading), free, dt)
        if velocity is free:
            return
        (self.x, self.y, self.heading), (self.vx, self.vy, self.omega) = pose, velocity
        self.contact_time += dt * bool(arena.robots_touched)
        for name in arena.structures_touched:
            self.touch(time, name)
        # A contact first stops a shove that is sliding the robot. The rest of it reaches the tread.
        (vx, vy), dx, dy = self._rolling, self.vx - free[0], self.vy - free[1]
        slid = ((vx - free[0]) * dx + (vy - free[1]) * dy) / (dx * dx + dy * dy or 1.0)
        rest = 1 - min(max(slid, 0.0), 1.0)
        self._rolling = vx + dx * rest, vy + dy * rest
        if not self.on_blocks:
            self._load_wheels(dx * rest, dy * rest, self.omega - free[2], dt)

    def _load_wheels(self, dx: float, dy: float, turn: float, dt: float) -> None:
        """Each wheel feels a contact along the way that it rolls, until its tread slips."""
        forward, left = rotate(dx, dy, -self.heading)
        for x, y, radius, drive, steer in self.modules:
            along, across = rotate(forward - turn * y, left + turn * x, -steer.position)
            gripped = min(TRACTION * dt / (math.hypot(along, across) or 1.0), 1.0)
            drive.velocity += along * gripped / radius

    def _ride_bumps(self, cos: float, sin: float) -> None:
        self.z = self.pitch = self.roll = 0.0
        for bump in self._field.bumps:
            if abs(self.x - bump.x) > 1.1 or not bump.contains(self.x, self.y, margin=0.5):
                continue
            for x, y, *_ in self.modules:
                wheel_x, wheel_y = self.x + x * cos - y * sin, self.y + x * sin + y * cos
                if bump.contains(wheel_x, wheel_y):
                    lift = BUMP_HEIGHT * (1 - abs(wheel_x - bump.x) / bump.half_x) / 4
                    self.z, self.pitch = self.z + lift, self.pitch - lift / x
                    self.roll += lift / y
