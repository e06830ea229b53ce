import pytest

from config.load import example_names
from hardware.gamepad import Button
from lib.game import Alliance
from sim.match import Match
from tests.robots import robot_with
from tools.bench.align.driving import play_auto


def blind(robot=None, alliance=Alliance.BLUE, on_field=True, **entries):
    match = Match(robot_with(robot, gimbal=None, **entries), alliance, seed=3, on_field=on_field)
    match.world.cameras.only_tags = set()
    return match


@pytest.mark.parametrize("robot", example_names())
def test_with_no_tag_since_power_on_the_preload_scores_from_its_known_start(robot, alliance):
    with blind(robot, alliance) as match:
        run = play_auto(match, "Preload", warm_up=1.0)
        assert run.score >= 7 and run.fouls == 0


def test_a_long_blind_auto_holds_its_fire_once_the_position_is_uncertain():
    with blind() as match:
        reasons = set()
        match.choose_auto("Neutral Cycle")
        match.run(1.0)
        match.set_mode("auto")
        match.run(14.0, lambda: reasons.add(match.container.shooter.blocked_by))
        referee = match.world.referee
        assert "Position is uncertain" in reasons and referee.fouls == 0
        assert sum(not shot.scored for shot in referee.shots) <= 1


def test_a_robot_that_may_be_in_a_workshop_does_not_fire_from_its_start():
    with blind(on_field=False) as match:
        match.run(1.0)
        match.set_mode("auto")
        match.run(4.0)
        assert match.container.aiming.firing and not match.world.referee.shots


def test_the_known_start_is_not_fired_from_in_teleop():
    with blind() as match:
        match.run(1.0)
        match.set_mode("auto")
        match.run(0.5)
        match.set_mode("teleop")
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(3.0)
        assert match.container.aiming.firing and not match.world.referee.shots
