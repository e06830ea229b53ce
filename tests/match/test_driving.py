import math

import pytest

from hardware.gamepad import Button
from lib.gyro_fallback import GyroFallback
from lib.pose import Odometry
from sim.match import Match
from subsystems.drive.sticks import shaped


def travel(match, forward=0.0, left=0.0):
    body = match.world.chassis
    x, y = body.x, body.y
    match.driver.sticks(forward, left)
    match.run(0.5)
    match.driver.sticks()
    match.run(0.4)
    return math.atan2(body.y - y, body.x - x)


def same_way(a, b):
    return abs(math.remainder(a - b, math.tau)) < 0.08


def test_the_sticks_are_field_centric_from_the_drivers_side(alliance):
    with Match(alliance=alliance, start=(6.8, 3.0, 2.5)) as match:
        match.run(1.5)
        match.set_mode("teleop")
        away = match.world.field.side(alliance).forward
        assert same_way(travel(match, forward=0.6), away)
        assert same_way(travel(match, left=0.6), away + math.pi / 2)


def test_a_stick_inside_the_deadband_moves_nothing(match):
    match.driver.sticks(0.06, -0.06, 0.09)
    match.run(0.5)
    assert (match.world.chassis.x, match.world.chassis.heading) == (2.2, 0.0)
    assert shaped(-1.0, 0.1) == -1.0 and 0 < shaped(0.11, 0.1) < 0.001


def test_resetting_forward_turns_the_sticks_and_leaves_the_pose_alone(match):
    match.driver.steer(0, 0, 2.0)
    match.run(0.6)
    match.driver.sticks()
    match.run(0.3)
    heading = match.world.chassis.heading
    match.tap(match.driver, Button.RIGHT_BUMPER)
    assert heading > 1.0 and same_way(travel(match, forward=0.6), heading)
    assert match.container.state.pose.heading == pytest.approx(heading, abs=0.03)
    assert match.pose_error < 0.05


def test_odometry_stays_continuous_through_a_gyro_that_freezes_and_restarts():
    fallback = GyroFallback()
    for step in range(150):
        time = step * 0.02
        heading = time if step < 50 else 1.0 if step < 100 else time - 2.0
        out = fallback.update(
            Odometry(time, 0, 0, heading, 0, 0, 1.0, 1.0, gyro_ok=not 50 <= step < 100)
        )
        assert out.heading == pytest.approx(time)


@pytest.mark.parametrize("speeds", [(math.nan, 0, 0), (0, math.inf, 0), (1, 0, math.nan)])
def test_a_request_that_is_not_a_number_stops_the_robot(match, speeds):
    drivetrain = match.container.drivetrain
    drivetrain.run(lambda: drivetrain.drive(*speeds)).schedule()
    match.run(0.2)
    assert drivetrain.commanded == (0, 0, 0) and match.world.chassis.x == 2.2


@pytest.mark.parametrize("mode", ["auto", "test"])
def test_the_gamepads_drive_and_shoot_only_in_teleop(match, mode):
    match.choose_auto("Do Nothing")
    match.set_mode(mode)
    match.driver.sticks(-1.0)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.operator.hold(Button.UP)
    match.run(1.0)
    assert match.world.chassis.x == 2.2 and not match.world.shooter.launcher.velocity
    assert match.container.shooter.planner.trim.rps == 0


def test_a_change_of_mode_ends_what_the_last_one_was_doing(match):
    match.tap(match.operator, Button.Y)
    match.choose_auto("Do Nothing")
    match.set_mode("auto")
    match.run(0.2)
    assert not match.world.shooter.launcher.volts
