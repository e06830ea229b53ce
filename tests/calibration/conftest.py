import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from sim.match import Match
from sim.people.practice import Students
from sim.world.spec import BuildSpec, CamerasSpec, FieldSpec, WorldSpec

WORLD = WorldSpec(
    seed=5,
    build=BuildSpec(
        turret_zero_deg=3.0, exit_speed=0.94, hood_zero_deg=1.5, side_deg=3.0, feed_delay_s=0.19
    ),
    cameras=CamerasSpec(mount_deg=1.2, mount_m=0.015, unreported_latency_s=0.02),
    field=FieldSpec(tag_m=0.008),
)


def play(match, seed, first_step, last_step):
    students = Students(match, seed)
    match.world.cameras.only_tags = set(match.world.field.blue.hub_tags)
    students.start(skip=first_step - 1)
    while f"Step {last_step + 1} " not in match.network.getEntry("/Calibration/Progress").getString(
        ""
    ):
        students.act()
        assert match.time < 120


@pytest.fixture(scope="package")
def workshop(tmp_path_factory):
    """A short routine before a lone hub. The battery dies after the driving, and the turret is
    lined up differently for the second log."""
    folder = tmp_path_factory.mktemp("workshop")
    logs = [folder / "first.wpilog", folder / "second.wpilog"]
    crooked = replace(WORLD, build=replace(WORLD.build, turret_zero_deg=-2.0))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TAGSHOT_DATA", str(folder))
        with Match(seed=1, log=logs[0], world=crooked) as match:
            play(match, 1, 1, 7)
        logs[0].write_bytes(logs[0].read_bytes()[:-1001])
        with Match(seed=2, log=logs[1], world=WORLD) as match:
            play(match, 2, 16, 29)
            world = match.world
            cameras = {
                name: SimpleNamespace(
                    place=camera.place,
                    angles=[math.degrees(angle) for angle in camera.built_angles],
                )
                for name, camera in world.cameras._cameras.items()
            }
            return SimpleNamespace(
                logs=logs,
                world=WORLD,
                cameras=cameras,
                tags=world.field.layout.tags,
                wheel_scale=world.chassis.wheel_scale,
                gyro_scale=1 / world.chassis._gyro_scale,
                exit_ratio=0.47 * world.shooter.strength,
            )
