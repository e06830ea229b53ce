"""The pit check passes each sound robot, and fails each fault that docs/pit.md says it finds."""

import math
from itertools import combinations

import pytest

from commands.test_mode.check_motors import check_launcher
from commands.test_mode.check_positioned import check_positioned
from commands.test_mode.check_swerve import DRIVES, STEERS, check_driving, check_steering
from config import Arm, CANcoder, Follower, Roller, Talon
from config.load import load_robot
from tests.pit.conftest import (
    EXAMPLES,
    FACING_THE_HUB,
    blind_robot,
    failed,
    failures,
    in_the_pit,
    play,
    run_routine,
    status,
)
from tests.robots import changed, robot_with

DIAGONALS = ((0, 3), (1, 2))


def shown(match, level):
    return match.network.getEntry(f"/Pit/Results/{level}").getStringArray([])


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_sound_robot_passes_with_a_verdict_on_every_part_and_ends_where_it_began(example):
    with in_the_pit(config=load_robot(example), seed=3) as match:
        assert failures(match) == {}
        config, results = match.config, match.container.pit.results
        cameras = [camera.name for camera in config.vision.cameras]
        assert set(results.named("PASS")) >= {"Gyro", *DRIVES, *STEERS, *cameras}
        assert set(results.devices) >= {each.title for each in match.container.mechanisms}
        assert ("Hood" in results.devices) == (example not in ("no-hood", "fixed-shooter"))
        assert ("Turret" in results.named("PASS")) == bool(config.turret)
        assert "Launcher" in results.named("WATCH")  # no sensor can tell which way it throws
        assert len(shown(match, "infos")) + len(shown(match, "warnings")) == len(results.devices)
        body = match.world.chassis
        assert math.dist((body.x, body.y), FACING_THE_HUB[:2]) < 0.05
        assert abs(body.heading) < 0.1
        assert match.alerts() == []


def test_every_subset_of_inverted_drives_fails_and_is_named_where_that_can_be(blind):
    robot, results = blind.container, blind.container.pit.results
    for subset in (each for count in range(1, 5) for each in combinations(range(4), count)):
        blind.place(*FACING_THE_HUB)
        for i, module in enumerate(blind.world.chassis.modules):
            module.drive.direction = -1 if i in subset else 1
        results.clear()
        play(blind, check_driving(robot.state, robot.drivetrain, results))
        found = failed(results)
        found.pop("Gyro", None)
        assert set(found) == (
            {"Drivetrain"} if subset in DIAGONALS else {DRIVES[i] for i in subset}
        )
        assert all("inverted" in reason for reason in found.values())


def test_inverted_and_dead_swerve_motors_are_named(blind):
    robot, modules = blind.container, blind.world.chassis.modules
    modules[2].steer.direction = -1
    modules[0].drive.dead = modules[3].steer.dead = True
    play(blind, check_steering(robot.state, robot.drivetrain.swerve, robot.pit.results))
    play(blind, check_driving(robot.state, robot.drivetrain, robot.pit.results))
    found = failed(robot.pit.results)
    assert set(found) == {"Back left steer", "Front left drive", "Back right steer"}
    assert "inverted" in found["Back left steer"]


def test_faults_that_hide_each_other_from_the_motors_are_found_by_the_cameras():
    with in_the_pit(config=load_robot("full")) as match:
        chassis, shooter = match.world.chassis, match.world.shooter
        for module in chassis.modules:
            module.drive.direction = -1
        chassis._gyro_scale = -1
        # The turret's motor and both of its encoders agree that left is right.
        shooter.turret.position, shooter.turret.direction = 0.0, -1
        for encoder in shooter.encoders["turret"]:
            encoder.direction *= -1
        match.restart_code(0.1)
        match.run(0.2)
        found = failures(match)
        assert set(found) == {"Gyro", "Turret"}
        assert all("inverted" in reason for reason in found.values())


def test_on_blocks_nothing_that_needs_the_floor_passes(blind):
    blind.world.chassis.on_blocks = True
    blind.world.shooter.turret.direction = -1
    assert list(failures(blind)) == ["Drivetrain"]
    assert {"Turret", "Gyro", *DRIVES} <= set(blind.container.pit.results.named("WATCH"))


@pytest.mark.parametrize("example", EXAMPLES)
def test_it_names_every_dead_mechanism_and_every_broken_camera(example):
    with in_the_pit(config=robot_with(example, gimbal=None)) as match:
        for plant in match.world.shooter.plants.values():
            plant.dead = True
        cameras, expected = match.world.cameras, {}
        faults = [("covered", cameras.cover), ("junk", cameras.send_junk)]
        faults += [("heartbeat|frozen", cameras.freeze), ("heartbeat", cameras.unplug)]
        for i, camera in enumerate(match.config.vision.cameras, EXAMPLES.index(example)):
            expected[camera.name], cause = faults[i % 4]
            cause(camera.name)
        expected |= dict.fromkeys((each.title for each in match.container.mechanisms), "dead")
        found = failures(match)
        assert set(found) == set(expected)
        for name, words in expected.items():
            assert any(word in found[name] for word in words.split("|")), (name, found[name])


def test_a_camera_that_repeats_one_picture_fails_though_its_heart_beats():
    with in_the_pit(config=load_robot("fixed-shooter")) as match:
        match.run_until(lambda: match.container.localization.sightings("limelight-front"), 1.0)
        match.world.cameras.freeze("limelight-front")
        link = match.world.cameras._cameras["limelight-front"].link
        run_routine(match, "Pit check", each=lambda: setattr(link, "heartbeat", link.heartbeat + 1))
        assert status(match) == "Pit check: FAILED: limelight-front"
        assert "frozen" in shown(match, "errors")[0]


def test_it_names_what_is_unplugged_and_the_alert_lasts_until_the_next_check():
    with in_the_pit(config=changed(load_robot(), "vision.cameras", ())) as match:
        match.world.gimbal.unplug()
        match.backend.motors["intake"].unplug()
        match.backend.swerve.unplugged.add("Front right encoder")
        match.backend.swerve.lose_gyro()
        assert set(failures(match)) == {"Gimbal", "Intake", "Front right encoder", "Gyro"}
        assert any("Pit check failed" in alert for alert in match.alerts())

        match.world.gimbal.plug_in()
        match.backend.motors["intake"].restore()
        match.backend.swerve.unplugged.clear()
        match.backend.swerve.restore_gyro()
        assert failures(match) == {}
        assert not any("Pit check failed" in alert for alert in match.alerts())


@pytest.mark.parametrize("example", EXAMPLES[1:])
@pytest.mark.parametrize("fault", ["dead", "fights", "off the CAN bus"])
def test_a_follower_that_is_dead_fighting_or_missing_is_named(example, fault):
    with in_the_pit(config=blind_robot(example)) as match:
        robot, follower = match.container, match.world.shooter.launcher.followers[0]
        follower.dead, follower.direction = fault == "dead", -1 if fault == "fights" else 1
        if "CAN" in fault:
            match.backend.motors["launcher"].followers_unplugged.add(0)
        play(match, check_launcher(robot.state, robot.launcher, robot.pit.results))
        found = failed(robot.pit.results)
        assert fault in found.pop("Launcher follower 46")
        assert set(found) <= {"Launcher"}


def plant_fault(shooter, name, fault):
    plant = shooter.plants[name]
    if fault == "inverted":
        plant.direction = -1
    elif fault == "jammed":
        plant.jammed = True
    elif fault == "misgeared":
        plant.rebuild(plant.ratio * 1.5)
    elif fault == "cut switch":
        shooter.switches[1].broken = True
    elif fault == "unplugged encoder":
        shooter.encoders[name][-1].plugged_in = False
    else:
        shooter.encoders[name][-1].ratio = 0.0


@pytest.mark.parametrize(
    ("example", "name", "fault"),
    [
        (None, "hood", "inverted"),
        (None, "hood", "jammed"),
        ("full", "intake_deploy", "inverted"),
        ("full", "climber", "inverted"),
        ("full", "climber", "cut switch"),
        ("full", "turret", "inverted"),
        ("full", "turret", "loose magnet"),
        ("no-turret", "intake_deploy", "inverted"),
        ("no-turret", "intake_deploy", "jammed"),
        ("no-turret", "hood", "inverted"),
        ("no-turret", "hood", "misgeared"),
        ("no-turret", "hood", "loose magnet"),
        ("no-turret", "hood", "unplugged encoder"),
    ],
)
def test_a_positioned_mechanism_fails_for_a_fault_in_its_motor_or_its_sensor(example, name, fault):
    with in_the_pit(config=blind_robot(example)) as match:
        robot = match.container
        plant_fault(match.world.shooter, name, fault)
        match.run(0.2)
        play(match, check_positioned(robot.state, robot.mechanisms[name], robot.pit.results))
        found = failed(robot.pit.results)
        assert found
        assert all(each.startswith(robot.mechanisms[name].title) for each in found)


def test_a_teams_own_mechanisms_are_checked_and_measured_with_no_code_of_their_own():
    wrist = Arm(
        motor=Talon(60, ratio=50, kp=80, ks=0.15, kv=6.2, inertia=0.1, followers=(Follower(61),)),
        zero=CANcoder(62, reading=0.3),
        min_angle=-0.8,
        max_angle=0.8,
    )
    own = {"wrist": wrist, "agitator": Roller(Talon(59, ratio=5), voltage=4)}
    with in_the_pit(config=changed(blind_robot("fixed-shooter"), "own", own)) as match:
        match.world.shooter.plants["agitator"].jammed = True
        assert list(failures(match)) == ["Agitator"]
        passed = set(match.container.pit.results.named("PASS"))
        assert {"Wrist", "Wrist follower 61", "Wrist CANcoder 62"} <= passed
        run_routine(match, "SysId wrist")
        assert "done" in status(match)
