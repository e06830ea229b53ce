"""A turret that is off its zero, a turret that slips, and a camera that is bent on the turret."""

import math
from contextlib import contextmanager

import pytest

from hardware.gamepad import Button
from lib.maths import rotate, wrap
from sim.match import Match
from sim.world.spec import BuildSpec, CamerasSpec, Event, FieldSpec, MountSpec, WorldSpec
from tools.bench.pose.drive import CAMERAS, with_cameras

ON_TURRET = "limelight-turret"


@contextmanager
def playing(world, config=None, covered=(), seed=3):
    with Match(config, start=(2.6, 5.4, 0.0), seed=seed, world=world) as match:
        for name in covered:
            match.world.cameras.cover(name)
        match.run(1.0)
        match.set_mode("teleop")
        match.tap(match.operator, Button.Y)
        yield match


def wander(match, seconds):
    """Round a loop in front of the hub, turning as it goes."""
    began = match.time

    def each():
        angle = 1.6 * (match.time - began)
        match.driver.steer(-0.7 * math.sin(angle), -0.9 * math.cos(angle), 0.5 * math.cos(angle))

    match.run(seconds, each)
    match.driver.release_all()
    match.run(0.4)


def volley(match, balls=8, seconds=2.0):
    shots = match.world.referee.shots
    before, match.world.shooter.held = len(shots), balls
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(seconds)
    match.driver.release_all()
    return [shot.scored for shot in shots[before:]]


def angle_error(match):
    return abs(math.degrees(match.container.turret.angle - match.world.shooter.turret.position))


def blame(match):
    return [text for text in match.alerts() if text.startswith(("Turret", "Camera"))]


@pytest.mark.parametrize("degrees", [5.5, -14])
def test_a_turret_off_its_zero_is_aimed_true_and_named(degrees):
    with playing(WorldSpec(build=BuildSpec(turret_zero_deg=degrees))) as match:
        wander(match, 4.0)
        assert angle_error(match) < 1.5 and volley(match) == [True] * 8
        (text,) = blame(match)
        assert text.startswith("Turret was") and ("left" if degrees > 0 else "right") in text


@pytest.mark.parametrize("degrees", [10, -12])
def test_a_bent_camera_does_not_move_the_aim_and_its_yaw_is_given(degrees):
    with playing(WorldSpec(cameras=CamerasSpec(named={ON_TURRET: MountSpec(degrees)}))) as match:
        wander(match, 8.0)
        assert angle_error(match) < 1.5 and volley(match) == [True] * 8
        (text,) = blame(match)
        assert text.startswith(f"Camera {ON_TURRET} points")
        assert float(text.split()[-2]) == pytest.approx(degrees, abs=1.5)


def test_the_alert_says_so_while_the_tags_cannot_tell_the_turret_from_its_camera():
    with Match(start=(2.2, 4.2, 0.0), world=WorldSpec(build=BuildSpec(turret_zero_deg=7))) as match:
        match.run(5.0)
        (text,) = blame(match)
        assert "cannot tell" in text


@pytest.mark.parametrize("covered", [(), CAMERAS], ids=["all cameras", "its own alone"])
@pytest.mark.parametrize("degrees", [9.6, -30])
def test_a_slip_in_the_middle_of_a_volley_costs_few_balls_and_names_the_turret(degrees, covered):
    with playing(WorldSpec(events=(Event(3.5, "turret_slip", deg=degrees),))) as match:
        wander(match, 2.0)
        for name in covered:
            match.world.cameras.cover(name)
        hits = volley(match, 30, 4.0)
        assert len(hits) > 15 and hits.count(False) <= 3 and angle_error(match) < 2.5
        (text,) = blame(match)
        assert text.startswith("Turret slipped") and match.pose_error < 0.05


def test_a_knock_to_the_turrets_camera_is_not_blamed_on_the_turret():
    with playing(WorldSpec(events=(Event(4.5, "knock", camera=ON_TURRET, yaw_deg=8),))) as match:
        wander(match, 8.0)
        (text,) = blame(match)
        assert text.startswith(f"Camera {ON_TURRET} is knocked") and angle_error(match) < 1.5


def test_backlash_is_not_taken_for_a_turret_off_its_zero():
    with playing(WorldSpec(build=BuildSpec(backlash_deg=2.0))) as match:
        wander(match, 8.0)
        assert abs(math.degrees(match.container.turret.offset)) < 1.5 and not blame(match)


@pytest.mark.parametrize("degrees", [69, 0, -25])
def test_a_heading_from_the_turrets_camera_alone_is_trusted_only_once_driving_bears_it_out(degrees):
    world = WorldSpec(build=BuildSpec(turret_zero_deg=degrees))
    with playing(world, covered=CAMERAS) as match:
        state, worst = match.container.state, [0.0]
        match.run(3.0)
        assert not state.pose.trusted and any("not trusted" in text for text in match.alerts())

        def drive():
            match.driver.steer(0.0, -0.7)
            if state.pose.trusted:
                worst.append(abs(wrap(state.pose.heading - match.world.chassis.heading)))

        match.run(3.0, drive)
        assert state.pose.trusted and max(worst) < math.radians(6) and angle_error(match) < 4


def test_a_robot_whose_only_camera_is_on_its_turret_shoots_without_having_driven():
    world = WorldSpec(build=BuildSpec(turret_zero_deg=20))
    with playing(world, with_cameras((ON_TURRET,))) as match:
        assert volley(match, 8, 4.0) == [True] * 8


def test_the_shot_goes_to_where_the_hubs_own_tags_are():
    with playing(WorldSpec(seed=4, field=FieldSpec(structure_m=0.06))) as match:
        wander(match, 2.0)
        body, pose = match.world.chassis, match.container.state.pose
        built, drawn = match.world.field.blue.hub, match.container.state.field.blue.hub
        x, y = match.container.aiming.camera.hub(pose)
        assert math.dist(built[1:3], drawn[1:3]) > 0.05
        aimed_at = rotate(x - pose.x, y - pose.y, -pose.heading)
        assert math.dist(aimed_at, rotate(built.x - body.x, built.y - body.y, -body.heading)) < 0.02
        distance = match.container.aiming.planner.solution().aim.distance
        assert distance == pytest.approx(
            math.dist(match.world.shooter.muzzle(), built[1:3]), abs=0.02
        )
