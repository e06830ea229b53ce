"""Gentle moves of a positioned mechanism, for the pit check and SysId."""

import math
from collections.abc import Callable

from commands.test_mode.routine import Routine, loops
from config import Slide
from config.mechanisms import Positioned
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.mechanism.zeroing import HOMING_TIMEOUT

GENTLE_VOLTS = 2.5
GENTLE_TURN, GENTLE_SLIDE = 0.8, 0.2  # rad/s and m/s
ZERO_WAIT, SETTLE_TIME = 1.0, 0.6


def hindrance(mechanism: Mechanism) -> str:
    """Why it cannot be given orders, or nothing."""
    if not (mechanism.inputs.connected and mechanism.inputs.configured):
        return "off the CAN bus, or has not taken its settings"
    return mechanism.fault


def amount(config: Positioned, size: float) -> str:
    return f"{size * 1000:.0f} mm" if isinstance(config, Slide) else f"{math.degrees(size):.1f} deg"


def gentle_speed(config: Positioned) -> float:
    rotor = config.motor.model.free_speed * GENTLE_VOLTS / 12
    most = GENTLE_SLIDE if isinstance(config, Slide) else GENTLE_TURN
    return min(rotor / config.motor.ratio / config.scale, most)


def find_zero(
    state: RobotState, mechanism: PositionedMechanism, each: Callable[[], object] = lambda: None
) -> Routine[str]:
    """The result is why it has no zero, or nothing."""
    for elapsed in loops(state, HOMING_TIMEOUT + ZERO_WAIT):
        if mechanism.zeroed or hindrance(mechanism):
            return hindrance(mechanism)
        if mechanism.zero_problem and elapsed > ZERO_WAIT:
            break
        mechanism.go_to(mechanism.low)  # with no zero, this only asks it to find one
        each()
        yield
    return f"has no zero: {mechanism.zero_problem or 'it would not keep still'}"


def glide(
    state: RobotState,
    mechanism: PositionedMechanism,
    goal: float,
    each: Callable[[], object] = lambda: None,
) -> Routine[str]:
    """The result is why it did not get there, or nothing."""
    config, start = mechanism.config, mechanism.measurement
    rate = math.copysign(gentle_speed(config), goal - start)
    duration = (goal - start) / rate
    for elapsed in loops(state, duration + SETTLE_TIME):
        if not mechanism.ready or mechanism.jammed:
            break
        if elapsed < duration:
            mechanism.go_to(start + rate * elapsed, rate)
        elif mechanism.is_at(goal):
            return ""
        else:
            mechanism.go_to(goal)
        each()
        yield
    mechanism.stop()
    if not mechanism.ready:
        return hindrance(mechanism) or "lost its zero on the way: check its belt and power wires"
    if abs(mechanism.measurement - start) < min(config.tolerance, abs(goal - start) / 2):
        return "does not move: dead, jammed, or inverted and pushing on a stop"
    return f"stops {amount(config, abs(mechanism.measurement - goal))} off its target"
