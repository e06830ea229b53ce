"""What each mechanism's motor controller is told, whichever back end builds it."""

from typing import NamedTuple

from config import KnownStart
from config.devices import AnyMotor
from config.load import as_robot
from config.mechanisms import Motorised, Positioned
from config.robot import RobotConfig


class MotorSpec(NamedTuple):
    config: AnyMotor
    limits: tuple[float, float] | None = None  # soft limits, in radians from its zero


def motor_spec(entry: Motorised) -> MotorSpec:
    if not isinstance(entry, Positioned):
        return MotorSpec(entry.motor)
    low, high = map(entry.to_count, entry.limits)
    return MotorSpec(entry.motor, (low, high))


def motor_specs(config: RobotConfig) -> dict[str, MotorSpec]:
    return {name: motor_spec(entry) for name, entry in as_robot(config).mechanisms.items()}


def starts_at_zero(entry: Motorised) -> bool:
    """Whether its motor is zeroed wherever it stands at power-on."""
    return isinstance(entry, Positioned) and isinstance(entry.zero, KnownStart)
