"""The matches that the bench plays. Between them they hold every fault that leaves a trace."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from config.robot import RobotConfig
from sim.world.presets import Draw, draw_preset
from sim.world.spec import (
    PLAIN,
    BatterySpec,
    BuildSpec,
    CamerasSpec,
    Event,
    FieldSpec,
    MountSpec,
    WorldSpec,
)


class Case(NamedTuple):
    """A world, and two faults that no world file has. Times are from the start of auto."""

    world: WorldSpec
    stalls_at: float | None = None  # the loop is late for a few seconds
    cut_at: float | None = None  # the power is lost, and the log ends


def _fixed_camera(draw: Draw, robot: RobotConfig) -> str:
    cameras = robot.vision.cameras
    return draw.choice([each for each in cameras if not each.on_turret] or list(cameras)).name


def _crooked(draw: Draw, robot: RobotConfig) -> Case:
    build = BuildSpec(
        turret_zero_deg=draw.either_way(3, 8),
        launcher_kv=1 + draw.either_way(0.05, 0.12),
        wheel_radius=1 + draw.either_way(0.04, 0.07),
        pigeon_tilt_deg=draw.either_way(1.2, 6),
    )
    bent = {_fixed_camera(draw, robot): MountSpec(pitch_deg=draw.either_way(2.5, 6))}
    return Case(WorldSpec(build=build, cameras=CamerasSpec(named=bent)))


def _late(draw: Draw, robot: RobotConfig) -> Case:
    build = BuildSpec(
        feed_delay_s=draw.uniform(0.18, 0.3),
        backlash_deg=draw.uniform(1, 3),
        drive_lag_s=draw.uniform(0.1, 0.3),
    )
    cameras = CamerasSpec(unreported_latency_s=draw.uniform(0.015, 0.05))
    return Case(WorldSpec(build=build, cameras=cameras))


def _mishaps(draw: Draw, robot: RobotConfig) -> Case:
    times = [at + draw.uniform(0, 12) for at in (26, 50, 75, 100)]
    draw.shuffle(times)
    x, y = draw.either_way(0.3, 0.8), draw.either_way(0.3, 0.8)
    events = (
        Event(times[0], "turret_slip", deg=draw.either_way(5, 14)),
        Event(times[1], "jam"),
        Event(times[2], "push", seconds=draw.uniform(0.3, 1.5), x_m=x, y_m=y),
        Event(times[3], "cover", seconds=draw.uniform(8, 20), camera=_fixed_camera(draw, robot)),
    )
    return Case(WorldSpec(events=events), cut_at=draw.uniform(140, 160))


def _battered(draw: Draw, robot: RobotConfig) -> Case:
    axis = {draw.choice(("yaw_deg", "pitch_deg")): draw.either_way(3, 10)}
    knock = Event(draw.uniform(30, 80), "knock", camera=_fixed_camera(draw, robot))
    events = (
        replace(knock, **axis),  # type: ignore[arg-type]
        Event(draw.uniform(100, 140), "cover", seconds=draw.uniform(3, 8)),
    )
    battery = BatterySpec(draw.uniform(11.3, 12.4), draw.uniform(0.02, 0.035))
    return Case(WorldSpec(battery=battery, events=events), stalls_at=draw.uniform(30, 150))


def _poor_cameras(draw: Draw, robot: RobotConfig) -> Case:
    bent = {name: MountSpec(yaw_deg=draw.either_way(6, 12)) for name in draw.turret_cameras}
    cameras = CamerasSpec(focal=0.02, latency_s=(0.06, 0.1), fps=(12.0, 25.0), named=bent)
    return Case(WorldSpec(cameras=cameras))


def _poor_field(draw: Draw, robot: RobotConfig) -> Case:
    field = FieldSpec(tag_m=draw.uniform(0.012, 0.02), structure_m=draw.uniform(0.02, 0.05))
    return Case(WorldSpec(cameras=CamerasSpec(mount_m=0.04), field=field))


OWN: dict[str, Callable[[Draw, RobotConfig], Case]] = {
    "sound": lambda draw, robot: Case(PLAIN),
    "crooked": _crooked,
    "late": _late,
    "mishaps": _mishaps,
    "battered": _battered,
    "poor-cameras": _poor_cameras,
    "poor-field": _poor_field,
}
NAMES = (*OWN, "first-day", "contested", "blind-auto")


def draw_case(name: str, seed: int, robot: RobotConfig) -> Case:
    if name not in OWN:
        return Case(draw_preset(name, seed, robot))
    draw = Draw(f"{seed} {name}")
    draw.turret_cameras = tuple(each.name for each in robot.vision.cameras if each.on_turret)
    return OWN[name](draw, robot)
