import math
from itertools import pairwise

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance
from lib.maths import rotate
from tools.bench.align.driving import cross_the_hub, heading_error, rms
from tools.bench.align.rig import open_match


def status(match):
    return match.network.getEntry("/AutoAim/Status").getString("")


@pytest.mark.parametrize("camera_only", [False, True], ids=["trusted", "camera only"])
def test_the_heading_stays_on_the_hubs_centre_while_the_driver_crosses_it(alliance, camera_only):
    assert rms(cross_the_hub(alliance, 3, camera_only)) < math.radians(2)


def test_it_turns_the_short_way_within_its_rate_and_slew_limits():
    with open_match(Alliance.RED, 1, (14.5, 3.6, -2.0)) as match:  # the hub lies past 180 degrees
        rates = [0.0]
        match.driver.hold(Button.LEFT_BUMPER)
        match.run(2.5, lambda: rates.append(match.container.drivetrain.commanded[2]))
        assert min(rates) == pytest.approx(-1.5) and max(rates) < 0.1
        assert max(abs(b - a) for a, b in pairwise(rates)) < 3.0 * 0.02 + 1e-4
        assert abs(heading_error(match)) < math.radians(1)


def test_the_launcher_follows_the_distance_and_stops_on_release(match):
    launcher = match.container.launcher
    match.tap(match.driver, Button.LEFT_BUMPER)
    match.run(1.0)
    near = launcher.target_rps
    match.driver.steer(-0.5, 1.0)
    match.run(1.5)
    match.driver.sticks()
    match.run(0.5)
    assert 40 < near < launcher.target_rps - 3
    match.tap(match.driver, Button.LEFT_BUMPER)
    match.run(0.7)
    assert status(match) == "off" and launcher.target_rps == 0


def test_a_release_in_mid_turn_leaves_nothing_behind():
    with open_match(Alliance.BLUE, 1, (2.2, 4.6, 2.0)) as match:
        drivetrain = match.container.drivetrain
        match.tap(match.driver, Button.LEFT_BUMPER)
        match.run(0.6)
        match.tap(match.driver, Button.LEFT_BUMPER)
        assert drivetrain.commanded[2] == 0
        match.driver.hold(Button.LEFT_BUMPER)
        match.step()
        assert 0 < abs(drivetrain.commanded[2]) < 0.07


def test_beyond_five_metres_the_right_stick_turns_the_robot():
    with open_match(Alliance.BLUE, 1, (0.9, 0.6, 0.4)) as match:
        match.tap(match.driver, Button.LEFT_BUMPER)
        match.driver.sticks(turn_left=-0.3)
        match.run(0.2)
        assert status(match) == "too far from the hub"
        assert match.world.chassis.omega < -0.1
        match.driver.sticks(0.5, 0.5, -0.3)
        match.run(1.3)
        assert status(match) == "locked" and abs(heading_error(match)) < math.radians(5)


def test_it_outlasts_an_alignment_but_not_a_disable(match):
    match.tap(match.driver, Button.LEFT_BUMPER)
    match.tap(match.driver, Button.START)
    assert status(match) == "on"
    match.run(1.5)
    assert status(match) == "locked"
    match.set_mode("disabled")
    match.run(0.1)
    match.set_mode("teleop")
    match.run(0.1)
    assert status(match) == "off"


def shoot_the_preload(match, left):
    match.tap(match.driver, Button.LEFT_BUMPER)
    match.driver.steer(0.0, left)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(5.0)
    return sum(shot.scored for shot in match.world.referee.shots)


def test_it_scores_on_the_move_together_with_the_turret():
    with open_match(Alliance.BLUE, 1, (2.2, 2.0, 0.0)) as match:
        assert shoot_the_preload(match, left=0.9) >= 7


@pytest.mark.parametrize("left", [0.0, 0.7], ids=["standing", "moving"])
@pytest.mark.parametrize("angle", [0.0, 1.2])
def test_with_a_jammed_turret_the_robot_aims_the_barrel(angle, left):
    with open_match(Alliance.BLUE, 1, (2.2, 2.4, 0.0)) as match:
        turret = match.world.shooter.turret
        if angle:
            match.operator.sticks(left=1.0)
            match.run_until(lambda: turret.position > angle, 3)
            match.operator.sticks()
        turret.jammed = True
        match.step()
        assert shoot_the_preload(match, left) >= 7


def test_with_a_jammed_turret_and_no_trusted_pose_it_still_scores():
    with open_match(Alliance.BLUE, 1, (2.2, 3.4, 0.0), camera_only=True) as match:
        match.world.shooter.turret.jammed = True
        assert shoot_the_preload(match, 0.0) >= 7


@pytest.mark.parametrize("camera_only", [False, True], ids=["trusted", "camera only"])
@pytest.mark.parametrize("robot", ["no-turret", "fixed-shooter", "servo-hood"])
def test_with_no_turret_it_leads_the_hub_and_scores_on_the_move(robot, camera_only):
    config = load_robot(robot)
    start = (2.0, 2.2, 0.4 - config.launcher.facing)
    with open_match(Alliance.BLUE, 1, start, camera_only, config) as match:
        match.tap(match.driver, Button.LEFT_BUMPER)
        match.run(0.8)
        assert status(match) == "locked"
        askew = match.container.state.pose.heading - match.world.chassis.heading
        match.driver.steer(*rotate(0.0, 0.6, askew))
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(5.0)
        assert sum(shot.scored for shot in match.world.referee.shots) >= 7


def test_with_no_hub_tag_and_no_pose_it_says_what_to_do():
    with open_match(Alliance.BLUE, 1, (2.2, 4.6, 2.5), camera_only=True) as match:
        match.tap(match.driver, Button.LEFT_BUMPER)
        assert "AutoAim sees no hub tag: turn the robot until it does" in match.alerts()
        match.tap(match.driver, Button.LEFT_BUMPER)
        assert not any("AutoAim" in text for text in match.alerts())


def test_the_right_bumper_resets_the_drivers_forward_and_not_the_field_heading():
    with open_match(Alliance.BLUE, 1, (2.2, 4.6, 1.2)) as match:
        body = match.world.chassis
        match.tap(match.driver, Button.RIGHT_BUMPER)
        match.driver.sticks(forward=0.6)
        match.run(0.5)
        assert math.atan2(body.vy, body.vx) == pytest.approx(1.2, abs=0.05)
        assert match.container.state.pose.heading == pytest.approx(1.2, abs=0.03)
