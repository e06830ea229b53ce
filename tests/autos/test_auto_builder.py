import math
import threading

import pytest
from pathplannerlib.auto import AutoBuilder, PathPlannerAuto
from pathplannerlib.path import PathConstraints, PathPlannerPath
from pathplannerlib.pathfinding import Pathfinding
from wpimath.geometry import Pose2d, Translation2d

from sim.match import Match
from tests.robots import robot_with
from tools.bench.align.driving import play_auto

CONFIG = robot_with(gimbal=None)
LIMITS = PathConstraints(3.0, 3.0, 6.0, 9.0)


def in_teleop(start, on_field=True):
    match = Match(CONFIG, start=start, on_field=on_field)
    match.run(1.0)
    match.set_mode("teleop")
    match.run(0.1)
    return match


def finish(match, command, each=lambda: None):
    command.schedule()
    assert match.run_until(lambda: each() or not command.isScheduled(), 10)
    match.run(0.3)
    return match.world.chassis.x, match.world.chassis.y


def test_a_teams_own_pathplanner_auto_runs_from_the_chooser(alliance):
    with Match(CONFIG, alliance, on_field=True) as match:
        match.container.autos.add("Mine", PathPlannerAuto("Preload"))
        match.step()
        match.run(0.3)
        before = match.world.truth[1:3]
        match.place(*match.world.truth[1:4])
        assert play_auto(match, "Mine", warm_up=1.0).score >= 7
        assert math.dist(before, match.world.truth[1:3]) > 0.9


@pytest.mark.parametrize("goal", [(7.0, 4.0), (7.0, 0.8), (0.7, 1.5)])
def test_pathfinding_goes_round_the_structures_with_no_thread(goal):
    with in_teleop((2.2, 5.0, 0.0)) as match:
        threads = threading.active_count()
        end = finish(match, AutoBuilder.pathfindToPose(Pose2d(*goal, 1.0), LIMITS))
        assert math.dist(end, goal) < 0.15 and not match.world.chassis.collisions
        assert threading.active_count() == threads


def test_pathfinding_goes_round_a_teams_own_obstacle():
    with in_teleop((6.5, 4.0, 3.1)) as match:
        corners = Translation2d(8.0, 3.6), Translation2d(8.6, 4.4)
        Pathfinding.setDynamicObstacles([corners], Translation2d(6.5, 4.0))
        body, gaps = match.world.chassis, []
        command = AutoBuilder.pathfindToPose(Pose2d(10.0, 4.0, 3.1), LIMITS)
        end = finish(match, command, lambda: gaps.append(math.hypot(body.x - 8.3, body.y - 4.0)))
        assert math.dist(end, (10.0, 4.0)) < 0.15 and min(gaps) > 0.9


def test_pathfinding_then_a_path_ends_where_the_path_does():
    with in_teleop((2.0, 2.0, 0.0)) as match:
        path = PathPlannerPath.fromPathFile("Back Off The Line")
        end = finish(match, AutoBuilder.pathfindThenFollowPath(path, LIMITS))
        goal = path.getPathPoses()[-1]
        assert math.dist(end, (goal.x, goal.y)) < 0.15


def test_a_goal_inside_the_hub_is_refused_aloud():
    with in_teleop((2.2, 5.0, 0.0)) as match:
        AutoBuilder.pathfindToPose(Pose2d(4.6, 4.0, 0.0), LIMITS).schedule()
        match.run(0.5)
        assert math.dist(match.world.truth[1:3], (2.2, 5.0)) < 0.01
        assert any("no way to (4.6, 4.0)" in text for text in match.alerts())


@pytest.mark.parametrize("tags, fastest", [({26}, 1.1), (set(), 0.01)], ids=["one tag", "none"])
def test_off_a_field_it_is_as_careful_as_the_autos(tags, fastest):
    with Match(CONFIG, start=(2.2, 4.2, 0.0)) as match:
        match.world.cameras.only_tags = tags
        match.run(2.0)
        match.set_mode("teleop")
        match.run(0.1)
        body, speeds = match.world.chassis, []
        AutoBuilder.pathfindToPose(Pose2d(2.2, 1.0, 0.0), LIMITS).schedule()
        match.run(1.2, lambda: speeds.append(math.hypot(body.vx, body.vy)))
        assert max(speeds) < fastest
        said = "may not be a field" if tags else "the position is unknown"
        assert any(said in text for text in match.alerts())
