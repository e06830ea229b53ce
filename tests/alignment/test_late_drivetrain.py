import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.alignment.response import LONGEST, USUAL, ResponseTime
from lib.game import Alliance
from sim.match import Match
from sim.world.spec import BuildSpec, WorldSpec
from tests.robots import robot_with
from tools.bench.align.driving import play_auto
from tools.bench.align.rig import open_match

LATE = WorldSpec(build=BuildSpec(drive_lag_s=0.3))
TURNS = {
    "alignment": ("full", Button.START),
    "AutoAim": ("full", Button.LEFT_BUMPER),
    "aiming": ("no-turret", Button.RIGHT_TRIGGER),
}


def first_turn(kind, angle, world):
    """The heading in each loop, and the robot's allowance for lag."""
    robot, button = load_robot(TURNS[kind][0]), TURNS[kind][1]
    start = (2.3, 4.03, -angle - robot.launcher.facing)
    with open_match(Alliance.BLUE, 2, start, robot=robot, on_field=True, world=world) as match:
        headings, lags = [], []
        match.driver.hold(button)
        for _ in range(150):
            match.step()
            headings.append(match.world.chassis.heading)
            lags.append(match.container.drivetrain.response.lag)
        return headings, lags


@pytest.mark.parametrize("angle", [0.9, 2.2])
@pytest.mark.parametrize("kind", TURNS)
def test_the_first_turn_of_a_late_drivetrain_overshoots_by_under_five_degrees(kind, angle):
    headings, _ = first_turn(kind, angle, LATE)
    assert headings[-1] - headings[0] == pytest.approx(angle, abs=0.05)
    assert max(headings) - headings[-1] < math.radians(5)


@pytest.mark.parametrize("kind", TURNS)
def test_a_prompt_drivetrain_is_steered_with_no_allowance(kind):
    _, lags = first_turn(kind, 2.2, None)
    assert max(lags[10:]) == 0


def test_a_late_drivetrain_does_not_overshoot_a_paths_turn():
    with Match(robot_with(gimbal=None), on_field=True, world=LATE) as match:
        autos, body, errors = match.container.autos, match.world.chassis, []
        match.choose_auto("Depot Cycle")
        match.run(1.0)
        match.set_mode("auto")
        match.step()
        for _ in range(150):
            match.step()
            if target := autos.running.target:
                errors.append(abs(math.remainder(target.heading - body.heading, math.tau)))
        assert abs(body.heading) > 2 and max(errors) < math.radians(5)


def test_a_late_drivetrain_follows_a_path_and_says_how_late_it_is():
    with Match(robot_with(gimbal=None), on_field=True, world=LATE) as match:
        run = play_auto(match, "Depot Cycle", warm_up=1.0)
        assert run.path_rms < 0.06 and run.score >= 20 and not run.collisions
        assert match.network.getEntry("/Drive/ResponseTimeS").getDouble(0) == pytest.approx(
            0.33, abs=0.05
        )
        assert any(text.startswith("Drivetrain takes 0.3 s") for text in match.alerts())


@pytest.mark.parametrize("late_by, learned", [(0.25, 0.25), (1.5, LONGEST)])
def test_the_response_time_is_learned_within_its_bounds(late_by, learned):
    response, speed = ResponseTime(0.4), 0.0
    for loop in range(500):
        request = 1.4 * math.sin(loop * 0.04)
        speed += (request - speed) * 0.02 / (0.02 + late_by)
        response.observe((request, 0.0, 0.0), (speed, 0.0, 0.0), 0.02)
    assert response.seconds == pytest.approx(learned, abs=0.02)


@pytest.mark.parametrize("wheels", [0.0, math.nan], ids=["pinned", "junk"])
def test_wheels_that_do_not_move_teach_it_nothing(wheels):
    response = ResponseTime(0.4)
    for _ in range(100):
        response.observe((1.0, 0.0, 0.0), (wheels, 0.0, 0.0), 0.02)
    assert response.seconds == USUAL
