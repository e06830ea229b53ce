"""Nothing moves in test mode until it is asked to, and whatever moves can be stopped."""

import math

import pytest
from commands2 import Subsystem, cmd

import robotcontainer
from hardware.gamepad import Button
from sim.match import Match
from tests.pit.conftest import FACING_THE_HUB, blind_robot, press, status


def moving(match):
    world = match.world
    wheels = [plant for module in world.chassis.modules for plant in (module.drive, module.steer)]
    return any(abs(plant.velocity) > 0.05 for plant in (*wheels, *world.shooter.plants.values()))


def test_nothing_starts_outside_test_mode_or_from_a_button_pressed_before_it(match):
    press(match, "Pit check")
    match.run(0.2)
    assert not match.container.pit.isScheduled()
    match.set_mode("disabled")
    match.operator.hold(Button.START)
    match.run(0.5)
    match.set_mode("test")
    assert match.run_until(lambda: moving(match) or match.container.pit.running, 1.0) is None


@pytest.mark.parametrize("how", ["gamepad", "dashboard", "disable"])
def test_start_begins_it_and_it_can_be_stopped(blind, how):
    blind.tap(blind.driver, Button.START)
    assert blind.run_until(lambda: moving(blind), 3.0) is not None
    if how == "gamepad":
        blind.tap(blind.operator, Button.B)
    elif how == "dashboard":
        blind.network.getEntry("/Pit/Run/Pit check").setBoolean(False)
    else:
        blind.set_mode("disabled")
    blind.run(0.4)
    assert status(blind) == "Pit check: stopped"
    blind.set_mode("test")
    assert blind.run_until(lambda: moving(blind), 1.5) is None
    assert not blind.network.getEntry("/Pit/Passed").getBoolean(True)


@pytest.mark.parametrize("example", ["full", "no-turret", "servo-hood"])
def test_no_default_command_or_homing_moves_anything(example, monkeypatch):
    ran, bind = [], robotcontainer.RobotContainer.bind_buttons

    def with_a_subsystem_of_their_own(container):
        container.theirs = Subsystem()
        container.theirs.setDefaultCommand(container.theirs.run(lambda: ran.append(True)))
        bind(container)

    monkeypatch.setattr(
        robotcontainer.RobotContainer, "bind_buttons", with_a_subsystem_of_their_own
    )
    with Match(blind_robot(example), start=FACING_THE_HUB) as match:
        shooter = match.world.shooter
        for plant in shooter.plants.values():
            if math.isfinite(plant.stops[0]):
                plant.position = sum(plant.stops) / 2
        match.run(0.5)
        angle = shooter.hood_angle
        match.set_mode("test")
        match.driver.sticks(forward=1.0)
        match.run(0.1, each=lambda: ran.append(True) if moving(match) else None)
        cmd.runOnce(lambda: None, match.container.intake).schedule()  # as a Trigger might
        assert match.run_until(lambda: moving(match), 1.0) is None
        assert shooter.hood_angle == angle
        assert not ran
        match.set_mode("teleop")
        assert match.run_until(lambda: moving(match) and ran, 1.0) is not None
