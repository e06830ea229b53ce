"""Each kind of mechanism. Its devices, simulation, checks, alerts and logs all come from this."""

import math
from dataclasses import dataclass

from wpimath.units import meters, radians, radians_per_second, seconds, volts

from config.devices import AnyMotor, Switch
from config.zeroing import HomeOnStop, KnownStart, Zeroing
from lib.maths import wrap

TRAVEL_IN_HAND = math.radians(20)  # the drivetrain keeps a turret this far from its limits


@dataclass(frozen=True)
class Roller:
    """Give it a `voltage`, or a speed to hold. Positive moves fuel toward the launcher."""

    motor: AnyMotor
    voltage: volts = 0.0
    rps: float = 0.0  # turns of the roller a second. The motor needs a `kv`


class Positioned:
    """Something that goes to a position: an angle, or metres for a Slide."""

    motor: AnyMotor
    zero: Zeroing
    tolerance: float

    @property
    def limits(self) -> tuple[float, float]:
        return self.min_angle, self.max_angle  # type: ignore[attr-defined]

    @property
    def origin(self) -> float:
        """The position at which it is zeroed, and from which its motor counts."""
        return self.zero.at or 0.0

    @property
    def scale(self) -> float:
        """Radians of the motor's output for one unit of position."""
        return 1.0

    def to_count(self, position: float) -> float:
        return (position - self.origin) * self.scale

    def from_count(self, count: float) -> float:
        return self.origin + count / self.scale


@dataclass(frozen=True, kw_only=True)
class Arm(Positioned):
    """Anything that pivots."""

    motor: AnyMotor
    zero: Zeroing
    min_angle: radians
    max_angle: radians
    tolerance: radians = math.radians(3)


@dataclass(frozen=True, kw_only=True)
class Slide(Positioned):
    """Anything that extends in a line. Its motor's `ratio` and gains are to the drum or pinion."""

    motor: AnyMotor
    zero: Zeroing
    meters_per_turn: meters  # of the drum or pinion
    min_length: meters
    max_length: meters
    tolerance: meters = 0.01

    @property
    def limits(self) -> tuple[float, float]:
        return self.min_length, self.max_length

    @property
    def scale(self) -> float:
        return math.tau / self.meters_per_turn


@dataclass(frozen=True, kw_only=True)
class Turret(Positioned):
    """Zero is straight ahead, and positive is anticlockwise from above."""

    motor: AnyMotor
    pivot: tuple[meters, meters]  # from the robot's centre: forward, then left
    min_angle: radians
    max_angle: radians
    # Between volleys it unwinds rather than wait this close to a limit.
    reserve: radians = math.radians(30)
    # For long moves. Lower the braking (rad/s^2) if it overshoots.
    max_speed: radians_per_second = 15.0
    braking: float = 80.0
    manual_voltage: volts = 2.0  # at full stick
    zero: Zeroing = KnownStart()
    tolerance: radians = math.radians(1.5)  # for `is_at`; the fire gate works out its own

    @property
    def facing(self) -> float:
        """The side of the robot to turn to the hub: the front, if the turret has room to aim
        there, and otherwise the middle of its travel."""
        middle, half = (self.min_angle + self.max_angle) / 2, (self.max_angle - self.min_angle) / 2
        return 0.0 if abs(wrap(middle)) <= half - TRAVEL_IN_HAND else wrap(middle)


@dataclass(frozen=True, kw_only=True)
class Launcher:
    """The flywheel. Positive throws the ball."""

    motor: AnyMotor
    wheel_diameter: meters
    # `tagshot shot-table SHOTS.csv` measures these two: the ball's speed over the wheel's surface
    # speed, and how much flatter the ball leaves than the hood reads.
    exit_ratio: float = 0.47
    exit_offset: radians = 0.0
    max_rps: float = 90.0
    tolerance_rps: float = 1.0  # for `is_at_speed`; the fire gate works out its own
    # Only without a turret: where the ball leaves (forward, then left of the robot's centre), and
    # which way, anticlockwise from the robot's front.
    position: tuple[meters, meters] = (0.0, 0.0)
    facing: radians = 0.0


@dataclass(frozen=True, kw_only=True)
class Hood(Positioned):
    """A hood on a motor. Angles are the ball's path from vertical, so positive is flatter."""

    motor: AnyMotor
    rest_angle: radians  # on its lower stop
    min_angle: radians
    max_angle: radians
    trench_angle: radians  # the highest that passes under a trench
    duck_time: seconds = 0.3  # to lower it from the top
    tolerance: radians = math.radians(1)  # for `is_at`; the fire gate works out its own
    zero: Zeroing = HomeOnStop()

    @property
    def origin(self) -> float:
        return self.rest_angle if self.zero.at is None else self.zero.at


@dataclass(frozen=True, kw_only=True)
class ServoHood:
    """A hood on linear servos that move together. They report nothing, so their speed is timed."""

    channels: tuple[int, ...]  # PWM
    retracted_angle: radians  # the ball's path from vertical at each end of the servos' stroke
    extended_angle: radians
    stroke_time: seconds  # from end to end with the hood on them. Round it up
    min_angle: radians
    max_angle: radians
    trench_angle: radians  # the highest that passes under a trench
    pulse_us: tuple[int, int] = (1000, 2000)  # retracted, then extended
    tolerance: radians = math.radians(1)

    @property
    def rest_angle(self) -> float:
        return min(self.retracted_angle, self.extended_angle)

    @property
    def speed(self) -> float:
        return abs(self.extended_angle - self.retracted_angle) / self.stroke_time

    @property
    def duck_time(self) -> float:
        return max(self.max_angle - self.trench_angle, 0.0) / self.speed


@dataclass(frozen=True)
class FixedHood:
    """No hood that moves: the launcher's speed alone sets the range."""

    angle: radians  # of the ball's path from vertical

    @property
    def min_angle(self) -> float:
        return self.angle

    rest_angle = max_angle = trench_angle = min_angle
    duck_time = 0.0


@dataclass(frozen=True, kw_only=True)
class Feeder:
    """The rollers between the hopper and the launcher, by name, in the order that fuel meets
    them."""

    rollers: dict[str, Roller]
    beam_break: Switch | None = None  # broken by a ball that waits before the last roller


@dataclass(frozen=True, kw_only=True)
class Intake:
    """Rollers by name, perhaps on an Arm or a Slide that moves between `stowed` and `out`."""

    rollers: dict[str, Roller]
    deploy: Arm | Slide | None = None
    stowed: float = 0.0
    out: float = 0.0


AnyHood = Hood | ServoHood | FixedHood
Motorised = Roller | Launcher | Turret | Hood | Arm | Slide
