"""Whatever the Tuner X file and settings.json say, the robot starts and scores, or says why not."""

import itertools
import json
from pathlib import Path

import pytest

from config.load import load_robot
from config.swerve import module_constants
from hardware.tuner_constants import TunerConstants
from runtime.pathplanner.settings import load_settings
from sim.match import Match
from tests.mechanisms.conftest import switched_on
from tests.robots import robot_with
from tools.bench.align.driving import play_auto

A_TEAMS_SETTINGS = Path(__file__).parents[3] / "shared/data/teams/3940-low-top-speed/settings.json"


@pytest.fixture
def tune(monkeypatch):
    def tune(speed, gearing, radius_inches=2.0, slip_current=120):
        monkeypatch.setattr(TunerConstants, "speed_at_12_volts", speed)
        for module in module_constants():
            monkeypatch.setattr(module, "speed_at12_volts", speed)
            monkeypatch.setattr(module, "drive_motor_gear_ratio", gearing)
            monkeypatch.setattr(module, "wheel_radius", radius_inches * 0.0254)
            monkeypatch.setattr(module, "slip_current", slip_current)

    return tune


def load(folder, **changes):
    if changes:
        folder.edit("settings.json", lambda data: data.update(changes))
    return load_settings(folder.path / "settings.json", load_robot().drive)


def acceleration_from_rest(robot):
    wheel = robot.moduleConfig
    torque = wheel.driveMotor.torque(wheel.driveCurrentLimit) - wheel.torqueLoss
    return 4 * torque / wheel.wheelRadiusMeters / robot.massKG


@pytest.mark.parametrize(
    ("speed", "gearing", "radius"), [(3.0, 4.9, 2.0), (5.59, 5.4, 2.0), (6.0, 8.2, 1.5)]
)
def test_the_best_auto_scores_at_the_extremes(folder, tune, speed, gearing, radius):
    tune(speed, gearing, radius)
    with Match(folder.config, seed=5) as match:
        run = play_auto(match, "Neutral Cycle", warm_up=1.5)
    assert run.score >= 24 and run.path_rms < 0.1 and run.fouls == run.collisions == 0


@pytest.mark.parametrize("text", ["as shipped", None, "", "[]", "{}", '{"robotMass": null}'])
def test_every_file_gets_a_plan_that_accelerates_and_that_the_motors_can_follow(folder, tune, text):
    file = folder.path / "settings.json"
    if text is None:
        file.unlink()
    elif text != "as shipped":
        file.write_text(text)
    for speed, gearing, radius in itertools.product((3, 4.096, 6), (4.9, 6.03, 8.2), (1.5, 2)):
        tune(speed, gearing, radius)
        robot, alert = load(folder)
        free_speed = 628.4 / gearing * radius * 0.0254  # a Kraken's 6000 rpm
        top = min(speed, free_speed)
        assert 0.7 * top < robot.moduleConfig.maxDriveVelocityMPS <= top
        assert acceleration_from_rest(robot) > 4 and "settings.json" in alert
        assert ("speed_at_12_volts" in alert) == (speed > 1.05 * free_speed)


def test_no_value_in_the_settings_stops_the_robot(folder):
    file = folder.path / "settings.json"
    shipped = json.loads(file.read_text())
    for key, value in itertools.product(
        shipped, (0, -1, 1e300, 10**400, "nan", "\ud800", None, [])
    ):
        file.write_text(json.dumps(shipped | {key: value}))
        robot, alert = load(folder)
        assert acceleration_from_rest(robot) > 4 and robot.moduleConfig.maxDriveVelocityMPS > 4
        assert alert.encode() or key not in ("robotMass", "maxDriveSpeed", "driveGearing")


def test_a_speed_that_a_team_lowered_in_both_files_is_kept_and_raises_no_alert(folder, tune):
    tune(3.6, 6.75)
    robot, alert = load(folder, maxDriveSpeed=3.4)
    assert (robot.moduleConfig.maxDriveVelocityMPS, alert) == (3.4, "")
    assert acceleration_from_rest(robot) > 4


@pytest.mark.parametrize(
    ("slip_current", "changes", "named"),
    [
        (120, {"driveCurrentLimit": 15}, "Raise driveCurrentLimit"),
        (15, {}, "Raise slip_current"),
        (120, {"robotMass": 130}, "robotMass should be from 15 to 90 kg"),
        (120, {"maxDriveSpeed": 2}, "maxDriveSpeed should be 4.57"),
    ],
)
def test_a_setting_that_would_hold_it_back_is_named(folder, tune, slip_current, changes, named):
    tune(4.57, 6.75, slip_current=slip_current)
    assert named in load(folder, **changes)[1]


@pytest.mark.skipif(not A_TEAMS_SETTINGS.exists(), reason="that team's file is not ours to ship")
def test_a_real_teams_settings_with_its_lowered_top_speed(tune):
    tune(4.0, 6.03, 0.0497 / 0.0254)
    robot, alert = load_settings(A_TEAMS_SETTINGS, load_robot().drive)
    assert robot.massKG == 70 and acceleration_from_rest(robot) > 4
    assert "maxDriveSpeed should be 4 or a little less" in alert


def test_a_typed_speed_that_the_gearing_cannot_reach_does_not_lengthen_a_stop(tune):
    def distance_to_stop(typed_speed):
        tune(typed_speed, 6.75)
        with switched_on(robot_with(gimbal=None), start=(2.0, 0.65, 0.0)) as match:
            match.driver.sticks(forward=1.0)
            match.run(1.4)
            let_go_at = match.world.chassis.x
            match.driver.sticks()
            match.run(1.4)
            return match.world.chassis.x - let_go_at

    assert distance_to_stop(9.85) < 1.25 * distance_to_stop(4.57)
