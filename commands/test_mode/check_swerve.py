"""Pit checks of the modules and the gyro.

A steer motor is checked against its module's encoder. A drive motor is checked against the gyro,
which works only on the floor.
"""

import math
from functools import partial
from itertools import product
from statistics import median
from typing import NamedTuple

from commands.test_mode.results import Results
from commands.test_mode.routine import Routine, Turns, loops, wait
from config.swerve import MODULE_NAMES, module_constants
from hardware.interfaces import Swerve
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain

STEER_VOLTS, STEER_TOLERANCE = 1.0, math.radians(3)
SPEED, MOVE_TIME = 0.4, 0.7  # at the wheels: the robot goes about 0.3 m, then comes back
VEER = 0.12  # of a spin at the same wheel speed; one reversed wheel gives about 0.35
STEERS = [f"{name} steer" for name in MODULE_NAMES]
DRIVES = [f"{name} drive" for name in MODULE_NAMES]

NO_TURN = (
    "the wheels rolled and the robot did not turn: it is on blocks, two drive motors on a "
    "diagonal are inverted, or the gyro is stuck"
)


class Move(NamedTuple):
    speeds: list[float]  # of each wheel once it is under way
    turn: float  # by the gyro, as a share of what that much rolling gives in a spin


def swerve_failed(results: Results) -> bool:
    failed = results.named("FAIL")
    return any(name.startswith(MODULE_NAMES) or name in ("Gyro", "Drivetrain") for name in failed)


def _note_missing(state: RobotState, results: Results) -> None:
    for device in state.inputs.swerve_missing:
        results.add(device, "FAIL", "off the CAN bus")


def check_steering(state: RobotState, swerve: Swerve, results: Results) -> Routine[None]:
    _note_missing(state, results)
    yield from wait(state, 0.4, partial(swerve.set_steer_voltage, 0.0))
    before = state.inputs.modules
    encoders = [Turns(module.angle) for module in before]
    # The rest at the end lets the rotor's slow CAN frame catch up.
    for elapsed in loops(state, 1.1):
        swerve.set_steer_voltage(STEER_VOLTS if elapsed < 0.6 else 0.0)
        for encoder, module in zip(encoders, state.inputs.modules, strict=True):
            encoder.add(module.angle)
        yield
    for name, start, end, encoder in zip(
        STEERS, before, state.inputs.modules, encoders, strict=True
    ):
        if problem := _steer_problem(
            end.steer_motor_angle - start.steer_motor_angle, encoder.total
        ):
            results.add(name, "FAIL", problem)
    for goal in (math.radians(60), 0.0):
        yield from wait(state, 0.6, partial(swerve.point_wheels, goal))
        for name, module in zip(STEERS, state.inputs.modules, strict=True):
            if (miss := abs(math.remainder(module.angle - goal, math.pi))) > STEER_TOLERANCE:
                results.add(name, "FAIL", f"stops {math.degrees(miss):.0f} deg off its target")
    for name in STEERS:
        results.add(name, "PASS", "agrees with its encoder and reaches its targets")


def _steer_problem(motor: float, encoder: float) -> str:
    if abs(motor) < 0.3:
        return "does not turn: dead, jammed or unplugged from its controller"
    share = encoder / motor
    if share < -0.5:
        return "inverted: the motor and its encoder turn opposite ways"
    if share > 4:  # a motor without its settings reports its rotor in the encoder's place
        return "has not taken its settings: restart the robot's code"
    if abs(share - 1) > 0.15:
        return f"its encoder turned {share:.0%} as far as the motor: check magnet and gear ratio"
    return ""


def check_driving(state: RobotState, drivetrain: Drivetrain, results: Results) -> Routine[None]:
    reach = max(math.hypot(x, y) for x, y in _places())
    moves = []
    for forward, left, turn in ((SPEED, 0, 0), (0, SPEED, 0), (0, 0, SPEED / reach)):
        moves.append((yield from _move(state, drivetrain, forward, left, turn, reach)))
        yield from _move(state, drivetrain, -forward, -left, -turn, reach)
    for i, name in enumerate(DRIVES):
        speed = (moves[0].speeds[i] + moves[1].speeds[i]) / 2
        if results.failed(STEERS[i]):
            results.add(name, "WATCH", "not checked: mend its steering first")
        elif speed < 0.1 * SPEED:
            results.add(name, "FAIL", "does not turn: dead, jammed or unplugged")
        elif abs(speed / SPEED - 1) > 0.35:
            results.add(name, "FAIL", f"rolls at {speed:.2f} m/s when asked for {SPEED}")
    if not (yield from wait(state, 0.5, until=lambda: state.odometry.gyro_ok)):
        results.add("Gyro", "FAIL", "off the CAN bus")
    _note_missing(state, results)
    if swerve_failed(results):
        for name in (*DRIVES, "Gyro"):
            if name not in results.devices:
                results.add(name, "WATCH", "works. Mend the failures to have its direction checked")
    else:
        _judge_directions(moves[0].turn, moves[1].turn, moves[2].turn, results)


def _move(
    state: RobotState,
    drivetrain: Drivetrain,
    forward: float,
    left: float,
    turn: float,
    reach: float,
) -> Routine[Move]:
    # A crawl first, so that the wheels are pointing the right way before they roll.
    crawl = partial(drivetrain.drive_relative, forward / 40, left / 40, turn / 40)
    yield from wait(state, 0.3, crawl)
    before, heading = state.inputs.modules, Turns(state.odometry.heading)
    samples = []
    for _ in loops(state, MOVE_TIME):
        drivetrain.drive_relative(forward, left, turn)
        yield
        samples.append([abs(module.speed) for module in state.inputs.modules])
    speeds = [median(wheel[len(wheel) // 3 :]) for wheel in zip(*samples, strict=True)]
    yield from wait(state, 0.3, drivetrain.stop)
    rolled = [
        abs(b.distance - a.distance) for a, b in zip(before, state.inputs.modules, strict=True)
    ]
    turned = heading.add(state.odometry.heading)
    return Move(speeds, turned * reach / (max(rolled) or 1.0))


def _judge_directions(ahead: float, sideways: float, spin: float, results: Results) -> None:
    """The arguments are how the gyro turned in each move: 0, 0 and 1 on a healthy robot."""
    if math.hypot(ahead, sideways) > VEER:
        for name, backward in zip(DRIVES, _likeliest_reversed(ahead, sideways, spin), strict=True):
            if backward:
                results.add(name, "FAIL", "inverted: the robot veers as if it ran backward")
            results.add(name, "WATCH", "works. Mend the failures to have its direction checked")
        results.add("Gyro", "PASS", "answers")
        return
    if abs(spin) < 0.15:  # two reversed wheels on a diagonal cancel the other two in every move
        results.add("Drivetrain", "FAIL", NO_TURN)
    for name in (*DRIVES, "Gyro"):
        if abs(spin) < 0.15:
            question = "Did all four roll forward first?" if name in DRIVES else "Try on carpet."
            results.add(name, "WATCH", f"works, but the robot did not turn. {question}")
        elif spin < 0:
            results.add(name, "FAIL", "it spun the wrong way: all drives or the gyro are inverted")
        elif abs(spin - 1) > 0.15:
            reason = f"it spun {spin:.0%} as far as the wheels say: check gear ratio and radius"
            results.add(name, "FAIL", reason)
        else:
            results.add(name, "PASS", "wheels and gyro agree")


def _likeliest_reversed(ahead: float, sideways: float, spin: float) -> tuple[bool, ...]:
    """A reversed wheel drags its own corner back, so each veers the robot in its own way."""
    places = _places()
    reach = max(math.hypot(x, y) for x, y in places)

    def likeness(backward: tuple[bool, ...]) -> float:
        chosen = [place for place, flag in zip(places, backward, strict=True) if flag]
        expected = (
            sum(y for _, y in chosen) / reach,
            -sum(x for x, _ in chosen) / reach,
            -len(chosen),
        )
        # Only the pattern counts, not its size, which depends on how the tread slips.
        dot = sum(a * b for a, b in zip(expected, (ahead, sideways, spin - 1), strict=True))
        return dot / math.hypot(*expected)

    return max(filter(any, product((False, True), repeat=len(places))), key=likeness)


def _places() -> list[tuple[float, float]]:
    return [(module.location_x, module.location_y) for module in module_constants()]
