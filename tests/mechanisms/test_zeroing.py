import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from config import CANcoder, HomeOnStop, HomeOnSwitch, KnownStart, Switch, Vision
from config.load import load_robot
from hardware.gamepad import Button
from lib.encoders import position_from, span
from sim.match import Match
from tests.mechanisms.conftest import alerted, switched_on, volley, zero_error
from tests.robots import changed, robot_with

FULL = load_robot("full")
FIXED_CAMERAS = robot_with(gimbal=None, vision=Vision(cameras=load_robot().vision.cameras[:3]))
HALF_TURN = changed(changed(FIXED_CAMERAS, "turret.min_angle", -2.0), "turret.max_angle", 2.0)
TURRETS = {
    "stop": changed(HALF_TURN, "turret.zero", HomeOnStop(volts=2.0, at=2.1)),
    "limit switch": changed(HALF_TURN, "turret.zero", HomeOnSwitch(Switch(3), -2.0, at=-2.05)),
    "Hall sensor": changed(HALF_TURN, "turret.zero", HomeOnSwitch(Switch(3, False), 2.0, at=0.5)),
    "CANcoder": changed(HALF_TURN, "turret.zero", CANcoder(30, -0.31, at=0.2, inverted=True)),
    "two encoders": changed(FIXED_CAMERAS, "turret.zero", FULL.turret.zero),
}


def leave_at(match, name, position):
    """As it stood when the robot was switched on."""
    match.world.shooter.plants[name].position = position
    match.backend.motors[name].cut_power()
    match.backend.motors[name].restore()


def reboot(match, name, moved=0.0):
    motor = match.backend.motors[name]
    motor.cut_power()
    match.run(0.3)
    motor.plant.position = min(
        max(motor.plant.position + moved, motor.plant.stops[0]), motor.plant.stops[1]
    )
    motor.restore()


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats(-0.9, 0.9), st.floats(-0.004, 0.004), st.floats(-0.004, 0.004))
def test_two_encoders_give_any_angle_within_their_span(turns, first_error, second_error):
    ratios = 200 / 19, 200 / 21
    assert span(ratios) == pytest.approx(19 * 21 / 200)
    readings = [(turns * ratios[0] + first_error) % 1, (turns * ratios[1] + second_error) % 1]
    assert position_from(readings, ratios, -0.95, 0.95) == pytest.approx(turns, abs=0.0005)


@pytest.mark.parametrize("angle", [-1.7, 1.4])
@pytest.mark.parametrize("kind", TURRETS)
def test_a_turret_finds_its_zero_from_anywhere_and_fires_nothing_until_then(kind, angle):
    config = TURRETS[kind]
    with switched_on(
        config, lambda m: leave_at(m, "turret", config.turret.to_count(angle))
    ) as match:
        turret = match.container.turret
        match.operator.hold(Button.B)
        match.driver.hold(Button.RIGHT_TRIGGER)
        assert match.run_until(lambda: turret.zeroed, 8) is not None
        assert match.world.shooter.held == 8
        match.operator.release_all()
        assert sum(volley(match)) >= 7 and zero_error(match, "turret") < 0.6
        assert not match.alerts()


def test_nothing_homes_while_disabled_or_in_test_mode():
    with switched_on(TURRETS["stop"], lambda m: leave_at(m, "hood", 0.3), mode="test") as match:
        match.run(1.0)
        assert (
            match.world.shooter.turret.position == 0.0 and match.world.shooter.hood.position == 0.3
        )


def test_homing_that_never_finds_its_stop_is_given_up():
    config = changed(FIXED_CAMERAS, "hood.zero", HomeOnStop(volts=-0.6))

    def lose_belt(match):
        match.world.shooter.hood.stops = (-math.inf, math.inf)

    with switched_on(config, lose_belt, on_field=True) as match:
        for _ in range(260):
            match.step(0.1)
        assert (
            alerted(match, "Hood is stopped", "never ended") and not match.world.shooter.hood.volts
        )


def test_the_hood_is_right_after_any_run_of_restarts_resets_and_brownouts():
    rng = random.Random(3)
    with switched_on(FIXED_CAMERAS, lambda m: leave_at(m, "hood", 0.4)) as match:
        for _ in range(12):
            volley(match, rng.uniform(0.0, 0.6), balls=0)
            event = rng.choice(("restart", "reset", "both", "brownout"))
            if event in ("reset", "both"):
                reboot(match, "hood", -rng.uniform(0, 0.3))
                match.run(rng.uniform(0.0, 0.2))
            if event in ("restart", "both"):
                match.restart_code(0.5)
            if event == "brownout":
                match.world.battery = 6.0
                match.run(0.4)
                match.world.battery = 12.0
            match.run(rng.uniform(0.1, 0.8))
            assert not match.container.hood.zeroed or zero_error(match, "hood") < 0.2
        match.run(1.2)
        assert sum(volley(match)) >= 7


def test_a_hood_with_a_known_start_is_left_where_the_next_power_on_expects_it():
    with switched_on(changed(FIXED_CAMERAS, "hood.zero", KnownStart())) as match:
        assert sum(volley(match)) >= 7
        match.run(1.2)
        hood = match.world.shooter.hood
        assert hood.position == 0.0 and not hood.volts


def test_a_turret_that_reset_while_the_code_was_down_is_lost_until_somebody_zeroes_it():
    with switched_on(FIXED_CAMERAS) as match:
        volley(match, 1.0)
        match.backend.motors["turret"].cut_power()
        match.backend.motors["turret"].restore()
        match.restart_code()
        match.run(1.5)
        assert alerted(match, "Turret has no zero", "/Zero") and volley(match, 1.5) == []
        assert not match.world.shooter.turret.volts
        match.world.shooter.turret.position = 0.0
        match.step()
        match.network.getEntry("/Zero/Turret").setBoolean(True)
        assert sum(volley(match)) >= 7 and not alerted(match, "Turret")


def test_with_nothing_to_check_it_a_reset_turret_is_marked_unsure_or_lost():
    with switched_on(FIXED_CAMERAS) as match:
        reboot(match, "turret")
        match.run(0.2)
        assert alerted(match, "Turret zero is unsure")
        match.operator.sticks(left=1.0)
        match.run(0.3)
        reboot(match, "turret", 0.2)
        match.operator.sticks()
        match.run(0.8)
        assert alerted(match, "Turret has no zero") and volley(match, 1.0) == []


def test_the_zero_button_does_nothing_to_a_zeroed_mechanism_that_is_enabled(match):
    volley(match, 1.0)
    match.network.getEntry("/Zero/Turret").setBoolean(True)
    match.run(0.2)
    assert abs(match.world.shooter.turret.position) > 0.1 and zero_error(match, "turret") < 0.5
    match.run(0.3)
    assert alerted(match, "Turret was not zeroed", "disable")


def test_a_known_start_is_doubted_when_the_whole_robot_comes_back_in_mid_match():
    with Match(FIXED_CAMERAS, on_field=True) as match:
        match.set_mode("teleop")
        match.run(0.5)
        assert alerted(match, "Turret zero is unsure")


def test_in_a_match_a_hood_that_was_left_on_its_top_stop_homes_with_a_warning():
    def lift(match):
        leave_at(match, "hood", match.world.shooter.hood.stops[1])

    with switched_on(FIXED_CAMERAS, lift, on_field=True) as match:
        assert sum(volley(match, 3.5)) >= 7 and alerted(match, "Hood carries on for the match")


def test_an_encoder_puts_a_slipped_turret_right():
    with switched_on(FULL, start=(2.2, 6.0, 2.0)) as match:
        volley(match, 1.5)
        match.world.shooter.slip_turret(math.radians(12))
        match.run(0.5)
        assert alerted(match, "Turret slipped") and zero_error(match, "turret") < 0.5
        assert sum(volley(match)) >= 7


@pytest.mark.parametrize(
    ("fault", "words"),
    [("unplugged", "CANcoder 32 is off the CAN bus"), ("turned", "fit no place")],
)
def test_encoders_that_cannot_give_a_zero_say_why(fault, words):
    def spoil(match):
        encoder = match.world.shooter.encoders["turret"][1]
        encoder.plugged_in = fault != "unplugged"
        encoder.reading_at_zero += 0.5 / 21

    with switched_on(TURRETS["two encoders"], spoil) as match:
        assert alerted(match, "Turret has no zero", words) and volley(match, 1.0) == []


def test_a_switch_that_never_trips_is_named():
    def cut_wire(match):
        match.world.shooter.switches[1].broken = True

    with switched_on(FULL, cut_wire) as match:
        match.driver.hold(Button.UP)
        assert match.run_until(lambda: alerted(match, "Climber", "DIO 1"), 24)
        match.run(0.1)
        assert not match.world.shooter.plants["climber"].volts
