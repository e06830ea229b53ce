"""A team's own Triggers, Subsystems and Commands behave as WPILib's docs say."""

import pytest
from commands2 import Subsystem, cmd
from commands2.button import CommandXboxController, Trigger

from hardware.gamepad import Button
from tests.mechanisms.conftest import alerted, switched_on


@pytest.mark.parametrize(
    "combine",
    [
        lambda button, sensor: button & Trigger(sensor),
        lambda button, sensor: Trigger(sensor) & button,
        lambda button, sensor: button.and_(sensor),
        lambda button, sensor: ~(~button | (lambda: not sensor())),
        lambda button, sensor: (button | button) & sensor,
    ],
)
def test_a_button_combined_with_a_sensor_follows_the_sensor(match, combine):
    tripped, fired = [False], []
    trigger = combine(match.container.driver.button(Button.LEFT_STICK), lambda: tripped[0])
    trigger.onTrue(cmd.runOnce(lambda: fired.append(match.time)))
    match.driver.hold(Button.LEFT_STICK)
    for tripped[0] in (False, True) * 3:
        match.run(0.1)
    assert len(fired) == 3


def test_a_debounced_button_fires_after_its_time(match):
    held = cmd.idle()
    match.container.driver.button(Button.LEFT_STICK).debounce(0.3).whileTrue(held)
    match.driver.hold(Button.LEFT_STICK)
    assert match.run_until(held.isScheduled, 1.0) == pytest.approx(0.32, abs=0.03)


def test_a_combination_of_two_gamepads_fires_once(match):
    fired, robot = [], match.container
    both = robot.driver.button(Button.LEFT_STICK) & robot.operator.button(Button.LEFT_STICK)
    both.onTrue(cmd.runOnce(lambda: fired.append(match.time)))
    match.driver.hold(Button.LEFT_STICK)
    match.operator.hold(Button.LEFT_STICK)
    match.run(0.1)
    assert len(fired) == 1


def test_a_command_that_runs_when_disabled_outlasts_every_change_of_mode(match):
    lights, ordinary = cmd.idle().ignoringDisable(True), cmd.idle()
    lights.schedule()
    ordinary.schedule()
    for mode in ("disabled", "auto", "teleop", "test"):
        match.set_mode(mode)
        match.run(0.1)
        assert lights.isScheduled() and not ordinary.isScheduled()


def test_a_subsystem_gets_both_periodics_and_its_default_command(match):
    calls, lights = [], Subsystem()
    lights.periodic = lambda: calls.append("periodic")
    lights.simulationPeriodic = lambda: calls.append("simulation")
    lights.setDefaultCommand(lights.run(lambda: calls.append("default")))
    match.run(0.04)
    assert calls == ["periodic", "simulation", "periodic", "simulation", "default"]


def test_wpilibs_own_controller_works_while_disabled(match):
    command = cmd.idle().ignoringDisable(True)
    CommandXboxController(1).leftStick().onTrue(command)
    match.set_mode("disabled")
    match.tap(match.operator, Button.LEFT_STICK)
    assert command.isScheduled()


def test_on_the_field_a_trigger_that_raises_leaves_the_robot_drivable():
    with switched_on(on_field=True) as match:
        readings = [False]
        Trigger(readings.pop).onTrue(cmd.none())
        match.driver.steer(-1.0, 0.0)
        match.run(0.4)
        assert match.world.chassis.vx < -0.8 and alerted(match, "Code error in a Trigger")
