"""All that the robot learns from outside is in one record for each loop."""

import pickle

import pytest
import wpilib.simulation
from wpilib.simulation import DriverStationSim

from config.load import load_robot
from hardware.gamepad import Button
from sim.match import Match
from tests.mechanisms.conftest import alerted, switched_on, volley


def outputs(match):
    robot, backend = match.container, match.backend
    requests = [motor._arriving for motor in backend.motors.values()]
    return requests, backend.swerve._arriving, robot.state.pose, robot.shooter.blocked_by


@pytest.mark.parametrize("name", ["default", "full"])
def test_the_records_alone_repeat_every_output(name):
    config, loops = load_robot(name), []
    with Match(config, seed=3) as match:

        def play(mode, seconds):
            match.set_mode(mode)
            for _ in range(round(seconds / config.period)):
                match.step()
                loops.append((pickle.dumps(match.container.state.inputs), outputs(match)))

        match.choose_auto("Depot Cycle")
        play("disabled", 1.0)
        play("auto", 1.5)
        match.driver.sticks(-0.3, -0.5, 0.3)
        for button in (Button.RIGHT_TRIGGER, Button.A, Button.START):
            match.driver.hold(button)
            play("teleop", 1.0)
        assert match.world.referee.shots

    # This robot's world stands still, with no cameras, and nobody touches its gamepads.
    with Match(config, seed=4) as again:
        again.container.reader.read = None
        for record, expected in loops:
            inputs = pickle.loads(record)
            # WPILib's scheduler and its timers ask for these two by themselves.
            wpilib.simulation.stepTimingAsync(inputs.time - wpilib.Timer.getFPGATimestamp() + 5e-7)
            again.set_mode(inputs.station.mode)
            DriverStationSim.notifyNewData()
            again.container.loop(inputs)
            assert outputs(again) == expected


def fail(*_):
    raise OSError("a broken driver")


@pytest.mark.parametrize("source", ["motors", "swerve", "launcher"])
def test_what_stops_updating_is_not_acted_on(source, monkeypatch):
    with switched_on(on_field=True) as match:
        assert len(volley(match, 1.5)) > 2
        owner, method = {
            "motors": (match.backend.motors["hood"], "read"),
            "swerve": (match.backend.swerve, "read"),
            "launcher": (match.container.launcher._jam, "update"),
        }[source]
        monkeypatch.setattr(owner, method, fail)
        match.run(0.3)
        assert volley(match, 1.5) == [] and alerted(match, "a broken driver")


def test_a_pose_that_stops_updating_loses_its_trust_and_the_stick_stays_true(monkeypatch):
    with switched_on(on_field=True, start=(2.2, 5.6, 0.0)) as match:
        monkeypatch.setattr(match.container.localization.localizer, "add_odometry", fail)
        match.driver.steer(0.0, 0.0, 1.5)
        match.run(1.0)
        assert not match.container.state.pose.trusted and alerted(match, "stopped updating")
        match.driver.steer(1.0, 0.0)
        match.run(0.6)
        assert match.world.chassis.vx > 0.9 and abs(match.world.chassis.vy) < 0.1
        monkeypatch.undo()
        match.run(1.5)
        assert match.container.state.pose.trusted and not alerted(match, "stopped updating")
