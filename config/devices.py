"""Motors and sensors."""

from dataclasses import dataclass

from wpimath.units import amperes, kilogram_square_meters, volts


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
    # Of the mechanism about its axis, from CAD. Only the simulation uses it.
    inertia: kilogram_square_meters = 0.001
    bus: str | None = None  # "rio", or a CANivore's name. None is the robot's `can_bus`
    followers: tuple[Follower, ...] = ()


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
