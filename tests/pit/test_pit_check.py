import dataclasses
import math

import pytest

from config import Vision
from config.load import load_robot
from config.swerve import MODULE_NAMES
from hardware.gamepad import Button
from tests.phoenix.runner import run_on_phoenix
from tests.pit.conftest import FACING_THE_HUB, in_the_pit, press, run_routine, status


def check(match):
    assert run_routine(match, "Pit check") < 30
    return match.container.pit.results


def failures(match):
    results = check(match)
    return {name: results.devices[name][1] for name in results.named("FAIL")}


def shown(match, level):
    return match.network.getEntry(f"/Pit/Results/{level}").getStringArray([])


def test_a_healthy_robot_passes_and_ends_where_it_began(pit):
    results = check(pit)
    assert results.named("FAIL") == []
    assert sorted(results.named("WATCH")) == ["Feeder", "Intake", "Launcher"]
    modules = {f"{name} {part}" for name in MODULE_NAMES for part in ("drive", "steer")}
    cameras = {camera.name for camera in pit.config.vision.cameras}
    assert set(results.named("PASS")) >= {"Turret", "Hood", "Gyro", "Gimbal"} | modules | cameras
    assert pit.network.getEntry("/Pit/Passed").getBoolean(False)
    assert len(shown(pit, "infos")) + len(shown(pit, "warnings")) == len(results.devices)
    body = pit.world.chassis
    assert math.dist((body.x, body.y), FACING_THE_HUB[:2]) < 0.05
    assert pit.world.hard_stop_hits == 0


@pytest.mark.parametrize("reversed_wheels", [(0,), (1,), (2,), (3,), (0, 2), (0, 1, 2, 3)])
def test_it_names_each_inverted_drive_motor(blind, reversed_wheels):
    for i in reversed_wheels:
        blind.world.chassis.modules[i].drive.direction = -1
    found = failures(blind)
    found.pop("Gyro", None)
    assert set(found) == {f"{MODULE_NAMES[i]} drive" for i in reversed_wheels}
    assert all("inverted" in reason for reason in found.values())


def test_it_names_an_inverted_steer_motor_turret_and_hood(pit):
    world = pit.world
    for plant in (world.chassis.modules[2].steer, world.shooter.turret, world.shooter.hood):
        plant.direction = -1
    world.shooter.hood.position = 0.0
    found = failures(pit)
    assert set(found) == {"Back left steer", "Turret", "Hood"}
    assert all("inverted" in reason for reason in found.values())


def test_it_names_every_dead_motor(blind):
    modules = blind.world.chassis.modules
    for plant in (modules[0].drive, modules[3].steer, *blind.world.shooter.plants.values()):
        plant.dead = True
    found = failures(blind)
    mechanisms = {"Turret", "Launcher", "Hood", "Feeder", "Intake"}
    assert set(found) == {"Front left drive", "Back right steer"} | mechanisms
    assert all("dead" in reason for reason in found.values())


def test_it_names_what_is_unplugged_and_passes_once_that_is_mended(pit):
    pit.world.cameras.unplug("limelight-c")
    pit.world.gimbal.unplug()
    pit.backend.motors["intake"].unplug()
    pit.backend.swerve.unplugged.add("Front right encoder")
    pit.backend.swerve.lose_gyro()
    assert set(failures(pit)) == {"limelight-c", "Gimbal", "Intake", "Front right encoder", "Gyro"}
    assert any(line.startswith("FAIL limelight-c: no heartbeat") for line in shown(pit, "errors"))
    assert any("Pit check failed" in alert for alert in pit.alerts()), pit.alerts()
    assert not pit.network.getEntry("/Pit/Passed").getBoolean(True)

    pit.world.cameras.restore("limelight-c")
    pit.world.gimbal.plug_in()
    pit.backend.motors["intake"].restore()
    pit.backend.swerve.unplugged.clear()
    pit.backend.swerve.restore_gyro()
    assert failures(pit) == {}
    assert not any("Pit check failed" in alert for alert in pit.alerts())


def test_with_no_evidence_of_direction_it_asks_a_person_and_never_says_pass():
    one_camera = Vision(cameras=load_robot().vision.cameras[1:2])
    config = dataclasses.replace(load_robot(), vision=one_camera, gimbal=None)
    with in_the_pit(config=config) as match:
        world = match.world
        world.chassis.on_blocks = True
        for plant in (world.chassis.modules[1].drive, world.shooter.turret, world.shooter.launcher):
            plant.direction = -1
        results = check(match)
        assert {"Front right drive", "Turret", "Launcher", "Gyro"} <= set(results.named("WATCH"))
        assert results.named("FAIL") == []
        assert "Gimbal" not in results.devices


def moving(match):
    world = match.world
    wheels = [plant for module in world.chassis.modules for plant in (module.drive, module.steer)]
    return any(abs(plant.velocity) > 0.05 for plant in (*wheels, *world.shooter.plants.values()))


def test_nothing_starts_outside_test_mode_or_from_a_button_pressed_before_it(match):
    press(match, "Pit check")
    match.run(0.2)
    assert not match.container.pit.isScheduled()
    match.set_mode("disabled")
    match.operator.hold(Button.START)
    match.run(0.5)
    match.set_mode("test")
    assert match.run_until(lambda: moving(match) or match.container.pit.running, 1.0) is None


@pytest.mark.parametrize("how", ["gamepad", "dashboard", "disable"])
def test_start_begins_it_and_it_can_be_stopped(blind, how):
    blind.tap(blind.driver, Button.START)
    assert blind.run_until(lambda: moving(blind), 3.0) is not None
    if how == "gamepad":
        blind.tap(blind.operator, Button.B)
    elif how == "dashboard":
        blind.network.getEntry("/Pit/Run/Pit check").setBoolean(False)
    else:
        blind.set_mode("disabled")
    blind.run(0.4)
    assert status(blind) == "Pit check: stopped"
    blind.set_mode("test")
    assert blind.run_until(lambda: moving(blind), 1.5) is None
    assert not blind.network.getEntry("/Pit/Passed").getBoolean(True)


def check_on_phoenix(live, broken):
    world, pit = live.world, live.container.pit
    world.shooter.held = 0
    live.place(*FACING_THE_HUB)
    if broken:
        world.chassis.modules[1].steer.direction = world.shooter.turret.direction = -1
        world.shooter.feeder.dead = True
    live.set_mode("disabled")
    yield from live.wait(2.0)
    mechanisms = list(live.container.mechanisms)
    yield from live.wait(10, until=lambda: all(each.working for each in mechanisms))
    live.set_mode("test")
    yield from live.wait(0.5)
    live.driver.hold(Button.START)
    yield from live.wait(0.2)
    yield from live.wait(30, until=lambda: not pit.running)
    return pit.running, pit.results.devices


@pytest.mark.parametrize("broken", [set(), {"Front right steer", "Turret", "Feeder"}], ids=bool)
def test_it_gives_the_same_verdicts_on_phoenix(broken):
    running, devices = run_on_phoenix(check_on_phoenix, bool(broken))
    assert not running
    failed = {name: reason for name, (verdict, reason) in devices.items() if verdict == "FAIL"}
    assert set(failed) == broken, str(failed)
    if broken:
        assert "inverted" in devices["Front right steer"][1]
    else:
        assert devices["Back left drive"][0] == devices["Turret"][0] == "PASS"
