"""What a team meets in its workshop."""

import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from tests.mechanisms.conftest import alerted, switched_on, volley
from tests.robots import changed


def showing(tags):
    return lambda match: setattr(match.world.cameras, "only_tags", tags)


@pytest.mark.parametrize(
    ("tags", "fms", "passes"),
    [({20}, False, False), ({19, 20, 21}, False, False), ({20}, True, True), (None, False, True)],
)
def test_a_pass_needs_the_field_system_or_tags_on_two_structures(tags, fms, passes):
    with switched_on(None, showing(tags), (7.2, 5.6, math.radians(-150)), on_field=fms) as match:
        match.run(2.0)
        reasons = set()
        assert (
            bool(volley(match, 2.0, each=lambda: reasons.add(match.container.shooter.blocked_by)))
            == passes
        )
        assert any("two structures" in reason for reason in reasons) != passes


@pytest.mark.parametrize("kalman", [True, False])
def test_forward_stays_where_the_driver_put_it_when_the_first_tags_appear(kalman):
    config = changed(load_robot(), "vision.use_kalman_filter", kalman)
    with switched_on(config, showing(set()), (2.2, 5.2, 2.0)) as match:
        match.tap(match.driver, Button.RIGHT_BUMPER)
        match.world.cameras.only_tags = None
        match.run(2.5)
        match.driver.steer(0.8, 0.0)
        match.run(0.5)
        body = match.world.chassis
        assert match.pose_error < 0.3 and math.atan2(body.vy, body.vx) == pytest.approx(
            2.0, abs=0.05
        )


def tilt_pigeon(match, degrees):
    read = match.backend.swerve.read

    def askew(now):
        level = read(now)
        pitch = level.pitch + math.radians(degrees)
        return level._replace(pitch=pitch, tilt=math.hypot(pitch, level.roll))

    match.backend.swerve.read = askew


@pytest.mark.parametrize(("degrees", "shoots"), [(-7, True), (3, True), (90, False)])
def test_a_crooked_pigeon_is_allowed_for_or_refused_and_always_named(degrees, shoots):
    with switched_on(None, lambda match: tilt_pigeon(match, degrees), mode="disabled") as match:
        match.run(1.5)
        match.set_mode("teleop")
        assert (sum(volley(match)) >= 7) == shoots and alerted(match, "Pigeon", "Tuner X")


def test_a_robot_that_is_parked_on_a_bump_does_not_take_that_for_level():
    with switched_on(start=(3.9, 2.5, 0.0), mode="disabled") as match:
        match.run(3.0)
        assert match.container.state.odometry.tilt > 0.05 and not alerted(match, "allowed for")


def test_it_holds_fire_just_before_it_hits_a_wall():
    with switched_on(start=(2.0, 5.6, 0.0)) as match:
        reasons = set()
        match.driver.steer(0.0, 1.6)
        hits = volley(match, 1.45, 20, lambda: reasons.add(match.container.shooter.blocked_by))
        assert "About to hit the wall" in reasons and hits and all(hits)
