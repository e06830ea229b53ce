import math

import pytest

from commands.calibration.plan import DRIVES, FAR, LEFT, NEAR, RIGHT, SPEED
from commands.calibration.routine import ASK, LAST, POORLY_KNOWN, PROGRESS
from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance
from lib.practice_log import VERDICT
from sim.match import Match
from sim.people.practice import Students
from tests.robots import changed


def started(match, skip=0):
    students = Students(match, 0)
    students.start(skip)
    return students


def shown(match, topic):
    return match.network.getEntry(topic).getString("")


def is_still(match):
    body, shooter = match.world.chassis, match.world.shooter
    return math.hypot(body.vx, body.vy, body.omega, shooter.turret.velocity) < 0.02


def fire(match, students):
    match.driver.hold(Button.RIGHT_TRIGGER)
    assert match.run_until(lambda: students.prompt.startswith(ASK), 15.0)


def test_nothing_moves_unless_the_trigger_is_held():
    with Match(start=(2.0, 3.5, 0.0)) as match:
        started(match)
        match.driver.sticks(1.0, 1.0, 1.0)
        match.run(0.5)
        assert is_still(match) and match.world.shooter.launcher.velocity == 0
        assert "limelight-a" in shown(match, POORLY_KNOWN)
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(0.6)
        assert not is_still(match)
        match.driver.release(Button.RIGHT_TRIGGER)
        match.run(0.6)
        assert is_still(match)


def test_it_does_not_drive_by_itself_at_the_other_alliances_hub():
    with Match(alliance=Alliance.RED, start=(2.0, 3.5, 0.0)) as match:
        students = started(match)
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(0.5)
        assert is_still(match) and "in front of the red hub" in students.prompt


def test_a_verdict_can_be_taken_back_and_the_routine_keeps_its_place():
    with Match(start=(2.6, 4.0, 0.0)) as match:
        students = started(match, skip=len(DRIVES))
        said = match.network.getEntry(VERDICT)
        fire(match, students)
        for button in (Button.UP, Button.UP, Button.RIGHT, Button.A):
            students.press(button)
        assert said.getDoubleArray([]) == pytest.approx([1, 0.3, -0.15])
        assert "30 cm long, 15 cm right" in shown(match, LAST)
        students.press(Button.B)
        assert math.isnan(said.getDoubleArray([])[1]) and students.prompt.startswith(f"{ASK} 1 ")
        match.set_mode("disabled")
        started(match)
        for button in (Button.LEFT, Button.B, Button.DOWN, Button.A):
            students.press(button)
        assert said.getDoubleArray([]) == pytest.approx([1, -0.15, 0])
        assert shown(match, PROGRESS).startswith(f"Step {len(DRIVES) + 2} of")
        match.run(0.5)
        assert match.container.aiming.planner.trim.rps > 0
        match.set_mode("teleop")
        match.run(0.1)
        assert match.container.aiming.planner.trim.rps == 0


@pytest.mark.parametrize("robot", ["no-turret", "fixed-shooter", "servo-hood"])
def test_each_shape_of_robot_shoots_standing_and_moving_within_the_space(robot):
    with Match(load_robot(robot), Alliance.RED, start=(14.0, 4.0, math.pi)) as match:
        students, world = started(match, skip=len(DRIVES)), match.world
        hub, body = world.field.red.hub, world.chassis
        while "Step 20 " not in shown(match, PROGRESS):
            students.act()
            assert NEAR - 0.1 < body.x - hub.x < FAR + 0.1
            assert RIGHT - 0.1 < hub.y - body.y < LEFT + 0.1
            assert math.hypot(body.vx, body.vy) < 1.1 * SPEED and match.time < 50
            assert "skipped" not in shown(match, LAST)
        speeds = [shot.robot_speed for shot in world.referee.shots]
        assert min(speeds) < 0.1 and max(speeds) > 1.2 and not body.collisions


@pytest.mark.parametrize(("inertia", "miscount"), [(0.003, 0), (0.02, 2)])
def test_it_counts_the_balls_of_a_light_or_a_heavy_flywheel(inertia, miscount):
    with Match(changed(load_robot(), "launcher.motor.inertia", inertia)) as match:
        students = started(match, skip=len(DRIVES))
        while "Step 20 " not in shown(match, PROGRESS):
            students.act()
            assert "hopper empty" not in students.prompt and match.time < 60
        balls, counted = len(match.world.referee.shots), int(shown(match, PROGRESS).split()[-2])
        assert 8 <= balls <= 12 and abs(counted - balls) <= miscount
