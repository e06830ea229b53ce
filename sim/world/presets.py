"""Worlds that can be asked for by name. The seed draws each error's size and sign."""

import random
from collections.abc import Callable
from dataclasses import replace

from config.robot import RobotConfig
from sim.world.spec import (
    PLAIN,
    POWER_ON,
    BatterySpec,
    BuildSpec,
    CamerasSpec,
    Event,
    FieldSpec,
    FuelSpec,
    MountSpec,
    OpponentsSpec,
    WorldSpec,
)

UNTIL_TELEOP = 23.0 - POWER_ON  # seconds


class Draw(random.Random):
    turret_cameras: tuple[str, ...] = ("limelight-turret",)

    def either_way(self, least: float, most: float) -> float:
        return self.choice((-1, 1)) * self.uniform(least, most)


def _ordinary_build(draw: Draw) -> WorldSpec:
    return WorldSpec(
        build=BuildSpec(
            turret_zero_deg=draw.either_way(3.5, 4.5),
            launcher_kv=1 + draw.either_way(0.06, 0.08),
            wheel_radius=1 + draw.either_way(0.03, 0.035),
        ),
        cameras=CamerasSpec(
            mount_deg=1.25, mount_m=0.016, unreported_latency_s=draw.uniform(0.015, 0.022)
        ),
        field=FieldSpec(tag_m=0.0125),
    )


def _as_built(draw: Draw) -> WorldSpec:
    """Adds smaller faults to an ordinary build. The robot can still see all of them for itself."""
    world = _ordinary_build(draw)
    return replace(
        world,
        build=replace(world.build, backlash_deg=0.4, pigeon_tilt_deg=draw.either_way(0.3, 1.5)),
        cameras=replace(world.cameras, focal=0.004),
        field=replace(world.field, structure_m=0.015),
    )


def _first_day(draw: Draw) -> WorldSpec:
    """Adds errors that show only in where the balls land."""
    world = _as_built(draw)
    return replace(
        world,
        build=replace(
            world.build,
            exit_speed=1 + draw.either_way(0.045, 0.06),
            hood_zero_deg=draw.either_way(1.5, 2.2),
            side_deg=draw.either_way(2.0, 2.8),
            feed_delay_s=draw.uniform(0.18, 0.21),
        ),
        cameras=replace(world.cameras, unreported_latency_s=draw.uniform(0.02, 0.025)),
        fuel=FuelSpec(drag=draw.uniform(0.02, 0.028), lift=draw.uniform(0.0, 0.004)),
    )


def _under_defence(world: WorldSpec, draw: Draw, others: int) -> WorldSpec:
    return replace(
        world,
        battery=BatterySpec(volts=draw.uniform(12.2, 12.4), ohms=draw.uniform(0.022, 0.024)),
        cameras=replace(world.cameras, latency_s=(0.058, 0.075), fps=(20.0, 28.0)),
        opponents=OpponentsSpec(defenders=1, others=others),
    )


def _defended(draw: Draw) -> WorldSpec:
    world = WorldSpec(
        build=BuildSpec(
            turret_zero_deg=draw.either_way(2.0, 2.5), launcher_kv=draw.uniform(1.04, 1.05)
        ),
        cameras=CamerasSpec(mount_deg=1.0),
        field=FieldSpec(tag_m=0.01),
    )
    return _under_defence(world, draw, others=0)


def _contested(draw: Draw) -> WorldSpec:
    world = _under_defence(_as_built(draw), draw, others=4)
    return replace(world, events=(_slip(draw, 35, 110), Event(draw.uniform(25, 120), "jam")))


def _slip(draw: Draw, earliest: float, latest: float) -> Event:
    return Event(draw.uniform(earliest, latest), "turret_slip", deg=draw.either_way(9.6, 12))


def _crooked_turret_camera(draw: Draw) -> WorldSpec:
    named = {name: MountSpec(yaw_deg=draw.either_way(10, 12)) for name in draw.turret_cameras}
    return WorldSpec(cameras=CamerasSpec(named=named))


PRESETS: dict[str, Callable[[Draw], WorldSpec]] = {
    "plain": lambda _: PLAIN,
    "as-built": _as_built,
    "first-day": _first_day,
    "contested": _contested,
    "ordinary-build": _ordinary_build,
    "tired-launcher": lambda draw: WorldSpec(build=BuildSpec(launcher_kv=draw.uniform(1.1, 1.12))),
    "crooked-start": lambda draw: WorldSpec(
        build=BuildSpec(turret_zero_deg=draw.either_way(5.5, 8))
    ),
    "crooked-turret-camera": _crooked_turret_camera,
    "turret-slips": lambda draw: WorldSpec(events=(_slip(draw, 30, 60), _slip(draw, 90, 120))),
    "feeder-jams": lambda draw: WorldSpec(
        events=(Event(draw.uniform(0, 1.2), "jam"), Event(draw.uniform(50, 110), "jam"))
    ),
    "blind-auto": lambda _: WorldSpec(events=(Event(POWER_ON, "cover", seconds=UNTIL_TELEOP),)),
    "defended": _defended,
    "weak-launcher": lambda _: WorldSpec(build=BuildSpec(exit_speed=0.8)),
}


def draw_preset(name: str, seed: int, robot: RobotConfig | None = None) -> WorldSpec:
    draw = Draw(f"{seed} world")
    if robot:
        draw.turret_cameras = tuple(each.name for each in robot.vision.cameras if each.on_turret)
    return PRESETS[name](draw)
