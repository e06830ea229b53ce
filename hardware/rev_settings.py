"""How a SPARK is set up. This needs no REV library, so that lockstep can follow the same rules."""

import importlib.util
import math

from config import Spark
from config.robot import RobotConfig
from hardware.device_list import MotorSpec
from lib.validation import ConstantsError

PACKAGE = "robotpy-rev==2026.0.4"
MISSING_PACKAGE = (
    f'this robot has a SPARK: in pyproject.toml, add "{PACKAGE}" to both `dependencies` '
    "and `requires`, then run `robotpy sync`"
)
FULL_VOLTS = 12.0  # an output of 1. The SPARK makes up for the battery's sag
# Out of the box a SPARK averages its speed over 0.1 to 0.25 s, which no fast loop can work with.
SPEED_PERIOD = 0.01
OUTPUT_PERIOD = 0.01  # seconds between reports of its volts and amps, which its followers copy
HALL_COUNTS, VORTEX_COUNTS = 42, 7168  # in one turn of the rotor


def counts_per_turn(motor: Spark) -> int:
    """Only a Vortex that is docked to a SPARK Flex has more than Hall sensors."""
    return VORTEX_COUNTS if motor.is_docked_vortex else HALL_COUNTS


def speed_samples(spec: MotorSpec, motor: Spark) -> int:
    """How many SPEED_PERIODs a speed is averaged over. Hall sensors are coarse for a flywheel."""
    return 2 if spec.limits or motor.is_docked_vortex else 4


def encoder_period(motor: Spark) -> float:
    """Seconds between reports of its position and speed. The CAN bus has room for few fast ones."""
    return 0.01 if motor.kp else 0.02


def feedforward(motor: Spark, velocity: float) -> float:
    """The volts that hold this speed of the mechanism, in rad/s."""
    return motor.kv * velocity / math.tau + math.copysign(motor.ks, velocity) if velocity else 0.0


def position_goal(motor: Spark, goal: float, velocity: float, measured: float) -> float:
    """A goal that is moved just so far that `kp` adds the volts of `ks`, `kv` and `kd`.

    A SPARK's own kV does nothing in position control, the unit of its D gain is in doubt, and
    volts that are sent beside the goal are not promised to stay within `max_voltage`.
    """
    damping = motor.kd * (velocity - measured)
    return goal + (feedforward(motor, velocity) * math.tau + damping) / motor.kp


def speed_goal(motor: Spark, velocity: float) -> float:
    """The same for a speed, with `ks` and `kv`."""
    return velocity + feedforward(motor, velocity) * math.tau / motor.kp


def check_rev_is_installed(config: RobotConfig) -> None:
    """For the real robot and `robotpy sim`. Raises ConstantsError."""
    if config.sparks and importlib.util.find_spec("rev") is None:
        raise ConstantsError(MISSING_PACKAGE)
