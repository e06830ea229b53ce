"""Robots of other shapes on Phoenix's simulated devices, as `robotpy sim` runs them."""

import math

import pytest

from hardware.gamepad import Button
from sim.phoenix.live import run_on_phoenix


def drive_shoot_and_collect(live):
    world, true = live.world, live.world.shooter
    fighting = true.launcher.followers[1:]
    for follower in fighting:
        follower.direction = -1
    live.set_mode("disabled")
    live.place(2.0, 6.2, 0.5)
    yield from live.wait(3.0)
    live.set_mode("teleop")
    yield from live.wait(2.0 if true.servos else 0.5)
    live.driver.steer(0.0, -0.6)
    live.driver.hold(Button.RIGHT_TRIGGER)
    live.operator.hold(Button.LEFT_TRIGGER)
    yield from live.wait(6.0, until=lambda: len(world.referee.shots) == 8)
    errors = live.network.getEntry("/SmartDashboard/Alerts/errors").getStringArray([])
    return {
        "scored": sum(shot.scored for shot in world.referee.shots),
        "speed": max(shot.robot_speed for shot in world.referee.shots),
        "intake_is_out": true.intake_is_out,
        "turret_error": math.degrees(live.container.aiming.barrel_angle - true.turret_angle),
        "follower_volts": [each.volts for each in true.launcher.followers],
        "errors": errors,
        "buses": sorted({m.talon.network.name for m in live.simulation.hardware.motors.values()}),
    }


@pytest.mark.parametrize("robot", ["full", "no-turret", "servo-hood"])
def test_it_drives_and_scores(robot, monkeypatch):
    monkeypatch.setenv("TAGSHOT_ROBOT", robot)
    found = run_on_phoenix(drive_shoot_and_collect)
    assert found["scored"] >= 7 and found["speed"] > 0.4 and found["intake_is_out"], found
    assert abs(found["turret_error"]) < 1.5 and found["follower_volts"][0] > 3
    assert found["buses"] == ["canivore", "rio"][robot != "full" :]
    if robot == "servo-hood":  # whose second follower was built backwards
        assert found["follower_volts"][1] is None
        assert [text[:27] for text in found["errors"]] == ["Launcher follower 47 fights"]
    else:
        assert found["errors"] == []
