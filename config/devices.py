"""Motors and sensors."""

import math
from dataclasses import dataclass, field

from wpimath.units import amperes, kilogram_square_meters, volts

from lib.motors import REV, MotorModel, model_of


@dataclass(frozen=True)
class Follower:
    """One more motor on the same mechanism. It shares its leader's bus, kind and limits."""

    can_id: int
    opposed: bool = False  # it must turn the other way, as when it faces its leader


@dataclass(frozen=True)
class Talon:
    can_id: int
    ratio: float  # motor turns for one turn of the mechanism
    # Flip this if positive volts do not move it the way that its mechanism calls positive.
    inverted: bool = False
    brake: bool = True
    stator_limit: amperes = 60
    supply_limit: amperes = 40
    max_voltage: volts = 12
    # Gains as SysId shows them: volts, against turns of the mechanism.
    kp: float = 0.0
    kd: float = 0.0
    ks: float = 0.0
    kv: float = 0.0
    # Empty for a Kraken or Falcon on its own TalonFX. For a TalonFXS, the motor's name in
    # Phoenix's MotorArrangementValue, such as "MINION_JST" or "NEO550_JST".
    fxs_motor: str = ""
    # Of the mechanism about its axis, from CAD. For the simulation, and to feel a launcher's balls.
    inertia: kilogram_square_meters = 0.001
    bus: str | None = None  # "rio", or a CANivore's name. None is the robot's `can_bus`
    followers: tuple[Follower, ...] = ()

    controller = "Talon"

    @property
    def model(self) -> MotorModel:
        return model_of(self.fxs_motor)


@dataclass(frozen=True, kw_only=True)
class Spark:
    """Write SparkMax or SparkFlex. Each value means what a Talon's does, in the same units."""

    can_id: int = field(kw_only=False)
    ratio: float = field(kw_only=False)
    kind: str = "NEO"  # of motor: "NEO", "NEO 550" or "Vortex"
    inverted: bool = False
    brake: bool = True
    stator_limit: amperes = 40  # REV's smart current limit. A SPARK has no supply limit
    max_voltage: volts = 12
    kp: float = 0.0
    kd: float = 0.0
    ks: float = 0.0
    kv: float = 0.0
    inertia: kilogram_square_meters = 0.001
    bus: str = "rio"  # it can be on no other
    followers: tuple[Follower, ...] = ()

    controller = "SPARK"

    @property
    def model(self) -> MotorModel:
        return REV[self.kind]

    @property
    def supply_limit(self) -> amperes:
        """The most that it can take from the battery."""
        return self.stator_limit

    @property
    def turns_per_radian(self) -> float:
        """Of its rotor, for a radian of the mechanism."""
        return self.ratio / math.tau

    @property
    def is_docked_vortex(self) -> bool:
        return isinstance(self, SparkFlex) and self.kind == "Vortex"


@dataclass(frozen=True)
class SparkMax(Spark):
    """A SPARK MAX. Its motor is a NEO unless `kind` says otherwise."""


@dataclass(frozen=True, kw_only=True)
class SparkFlex(Spark):
    kind: str = "Vortex"


AnyMotor = Talon | SparkMax | SparkFlex


def expected_kv(motor: AnyMotor) -> float:
    """From its maker's figures and its `ratio`."""
    return 12 * motor.ratio * math.tau / motor.model.free_speed


def top_rps(motor: AnyMotor) -> float:
    """Turns of the mechanism a second, with no load."""
    return motor.max_voltage / expected_kv(motor)


def can_reach(motor: AnyMotor, rps: float) -> bool:
    return rps <= 1.1 * top_rps(motor)  # some motors are a little faster than their maker says


@dataclass(frozen=True)
class Switch:
    """A limit switch, Hall sensor or beam break on one of the roboRIO's DIO channels."""

    channel: int
    active_low: bool = True  # it pulls the signal to ground when it is tripped, as most do


@dataclass(frozen=True)
class CANcoder:
    """An absolute encoder. The program reads it, so no Phoenix Pro licence is needed."""

    can_id: int
    reading: float  # in turns, as /Mechanisms/<name>/Encoders shows with the mechanism at `at`
    at: float | None = None  # None is a hood's `rest_angle`, and otherwise 0
    ratio: float = 1.0  # encoder turns for one turn of the mechanism
    inverted: bool = False  # its reading falls as the mechanism moves the positive way
    bus: str | None = None  # None is its motor's bus

    @property
    def label(self) -> str:
        return f"CANcoder {self.can_id}"

    lost = "off the CAN bus"


@dataclass(frozen=True, kw_only=True)
class ThroughBore:
    """REV's Through Bore Encoder, by its absolute output. The first values are a CANcoder's."""

    reading: float
    at: float | None = None
    ratio: float = 1.0
    inverted: bool = False
    channel: int | None = None  # of the roboRIO's DIO. None is the data port of its own SPARK
    version: int = 1  # 2 for the V2, whose pulses differ

    @property
    def label(self) -> str:
        place = "its SPARK" if self.channel is None else f"DIO {self.channel}"
        return f"through-bore encoder on {place}"

    lost = "unplugged"


AnyEncoder = CANcoder | ThroughBore
