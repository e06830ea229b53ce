"""What each kind of mechanism needs in order to work, wherever it is on the robot."""

import math
import re
from collections import Counter
from collections.abc import Iterator

from phoenix6 import signals

from config import (
    HomeOnStop,
    HomeOnSwitch,
    Launcher,
    Roller,
    Slide,
    Spark,
    ThroughBore,
    TwoEncoders,
)
from config.devices import AnyMotor, can_reach, expected_kv
from config.mechanisms import Positioned
from config.robot import RobotConfig
from config.zeroing import KnownStart, encoders_of
from lib.encoders import span
from lib.motors import MOST_ROTOR_TURNS, REV

LEAST_DRIVE = 0.25  # volts beyond friction, below which a mechanism barely moves
MOST_HOMING_VOLTS = 4.0
MOST_NEO_550_AMPS = 40  # stalled at more, it burns out in seconds
BEYOND_LIMITS = 0.6  # radians outside its limits at which it may be zeroed


def mechanism_problems(config: RobotConfig) -> Iterator[str]:
    uses = Counter(name.casefold() for name, _, _ in config.entries)
    for name, place, entry in config.entries:
        if uses[name.casefold()] > 1:
            yield f"{place} needs a name that no other mechanism has"
        if not re.fullmatch(r"\w[\w -]{0,39}", name):
            yield f"{place} needs a short name of letters, digits and spaces"
        motor = entry.motor
        if isinstance(motor, Spark):
            if motor.kind not in REV:
                yield f"{place}.motor.kind must be one of {', '.join(map(repr, REV))}"
                continue
            yield from _spark_problems(f"{place}.motor", motor, config.bus_of(motor))
        elif motor.fxs_motor and motor.fxs_motor not in signals.MotorArrangementValue.__members__:
            yield f"{place}.motor.fxs_motor {motor.fxs_motor!r} is not a MotorArrangementValue"
        if motor.max_voltage < motor.ks + LEAST_DRIVE:
            yield f"{place}.motor.max_voltage cannot overcome its ks: raise it"
        if isinstance(entry, Positioned):
            yield from _positioned_problems(place, entry)
        elif isinstance(entry, Roller):
            yield from _roller_problems(place, entry)
        elif isinstance(entry, Launcher):
            yield from _speed_problems(place, motor, 0.0)  # its speeds are checked with the table
    for name, group in (("feeder", config.full_feeder), ("intake", config.full_intake)):
        if not group.rollers:
            yield f"{name}.rollers is empty: it needs a Roller"
    yield from _deploy_problems(config)


def _spark_problems(place: str, motor: Spark, bus: str) -> Iterator[str]:
    if bus != "rio":
        yield f"{place}.bus must be left out: a SPARK works only on the roboRIO's own bus"
    if motor.kind == "NEO 550" and motor.stator_limit > MOST_NEO_550_AMPS:
        yield f"{place}.stator_limit would burn out a NEO 550: use {MOST_NEO_550_AMPS} or less"
    if any(follower.can_id == 0 for follower in motor.followers):
        yield f"{place}.followers: a SPARK's can_id must be above 0"


def _roller_problems(place: str, roller: Roller) -> Iterator[str]:
    if bool(roller.voltage) == bool(roller.rps):
        yield f"{place}.voltage or {place}.rps must be above 0, but not both"
    elif roller.rps:
        yield from _speed_problems(place, roller.motor, roller.rps)
    elif roller.voltage < roller.motor.ks + LEAST_DRIVE:
        yield f"{place}.voltage is too low to turn it"


def _speed_problems(place: str, motor: AnyMotor, rps: float) -> Iterator[str]:
    if not motor.kv:
        yield f"{place}.motor.kv is needed to hold a speed: start from {expected_kv(motor):.3g}"
    if not can_reach(motor, rps):
        yield f"{place} cannot reach {rps:g} rps: check {place}.motor.ratio and max_voltage"


def _positioned_problems(place: str, entry: Positioned) -> Iterator[str]:
    (low, high), zero, motor = entry.limits, entry.zero, entry.motor
    unit = "length" if isinstance(entry, Slide) else "angle"
    limits = f"{place}.min_{unit} to {place}.max_{unit}"
    if high <= low:
        instead = {"turret": ", or write `turret = None`", "hood": ", or use a FixedHood"}
        yield f"{limits} leaves it no travel: widen it{instead.get(place, '')}"
        return
    if not motor.kp:
        yield f"{place}.motor.kp must be above 0 for it to go to a position"
    if (high - low) * entry.scale * motor.ratio / math.tau > MOST_ROTOR_TURNS / 2:
        yield f"{limits} is over {MOST_ROTOR_TURNS / 2:g} turns of its motor: check its ratio"
    slack = (high - low) / 2 if isinstance(entry, Slide) else BEYOND_LIMITS
    is_near = low - slack <= entry.origin <= high + slack
    if isinstance(zero, KnownStart | HomeOnStop | HomeOnSwitch) and not is_near:
        yield f"{limits} is far from {place}.zero.at ({entry.origin:.3g}): say where it is zeroed"
    if isinstance(zero, HomeOnStop | HomeOnSwitch):
        least = motor.ks + LEAST_DRIVE
        if not least <= abs(zero.volts) <= MOST_HOMING_VOLTS:
            yield f"{place}.zero.volts must be {least:g} to {MOST_HOMING_VOLTS:g}, of either sign"
        elif isinstance(zero, HomeOnStop) and not (
            entry.origin <= low if zero.volts < 0 else entry.origin >= high
        ):
            side = f"at or below min_{unit}" if zero.volts < 0 else f"at or above max_{unit}"
            yield f"{place}.zero.at must be {side}, since {place}.zero.volts drives it that way"
    if isinstance(zero, TwoEncoders) and (zero.first.at, zero.second.at) != (None, None):
        yield f"{place}.zero: give `at` to TwoEncoders, not to its encoders"
    for encoder in encoders_of(zero):
        if not isinstance(encoder, ThroughBore):
            continue
        if encoder.channel is None and not isinstance(motor, Spark):
            yield f"{place}.zero needs the DIO `channel` of its ThroughBore: it has no SPARK"
        elif not 0 <= (encoder.channel or 0) <= 25:
            yield f"{place}.zero: a ThroughBore's channel must be 0 to 25, not {encoder.channel}"
    ratios = [encoder.ratio for encoder in encoders_of(zero)]
    if ratios and (high - low) * entry.scale / math.tau > 0.98 * span(ratios):
        cure = "other tooth counts" if len(ratios) > 1 else "a lower ratio, or TwoEncoders"
        yield f"{place}.zero reads the same at two places from {limits}: it needs {cure}"


def _deploy_problems(config: RobotConfig) -> Iterator[str]:
    intake = config.full_intake
    if intake.deploy is None:
        if intake.stowed or intake.out:
            yield "intake.stowed and intake.out need an intake.deploy"
        return
    low, high = intake.deploy.limits
    for name in ("stowed", "out"):
        if not low <= getattr(intake, name) <= high:
            yield f"intake.{name} is outside the limits of intake.deploy"
    if abs(intake.out - intake.stowed) <= 2 * intake.deploy.tolerance:
        yield "intake.out is the same place as intake.stowed: say where it collects"
