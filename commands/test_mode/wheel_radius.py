"""Measures the wheels' true radius by spinning on the spot: the gyro says how far they went."""

import math
from collections.abc import Callable
from functools import partial

from wpimath.units import metersToInches

from commands.test_mode.routine import Routine, Turns, loops, wait
from config.swerve import module_constants
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain

TURN_RATE, SPIN_TIME, RAMP_TIME = 1.2, 8.0, 1.0  # gently, so that the tread does not slip


def measure_wheel_radius(
    state: RobotState, drivetrain: Drivetrain, report: Callable[[float], object]
) -> Routine[str]:
    constants = module_constants()
    reaches = sum(math.hypot(module.location_x, module.location_y) for module in constants)
    travelled = rolled = 0.0
    for direction in (1, -1):  # both ways, which cancels the gyro's drift
        yield from wait(state, 0.6, partial(drivetrain.drive, 0.0, 0.0, direction * 0.02))
        before, heading = state.inputs.modules, Turns(state.odometry.heading)
        for elapsed in loops(state, SPIN_TIME + 0.5):
            if not state.odometry.gyro_ok:
                return "FAILED: the gyro is off the CAN bus"
            share = max(min(elapsed / RAMP_TIME, 1.0, (SPIN_TIME - elapsed) / RAMP_TIME), 0.0)
            drivetrain.drive(0.0, 0.0, direction * TURN_RATE * share)
            heading.add(state.odometry.heading)
            yield
        after = state.inputs.modules
        rolled += sum(abs(b.distance - a.distance) for a, b in zip(before, after, strict=True))
        travelled += direction * heading.total * reaches
    scale = travelled / rolled if rolled else 0.0
    if abs(scale - 1) > 0.15:
        return "FAILED: wheels and gyro disagree. Put it on carpet and run the pit check"
    radius = constants[0].wheel_radius * scale
    report(radius)
    return f"{metersToInches(radius):.3f} in ({scale - 1:+.1%}). Put it in tuner_constants.py"
