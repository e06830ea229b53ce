import math

import pytest

from config.load import load_robot
from hardware.device_list import motor_specs
from hardware.gamepad import Button
from hardware.phoenix_motor import ZERO_TURNS, build_configuration
from subsystems.mechanism.positioned import limited_voltage
from tests.robots import changed


@pytest.mark.parametrize(
    ("volts", "position", "expected"),
    [
        (20, 0, 10),
        (-20, 0, -10),
        (3, 1, 0),
        (-3, 1.2, -3),
        (-3, -1, 0),
        (3, -1.2, 3),
        (math.nan, 0, 0),
    ],
)
def test_voltage_is_clamped_and_the_way_back_from_a_limit_is_open(volts, position, expected):
    assert limited_voltage(volts, 10, position, -1, 1) == expected


def test_the_talons_are_given_ratios_limits_and_neutral_modes():
    turret, launcher, hood, *_ = map(build_configuration, motor_specs(load_robot()).values())
    assert (turret.feedback.sensor_to_mechanism_ratio, turret.slot0.k_p) == (1, 130 / 30)
    assert turret.software_limit_switch.forward_soft_limit_enable
    assert turret.software_limit_switch.reverse_soft_limit_enable
    assert turret.software_limit_switch.forward_soft_limit_threshold == pytest.approx(
        ZERO_TURNS + 30 * 220 / 360
    )
    assert turret.voltage.peak_reverse_voltage == -10
    assert (turret.motor_output.neutral_mode.name, launcher.motor_output.neutral_mode.name) == (
        "BRAKE",
        "COAST",
    )
    assert launcher.current_limits.stator_current_limit == 100
    assert hood.commutation.motor_arrangement.name == "MINION_JST"
    assert hood.slot0.k_v == 7.64 / 80
    assert hood.software_limit_switch.reverse_soft_limit_threshold == pytest.approx(
        ZERO_TURNS + 80 * 2 / 360
    )


@pytest.mark.parametrize("inverted", [False, True])
def test_an_opposed_follower_is_inverted_against_its_leader(inverted):
    spec = motor_specs(changed(load_robot(), "launcher.motor.inverted", inverted))["launcher"]
    leader, aligned, opposed = (
        build_configuration(spec, *how).motor_output.inverted for how in ((), (False,), (True,))
    )
    assert leader == aligned != opposed and (leader.name == "CLOCKWISE_POSITIVE") == inverted


@pytest.mark.parametrize(
    ("here", "direction", "reserve", "expected"),
    [
        (170, -170, False, 190),
        (210, -135, False, -135),
        (200, -155, True, -155),
        (-100, 175, False, -185),
    ],
)
def test_the_turret_takes_the_nearest_legal_angle(match, here, direction, reserve, expected):
    match.world.shooter.turret.position = math.radians(here)
    match.run(0.1)
    angle = match.container.turret.legal_angle(math.radians(direction), reserve)
    assert math.degrees(angle) == pytest.approx(expected)


def test_the_operators_stick_stops_the_turret_at_its_limit_and_brings_it_back(match):
    turret = match.world.shooter.turret
    match.tap(match.operator, Button.Y)
    match.operator.sticks(left=1.0)
    match.run(2.5)
    assert not match.container.shooter.orchestrator.isScheduled()
    assert math.degrees(turret.position) == pytest.approx(220, abs=4)
    match.operator.sticks(left=-1.0)
    match.run(0.5)
    assert math.degrees(turret.position) < 160
    assert match.world.hard_stop_hits == 0


def test_spin_up_holds_its_speed_until_it_is_cancelled(match):
    launcher = match.container.launcher
    command = launcher.spin_up(60)
    command.schedule()
    match.run(2)
    assert command.isScheduled() and launcher.is_at_speed(60)
    assert match.world.shooter.launcher.velocity / math.tau == pytest.approx(60, abs=0.3)
    command.cancel()
    match.run(0.1)
    assert match.world.shooter.launcher.volts is None


def test_the_hood_is_clamped_to_its_travel(match):
    hood = match.container.hood
    for asked, expected in ((3.0, 52), (-1.0, 10)):
        hood.run(lambda asked=asked: hood.aim(asked)).schedule()
        match.run(0.6)
        assert math.degrees(match.world.shooter.hood_angle) == pytest.approx(expected, abs=1)
    assert match.world.hard_stop_hits == 0


def test_the_left_trigger_ejects(match):
    match.driver.hold(Button.LEFT_TRIGGER)
    match.run(1.5)
    assert match.world.shooter.held == 0 and not match.world.referee.shots
