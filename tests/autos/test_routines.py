import math
from dataclasses import replace

import pytest
from pathplannerlib.trajectory import PathPlannerTrajectory
from robotpy_apriltag import AprilTagField
from wpimath.geometry import Pose2d

from lib.game import ZONE_DEPTH, Alliance
from lib.trajectory import State, Trajectory
from sim import driver_station
from sim.match import Match
from sim.phoenix.live import run_on_phoenix
from sim.world.chassis import Shove
from sim.world.collisions import overlaps
from tests.robots import robot_with
from tools.bench.align.driving import play_auto, rms
from tools.match.command import set_up_auto

CONFIG = robot_with(gimbal=None)
LEAST_SCORES = {"Preload": 7, "Depot Cycle": 20, "Outpost Cycle": 20, "Neutral Cycle": 30}


def start_pose(match):
    return match.network.getStructArrayTopic("/Auto/StartPose", Pose2d).subscribe([]).get()


@pytest.mark.parametrize("name", LEAST_SCORES)
def test_each_auto_follows_its_path_scores_and_ends_in_time(name, alliance):
    with Match(CONFIG, alliance, seed=11) as match:
        run = play_auto(match, name, warm_up=1.5)
        assert run.path_rms < 0.1 and run.seconds < 20
        assert run.fouls == run.collisions == 0
        assert run.score >= LEAST_SCORES[name]
        assert not match.alerts()
        if name == "Neutral Cycle":
            assert sum(shot.robot_speed > 0.5 for shot in match.world.referee.shots) >= 20


@pytest.mark.parametrize("layout", ["k2026RebuiltWelded", "k2026RebuiltAndyMark"])
def test_every_auto_starts_on_the_line_and_its_paths_touch_nothing(layout, alliance):
    with Match(replace(CONFIG, layout=getattr(AprilTagField, layout)), alliance) as match:
        field = match.world.field
        assert set(match.container.autos.names) == {"Do Nothing", *LEAST_SCORES}
        for name in LEAST_SCORES:
            match.choose_auto(name)
            match.run(0.3)
            (start,) = start_pose(match)
            assert field.side(alliance).depth(start.x) + 0.43 == pytest.approx(ZONE_DEPTH + 0.012)
            preview = match.container.dashboard.field.getObject("Auto").getPoses()
            assert len(preview) > 4 and preview[0] == start
            for pose in preview:
                assert not any(overlaps(field, pose.x, pose.y, pose.rotation().radians(), 0.5, 0.5))


def test_do_nothing_does_nothing():
    with Match(CONFIG) as match:
        match.choose_auto("Do Nothing")
        match.run(0.5)
        before = match.world.truth[1:]
        match.set_mode("auto")
        match.run(1.0)
        assert match.world.truth[1:] == pytest.approx(before, abs=1e-3)
        assert not start_pose(match) and match.world.shooter.held == 8


def test_no_trajectory_is_generated_once_enabled_even_if_the_alliance_comes_late(monkeypatch):
    with Match(CONFIG, alliance=None, start=(12.93, 2.52, math.pi)) as match:
        match.run(1.0)
        monkeypatch.delattr(PathPlannerTrajectory, "__init__")
        driver_station.set_alliance(Alliance.RED)
        run = play_auto(match, "Preload", warm_up=0.0)
        assert run.score >= 7 and run.path_rms < 0.1


def test_while_it_waits_for_the_match_it_builds_the_autos_that_are_not_chosen():
    with Match(CONFIG) as match:
        match.run(0.5)
        assert len(match.container.autos.library.unbuilt) == 3
        match.step(9.0)
        match.run(1.0)
        assert not match.container.autos.library.unbuilt


def test_a_robot_away_from_the_start_gets_an_alert_and_keeps_its_vision_pose():
    with Match(CONFIG, start=(2.9, 4.6, 0.0)) as match:
        match.run(1.5)
        assert match.alerts() == ['Robot is 1.2 m and 0 degrees from the start of auto "Preload"']
        match.set_mode("auto")
        match.step()
        assert match.pose_error < 0.1
        assert match.run_until(lambda: not match.container.autos.running, 8)
        assert len(match.world.referee.shots) == 8 and not match.world.chassis.collisions


def test_a_robot_far_from_the_start_does_not_set_off_across_the_field():
    with Match(CONFIG, start=(2.2, 2.0, 0.5)) as match:
        match.run(1.0)
        match.set_mode("auto")
        match.run(0.5)
        assert any("gave up on Back Off The Line.path" in text for text in match.alerts())
        match.run(3.0)
        assert math.dist((2.2, 2.0), match.world.truth[1:3]) < 0.02
        assert len(match.world.referee.shots) == 8


def test_with_no_cameras_the_paths_start_becomes_the_pose(alliance):
    with Match(CONFIG, alliance) as match:
        match.world.cameras_on = False
        run = play_auto(match, "Preload", warm_up=0.5)
        assert run.path_rms < 0.1 and run.seconds < 20 and match.pose_error < 0.1


@pytest.mark.parametrize("tags", [set(), {25, 26}], ids=["no tag", "one structure"])
def test_off_a_field_an_auto_keeps_to_a_walking_pace_and_says_so(tags):
    with Match(CONFIG) as match:
        match.choose_auto("Depot Cycle")
        match.world.cameras.only_tags = tags
        match.run(1.5)
        match.set_mode("auto")
        body, speeds = match.world.chassis, []
        match.run(2.0, lambda: speeds.append(math.hypot(body.vx, body.vy)))
        target = match.container.autos.running.target
        assert 0.8 < max(speeds) < 1.1 and math.dist(target[1:3], (body.x, body.y)) < 0.15
        assert any("may not be a field" in text for text in match.alerts())


def test_a_path_is_not_followed_from_an_unknown_position(folder):
    folder.edit("autos/Preload.auto", lambda data: data.update(resetOdom=False))
    with Match(folder.config) as match:
        match.world.cameras_on = False
        match.run(0.5)
        before = match.world.truth[1:3]
        match.set_mode("auto")
        match.run(4.5)
        assert math.dist(before, match.world.truth[1:3]) < 0.01
        assert any("its position is unknown" in text for text in match.alerts())


def test_after_a_hard_shove_it_rejoins_the_path():
    with Match(CONFIG) as match:
        match.world.chassis.shoves.append(Shove(match.time + 2.3, -0.6, 0.0))
        match.world.chassis.shoves.append(Shove(match.time + 2.3, 0.0, -1.1))
        run = play_auto(match, "Outpost Cycle", warm_up=1.5)
        assert run.score >= 20 and not run.collisions


def test_an_auto_can_run_twice_and_teleop_ends_it():
    with Match(CONFIG) as match:
        match.choose_auto("Depot Cycle")
        for _ in range(2):
            match.run(1.0)
            match.set_mode("auto")
            assert match.run_until(lambda: match.world.shooter.intake.velocity > 50, 4)
            match.set_mode("teleop")
            match.run(2.0)
            assert not match.container.autos.running
            assert abs(match.world.chassis.vx) < 0.01 and match.world.shooter.intake.velocity < 50
            match.set_mode("disabled")


def test_a_path_that_ends_at_speed_does_not_leave_the_robot_rolling(folder):
    folder.edit(
        "paths/Back Off The Line.path", lambda data: data["goalEndState"].update(velocity=1)
    )
    path = {"type": "path", "data": {"pathName": "Back Off The Line"}}
    folder.add_auto("Mine", path, "Start Intake", {"type": "wait", "data": {"waitTime": 1.5}})
    with Match(folder.config) as match:
        play_auto(match, "Mine", warm_up=0.5)
        assert 2.1 < match.world.chassis.x < 2.5


NAMED = ["Align Hub", "Rev Shooter", "Shoot", "Idle Shooter", "AlignAndShoot"]


@pytest.mark.parametrize(
    "name", [*NAMED, "Start Intake", "Stop Intake", "Collect", "Start Shooting"]
)
def test_each_named_command_ends_by_itself_even_with_nothing_in_view(folder, name):
    folder.add_auto("Mine", name)
    with Match(folder.config) as match:
        match.world.cameras_on = False
        match.choose_auto("Mine")
        match.run(0.3)
        match.set_mode("auto")
        match.step()
        assert match.run_until(lambda: not match.container.autos.running, 10) is not None
        assert not any("Mine" in text for text in match.alerts())


def test_align_and_shoot_scores_from_the_hubs_range(folder):
    folder.add_auto("Mine", "AlignAndShoot")
    with Match(folder.config, start=(1.5, 6.0, 0.0)) as match:
        assert play_auto(match, "Mine", warm_up=1.0).score >= 7
        hub = match.world.field.blue.hub
        assert math.dist(hub[1:3], match.world.truth[1:3]) == pytest.approx(2.46, abs=0.08)


def test_a_trajectorys_velocity_is_the_derivative_of_its_position():
    trajectory = Trajectory([State(0, 0, 0, 3.0, 0, 0, 0), State(1, 0.6, 0.8, -3.0, 1.2, 1.6, 0)])
    now, soon = trajectory.at(0.5), trajectory.at(0.5 + 1e-6)
    assert (now.x, now.y) == pytest.approx((0.15, 0.2))
    assert [(b - a) / 1e-6 for a, b in zip(now[1:4], soon[1:4], strict=True)] == pytest.approx(
        now[4:], abs=1e-4
    )
    assert now.omega > 0 and trajectory.at(5) == trajectory.states[-1]


def best_auto(live):
    live.set_alliance(Alliance.RED)
    live.set_mode("disabled")
    live.choose_auto("Neutral Cycle")
    yield from live.wait(4.5)
    live.set_mode("auto")
    yield from live.wait(0.2)
    autos, world, errors = live.container.autos, live.world, []
    began = world.time - 0.2
    for _ in live.wait(20, until=lambda: not autos.running):
        if target := autos.running.target:
            errors.append(math.hypot(target.x - world.chassis.x, target.y - world.chassis.y))
        yield
    return {
        "seconds": world.time - began,
        "path_rms": rms(errors),
        "scored": sum(shot.scored for shot in world.referee.shots),
        "fouls": world.referee.fouls,
        "collisions": world.chassis.collisions,
    }


def test_the_best_auto_scores_on_phoenixs_devices():
    found = run_on_phoenix(best_auto)
    assert found["scored"] >= 20 and not found["fouls"] and not found["collisions"], found


@pytest.mark.parametrize("alliance", Alliance)
def test_a_match_begins_with_the_robot_at_the_chosen_autos_start(alliance):
    with Match(alliance=alliance, on_field=True) as match:
        set_up_auto(match, "Outpost Cycle", alliance)
        body, places = match.world.chassis, []
        match.run(1.5, lambda: places.append((body.x, body.y)))
        assert max(math.dist(place, places[-1]) for place in places) < 0.25
        assert match.pose_error < 0.1 and not match.alerts()
