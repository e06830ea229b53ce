"""A copy of the project with another Tuner file, one camera, no gimbal and a short shot table."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.deployment.conftest import LARGEST_UPLOAD, copy_upload, python, upload_list

SCENARIOS = "tests.deployment.their_scenarios"


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    project = copy_upload(tmp_path_factory.mktemp("their robot"))
    tuner_file = Path(__file__).with_name("their_tuner_constants.py")
    shutil.copyfile(tuner_file, project / "hardware/tuner_constants.py")
    text = (project / "constants.py").read_text("utf-8")
    for pattern, replacement in (
        (r' +Camera\("limelight-(a|c|turret)".*\n', ""),
        (r"gimbal = Gimbal\(.*", "gimbal = None"),
        (r" +ShotRow\(distance_m=\d\.5,.*\n", ""),
    ):
        text, edits = re.subn(pattern, replacement, text)
        assert edits
    (project / "constants.py").write_text(text, "utf-8")
    return project


@pytest.fixture
def leaves_nothing_to_upload(theirs):
    before = upload_list(theirs)
    yield
    added = upload_list(theirs) - before
    # WPILib's own list of persistent values, which holds a few bytes.
    assert [file for file in added if not file.name.startswith("networktables.json")] == []
    assert all((theirs / file).stat().st_size <= LARGEST_UPLOAD for file in upload_list(theirs))


def replay(project, log):
    return json.loads(python(project, "tagshot.py", "replay", log, "--json").stdout)


def test_both_back_ends_follow_the_tuner_file(theirs):
    python(theirs, "-m", SCENARIOS, "both_back_ends")
    lockstep, phoenix = json.loads((theirs / ".found.json").read_text())
    assert (phoenix["bus"], phoenix["ids"]) == ("chassis", [20, 22, 24, 26])
    for found in (lockstep, phoenix):
        assert found["corner"] == pytest.approx([0.33, 0.24, 1.9 * 0.0254])
        assert found["speed"] == pytest.approx(3.6, rel=0.12)
        assert found["wheel_speed"] == pytest.approx(found["speed"], rel=0.08)
        assert found["turn_rate"] == pytest.approx(found["asked_turn_rate"], rel=0.15)


def test_robotpy_test_passes_and_runs_only_the_predeploy_tests(theirs, leaves_nothing_to_upload):
    shown = python(theirs, "-m", "robotpy", "test", "--", "-v").stdout
    assert set(re.findall(r"tests[/\\](\w+)[/\\]\w+\.py::", shown)) == {"predeploy"}


def test_robotpy_sim_writes_a_log_that_replays_with_no_flags(theirs, leaves_nothing_to_upload):
    python(theirs, "-m", SCENARIOS, "robotpy_sim")
    (log,) = (theirs / ".tagshot/logs").glob("*.wpilog")
    found = replay(theirs, log)
    assert list(found["cameras"]) == ["limelight-b"]
    assert found["odometry_samples"] > 20


def test_tagshot_match_writes_a_log_that_replays_with_no_flags(theirs, leaves_nothing_to_upload):
    played = python(theirs, "tagshot.py", "match", "--period-ms", 40, "--json")
    assert sum(shot["scored"] for shot in json.loads(played.stdout)["shots"]) > 20
    found = replay(theirs, ".tagshot/match.wpilog")
    assert found["duration_s"] > 160 and found["trusted"]
