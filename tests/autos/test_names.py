import math

import pytest
from commands2 import cmd
from pathplannerlib.events import EventTrigger

from sim.match import Match
from tools.bench.align.driving import play_auto

FILE = "paths/Back Off The Line.path"
PATH = {"type": "path", "data": {"pathName": "Back Off The Line"}}


def group(kind, *commands):
    steps = [{"type": "named", "data": {"name": c}} if type(c) is str else c for c in commands]
    return {"type": kind, "data": {"commands": steps}}


def add_marker(folder, name, end=None):
    marker = {
        "name": name,
        "waypointRelativePos": 0.2,
        "endWaypointRelativePos": end,
        "command": None,
    }
    folder.edit(FILE, lambda data: data.update(eventMarkers=[marker]))
    folder.add_auto("Mine", PATH)


def start(match):
    match.choose_auto("Mine")
    match.run(0.5)
    match.set_mode("auto")


def test_a_marker_with_only_a_name_runs_that_command_however_it_is_spelled(folder):
    add_marker(folder, "start_INTAKE")
    with Match(folder.config, on_field=True) as match:
        start(match)
        assert match.run_until(lambda: match.world.shooter.intake.velocity > 50, 1.2)
        assert not match.alerts()


def test_a_teams_own_trigger_answers_a_marker_and_sees_its_zone_cut_short(folder):
    add_marker(folder, "Start Intake", end=1.0)
    with Match(folder.config, on_field=True) as match:
        own = cmd.idle()
        EventTrigger("startIntake").whileTrue(own)
        start(match)
        assert match.run_until(own.isScheduled, 1.0)
        match.run(0.2)
        assert match.world.shooter.intake.velocity == 0 and not match.alerts()
        match.container.autos.running.command.cancel()
        assert not own.isScheduled()


def test_a_marker_that_nothing_answers_is_named_before_the_match(folder):
    add_marker(folder, "poseUpdate")
    with Match(folder.config) as match:
        start(match)
        assert 'Auto "Mine" skips the unanswered marker "poseUpdate"' in match.alerts()[0]


def test_a_teams_names_are_mapped_in_one_place(folder):
    folder.add_auto("Mine", "LEDs", "Begin Launch", PATH, "Launch")
    names = {"launch": "shoot", "begin launch": "Start Shooting", "leds": ""}
    with Match(folder.with_names(names), on_field=True) as match:
        run = play_auto(match, "Mine", warm_up=1.0)
        assert run.score >= 7 and not match.alerts()
        assert any(shot.robot_speed > 0.3 for shot in match.world.referee.shots)


def test_a_name_that_is_mapped_to_nothing_known_is_named(folder):
    folder.add_auto("Mine", "launch")
    with Match(folder.with_names({"launch": "Shot"})) as match:
        start(match)
        assert '"launch" (there is no "Shot")' in match.alerts()[0]


@pytest.mark.parametrize(
    "step, names, cut_short",
    [
        (group("race", PATH, "intake"), {}, False),
        (group("race", group("sequential", "intake"), PATH), {}, False),
        (group("deadline", "intake", PATH), {}, False),
        (group("race", PATH, "intake"), {"intake": "Start Intake"}, False),
        (group("race", PATH, "intake", {"type": "wait", "data": {"waitTime": 0.2}}), {}, True),
        (group("deadline", "Start Intake", PATH), {}, True),
    ],
    ids=["race", "nested", "deadline", "mapped", "a wait still does", "a known one still does"],
)
def test_an_unknown_command_does_not_cut_a_path_short(folder, step, names, cut_short):
    folder.add_auto("Mine", step)
    with Match(folder.with_names(names), on_field=True) as match:
        start(match)
        before = match.world.truth[1:3]
        match.run(2.0)
        assert not match.container.autos.running
        assert (math.dist(before, match.world.truth[1:3]) < 0.9) is cut_short


def test_an_auto_drawn_for_red_runs_on_our_side(folder, alliance):
    def turn(data):
        for waypoint in data["waypoints"]:
            for point in filter(None, map(waypoint.get, ("anchor", "prevControl", "nextControl"))):
                point.update(x=16.541 - point["x"], y=8.069 - point["y"])
        for state in ("idealStartingState", "goalEndState"):
            data[state]["rotation"] += 180

    folder.edit(FILE, turn)
    with Match(folder.config, alliance, on_field=True) as match:
        run = play_auto(match, "Preload", warm_up=1.0)
        assert run.score >= 7 and run.path_rms < 0.1 and not run.fouls


def test_the_autos_that_are_not_chosen_share_one_line(folder):
    for number in range(6):
        folder.add_auto(f"Mine {number}", "Dance")
    with Match(folder.config) as match:
        match.run(0.5)
        (alert,) = match.alerts()
        assert alert.endswith("Mine 0, Mine 1, Mine 2 and 3 more")
