"""What SysId needs of each kind of mechanism, in the turns that its gains are written against.

Each voltage step is small enough to stay under the current limit, which would spoil kA.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from commands.test_mode.fuel import BALL_AT_BEAM, TRICKLE, FuelPath, roll_out_volts, stop_launcher
from commands.test_mode.moves import find_zero, glide
from commands.test_mode.routine import Routine, Turns, loops
from config.swerve import module_constants
from hardware.interfaces import Swerve
from lib.maths import clamp
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.positioned import PositionedMechanism

RAMP_TIME = 6.0
DRIVE_TRAVEL = 3.0  # metres ahead of where it starts
BACK_OFF_VOLTS, BACK_OFF_TIME = -2.0, 0.4  # for the feed, to draw a ball away from the launcher
ROLL_OUT_TRAVEL, ROLL_OUT_TIMEOUT = 2.0, 6.0  # metres of the launcher's surface, and seconds


@dataclass(frozen=True)
class Rig:
    apply: Callable[[float], None]  # volts
    read: Callable[[], tuple[float, float]]  # turns, and turns a second
    working: Callable[[], bool]
    top_volts: float  # where the slow ramp would end
    step_volts: float
    limits: tuple[float, float] = (-math.inf, math.inf)
    max_speed: float = math.inf
    coasts: bool = False
    one_way: int = 0  # 1 or -1 if it may turn only that way
    problem: Callable[[], str] = str  # why the run must end now, or nothing
    prepare: Callable[[], Routine[str]] | None = None  # its result is why the run must not start

    def brake(self) -> None:
        """Zero volts would let a flywheel spin for a minute. A trickle against it stops it."""
        speed = self.read()[1]
        self.apply(-math.copysign(TRICKLE, speed) if self.coasts and speed else 0.0)


def drive_rig(state: RobotState, swerve: Swerve) -> Rig:
    """The mean of the four, in turns of the motor, as Tuner's drive gains are."""
    module = module_constants()[0]
    turns_per_metre = module.drive_motor_gear_ratio / (math.tau * module.wheel_radius)

    def read() -> tuple[float, float]:
        modules = state.inputs.modules
        scale = turns_per_metre / len(modules)
        return sum(m.distance for m in modules) * scale, sum(m.speed for m in modules) * scale

    start = read()[0]
    limits = start, start + DRIVE_TRAVEL * turns_per_metre
    return Rig(swerve.set_drive_voltage, read, partial(_on_bus, state), 4.0, 2.0, limits)


def steer_rig(state: RobotState, swerve: Swerve) -> Rig:
    """The front left module, in turns of the wheel's heading. All four move."""
    angle = Turns(state.inputs.modules[0].angle)
    time, speed = state.odometry.time, 0.0

    def read() -> tuple[float, float]:
        nonlocal time, speed
        if (now := state.odometry.time) > time:
            before = angle.total
            time, speed = now, (angle.add(state.inputs.modules[0].angle) - before) / (now - time)
        return angle.total / math.tau, speed / math.tau

    return Rig(swerve.set_steer_voltage, read, partial(_on_bus, state), 4.0, 1.5)


def mechanism_rig(state: RobotState, mechanism: Mechanism, fuel: FuelPath) -> Rig:
    if isinstance(mechanism, PositionedMechanism):
        return positioned_rig(state, mechanism)
    if mechanism is not fuel.launcher:
        rig = _spinning_rig(state, mechanism, 6.0, 2.0)
        way = fuel.safe_direction(mechanism)
        return replace(
            rig, one_way=way, prepare=partial(stop_launcher, state, fuel.launcher) if way else None
        )
    return replace(
        _spinning_rig(state, mechanism, 6.0, 2.5),
        max_speed=0.9 * mechanism.config.max_rps,
        problem=lambda: BALL_AT_BEAM if fuel.feeder.ball_waiting else _problem(mechanism),
        prepare=partial(_clear_launcher, state, fuel),
    )


def positioned_rig(state: RobotState, mechanism: PositionedMechanism) -> Rig:
    config, motor = mechanism.config, mechanism.config.motor
    low, high = map(config.to_count, config.limits)
    margin = (high - low) / 20
    speed_per_volt = motor.model.free_speed / 12 / motor.ratio
    # A ramp to this would cross the travel in two thirds of its time.
    top_volts = clamp(4.5 * (high - low) / speed_per_volt / RAMP_TIME, 1.5, 4.0)

    def prepare() -> Routine[str]:
        problem = yield from find_zero(state, mechanism)
        start = config.from_count(low + margin)
        if not problem and mechanism.position > (low + high) / 2 + margin:
            problem = yield from glide(state, mechanism, start)
        return problem and f"{mechanism.title}: {problem}"

    return Rig(
        mechanism.set_voltage,
        lambda: (mechanism.position / math.tau, mechanism.velocity / math.tau),
        lambda: mechanism.working,
        min(top_volts, motor.max_voltage),
        min(1.5, motor.max_voltage),
        ((low + margin) / math.tau, (high - margin) / math.tau),
        problem=lambda: _problem(mechanism) or ("" if mechanism.zeroed else "it lost its zero"),
        prepare=prepare,
    )


def _spinning_rig(state: RobotState, mechanism: Mechanism, top: float, step: float) -> Rig:
    time, turns = state.now, 0.0

    def read() -> tuple[float, float]:
        """Its position is not fetched from the motor, since a match has no use for it."""
        nonlocal time, turns
        rps = mechanism.velocity / math.tau
        time, turns = state.now, turns + rps * (state.now - time)
        return turns, rps

    most = mechanism.config.motor.max_voltage
    return Rig(
        mechanism.set_voltage,
        read,
        lambda: mechanism.working,
        min(top, most),
        min(step, most),
        coasts=True,
        problem=partial(_problem, mechanism),
    )


def _problem(mechanism: Mechanism) -> str:
    if mechanism.jammed:
        return "it did not move: run the pit check"
    return mechanism.fault or mechanism.followers.problem


def _clear_launcher(state: RobotState, fuel: FuelPath) -> Routine[str]:
    """Draws fuel back from the wheel, then turns the wheel slowly so that any left rolls out."""
    launcher, feeder, config = fuel.launcher, fuel.feeder, fuel.launcher.config
    if (
        problem := BALL_AT_BEAM
        if feeder.ball_waiting
        else (yield from stop_launcher(state, launcher))
    ):
        return problem
    for _ in loops(state, BACK_OFF_TIME):
        for roller in feeder.rollers:
            roller.set_voltage(BACK_OFF_VOLTS)
        yield
    feeder.stop()
    rolled = 0.0
    for _ in loops(state, ROLL_OUT_TIMEOUT):
        if not launcher.working:
            return "a motor is off the CAN bus"
        launcher.set_voltage(roll_out_volts(config))
        if not any(abs(roller.velocity) > 1.0 for roller in feeder.rollers):
            rolled += launcher.velocity * state.dt * config.wheel_diameter / 2
        if rolled > ROLL_OUT_TRAVEL:
            return ""
        yield
    return "it did not turn freely, so a ball may be wedged in it. Look, then run the pit check"


def _on_bus(state: RobotState) -> bool:
    return not state.inputs.swerve_missing
