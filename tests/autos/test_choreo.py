import json
import math
import shutil

import pytest

from commands.autos.library import PROJECT
from lib.validation import ConstantsError
from runtime.pathplanner.choreo import find_trajectory
from runtime.pathplanner.deploy import with_deploy
from runtime.pathplanner.json_files import BadFile
from sim.match import Match
from tests.robots import robot_with
from tools.bench.align.driving import play_auto

REAL = PROJECT.parent / "shared" / "data" / "choreo"


def event(name, time, offset=0.0, command=None):
    place = {"target": 0, "targetTimestamp": time, "offset": {"exp": "", "val": offset}}
    return {"name": name, "from": place, "event": command}


def write(folder, name="Out", x=3.4, y=5.6, **changes):
    """Backs off 1 m in a second, then turns on the spot by a radian in another, past 180
    degrees."""
    samples = []
    for step in range(51):
        t = step / 25
        phase = math.pi * (t - (t > 1))
        done, rate = (1 - math.cos(phase)) / 2, math.pi * math.sin(phase) / 2
        drive, turn = ((done, rate), (0, 0)) if t <= 1 else ((1, 0), (done, rate))
        heading = math.remainder(2.6 + turn[0], math.tau)
        samples.append(
            {
                "t": t,
                "x": x - drive[0],
                "y": y,
                "heading": heading,
                "vx": -drive[1],
                "vy": 0,
                "omega": turn[1],
            }
        )
    trajectory = {"sampleType": "Swerve", "samples": samples, "splits": [0, 25]}
    events = changes.pop("events", [])
    file = folder.path.parent / "choreo" / f"{name}.traj"
    file.parent.mkdir(exist_ok=True)
    file.write_text(
        json.dumps({"version": 3, "trajectory": trajectory | changes, "events": events})
    )
    return file.parent


def test_a_trajectory_is_in_the_chooser_and_its_last_event_is_finished(folder, alliance):
    write(folder, events=[event("shoot", 2.0, -0.05)])
    with Match(folder.config, alliance, on_field=True) as match:
        run = play_auto(match, "Out", warm_up=1.0)
        body = match.world.chassis
        end = match.world.field.from_blue(alliance, 2.4, 5.6)
        assert run.path_rms < 0.05 and math.dist(end, (body.x, body.y)) < 0.05
        turned = body.heading - 3.6 - match.world.field.side(alliance).forward
        assert abs(math.remainder(turned, math.tau)) < 0.05
        assert run.score >= 7 and not match.alerts()


def test_an_auto_runs_splits_with_commands_between_them(folder):
    write(folder)
    first, second = ({"type": "path", "data": {"pathName": f"Out.{i}"}} for i in range(2))
    folder.add_auto("Out", first, "Shoot", second, choreo=True)
    with Match(folder.config, on_field=True) as match:
        assert {"Out", "Out (Choreo)"} < set(match.container.autos.names)
        assert play_auto(match, "Out", warm_up=1.0).score >= 7
        assert match.world.referee.shots[-1].robot_pose[2] == pytest.approx(2.6, abs=0.05)
        assert math.cos(match.world.chassis.heading - 3.6) > 0.998


def test_a_split_keeps_both_its_ends_and_its_own_events(folder):
    wait = {"type": "wait", "data": {"waitTime": {"exp": "1 s", "val": 1.0}}}
    events = [
        event("late", 2.0),
        event("early", 0.0, -0.1),
        event("middle", 1.0, 0.5, wait),
        event("loose", None),
    ]
    choreo = write(folder, events=events)
    first, second = (find_trajectory(choreo, f"out.{i}") for i in range(2))
    assert first.states[-1][1:] == second.states[0][1:] and second.states[0].time == 0
    assert [(each.name, each.start) for each in first.markers] == [("early", 0)]
    assert [(each.name, each.start) for each in second.markers] == [("middle", 0.5), ("late", 1)]
    assert second.markers[0].command.seconds == 1 and '"loose"' in first.notes[0]


@pytest.mark.parametrize(
    "name, changes, said",
    [
        ("Out", {"samples": []}, "press Generate"),
        ("Out", {"sampleType": "Differential"}, "not a swerve"),
        ("Out", {"samples": [{"t": 0, "x": None}]}, r"samples\[0\]\.x should be a number"),
        ("Out.2", {}, "no split 2, only 0 to 1"),
        ("Out.1", {"splits": [0, 99]}, "outside its samples"),
        ("Gone.1", {}, "Gone.traj is missing"),
    ],
)
def test_a_trajectory_that_cannot_be_followed_says_why(folder, name, changes, said):
    with pytest.raises(BadFile, match=said):
        find_trajectory(write(folder, **changes), name)


def test_a_start_that_our_bumpers_do_not_fit_is_named(folder):
    write(folder, x=3.53, y=4.03)
    with Match(folder.config) as match:
        match.choose_auto("Out")
        match.run(0.3)
        assert 'Auto "Out" starts 9 cm inside the hub' in " ".join(match.alerts())


def test_a_deploy_folder_with_only_trajectories_raises_no_alert(folder):
    deploy = write(folder).parent
    shutil.rmtree(folder.path)
    with Match(with_deploy(robot_with(gimbal=None), deploy)) as match:
        match.run(0.3)
        assert match.container.autos.names == ["Do Nothing", "Out"] and not match.alerts()
    with pytest.raises(ConstantsError, match="is not there"):
        with_deploy(robot_with(), deploy / "typo")


def test_a_file_is_found_however_its_accents_are_stored(folder):
    choreo = write(folder)
    (choreo / "Out.traj").rename(choreo / "De\u0301po\u0302t.traj")
    assert find_trajectory(choreo, "D\u00e9p\u00f4t").file_name.endswith("t.traj")


@pytest.mark.parametrize("place", ["deploy", "src/main/deploy"])
def test_a_whole_project_may_be_given_for_its_deploy_folder(tmp_path, place):
    (tmp_path / place / "pathplanner").mkdir(parents=True)
    found = with_deploy(robot_with(), tmp_path).auto.folder
    assert (tmp_path / place / "pathplanner").samefile(found)


@pytest.mark.parametrize("inner", ["autos", "paths"])
def test_a_folder_inside_pathplanners_may_be_given_and_loose_autos_are_refused(folder, inner):
    assert folder.path.samefile(with_deploy(robot_with(), folder.path / inner).auto.folder)
    loose = (folder.path / "autos").rename(folder.path.parent / "downloads")
    with pytest.raises(ConstantsError, match="belong in a folder called autos"):
        with_deploy(robot_with(), loose)


@pytest.mark.parametrize("name", ["autos", "choreo"])
def test_a_deploy_folder_may_have_any_name(tmp_path, name):
    (inner := tmp_path / name / "pathplanner").mkdir(parents=True)
    assert inner.samefile(with_deploy(robot_with(), tmp_path / name).auto.folder)


@pytest.mark.skipif(not REAL.is_dir(), reason="other teams' Choreo files are not in ../shared")
@pytest.mark.parametrize("name", ["CenterOutpost", "NewPath_copy1"])
def test_real_teams_trajectories_are_followed(name):
    with Match(with_deploy(robot_with(gimbal=None), REAL), on_field=True) as match:
        autos, body, errors = match.container.autos, match.world.chassis, []
        match.choose_auto(name)
        match.run(1.5)
        match.set_mode("auto")
        match.step()
        end = autos.running.paths[-1].trajectory.states[-1]
        while autos.running:
            if target := autos.running.target:
                errors.append(math.dist(target[1:3], (body.x, body.y)))
            match.step()
        match.run(0.3)
        assert max(errors) < 0.15 and math.dist(end[1:3], (body.x, body.y)) < 0.05
