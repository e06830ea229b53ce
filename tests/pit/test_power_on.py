"""The first power-on finds the mistakes in constants.py, invents none, and is safe with them in."""

import math
import random

import pytest

from config.checks import check_constants
from config.load import load_robot
from hardware.gamepad import Button
from tests.pit.blunders import mark, plant
from tests.pit.conftest import BLIND, blind_robot, status
from tests.pit.student import Student, misdescribed, with_value


def mistyped(true, values):
    for line, value in values.items():
        true = with_value(true, line, value)
    return true


def assert_finds(true, typed, wrong, only=None, **options):
    with misdescribed(true, typed, **options) as match:
        student = Student(match, true)
        changes = student.follow(only)
        assert mark(true, set(wrong), changes) == (set(wrong), {}, set(), {})
        assert student.most_volts <= 1.5
        assert any("First power-on found" in alert for alert in match.alerts()) == bool(wrong)
        assert status(match).startswith(f"First power-on: {len(wrong)} to change")
    check_constants(mistyped(typed, changes))


def test_it_finds_nothing_on_a_sound_robot():
    true = load_robot("no-turret")
    assert_finds(true, true, ())


@pytest.mark.parametrize("example", ["full", "servo-hood"])
def test_it_finds_mistakes_that_are_planted_all_over_a_robots_mechanisms(example):
    true = blind_robot(example)
    typed, wrong, _ = plant(true, random.Random(1), 0.6)
    assert len(wrong) > 4
    assert_finds(true, typed, wrong)


def test_it_finds_a_turret_and_a_hood_that_are_wrong_in_every_way():
    values = {
        "turret.motor.inverted": True,
        "turret.motor.ratio": 90,
        "turret.zero.at": math.radians(20),
        "turret.max_angle": math.radians(270),
        "hood.motor.inverted": True,
        "hood.motor.ratio": 40,
        "hood.rest_angle": math.radians(2),
        "hood.max_angle": math.radians(60),
    }
    assert_finds(BLIND, mistyped(BLIND, values), values, only={"Turret", "Hood"})


def test_it_finds_wrong_mounts_and_swapped_cameras_from_one_tag_on_a_wall():
    true = load_robot("no-hood")
    values = {
        "vision.cameras[0].y": 0.288,
        "vision.cameras[0].pitch": math.radians(20),
        "vision.cameras[1].name": "limelight-right",
        "vision.cameras[2].name": "limelight-left",
        "vision.cameras[3].z": 0.5 / 0.3048,
        "vision.cameras[3].roll": math.pi,
    }
    with misdescribed(true, mistyped(true, values), start=(2.0, 4.1, 0.0)) as match:
        match.world.cameras.only_tags = {26}
        student = Student(match, true)
        assert mark(true, set(values), student.follow({"Cameras"})) == (set(values), {}, set(), {})
        assert "its sign is wrong" in student.findings("errors")[0]


def test_a_swerve_that_goes_the_wrong_way_is_not_used_to_judge_the_cameras():
    true = load_robot("fixed-shooter")
    with misdescribed(true, true) as match:
        for module in match.world.chassis.modules:
            module.drive.direction = -1
        student = Student(match, true)
        student.follow({"Drivetrain", "Cameras"})
        (error,) = student.findings("errors")
        assert error.startswith("The swerve does not go")
        assert student.findings("infos") == []


def test_broken_hardware_is_named_and_nothing_is_said_to_be_right_without_evidence():
    true = blind_robot("no-turret")
    with misdescribed(true, true) as match:
        match.world.shooter.encoders["hood"][0].ratio = 0.0
        match.backend.motors["launcher"].unplug()
        student = Student(match, true)
        student.follow({"Launcher", "Hood"})
        launcher, hood = student.findings("errors")
        assert launcher == "launcher.motor: Talon 42 is off the CAN bus"
        assert hood.startswith("hood.zero does not turn with it")
        assert all(text.startswith("hood.") for text in student.findings("infos"))
        assert "Kicker: skipped direction, ratio" in student.findings("warnings")


@pytest.fixture
def at_the_turret():
    """Whose sign, ratio, gain and limits are all badly wrong."""
    values = {"turret.motor.inverted": True, "turret.motor.ratio": 600, "turret.motor.kp": 5000}
    with misdescribed(BLIND, mistyped(BLIND, values)) as match:
        student = Student(match, BLIND)
        student.pad.hold(Button.RIGHT_BUMPER)  # from before it starts, which must move nothing
        student.start()
        match.run(0.5)
        assert match.world.shooter.turret.position == 0
        student.pad.release_all()
        match.step()
        yield student


@pytest.mark.parametrize("how", ["let go", "both bumpers", "unplugged", "Back", "Y", "disabled"])
def test_it_moves_one_thing_slowly_and_only_while_a_bumper_is_held(at_the_turret, how):
    student, match = at_the_turret, at_the_turret.match
    plants = match.world.shooter.plants
    student.pad.hold(Button.RIGHT_BUMPER)
    match.run(1.5)
    assert [name for name, each in plants.items() if each.velocity] == ["turret"]
    assert abs(plants["turret"].volts) <= 1.5
    {
        "let go": student.pad.release_all,
        "both bumpers": lambda: match.driver.hold(Button.LEFT_BUMPER),
        "unplugged": student.pad.unplug,
        "Back": lambda: student.pad.hold(Button.BACK),
        "Y": lambda: student.pad.hold(Button.Y),
        "disabled": lambda: match.set_mode("disabled"),
    }[how]()
    match.run(0.06)
    assert match.run_until(lambda: any(each.volts for each in plants.values()), 0.5) is None


@pytest.mark.parametrize("fault", ["jammed", "encoder_dead"])
def test_it_stops_pushing_on_what_counts_no_movement(at_the_turret, fault):
    student, turret = at_the_turret, at_the_turret.shooter.turret
    setattr(turret, fault, True)
    for bumper in (Button.RIGHT_BUMPER, Button.LEFT_BUMPER):
        student.pad.hold(bumper)
        student.match.run(1.3)
        assert not turret.volts
        student.pad.release_all()
    student.tap(Button.A)
    assert student.step == ("Turret", "direction")
    student.tap(Button.Y)
    assert "counts no movement" in student.findings("errors")[0]


def test_a_step_can_be_repeated_and_the_guide_resumes_after_a_disable():
    with misdescribed(BLIND, BLIND) as match:
        student, turret = Student(match, BLIND), match.container.turret
        student.start()
        student.hold(1, 0.5)
        student.tap(Button.B)  # a wrong answer
        assert student.changes() == {"turret.motor.inverted": True}
        assert turret.fault  # so a match cannot drive it
        student.tap(Button.X)
        assert student.step == ("Turret", "direction")
        student.tap(Button.A)
        assert student.changes() == {}
        assert not turret.fault
        student.tap(Button.Y)
        for typed, taken in ((math.nan, -90), (-85.0, -85)):
            match.network.getEntry("/Pit/PowerOn/Number").setDouble(typed)
            match.run(0.1)
            student.tap(Button.UP)
            assert match.network.getEntry("/Pit/PowerOn/Number").getDouble(0) == taken + 0.5
        while student.step[0] == "Turret":
            student.tap(Button.Y)
        part = student.step
        match.set_mode("disabled")
        match.run(0.1)
        match.set_mode("test")
        match.run(0.1)
        student.start()
        assert student.step == part
        assert student.findings("infos") == ["turret.motor.inverted is right"]


def test_skipping_past_the_last_step_starts_nothing_else():
    with misdescribed(BLIND, BLIND) as match:
        student = Student(match, BLIND)
        student.follow(only=())
        for _ in range(3):
            student.tap(Button.Y)
            assert not match.container.pit.running
            match.run(1.0)
        match.run(1.5)
        student.tap(Button.START)
        assert match.container.pit.running == "Pit check"
