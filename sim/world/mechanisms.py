"""Each mechanism as it truly is, built from its entry in constants.py, with its sensors."""

import math
import random

from config import HomeOnStop, HomeOnSwitch, Hood, KnownStart, ServoHood, Switch, Talon, Turret
from config.devices import AnyEncoder, ThroughBore
from config.mechanisms import Motorised, Positioned
from lib.maths import clamp
from sim.world.plant import Plant, SupplyLimit

TURRET_OVERTRAVEL, HOOD_OVERTRAVEL = math.radians(10), math.radians(2)  # soft limit to hard stop
OVERTRAVEL = 0.04  # the same for anything else, as a share of its travel
SWITCH_WIDTH = math.radians(8)  # over which a Hall sensor feels its magnet
ENCODER_STEPS, THROUGH_BORE_STEPS = 4096, 1024
ENCODER_RIPPLE = 0.001  # turns by which an off-centre magnet bends an encoder's reading
LOWER_SUPPLY_LIMIT = 40.0  # amps: Phoenix's default, which the robot leaves alone
SERVO_SPEED_ERROR = 0.05


def build_plant(entry: Motorised, rng: random.Random) -> Plant:
    """Its position counts from the entry's zero. One with a sensor is left anywhere."""
    motor = entry.motor
    plant = Plant(
        motor.model,
        motor.ratio,
        motor.inertia,
        motor.stator_limit,
        followers=len(motor.followers),
    )
    if isinstance(motor, Talon):  # a SPARK has no such limit
        lower = min(motor.supply_limit, LOWER_SUPPLY_LIMIT)
        plant.supply_limit = SupplyLimit(motor.supply_limit, lower)
    if isinstance(entry, Positioned):
        plant.stops = _hard_stops(entry)
        if not isinstance(entry.zero, KnownStart | HomeOnStop):
            plant.position = entry.to_count(rng.uniform(*entry.limits))
    return plant


def _hard_stops(entry: Positioned) -> tuple[float, float]:
    low, high = map(entry.to_count, entry.limits)
    margin = TURRET_OVERTRAVEL if isinstance(entry, Turret) else OVERTRAVEL * (high - low)
    low, high = min(low - margin, 0.0), max(high + margin, 0.0)
    if isinstance(entry, Hood):
        low, high = (
            entry.to_count(entry.rest_angle),
            entry.to_count(entry.max_angle + HOOD_OVERTRAVEL),
        )
    if isinstance(entry.zero, HomeOnStop):
        return (0.0, high) if entry.zero.volts < 0 else (low, 0.0)
    if isinstance(entry.zero, HomeOnSwitch):  # a switch trips before the stop behind it
        return min(low, -SWITCH_WIDTH / 8), max(high, SWITCH_WIDTH / 8)
    return low, high


class TrueEncoder:
    def __init__(self, config: AnyEncoder, plant: Plant, rng: random.Random) -> None:
        self.plugged_in = True
        self.direction = -1.0 if config.inverted else 1.0
        self.ratio, self.reading_at_zero = config.ratio, config.reading
        self.on_spark = isinstance(config, ThroughBore) and config.channel is None
        self._steps = THROUGH_BORE_STEPS if isinstance(config, ThroughBore) else ENCODER_STEPS
        self._plant, self._phase = plant, rng.uniform(0, math.tau)

    @property
    def turns(self) -> float:
        """From -0.5 to 0.5."""
        moved = self._plant.position * self.ratio * self.direction
        ripple = ENCODER_RIPPLE * (math.sin(moved + self._phase) - math.sin(self._phase))
        turns = self.reading_at_zero + moved / math.tau + ripple
        return (round(turns * self._steps) / self._steps + 0.5) % 1 - 0.5


class TrueSwitch:
    """One that homes a mechanism, or with no `zero` one that the world trips."""

    def __init__(
        self, config: Switch, zero: HomeOnSwitch | None = None, plant: Plant | None = None
    ) -> None:
        self.tripped = self.broken = False
        self._config, self._zero, self._plant = config, zero, plant

    @property
    def level(self) -> bool:
        if self.broken:
            return True  # the roboRIO pulls an open input up
        if self._zero and self._plant:
            past = self._plant.position * math.copysign(1, self._zero.volts)
            far_stop = abs(self._plant.stops[self._zero.volts > 0])
            # Near a stop it is a limit switch, which stays pressed all the way there.
            self.tripped = past >= 0 and (past < SWITCH_WIDTH or far_stop < 2 * SWITCH_WIDTH)
        return self.tripped != self._config.active_low


class TrueServos:
    """They are wherever they were left, and a little faster or slower than typed."""

    def __init__(self, config: ServoHood, rng: random.Random) -> None:
        self.share = rng.random()  # of the stroke
        self.asked: float | None = None  # None with no pulses
        self._config = config
        self._speed = (1 + rng.uniform(-SERVO_SPEED_ERROR, SERVO_SPEED_ERROR)) / config.stroke_time

    @property
    def angle(self) -> float:
        config = self._config
        return config.retracted_angle + self.share * (
            config.extended_angle - config.retracted_angle
        )

    def step(self, dt: float) -> None:
        if self.asked is not None:
            self.share += clamp(self.asked - self.share, -self._speed * dt, self._speed * dt)
