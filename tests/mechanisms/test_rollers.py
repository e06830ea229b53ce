"""Followers, the feed, the intake and the launcher."""

import math

import pytest

from config import Follower
from config.load import load_robot
from hardware.gamepad import Button
from tests.mechanisms.conftest import alerted, switched_on, volley
from tests.robots import changed

FULL = load_robot("full")


@pytest.mark.parametrize(
    ("fault", "words"),
    [("direction", "fights its leader"), ("dead", "is dead"), ("unplugged", "off the CAN bus")],
)
@pytest.mark.parametrize(("name", "title"), [("launcher", "Launcher"), ("turret", "Turret")])
def test_a_bad_follower_is_named_and_the_others_carry_on(name, title, fault, words):
    def spoil(match):
        follower = match.world.shooter.plants[name].followers[1]
        follower.direction = -1 if fault == "direction" else 1
        follower.dead = fault == "dead"
        match.backend.motors[name].followers_unplugged = {1} if fault == "unplugged" else set()

    config = changed(FULL, f"{name}.motor.followers", (Follower(60), Follower(61, opposed=True)))
    with switched_on(config, spoil, start=(2.2, 4.6, 3.0)) as match:
        assert sum(volley(match)) >= 7
        assert [text for text in match.alerts() if "follower" in text] == match.alerts()
        assert alerted(match, f"{title} follower 61", words) and not alerted(match, "follower 60")


def test_a_follower_that_starts_to_fight_is_let_go():
    with switched_on(FULL) as match:
        wheel = match.world.shooter.launcher
        match.container.launcher.spin_up(60).schedule()
        match.run(0.8)
        wheel.followers[0].direction = -1
        match.run(1.2)
        assert wheel.followers[0].volts is None and match.container.launcher.is_at_speed(60)


def test_followers_share_the_work():
    with switched_on(FULL) as match:
        match.container.launcher.spin_up(80).schedule()
        match.run(0.12)
        wheel = match.world.shooter.launcher
        assert wheel.volts_and_amps(wheel.followers[0]) == wheel.volts_and_amps() != (0, 0)


def test_each_feed_roller_runs_at_its_own_setting_and_any_one_can_stop_the_fuel():
    with switched_on(FULL) as match:
        true = match.world.shooter
        true.held = 40
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(2)
        assert true.plants["spindexer"].volts == 9
        assert true.plants["kicker"].velocity / math.tau == pytest.approx(21, abs=0.3)
        match.backend.motors["indexer"].unplug()
        match.run(0.4)
        held = true.held
        match.run(1)
        assert (
            true.held == held
            and match.container.shooter.blocked_by == "Indexer motor is not working"
        )


def test_a_beam_break_brings_a_ball_up_to_the_last_roller_while_the_gate_is_shut():
    with switched_on(FULL, start=(6.6, 4.0, 0.0)) as match:
        assert not match.container.feeder.ball_waiting
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(1.5)
        true = match.world.shooter
        assert match.container.feeder.ball_waiting and true.held == 8
        assert not any(roller.volts for roller in true.feed_rollers)


@pytest.mark.parametrize("robot", ["default", "full"])
def test_a_jam_is_cleared_and_said(robot):
    with switched_on(load_robot(robot)) as match:
        match.world.shooter.jam()
        assert len(volley(match, 3.0)) == 8 and alerted(match, "jammed, and was reversed")


def test_it_gives_up_on_a_jam_that_keeps_coming_back_and_tries_again_later(match):
    true, volts = match.world.shooter, []
    volley(match, 4.0, each=true.jam)
    assert alerted(match, "Feeder keeps jamming")
    volley(match, 1.0, each=lambda: volts.append(true.feeder.volts))
    assert not any(volts)
    assert len(volley(match, 8.0)) == 8 and not alerted(match, "keeps jamming")


@pytest.mark.parametrize("robot", ["full", "no-turret"])
@pytest.mark.parametrize("stuck", [False, True])
def test_the_intake_collects_only_while_it_is_out_and_then_comes_back_in(robot, stuck):
    with switched_on(load_robot(robot), start=(6.4, 4.0, 0.0)) as match:
        true = match.world.shooter
        match.run(0.5)
        true.plants["intake_deploy"].jammed = stuck
        match.operator.hold(Button.LEFT_TRIGGER)
        match.driver.steer(1.0, 0.0)
        match.run(1.5)
        assert (true.held > 10) != stuck and alerted(match, "Intake deploy is jammed") == stuck
        match.operator.release_all()
        match.run(1.2)
        assert not true.intake_is_out and not true.intake.volts


def test_a_stalled_intake_is_rested(match):
    true, volts = match.world.shooter, []
    true.intake.jammed = True
    match.operator.hold(Button.LEFT_TRIGGER)
    match.run(3.0, lambda: volts.append(true.intake.volts))
    assert sum(map(bool, volts)) < len(volts) / 3 and alerted(match, "Intake is jammed")


@pytest.mark.parametrize("kv", [0.88, 1.0, 1.15])
def test_the_launcher_learns_the_volts_that_it_really_needs(match, kv):
    wheel = match.world.shooter.launcher
    wheel.rebuild(wheel.ratio, kv)
    assert sum(volley(match, 3.5)) >= 7
    match.run(1.0)
    learned = match.network.getEntry("/Mechanisms/Launcher/LearnedKv").getDouble(0)
    assert learned == pytest.approx(match.config.launcher.motor.kv * kv, rel=0.02)
    assert alerted(match, "launcher.motor.kv") == (kv != 1.0)


def test_the_launchers_advice_changes_only_when_its_kv_really_has(match):
    wheel, advice = match.world.shooter.launcher, []
    for kv in (1.12, 1.13, 1.2):
        wheel.rebuild(wheel.ratio, kv)
        volley(match, 3.5)
        match.run(1.0)
        advice += [alert for alert in match.alerts() if "launcher.motor.kv" in alert]
    assert advice[0] == advice[1] != advice[2]


def test_the_climber_homes_when_first_asked_and_keeps_within_its_limits():
    with switched_on(FULL) as match:
        plant, entry = match.world.shooter.plants["climber"], FULL.own["climber"]
        left_at = plant.position
        match.run(0.5)
        assert plant.position == left_at
        for button, goal in ((Button.UP, entry.max_length), (Button.DOWN, entry.min_length)):
            match.driver.hold(button)
            assert match.run_until(lambda goal=goal: match.container.climber.is_at(goal), 15)
            match.run(0.4)
            assert entry.from_count(plant.position) == pytest.approx(goal, abs=0.005)
        assert plant.stop_hits == 0 and not match.alerts()
        assert match.network.getEntry("/Mechanisms/Climber/Zeroed").getBoolean(False)
