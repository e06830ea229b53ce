"""Pit checks of whatever goes to a position.

A reversed motor's own encoder agrees with it, so direction takes other evidence: an absolute
encoder, a switch at one end, or the turret's camera. A hard stop is none, since it has two.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

from commands.test_mode.check_motors import MotorShares
from commands.test_mode.moves import find_zero, gentle_speed, glide
from commands.test_mode.results import Results, Verdict
from commands.test_mode.routine import Routine, Turns, loops, wait
from commands.test_mode.words import positive_way
from config import HomeOnSwitch
from config.zeroing import encoders_of
from lib.camera import Sighting
from lib.maths import clamp, wrap
from runtime.state import RobotState
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.shooter.hood import ServoHood
from subsystems.shooter.turret import Turret

TURRET_SWING = math.radians(15)
LOOK_TIME = 0.5  # seconds at each stop, of which the second half is measured
MOVE_TIME = 1.5  # seconds, at most, of each move
SCALE_ERROR = 0.15


class EncoderTravel:
    """Compares how far each of a mechanism's encoders turns with how far its motor does."""

    def __init__(self, state: RobotState, mechanism: PositionedMechanism) -> None:
        self._state, self._mechanism = state, mechanism
        self._encoders = encoders_of(mechanism.config.zero)
        self._turned: dict[int, Turns] = {}
        self._start = mechanism.position
        self._counted, self._farthest = 0.0, [0.0] * len(self._encoders)
        self._missing: set[int] = set()

    def observe(self) -> None:
        for i, reading in enumerate(self._state.inputs.encoders.get(self._mechanism.name, ())):
            if reading is None:
                self._missing.add(i)
            else:
                self._turned.setdefault(i, Turns(reading * math.tau)).add(reading * math.tau)
        if abs(counted := self._mechanism.position - self._start) > abs(self._counted):
            self._counted = counted
            for i, turned in self._turned.items():
                self._farthest[i] = turned.total

    def judge(self, results: Results) -> None:
        title = self._mechanism.title
        self.observe()
        for i, encoder in enumerate(self._encoders):
            name = f"{title} {encoder.label}"
            expected = self._counted * encoder.ratio * (-1 if encoder.inverted else 1)
            if i in self._missing:
                results.add(name, "FAIL", encoder.lost)
            elif results.failed(title) or not expected:
                results.add(name, "WATCH", "not checked: mend the other failures first")
            elif abs((share := self._farthest[i] / expected) - 1) > SCALE_ERROR:
                reason = f"turned {share:.0%} as far as it should: check its magnet and `ratio`"
                results.add(name, "FAIL", reason)
            else:
                results.add(name, "PASS", "agrees with its motor")


def check_positioned(
    state: RobotState, mechanism: PositionedMechanism, results: Results
) -> Routine[None]:
    """Zeroes it, moves it toward the middle of its travel, and brings it back."""
    low, high = mechanism.low, mechanism.high

    def goals(home: float) -> Sequence[float]:
        step = min((high - low) / 2, gentle_speed(mechanism.config) * MOVE_TIME)
        return home + (step if home < (low + high) / 2 else -step), home

    yield from _exercise(state, mechanism, goals, None, results)
    results.add(mechanism.title, *_direction_by_zeroing(mechanism))


def check_turret(
    state: RobotState, turret: Turret, sightings: Callable[[], list[Sighting]], results: Results
) -> Routine[bool]:
    """`sightings` are by the cameras on it. The result is whether it is worth trying again."""
    seen: dict[int, list[tuple[float, float]]] = defaultdict(list)  # turret angle, tag's bearing
    forward, left = turret.config.pivot

    def goals(home: float) -> Sequence[float]:
        swings = (0.0, TURRET_SWING, -TURRET_SWING, 0.0)
        return [clamp(home + swing, turret.low, turret.high) for swing in swings]

    def look(goal: float) -> Routine[None]:
        for elapsed in loops(state, LOOK_TIME):
            turret.go_to(goal)
            for each in sightings():
                if elapsed > LOOK_TIME / 2 and turret.angle_at(each.time) is not None:
                    bearing = math.atan2(each.y - left, each.x - forward)
                    seen[each.tag].append((turret.angle, bearing))
            yield

    yield from _exercise(state, turret, goals, look, results)
    turned = _true_share(list(seen.values()))
    if turned is None:
        results.add(turret.title, *_direction_by_zeroing(turret))
    elif turned < -0.5:
        results.add(turret.title, "FAIL", "inverted: its camera turned the other way")
    elif abs(turned - 1) > SCALE_ERROR:
        reason = f"its camera turned {turned:.0%} as far as its motor says: check ratio and belt"
        results.add(turret.title, "FAIL", reason)
    else:
        results.add(turret.title, "PASS", "reaches its targets, and its camera agrees")
    return turned is None and not results.failed(turret.title)


def check_servo_hood(state: RobotState, hood: ServoHood, results: Results) -> Routine[None]:
    config = hood.config
    for goal in (config.max_angle, config.min_angle):
        aim, is_there = partial(hood.aim, goal), partial(hood.is_at, goal)
        yield from wait(state, config.stroke_time + 0.5, aim, is_there)
    reason = (
        "servos report nothing. Did they all move together, to a flat shot and then a steep one?"
    )
    results.add("Hood", "WATCH", reason)


def _exercise(
    state: RobotState,
    mechanism: PositionedMechanism,
    goals: Callable[[float], Sequence[float]],
    at_each_goal: Callable[[float], Routine[None]] | None,
    results: Results,
) -> Routine[None]:
    shares, zero = MotorShares(mechanism), mechanism.config.zero
    mechanism.home_again()
    problem = yield from find_zero(state, mechanism, shares.observe)
    if isinstance(zero, HomeOnSwitch) and (not problem or "switch" in problem):
        verdict: Verdict = "FAIL" if problem else "PASS"
        results.add(f"{mechanism.title} switch", verdict, problem or "trips and clears")
    encoders = EncoderTravel(state, mechanism)

    def observe() -> None:
        shares.observe()
        encoders.observe()

    for goal in goals(clamp(mechanism.measurement, mechanism.low, mechanism.high)):
        if problem := problem or (yield from glide(state, mechanism, goal, observe)):
            results.add(mechanism.title, "FAIL", problem)
            break
        if at_each_goal:
            yield from at_each_goal(goal)
    mechanism.stop()
    shares.judge(results)
    encoders.judge(results)


def _direction_by_zeroing(mechanism: PositionedMechanism) -> tuple[Verdict, str]:
    config = mechanism.config
    if encoders_of(config.zero):
        return "PASS", "reaches its targets, and its encoder agrees"
    if isinstance(config.zero, HomeOnSwitch) and not mechanism.low < config.origin < mechanism.high:
        return "PASS", "finds the switch at the end of its travel, and reaches its targets"
    if isinstance(mechanism, Turret):
        return "WATCH", "reaches its targets. No tag in view: did it swing left first?"
    end = "high" if mechanism.measurement > (mechanism.low + mechanism.high) / 2 else "low"
    way = positive_way(config)
    return "WATCH", f"reaches its targets. Is it now at its {end} end? Positive is {way}"


def _true_share(tracks: list[list[tuple[float, float]]]) -> float | None:
    """How far the turret turns for each radian that it reports.

    A tag stays put on the robot's bearings only if the reported angle is true.
    """
    shares = [
        1 - wrap(other_bearing - bearing) / (other_angle - angle)
        for track in tracks
        for angle, bearing in track[::4]
        for other_angle, other_bearing in track[::4]
        if other_angle - angle > TURRET_SWING / 2
    ]
    return median(shares) if shares else None
