"""Measures the wheels' true radius by spinning on the spot: the gyro says how far they went."""

import math
from collections.abc import Callable
from functools import partial

from subsystems.parts import Parts
from wpimath.units import metersToInches

from commands.pit.routine import Routine, Turns, loops, wait
from hardware.device_list import module_constants

TURN_RATE, SPIN_TIME, RAMP_TIME = 1.2, 8.0, 1.0  # gently, so that the tread does not slip


def measure_wheel_radius(parts: Parts, report: Callable[[float], object]) -> Routine[str]:
    drivetrain, constants = parts.drivetrain, module_constants()
    reaches = sum(math.hypot(module.location_x, module.location_y) for module in constants)
    travelled = rolled = 0.0
    for direction in (1, -1):  # both ways, which cancels the gyro's drift
        yield from wait(parts, 0.6, partial(drivetrain.drive, 0.0, 0.0, direction * 0.02))
        before, heading = drivetrain.swerve.modules(), Turns(drivetrain.odometry.heading)
        for elapsed in loops(parts, SPIN_TIME + 0.5):
            if not drivetrain.odometry.gyro_ok:
                return "FAILED: the gyro is off the CAN bus"
            share = max(min(elapsed / RAMP_TIME, 1.0, (SPIN_TIME - elapsed) / RAMP_TIME), 0.0)
            drivetrain.drive(0.0, 0.0, direction * TURN_RATE * share)
            heading.add(drivetrain.odometry.heading)
            yield
        after = drivetrain.swerve.modules()
        rolled += sum(abs(b.distance - a.distance) for a, b in zip(before, after, strict=True))
        travelled += direction * heading.total * reaches
    scale = travelled / rolled if rolled else 0.0
    if abs(scale - 1) > 0.15:
        return "FAILED: wheels and gyro disagree. Put it on carpet and run the pit check"
    radius = constants[0].wheel_radius * scale
    report(radius)
    return f"{metersToInches(radius):.3f} in ({scale - 1:+.1%}). Put it in tuner_constants.py"
