"""No routine throws a ball, wherever in the robot it was left."""

import pytest

from tests.pit.conftest import blind_robot, failures, in_the_pit, run_routine, status

WRAP = 0.3  # metres of the wheel's surface that carry a ball through


class Throws:
    """The speed at which balls leave. One touches the wheel to begin with, and any that is fed
    waits there until the wheel turns."""

    def __init__(self, match):
        self.fastest, self._match, self._fed, self._to_go = 0.0, match, 0, WRAP

    def __call__(self):
        world, launcher = self._match.world, self._match.config.launcher
        if len(world.referee.shots) > self._fed:
            self._fed, self._to_go = len(world.referee.shots), WRAP
        surface = world.shooter.launcher.velocity * launcher.wheel_diameter / 2
        if self._to_go > 0:
            self.fastest = max(self.fastest, surface * launcher.exit_ratio)
            self._to_go -= surface * self._match.config.period


@pytest.mark.parametrize("example", [None, "no-turret", "servo-hood"])
def test_the_pit_check_only_rolls_a_ball_out_even_if_the_feed_runs_the_wrong_way(example):
    with in_the_pit(config=blind_robot(example)) as match:
        shooter, throws = match.world.shooter, Throws(match)
        shooter.held, shooter._fed = 8, 0.99
        for plant in shooter.feed_rollers:
            plant.direction = -1
        run_routine(match, "Pit check", each=throws)
        assert 0.3 < throws.fastest < 1.0


@pytest.mark.parametrize(("example", "feed"), [(None, 1), (None, -1), ("no-turret", -1)])
def test_sysid_of_the_launcher_rolls_a_ball_out_before_it_goes_fast(example, feed):
    with in_the_pit(config=blind_robot(example)) as match:
        shooter, throws = match.world.shooter, Throws(match)
        shooter.held, shooter._fed = 8, 0.99
        for plant in shooter.feed_rollers:
            plant.direction = feed
        run_routine(match, "SysId launcher", each=throws)
        assert "done" in status(match)
        assert 0.3 < throws.fastest < 1.0
        assert shooter.held == (8 if feed > 0 else 7)


def test_sysid_of_a_roller_neither_feeds_nor_spits_a_ball(blind):
    blind.world.shooter.held, blind.world.shooter._fed = 8, 0.99
    for name in ("feeder", "intake"):
        run_routine(blind, f"SysId {name}")
        assert "done" in status(blind)
    assert blind.world.shooter.held == 8


def test_a_feed_roller_waits_for_a_coasting_launcher(blind):
    shooter = blind.world.shooter
    shooter.held, shooter.feeder.direction, shooter.launcher.velocity = 1, -1, 300.0
    blind.run(0.1)
    run_routine(blind, "SysId feeder")
    (shot,) = blind.world.referee.shots
    assert max(map(abs, shot.velocity)) < 1.0


def test_a_ball_at_the_beam_or_wedged_in_the_wheel_is_refused_with_the_reason():
    with in_the_pit(config=blind_robot("full")) as match:
        shooter = match.world.shooter
        shooter.launcher.jammed = True
        run_routine(match, "SysId launcher")
        assert "wedged" in status(match)
        shooter.launcher.jammed, shooter.held, shooter._fed = False, 1, 0.9
        match.run(0.1)
        match.network.getEntry("/Pit/Run/SysId launcher").setBoolean(True)
        match.run(0.1)
        assert "FAILED: the beam break sees a ball" in status(match)
        assert list(failures(match)) == ["Beam break"]
