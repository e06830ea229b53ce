"""Robots with no turret, a short turret, or a hood that is slow or fixed."""

import dataclasses
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from config import KnownStart
from config.load import example_names, load_robot
from hardware.gamepad import Button
from lib.aiming import Limits, Trim, aim
from lib.game import HUB_RIM_HEIGHT, Alliance, Field
from lib.game.simulated.flight import fly
from lib.layout import Layout
from lib.maths import rotate, wrap
from lib.shot_table import ShotTable
from sim.match import Match
from tests.mechanisms.conftest import switched_on, volley
from tests.robots import changed, robot_with
from tools.bench.align.driving import play_auto
from tools.cli import main
from tools.shots.builder import TableBuilder

FIXED = load_robot("fixed-shooter")
FIELD = Field(Layout.official(FIXED.layout))
TABLE = ShotTable(FIXED.shot.table, HUB_RIM_HEIGHT - FIXED.shot.exit_height)
speeds = st.floats(-2.0, 2.0)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.floats(2.4, 4.2), speeds, speeds)
def test_a_fixed_hood_lands_any_shot_that_it_calls_reachable(distance, vx, vy):
    angle, hub = FIXED.hood.angle, FIELD.blue.hub
    shot = aim(TABLE, distance, 0.0, vx, vy, Limits(angle, angle, 90.0), Trim())
    assert aim(TABLE, distance, 0.0, 0.0, 0.0, Limits(angle, angle, 90.0), Trim()).reachable
    if shot.reachable:
        speed = shot.rps * math.pi * FIXED.launcher.wheel_diameter * FIXED.launcher.exit_ratio
        dx, dy = rotate(speed * math.sin(angle), 0.0, shot.yaw)
        start = hub.x - distance, hub.y, FIXED.shot.exit_height
        flight = fly(FIELD, start, (dx + vx, dy + vy, speed * math.cos(angle)))
        assert flight.ending == "in hub" and math.dist(flight.path[-1][:2], hub[1:3]) < 0.15


@pytest.mark.parametrize("name", example_names())
def test_each_example_scores_its_preload(name):
    alliance = list(Alliance)[len(name) % 2]
    with Match(load_robot(name), alliance, seed=5) as match:
        run = play_auto(match, "Preload", warm_up=1.5)
        assert run.score >= 7 and run.fouls == 0 and not match.alerts()


@pytest.mark.parametrize("name", ["no-turret", "servo-hood", "fixed-shooter"])
def test_the_drivetrain_leads_a_moving_shot_while_the_driver_keeps_translation(name):
    config = load_robot(name)
    with switched_on(config, start=(1.9, 6.9, 0.4)) as match:
        match.run(1.5)  # for servos to have come from either end
        match.driver.steer(0.0, -1.2, 2.0)
        hits = volley(match, 4.0, balls=30)
        shots = match.world.referee.shots
        assert len(hits) > 12 and sum(hits) >= len(hits) - 1
        for shot in shots[2:]:
            (_, _, heading), (vx, vy, _) = shot.robot_pose, shot.robot_velocity
            assert vy == pytest.approx(-1.2, abs=0.15) and abs(vx) < 0.15
            way = math.atan2(shot.velocity[1] - vy, shot.velocity[0] - vx)
            assert abs(wrap(way - heading - config.launcher.facing)) < 0.2


def test_with_no_turret_it_passes_and_turns_only_while_a_trigger_is_held():
    with switched_on(load_robot("no-turret"), start=(7.5, 2.0, 2.0)) as match:
        match.tap(match.operator, Button.Y)
        match.run(1.0)
        assert match.world.chassis.heading == pytest.approx(2.0)
        volley(match)
        shots = match.world.referee.shots
        assert [(shot.target, shot.flight.ending) for shot in shots] == [("pass", "floor")] * 8
        assert all(1 < shot.flight.path[-1][0] < 3.6 for shot in shots)


@pytest.mark.parametrize(("low", "high"), [(90, 270), (-30, 30), (-170, -20)])
def test_the_drivetrain_covers_what_a_turret_cannot_reach(low, high):
    config = robot_with(gimbal=None)
    for path, degrees in (("min_angle", low), ("max_angle", high)):
        config = changed(config, f"turret.{path}", math.radians(degrees))
    config = changed(config, "turret.zero", KnownStart(math.radians(low + high) / 2))
    with switched_on(config, start=(2.2, 5.6, 0.3)) as match:
        match.driver.steer(0.0, -0.4, 2.0)  # the driver keeps trying to turn it out of reach
        hits = volley(match, 5.0, balls=30)
        assert len(hits) > 15 and sum(hits) >= len(hits) - 1
        assert match.world.hard_stop_hits == 0


@pytest.mark.parametrize("button", [Button.START, Button.LEFT_BUMPER], ids=["align", "AutoAim"])
def test_a_turret_that_cannot_aim_forward_has_its_own_side_turned_to_the_hub(button):
    turret = dataclasses.replace(
        load_robot().turret, min_angle=0.5, max_angle=3.5, zero=KnownStart(2.0)
    )
    with switched_on(robot_with(gimbal=None, turret=turret), start=(2.2, 4.03, -1.0)) as match:
        match.tap(match.driver, button)
        match.run(2.0)
        assert match.world.chassis.heading == pytest.approx(-2.0, abs=0.1)


def test_servos_fire_nothing_until_they_have_had_time_to_come_from_either_end():
    def leave_out(match):
        match.world.shooter.servos.share = 1.0

    with switched_on(load_robot("servo-hood"), leave_out) as match:
        assert volley(match, 0.8) == []
        assert sum(volley(match, 4.0)) >= 7


@pytest.mark.parametrize("name", ["fixed-shooter", "servo-hood"])
def test_recorded_shots_fit_a_weak_launcher_with_any_hood(name, tmp_path, capfd):
    config = load_robot(name)
    builder, fixed = TableBuilder(config), name == "fixed-shooter"
    weak = builder.nominal._replace(exit_ratio=0.42)
    lines = ["distance_m,rps" + ",hood" * (not fixed)]
    for distance in (2.4, 3.3, 4.6):
        rps = builder.rps_for(weak, distance, math.radians(28))
        lines.append(f"{distance},{rps:.1f}" + ",28" * (not fixed))
    (tmp_path / "shots.csv").write_text("\n".join(lines))
    assert main(["shot-table", str(tmp_path / "shots.csv"), "--robot", name]) == 0
    pasted = eval(
        f"dict({capfd.readouterr().out})", {"ShotRow": lambda **row: row, "radians": float}
    )
    assert pasted["exit_ratio"] == pytest.approx(0.42, abs=0.003) and len(pasted["table"]) > 8


def test_an_auto_empties_the_robot_through_a_wheel_too_heavy_to_dip_much():
    with Match(changed(robot_with(gimbal=None), "launcher.motor.inertia", 0.015)) as match:
        run = play_auto(match, "Preload", warm_up=1.5)
    assert run.score >= 7 and run.seconds < 7  # nor does it wait for its time-out
