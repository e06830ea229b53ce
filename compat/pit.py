"""Test mode's routines with their released arguments, which began with all of the `Parts`."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from commands.test_mode import (
    check,
    check_cameras,
    check_motors,
    check_positioned,
    check_swerve,
    controls,
    menu,
    routine,
    sysid_rigs,
    wheel_radius,
)
from commands.test_mode import sysid as new_sysid
from commands.test_mode.fuel import FuelPath
from commands.test_mode.results import Results
from commands.test_mode.routine import Routine
from commands.test_mode.sysid_rigs import Rig
from config.load import as_robot
from subsystems.mechanism.base import Mechanism

# Release 0.1's limits. The check does not use them.
TURRET_TOLERANCE, LAUNCHER_RPS, ROLLER_SPEED = math.radians(1.5), 20.0, 30.0


def _fuel(parts: Any) -> FuelPath:
    return FuelPath(parts.intake.rollers, parts.feeder, parts.launcher)


def _mechanisms(parts: Any) -> list[Mechanism]:
    rollers = (*parts.feeder.rollers, *parts.intake.rollers)
    every = (parts.turret, parts.launcher, parts.hood, *rollers, parts.intake.deploy)
    return [each for each in every if isinstance(each, Mechanism)]


def _with_cameras(parts: Any, inner: Routine[Any]) -> Routine[Any]:
    """A released Localization reads its cameras by itself, so they are not in the inputs yet."""
    while True:
        read = parts.localization._cameras._inputs
        parts.match.inputs = parts.match.inputs._replace(cameras=read)
        try:
            next(inner)
        except StopIteration as finished:
            return finished.value
        yield


def loops(parts: Any, seconds: float) -> Iterator[float]:
    return routine.loops(parts.match, seconds)


def wait(
    parts: Any,
    seconds: float,
    each: Callable[[], object] = lambda: None,
    until: Callable[[], bool] = lambda: False,
) -> Routine[bool]:
    return routine.wait(parts.match, seconds, each, until)


def pit_check(parts: Any, cameras: Sequence[Any], results: Results) -> Routine[str]:
    whole = check.PitCheck(
        parts.match,
        parts.drivetrain,
        _mechanisms(parts),
        _fuel(parts),
        parts.hood,
        cameras,
        parts.localization.sightings,
        parts.gimbal,
        results,
        parts.localization.pictures,
    )
    return _with_cameras(parts, whole.run())


def check_camera(parts: Any, name: str, results: Results) -> Routine[None]:
    watch = check_cameras.CameraWatch(parts.match, name, parts.localization.pictures)
    yield from _with_cameras(parts, wait(parts, 3.0, watch.observe))
    if watch.needs_a_tag:
        results.add(name, "WATCH", "answers, but has seen no tag. Is it covered?")
    else:
        watch.judge(False, results)


def check_gimbal(parts: Any, gimbal: Any, results: Results) -> Routine[None]:
    return check_cameras.check_gimbal(parts.match, gimbal, results)


def on_bus(mechanism: Any, results: Results) -> bool:
    if not mechanism.working:
        results.add(mechanism.getName(), "FAIL", "off the CAN bus, or has not taken its settings")
    return bool(mechanism.working)


def check_turret(parts: Any, cameras: Sequence[Any], results: Results) -> Routine[None]:
    def sightings() -> list[Any]:
        names = [camera.name for camera in cameras if camera.on_turret]
        return [seen for name in names for seen in parts.localization.sightings(name)]

    yield from check_positioned.check_turret(parts.match, parts.turret, sightings, results)


def check_hood(parts: Any, results: Results) -> Routine[None]:
    return check_positioned.check_positioned(parts.match, parts.hood, results)


def check_wheels(parts: Any, results: Results) -> Routine[None]:
    fuel = _fuel(parts)
    yield from check_motors.check_launcher(parts.match, parts.launcher, results)
    for each in (*fuel.intake, *fuel.feeder.rollers):
        yield from check_motors.check_roller(parts.match, each, fuel.safe_direction(each), results)


def check_steering(parts: Any, results: Results) -> Routine[None]:
    return check_swerve.check_steering(parts.match, parts.drivetrain.swerve, results)


def check_driving(parts: Any, results: Results) -> Routine[None]:
    return check_swerve.check_driving(parts.match, parts.drivetrain, results)


def sysid(parts: Any, name: str, rig: Rig) -> Routine[str]:
    return new_sysid.sysid(parts.match, name, rig)


def drive_rig(parts: Any) -> Rig:
    return sysid_rigs.drive_rig(parts.match, parts.drivetrain.swerve)


def steer_rig(parts: Any) -> Rig:
    return sysid_rigs.steer_rig(parts.match, parts.drivetrain.swerve)


def turret_rig(parts: Any) -> Rig:
    return sysid_rigs.positioned_rig(parts.match, parts.turret)


def hood_rig(parts: Any) -> Rig:
    return sysid_rigs.positioned_rig(parts.match, parts.hood)


def launcher_rig(parts: Any) -> Rig:
    return sysid_rigs.mechanism_rig(parts.match, parts.launcher, _fuel(parts))


RIGS = {
    "drive": drive_rig,
    "steer": steer_rig,
    "turret": turret_rig,
    "launcher": launcher_rig,
    "hood": hood_rig,
}


def measure_wheel_radius(parts: Any, report: Callable[[float], object]) -> Routine[str]:
    return wheel_radius.measure_wheel_radius(parts.match, parts.drivetrain, report)


class PitTools(controls.PitTools):
    def __init__(self, config: Any, parts: Any) -> None:
        results, cameras, state = Results(), as_robot(config).vision.cameras, parts.match
        routines = {
            controls.PIT_CHECK: lambda: pit_check(parts, cameras, results),
            **menu.measurements(state, parts.drivetrain, _mechanisms(parts), _fuel(parts), None),
        }
        super().__init__(
            state, routines, results, (parts.drivetrain, *parts.mechanisms), parts.stop
        )
