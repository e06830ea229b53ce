"""A positioned mechanism that is wrongly built or typed is stopped, and named."""

import math
import random

import pytest

from config.load import example_names, load_robot
from config.mechanisms import Positioned
from hardware.gamepad import Button
from sim.match import Match
from sim.world.chassis import Shove
from tests.mechanisms.conftest import alerted, switched_on
from tools.bench.report.cases import draw_case

ROBOTS = {name: load_robot(name) for name in ("default", *example_names())}
EVERY = [
    (robot, name)
    for robot, config in ROBOTS.items()
    for name, entry in config.mechanisms.items()
    if isinstance(entry, Positioned)
]
# Where a second sensor watches it.
WATCHED = [("default", "turret"), ("no-hood", "turret"), ("full", "turret"), ("no-turret", "hood")]
HUB_TO_THE_RIGHT = (2.2, 4.6, 0.25)


def use_everything(match):
    for button in (Button.RIGHT_TRIGGER, Button.UP):
        match.driver.hold(button)
    match.operator.hold(Button.LEFT_TRIGGER)


def seconds_until_stopped(match, name):
    """From its first movement. It must then stay stopped, and be named."""
    plant, mechanism = match.world.shooter.plants[name], match.container.mechanisms[name]
    assert match.run_until(lambda: plant.velocity or mechanism.fault, 2) is not None
    seconds = match.run_until(lambda: mechanism.fault, 3)
    match.step()
    for mode in ("teleop", "disabled", "teleop"):
        match.set_mode(mode)
        assert match.run_until(lambda: plant.volts, 0.7) is None
    assert alerted(match, f"{mechanism.title} is stopped")
    return seconds + match.config.period


@pytest.mark.parametrize(("robot", "name"), EVERY)
def test_a_dead_encoder(robot, name):
    def kill(match):
        match.world.shooter.plants[name].encoder_dead = True

    with switched_on(ROBOTS[robot], start=HUB_TO_THE_RIGHT) as match:
        match.run(0.5)
        kill(match)
        use_everything(match)
        assert seconds_until_stopped(match, name) <= 0.3


@pytest.mark.parametrize(("robot", "name"), WATCHED)
def test_a_wrong_sign(robot, name):
    def reverse(match):
        match.world.shooter.plants[name].direction = -1
        match.backend.motors[name].cut_power()
        match.backend.motors[name].restore()

    with switched_on(ROBOTS[robot], reverse, HUB_TO_THE_RIGHT, mode="disabled") as match:
        match.set_mode("teleop")
        match.run(0.2 * (name == "turret"))
        use_everything(match)
        assert seconds_until_stopped(match, name) <= 0.3
        assert alerted(match, "inverted") and match.world.shooter.held >= 8


@pytest.mark.parametrize("times", [0.6, 1.6])
@pytest.mark.parametrize(("robot", "name"), WATCHED[2:])
def test_a_wrong_ratio_under_an_absolute_encoder(robot, name, times):
    def regear(match):
        plant = match.world.shooter.plants[name]
        plant.rebuild(plant.ratio * times)
        plant.position = 0.5

    with switched_on(ROBOTS[robot], regear, HUB_TO_THE_RIGHT, mode="disabled") as match:
        match.set_mode("teleop")
        match.step()
        match.container.mechanisms[name].move_to(0.2 if name == "hood" else 0.0).schedule()
        assert seconds_until_stopped(match, name) <= 0.3 and alerted(match, "ratio")


@pytest.mark.parametrize("times", [0.6, 1.6])
def test_a_turrets_camera_finds_a_wrong_ratio_in_two_moves(times):
    def regear(match):
        match.world.shooter.turret.rebuild(30 * times)

    with switched_on(None, regear, (2.2, 4.1, 0.0)) as match:
        for goal in (0.0, 0.4, 0.0, -0.4):
            match.container.turret.move_to(goal).schedule()
            match.run(0.5)
        assert alerted(match, "Turret is stopped", "ratio")


@pytest.mark.parametrize(
    ("robot", "name"),
    [("default", "hood"), ("full", "intake_deploy"), ("no-turret", "intake_deploy")],
)
def test_a_wrong_sign_shows_as_homing_that_crosses_the_whole_travel(robot, name):
    def reverse(match):
        match.world.shooter.plants[name].direction = -1

    with switched_on(ROBOTS[robot], reverse, mode="disabled") as match:
        match.set_mode("teleop")
        assert seconds_until_stopped(match, name) < 3 and alerted(match, "inverted")


def test_an_arm_that_fell_to_its_far_stop_says_how_to_carry_on():
    def drop(match):
        plant = match.world.shooter.plants["intake_deploy"]
        plant.position = plant.stops[1]

    with switched_on(ROBOTS["full"], drop) as match:
        assert match.run_until(lambda: alerted(match, "began at its other stop", "/Zero"), 4.0)
        match.set_mode("disabled")
        match.run(0.1)
        match.network.getEntry("/Zero/Intake deploy").setBoolean(True)
        match.run(0.1)
        match.set_mode("teleop")
        assert match.run_until(lambda: match.container.intake.deploy.ready, 2.0)


@pytest.mark.parametrize("robot", ROBOTS)
def test_a_sound_robot_that_is_hit_never_trips(robot):
    with switched_on(ROBOTS[robot], start=(2.2, 5.4, 0.0)) as match:
        use_everything(match)
        match.world.chassis.shoves += [Shove(match.time + i, 0.3 * (-1) ** i, -0.5) for i in (1, 2)]
        for kick in range(24):
            for plant in match.world.shooter.plants.values():
                if plant.stops[1] < math.inf:
                    plant.velocity += 3.0 * (-1) ** kick
            match.driver.steer(0, 0, 4.0 * (-1) ** (kick // 4))
            match.run(0.17)
        assert not any(each.fault for each in match.container.mechanisms)


def test_late_loops_trip_nothing():
    rng = random.Random(0)
    with switched_on(ROBOTS["full"], start=(2.2, 5.4, 0.0)) as match:
        use_everything(match)
        for loop in range(150):
            match.driver.steer(0, 0, 3.0 * (-1) ** (loop // 7))
            match.step(rng.choice((0.02, 0.02, 0.09, 0.12)))
        assert not any(each.fault or each.followers.problem for each in match.container.mechanisms)


def test_late_pictures_of_a_turning_robot_do_not_stop_a_sound_turret():
    world = draw_case("late", 102, load_robot()).world  # 48 ms of unreported latency
    with Match(seed=102, world=world, on_field=True) as match:
        match.run(4)
        match.set_mode("auto")
        match.run(2.5)
        assert not match.container.turret.fault and match.world.referee.shots
