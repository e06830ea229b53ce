import math
import shutil
from types import SimpleNamespace

import pytest
from commands2 import Command, Subsystem, cmd
from wpilib.simulation import DriverStationSim

from hardware.gamepad import Button
from lib.game import Alliance
from sim.driver_station import set_alliance
from sim.match import Match


def fail(*_):
    raise ZeroDivisionError("a student's bug")


def test_a_loop_stall(scene):
    scene.match.step(0.2)
    scene.check_recovered("overrun", "200 ms", settle=5)


def test_disabling_in_mid_command_stops_everything_and_a_held_trigger_resumes(scene):
    match = scene.match
    match.tap(match.operator, Button.A)
    match.tap(match.driver, Button.A)
    match.set_mode("disabled")
    match.run(0.5)
    match.driver.release_all()
    match.set_mode("teleop")
    match.run(0.5)
    assert not any(plant.volts for plant in scene.world.shooter.plants.values())
    scene.play(1)
    match.set_mode("disabled")
    scene.play(0.3)
    match.set_mode("teleop")
    scene.check_recovered()


def test_a_code_restart_finds_the_pose_the_turret_and_the_match_clock(scene):
    match = scene.match
    match.restart_code()
    DriverStationSim.setMatchTime(90)  # shift 2, when blue's hub is off
    scene.play(2)
    assert match.pose_error < 0.05
    assert match.container.shooter.blocked_by == "Our hub is inactive"
    scene.check_drivable()
    DriverStationSim.setMatchTime(20)
    scene.play(0.3)
    DriverStationSim.setMatchTime(-1)
    scene.check_recovered("restarted", settle=6)


@pytest.mark.parametrize("before", [None, Alliance.BLUE], ids=["unknown", "changed"])
def test_the_alliance_arrives_late(before):
    with Match(alliance=before, start=(14.3, 3.0, math.pi), on_field=True) as match:
        match.run(1.5)
        assert any("Alliance is unknown" in alert for alert in match.alerts()) == (before is None)
        set_alliance(Alliance.RED)
        match.set_mode("teleop")
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.driver.steer(0.3, 0)
        match.run(2.5)
        assert match.world.chassis.x < 13.8
        assert [shot.scored for shot in match.world.referee.shots] == [True] * 8
        assert not any("Alliance" in alert for alert in match.alerts())


@pytest.mark.parametrize("value", [math.nan, -1.0, math.inf, "oops", True])
def test_bad_dashboard_values_are_ignored(scene, value):
    network = scene.match.network
    for name in (
        "/vision/A_XY_MT1",
        "/vision/A_XY_MT2",
        "/vision/P_XY",
        "/SmartDashboard/Auto/selected",
    ):
        network.getEntry(name).setValue(value)
    scene.check_recovered(settle=0.5)
    assert scene.match.pose_error < 0.05
    assert scene.alerted("A_XY_MT2") or not isinstance(
        value, float
    )  # NetworkTables drops a wrong type


def test_a_full_log_disk(scene, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=0))
        scene.play(2.5)
    scene.check_recovered("log disk")


@pytest.mark.parametrize("method", ["initialize", "execute", "isFinished", "end"])
def test_on_the_field_a_failing_command_is_contained_and_its_motor_stops(scene, method, caplog):
    intake = scene.match.container.intake
    broken = type(
        "Broken",
        (Command,),
        {
            "initialize": lambda _: intake.forward(),
            "isFinished": lambda _: method == "end",
            method: fail,
        },
    )()
    broken.addRequirements(intake)
    broken.schedule()
    scene.play(0.3)
    assert not broken.isScheduled() and not scene.world.shooter.intake.volts
    assert "a student's bug" in caplog.text
    scene.check_recovered("Code error in Broken", settle=9)


def test_on_the_field_a_subsystem_that_always_fails_does_not_stop_the_rest(scene, monkeypatch):
    type("Lights", (Subsystem,), {"periodic": fail})()
    monkeypatch.setattr(scene.match.container.localization, "take", fail)
    scene.play(0.5)
    scene.check_drivable()
    assert scene.alerted("Code error in")


def test_on_the_field_a_failing_button_binding_is_contained(scene):
    scene.match.container.operator.button(Button.START).onTrue(cmd.runOnce(fail))
    scene.match.tap(scene.match.operator, Button.START)
    scene.play(0.3)
    assert scene.alerted("a student's bug")
    scene.check_drivable()


def test_on_the_field_an_error_in_auto_aim_gives_the_driver_the_robot_back(scene, monkeypatch):
    monkeypatch.setattr(scene.match.container.auto_aim, "_heading_and_goal", fail)
    scene.match.tap(scene.match.driver, Button.LEFT_BUMPER)
    scene.play(0.3)
    assert scene.alerted("Code error in AutoAim")
    scene.check_drivable()


def test_away_from_the_field_an_error_is_raised(match):
    cmd.run(fail).schedule()
    with pytest.raises(ZeroDivisionError):
        match.step()
