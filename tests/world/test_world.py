"""The world must be as hostile as the manual says, or no figure means anything."""

import math
import random
from statistics import mean, stdev

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance, Field
from lib.game.simulated.flight import fly
from lib.game.simulated.referee import Referee
from lib.layout import Layout
from sim.match import Match
from sim.world.chassis import TRACTION, Chassis, Shove
from sim.world.shooter import scatter

CONFIG = load_robot()
FIELD = Field(Layout.official(CONFIG.layout))
HUB = FIELD.blue.hub


def test_tags_17_to_32_are_blue_and_red_is_blue_turned_half_a_turn():
    tags = FIELD.layout.tags
    assert all(
        tags[tag].x < FIELD.length / 2 for tag in FIELD.blue.hub_tags + FIELD.blue.tower_tags
    )
    assert (HUB.x, HUB.y) == pytest.approx((4.626, 4.035), abs=0.001)
    assert FIELD.from_blue(Alliance.RED, *FIELD.blue.tower[1:3]) == pytest.approx(
        FIELD.red.tower[1:3], abs=0.001
    )


def test_wheels_and_gyro_are_wrong_by_seed():
    bodies = [Chassis(CONFIG.drive, FIELD, random.Random(seed)) for seed in range(200)]
    assert all(0.01 <= abs(body.wheel_scale - 1) <= 0.03 for body in bodies)
    for body in bodies:
        body.place(2, 2, 0)
        body.step(0, 0.005)
    assert stdev(math.degrees(body.gyro_rate) for body in bodies) == pytest.approx(0.04, rel=0.2)


def test_traction_limits_acceleration_and_the_wheels_slip():
    body = Chassis(CONFIG.drive, FIELD, random.Random(0))
    body.place(6, 4, 0)
    for step in range(40):
        for module in body.modules:
            module.drive.volts = 12
        body.step(step * 0.005, 0.005)
    assert 0.8 * TRACTION * 0.2 < body.vx <= TRACTION * 0.2
    assert body.kinematics.motion(by_encoders=True)[0] > 1.15 * body.vx


@pytest.mark.parametrize(
    ("forward", "left", "name"), [(2, 0, "blue hub"), (-2, -0.6, "blue tower"), (0, 3, "wall")]
)
def test_structures_stop_the_robot_while_its_odometry_runs_on(match, forward, left, name):
    match.driver.steer(forward, left)
    match.run(1.6)
    body = match.world.chassis
    assert body.collisions[0][1] == name
    odometry = match.container.state.odometry
    assert math.hypot(odometry.x, odometry.y) > math.dist((2.2, 4.6), (body.x, body.y)) + 0.5


def test_a_bump_tilts_the_robot_and_the_wheels_over_read():
    with Match(start=(3.2, 2.5, 0.0)) as match:
        body, ratios, tilts = match.world.chassis, [], []
        match.set_mode("teleop")
        match.driver.steer(1.0, 0)
        while body.x < 4.9:
            match.step()
            if body.x > 4.1:
                ratios.append(body.kinematics.motion(True)[0] * body.wheel_scale / body.vx)
                tilts.append(body.pitch)
        assert mean(ratios) == pytest.approx(1.15, abs=0.02)
        assert math.degrees(min(tilts)) < -12 and math.degrees(max(tilts)) > 12


def test_the_wheels_do_not_see_a_shove(match):
    match.world.chassis.shoves.append(Shove(match.time, 0.0, 0.7))
    match.run(0.6)
    assert match.world.chassis.y == pytest.approx(5.3, abs=0.02)
    assert abs(match.container.state.odometry.y) < 0.01


def test_balls_scatter_by_one_degree_square_to_the_barrel_and_by_speed():
    rng = random.Random(0)
    balls = [scatter(rng, 8.0, 0.0, 0.5) for _ in range(2000)]
    assert stdev(math.hypot(*ball) for ball in balls) == pytest.approx(0.12, rel=0.1)
    assert stdev(math.degrees(math.asin(y / 8)) for _, y, _ in balls) == pytest.approx(1, rel=0.1)
    assert stdev(math.degrees(math.atan2(x, z)) for x, _, z in balls) == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize(
    ("start", "velocity", "ending"),
    [
        ((HUB.x + 0.44, HUB.y, 3), (0, 0, 0), "in hub"),
        ((HUB.x + 0.47, HUB.y, 3), (0, 0, 0), "hub"),
        ((HUB.x - 1, HUB.y, 1.5), (5, 0, 2), "hub"),
        ((HUB.x + 2, HUB.y, 2.6), (-8, 0, 0), "net"),
        ((2, 7, 0.5), (0, 5, 6), "off field"),
        ((2, 2, 0.5), (1, 0, 3), "floor"),
    ],
)
def test_where_a_ball_ends(start, velocity, ending):
    assert fly(FIELD, start, velocity).ending == ending


def test_drag_matches_the_closed_form_for_a_vertical_throw():
    peak = max(z for _, _, z in fly(FIELD, (2, 2, 0.5), (0, 0, 10)).path) - 0.5
    assert peak == pytest.approx(math.log(1 + 0.0237 * 100 / 9.81) / (2 * 0.0237), abs=0.01)


@pytest.mark.parametrize(
    ("arrival", "counts"), [(5, True), (10.9, True), (12.5, False), (30, False), (36, True)]
)
def test_fuel_counts_by_the_schedule(arrival, counts):
    referee = Referee(random.Random(0))
    referee.teleop_start, referee.first_inactive = 0.0, Alliance.BLUE
    flight = fly(FIELD, (HUB.x, HUB.y, 1.85), (0, 0, -5))
    shot = referee.judge(arrival, (0, 0, 0), (0, 0, 0), flight, "hub", 0.0, in_zone=True)
    referee.step(arrival + 3)
    assert shot.scored and shot.counted == counts


def test_a_hub_shot_from_outside_the_zone_and_fuel_off_the_field_are_fouls():
    with Match(start=(7.0, 1.0, -math.pi / 2)) as match:
        match.run(0.5)
        match.set_mode("teleop")
        match.tap(match.operator, Button.A)
        match.operator.hold(Button.B)
        match.operator.hold(Button.RIGHT_TRIGGER)
        match.run(1.5)
        assert match.world.referee.fouls == len(match.world.referee.shots) > 0
    flight = fly(FIELD, (2, 7, 0.5), (0, 5, 6))
    shot = Referee(random.Random(0)).judge(
        0, (0, 0, 0), (0, 0, 0), flight, "pass", 0.0, in_zone=True
    )
    assert shot.foul == "fuel sent off the field"


def test_the_intake_collects_only_while_it_runs():
    with Match(start=(6.3, 4.0, 0.0)) as match:
        match.set_mode("teleop")
        match.driver.steer(1.0, 0)
        match.run(1.2)
        assert match.world.shooter.held == 8
        match.tap(match.driver, Button.A)
        match.run(1.0)
        assert match.world.shooter.held > 15
