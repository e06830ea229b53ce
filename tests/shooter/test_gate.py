"""Each of the fire gate's rules, alone, holds back a shot that is otherwise ready."""

import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from tests.mechanisms.conftest import switched_on


def ready(match):
    match.tap(match.operator, Button.Y)
    assert match.run_until(lambda: not match.container.shooter.blocked_by, 3.0)
    match.run(0.3)
    return match.container.aiming


def verdict(aiming, solution, goal=None):
    return aiming._gate.objection(solution, aiming.barrel_angle if goal is None else goal, False)


def test_each_error_shuts_it_with_its_own_reason(match):
    aiming = ready(match)
    good = aiming.solution
    pose, aim, turret = good.pose, good.aim, aiming.turret
    assert verdict(aiming, good) == ""
    for reason, solution in {
        "Position is uncertain": good._replace(pose=pose._replace(position_sigma=0.2)),
        "Robot is being pushed": good._replace(pose=pose._replace(velocity_sigma=0.5)),
        "Turret is turning": good._replace(turret=good.turret + math.radians(4)),
        "Launcher is not at speed": good._replace(rps_rate=80.0),
        "Hood is moving": good._replace(aim=aim._replace(hood=aim.hood + math.radians(4))),
        "Turret is unwinding": good._replace(turret_rate=2 * turret.high / 0.22),
    }.items():
        assert verdict(aiming, solution) == reason


def test_a_launcher_on_the_frame_fires_only_when_the_robot_is_on_target_and_will_stay_so():
    with switched_on(load_robot("fixed-shooter"), start=(1.9, 4.9, -1.9)) as match:
        match.world.shooter.held = 0
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(2.0)
        aiming = match.container.aiming
        good = aiming.solution
        assert verdict(aiming, good) == ""
        for wrong in (good._replace(turret=good.turret + 0.08), good._replace(turret_rate=0.9)):
            assert "turn" in verdict(aiming, wrong)


def test_a_robot_that_is_about_to_leave_its_zone_holds_its_hub_shot(match):
    planner, pose = ready(match).planner, match.container.state.pose
    leaving = pose._replace(x=4.1, y=7.4, heading=0.0, vx=2.0)
    assert planner._solve(leaving._replace(vx=0.0), 1.0).objection == ""
    assert planner._solve(leaving, 1.0).objection == "Outside our zone"


def test_a_ducking_hood_stays_down_whoever_asks(match):
    hood = match.container.hood

    def raise_it():
        hood.ducking = True
        hood.aim(0.8)

    hood.run(raise_it).schedule()
    match.run(0.8)
    assert match.world.shooter.hood_angle < match.config.hood.trench_angle


@pytest.mark.parametrize("rps", [500.0, -20.0])
def test_the_launcher_is_kept_between_zero_and_its_top_speed(match, rps):
    match.container.launcher.spin_up(rps).schedule()
    match.run(2.0)
    top = match.config.launcher.max_rps
    assert match.world.shooter.launcher.velocity / math.tau == pytest.approx(top * (rps > 0), abs=1)
