import json
import re
import shutil
from dataclasses import replace

import pytest

from commands.autos.library import PROJECT
from config import Auto
from config.load import load_robot
from runtime.pathplanner.files import read_auto
from runtime.pathplanner.json_files import BadFile
from runtime.pathplanner.settings import load_settings
from sim.match import Match

SHIPPED = PROJECT / Auto.folder
FROM_THE_APP = PROJECT.parent / "shared" / "data" / "pathplanner"
needs_app_files = pytest.mark.skipif(
    not FROM_THE_APP.is_dir(), reason="CTRE's example PathPlanner files are not in ../shared"
)
PATH, AUTO = "paths/Line To Depot.path", "autos/Depot Cycle.auto"


def shape(data):
    """Every key, with the keys above it."""
    if isinstance(data, list):
        return {key for item in data for key in shape(item)}
    if isinstance(data, dict):
        return {(name, *key) for name, item in data.items() for key in {(), *shape(item)}}
    return set()


@needs_app_files
@pytest.mark.parametrize("pattern", ["*.path", "*.auto", "settings.json"])
def test_the_shipped_files_have_every_field_that_the_app_writes(pattern):
    expected = shape(json.loads(next(FROM_THE_APP.glob(pattern)).read_text()))
    files = list(SHIPPED.rglob(pattern))
    assert files
    for file in files:
        data = json.loads(file.read_text())
        assert all(key in shape(data) or data[key[0]] == [] for key in expected), file.name


@needs_app_files
def test_another_teams_files_load_and_their_settings_are_questioned(folder):
    shutil.copy(FROM_THE_APP / "Tests.auto", folder.path / "autos")
    shutil.copy(FROM_THE_APP / "SimplePath.path", folder.path / "paths")
    shutil.copy(FROM_THE_APP / "settings.json", folder.path)
    with Match(folder.config) as match:
        assert match.container.autos.library.get("Tests").paths[0].trajectory.duration > 1
        match.step()
        alert = match.alerts()[0]
        assert "driveGearing should be 6.75" in alert and "flModuleX should be 0.2794" in alert


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("\r\n", "it is empty"),
        ('{\r\n<<<<<<< HEAD\r\n"a": 1\r\n=======\r\n>>>>>>> main\r\n}', "merge conflict at line 2"),
    ],
)
def test_a_path_that_git_or_a_failed_save_spoiled_says_so(folder, text, said):
    (folder.path / PATH).write_bytes(text.encode())
    with pytest.raises(BadFile, match=f"Line To Depot.path .*{said}"):
        read_auto(folder.path / AUTO)


def test_the_shipped_settings_agree_with_the_constants():
    drive = load_robot().drive
    assert load_settings(SHIPPED / "settings.json", drive)[1] == ""
    _, complaint = load_settings(SHIPPED / "settings.json", replace(drive, bumper_width=0.95))
    assert complaint.endswith("robotWidth should be 0.95")


@pytest.mark.parametrize(
    "change", [{"robotMass": 0}, {"driveMotorType": "steam"}, {"maxDriveSpeed": 0.5}, None]
)
def test_unusable_settings_give_an_alert_and_the_autos_still_build(folder, change):
    if change:
        folder.edit("settings.json", lambda data: data.update(change))
    else:
        (folder.path / "settings.json").unlink()
    with Match(folder.config) as match:
        match.step()
        assert "settings.json" in match.alerts()[0]
        assert match.container.autos.library.get("Preload").paths[0].trajectory.duration < 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_by_windows_read_the_same(folder, encoding):
    expected = read_auto(folder.path / AUTO).paths["Line To Depot"].arguments
    for name in (PATH, AUTO):
        text = (folder.path / name).read_text().replace("Line To Depot", "Dépôt")
        (folder.path / name).write_text(text, encoding, newline="\r\n")
    (folder.path / PATH).rename(folder.path / "paths" / "dépôt.PATH")
    assert read_auto(folder.path / AUTO).paths["Dépôt"].arguments == expected


def first_anchor(**change):
    return lambda data: data["waypoints"][0]["anchor"].update(change)


def marker(name):
    return lambda data: data["eventMarkers"][0]["command"]["data"].update(name=name)


def no_length(data):
    spot = {"x": 2.0, "y": 2.0}
    data["waypoints"] = [{"anchor": spot, "prevControl": spot, "nextControl": spot}] * 2


BREAKAGES = {
    "missing": lambda folder: (folder.path / PATH).unlink(),
    "empty": lambda folder: (folder.path / PATH).write_text(""),
    "merge conflict": lambda folder: (folder.path / PATH).write_text("<<<<<<< HEAD\n{}"),
    "a list": lambda folder: (folder.path / PATH).write_text("[]"),
    "old version": lambda folder: folder.edit(PATH, lambda data: data.update(version=1.0)),
    "no end state": lambda folder: folder.edit(PATH, lambda data: data.pop("goalEndState")),
    "no waypoints": lambda folder: folder.edit(PATH, lambda data: data.update(waypoints=[])),
    "not a number": lambda folder: folder.edit(PATH, first_anchor(x=float("nan"))),
    "far away": lambda folder: folder.edit(PATH, first_anchor(x=1e9)),
    "no speed": lambda folder: folder.edit(
        PATH, lambda data: data["globalConstraints"].update(maxVelocity=0)
    ),
    "no length": lambda folder: folder.edit(PATH, no_length),
    "marker that drives": lambda folder: folder.edit(PATH, marker("Align Hub")),
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_broken_path_is_named_and_the_other_autos_and_teleop_still_work(folder, breakage):
    BREAKAGES[breakage](folder)
    with Match(folder.config) as match:
        match.choose_auto("Depot Cycle")
        match.run(0.3)
        (alert,) = match.alerts()
        assert alert.startswith('Auto "Depot Cycle" will do nothing: Line To Depot.path')
        match.set_mode("auto")
        match.run(0.2)
        assert match.world.chassis.vx == pytest.approx(0, abs=1e-3)
        match.set_mode("teleop")
        match.driver.sticks(forward=-0.6)
        match.run(0.2)
        assert match.world.chassis.vx < -0.5
        assert match.container.autos.library.get("Preload")


@pytest.mark.parametrize("value", [None, "fast", "missing"])
@pytest.mark.parametrize(
    "keys, named",
    [
        (("waypoints", 1, "anchor", "x"), "waypoints[1].anchor.x"),
        (("globalConstraints", "maxVelocity"), "globalConstraints.maxVelocity"),
        (("eventMarkers", 0, "waypointRelativePos"), "eventMarkers[0].waypointRelativePos"),
    ],
)
def test_a_null_or_missing_number_names_its_key(folder, keys, named, value):
    def change(data):
        for key in keys[:-1]:
            data = data[key]
        data[keys[-1]] = value
        if value == "missing":
            del data[keys[-1]]

    folder.edit(PATH, change)
    with pytest.raises(BadFile, match=re.escape(named)):
        read_auto(folder.path / AUTO)


@pytest.mark.parametrize("name", [PATH, AUTO, "settings.json", "Huge.traj"])
def test_a_huge_file_is_refused_by_its_size(folder, name):
    with (folder.path / name).open("wb") as file:
        file.truncate(6_000_000)
    if name == "settings.json":
        assert "the limit is 0.5 MB" in load_settings(folder.path / name, load_robot().drive)[1]
        return
    with pytest.raises(BadFile, match=r"it is 6\.0 MB, and the limit is"):
        read_auto(folder.path / (AUTO if name == PATH else name))


def test_rotation_targets_with_no_room_are_left_out_and_named(folder):
    def crowd(data):
        data["rotationTargets"] = [
            {"waypointRelativePos": place, "rotationDegrees": degrees}
            for place, degrees in ((0.0, 90), (0.5, 45), (0.5, 45))
        ]

    folder.edit(PATH, crowd)
    with Match(folder.config) as match:
        match.choose_auto("Depot Cycle")
        match.run(0.3)
        assert match.container.autos.library.get("Depot Cycle")
        assert "skips the rotation target at 0 in Line To Depot.path" in " ".join(match.alerts())
        assert "at 0.5" not in " ".join(match.alerts())


def test_an_unknown_named_command_is_named_and_skipped(folder):
    folder.add_auto("Mine", "Climb", "Shoot")
    folder.edit(PATH, marker("Dance\ud83d"))
    with Match(folder.config) as match:
        match.choose_auto("Mine")
        match.run(1.0)
        assert sorted(match.alerts()) == [
            'Auto "Mine" skips the unknown named command "Climb": '
            "add it to auto.names in constants.py",
            "Other autos have faults. Choose one to see why: Depot Cycle",
        ]
        match.choose_auto("Depot Cycle")
        match.run(0.3)
        assert any('unknown named command "Dance?"' in text for text in match.alerts())
        match.choose_auto("Mine")
        match.run(0.3)
        match.set_mode("auto")
        assert match.run_until(lambda: match.world.referee.shots, 3)


def test_with_no_folder_at_all_the_chooser_offers_to_do_nothing(folder):
    shutil.rmtree(folder.path)
    with Match(folder.config) as match:
        match.choose_auto("Preload")
        match.run(0.3)
        assert match.container.autos.names == ["Do Nothing"]
        assert "The default auto, Preload.auto, is missing" in match.alerts()
        assert "The chosen auto is not on the robot: choose another" in match.alerts()
