"""How test mode keeps from throwing a ball that was left in the robot.

Rollers turn only the way that takes fuel to the hopper. The launcher gets so few volts that a ball
which touches it just rolls out. Only SysId goes faster, once it has done that.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import config as entry
from commands.test_mode.routine import Routine, loops
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.shooter.feeder import Feeder
from subsystems.shooter.launcher import Launcher

ROLL_OUT_SPEED = 0.65  # m/s, at which a ball rises 2 cm
MOST_FRICTION = 0.4  # volts of a launcher's `ks` that are believed
TRICKLE, BRAKE_TIMEOUT = 0.05, 8.0  # volts against a wheel, which zero would let coast; seconds
BALL_AT_BEAM = "the beam break sees a ball: take it out, or check `active_low` and the sensor"


class FuelPath(NamedTuple):
    intake: Sequence[Mechanism]
    feeder: Feeder
    launcher: Launcher

    def safe_direction(self, mechanism: Mechanism) -> int:
        """1 or -1 for a roller that may turn only that way, and 0 for anything else."""
        return -1 if mechanism in self.feeder.rollers else 1 if mechanism in self.intake else 0


def roll_out_rate(launcher: entry.Launcher) -> float:
    """Of the wheel, in rad/s."""
    return ROLL_OUT_SPEED / (launcher.exit_ratio * launcher.wheel_diameter / 2)


def roll_out_volts(launcher: entry.Launcher) -> float:
    """From the motor's own figures, so that no wrong gain or dead encoder can make it faster."""
    motor = launcher.motor
    share = roll_out_rate(launcher) * motor.ratio / motor.model.free_speed
    return min(motor.ks, MOST_FRICTION) + 12 * share


def stop_launcher(state: RobotState, launcher: Launcher) -> Routine[str]:
    """Before a feed roller turns: the wheel may be coasting, and the roller's sign may be wrong.

    The result is why the roller must not turn, or nothing.
    """
    for _ in loops(state, BRAKE_TIMEOUT):
        if abs(launcher.velocity) < roll_out_rate(launcher.config) / 2:
            launcher.stop()
            return ""
        launcher.set_voltage(-math.copysign(TRICKLE, launcher.velocity))
        yield
    launcher.stop()
    return "the launcher is still spinning: wait for it to stop"
