import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from robotpy_apriltag import AprilTagField
from wpilib.simulation import DriverStationSim

from config.calibration.apply import load_calibrated
from config.calibration.file import CalibrationError, from_json
from config.calibration.fingerprint import fingerprint
from config.load import load_robot
from lib.layout import Layout
from sim.match import Match
from tests.robots import changed, robot_with
from tools.cli import main

TYPED = load_robot()
TAG = Layout.official(TYPED.layout).tags[26]
GOOD = {
    "version": 1,
    "made": "2026-03-01 18:30",
    "made_for": fingerprint(TYPED),
    "cameras": {"limelight-b": {"y": -0.28, "pitch_deg": -21.5, "latency_s": 0.02}},
    "drive": {"wheel_scale": 0.98},
    "turret": {"zero_deg": 2.0},
    "shot": {"feed_delay_s": 0.18},
    "field": {"layout": TYPED.layout.name, "tags": {"26": {"x": TAG.x + 0.01, "y": TAG.y, "z": 1}}},
}


@pytest.fixture
def write(tmp_path):
    def write(content, encoding="utf-8"):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / "calibration.json").write_text(text, encoding)
        return tmp_path / "calibration.json"

    return write


def test_the_robot_says_that_it_is_calibrated_and_tells_its_cameras(write):
    with Match(calibration=write(GOOD, "utf-16")) as match:
        match.run(0.5)
        assert any("calibration made 2026-03-01 18:30" in text for text in match.alerts())
        sent = match.network.getEntry("/limelight-b/camerapose_robotspace_set").getDoubleArray([])
        assert sent == pytest.approx([0.295, 0.28, 0.273, 0, 21.5, 0])
        assert match.container.turret.angle == pytest.approx(math.radians(2), abs=1e-3)
        assert match.container.state.field.layout.tags[26].x == TAG.x + 0.01
        assert match.world.config == TYPED
        DriverStationSim.setFmsAttached(True)
        match.run(5.5)
        assert any("made away from a match" in text for text in match.alerts())


def test_a_broken_file_raises_an_alert_and_the_robot_runs_as_typed(write):
    with Match(calibration=write(json.dumps(GOOD)[:200])) as match:
        match.run(0.2)
        assert any("calibration.json is not used" in text for text in match.alerts())
        assert match.container.config == TYPED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "not JSON"),
        ("[" * 100_000, "not JSON"),
        ([], "names and values"),
        (GOOD | {"version": 2}, "version"),
        (GOOD | {"Cameras": {}}, "did you mean 'cameras'"),
        (GOOD | {"drive": {"wheel_scale": math.nan}}, "drive.wheel_scale"),
        (GOOD | {"drive": {"wheel_scale": "1"}}, "drive.wheel_scale"),
        (GOOD | {"cameras": {"limelight-b": {"pitch": 1}}}, "'pitch'"),
        (GOOD | {"cameras": {"limelight-z": {}}}, "no camera 'limelight-z'"),
        (GOOD | {"shot": {"table": []}}, "no rows"),
        (GOOD | {"shot": {"table": [{"rps": 40}]}}, "row 1 needs"),
        ('{"version": 1, "drive": {}, "drive": {}}', "twice"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_each_fault_is_named(write, content, words):
    calibrated = load_calibrated(TYPED, write(content))
    assert calibrated.config is TYPED and words in calibrated.problem


def test_a_file_for_other_constants_names_the_one_that_changed(write):
    config = changed(TYPED, "launcher.wheel_diameter", 0.0762)
    calibrated = load_calibrated(config, write(GOOD))
    assert calibrated.config is config and "launcher.wheel_diameter" in calibrated.problem
    assert not load_calibrated(changed(TYPED, "turret.motor.kp", 100), write(GOOD)).problem


def test_the_map_of_another_field_is_dropped_and_the_rest_is_kept(write):
    config = robot_with(layout=AprilTagField.k2026RebuiltAndyMark)
    calibrated = load_calibrated(config, write(GOOD))
    assert "another field" in calibrated.problem
    assert calibrated.layout == Layout.official(config.layout)
    assert calibrated.config.shot.feed_delay == 0.18


def test_the_turrets_limits_stay_as_far_from_its_stops(write):
    turret = load_calibrated(TYPED, write(GOOD)).config.turret
    assert turret.to_count(turret.max_angle) == pytest.approx(TYPED.turret.max_angle)


def test_without_a_turret_the_sideways_bias_turns_the_launcher(write):
    typed = load_robot("fixed-shooter")
    config = load_calibrated(typed, write({"version": 1, "shot": {"side_deg": 2}})).config
    assert config.launcher.facing == pytest.approx(typed.launcher.facing + math.radians(2))


def test_a_missing_file_is_bad_input(tmp_path, capfd):
    assert main(["match", "--calibration", str(tmp_path / "nothing.json")]) == 2
    assert "no calibration file" in capfd.readouterr().err


KEYS = st.sampled_from(["table", "tags", "layout", "x", "26", "limelight-a", "zero_deg", "rps"])
JUNK = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(sorted(GOOD)), JUNK)
def test_any_content_is_read_or_refused_in_one_line(section, junk):
    try:
        assert from_json(GOOD | {section: junk}).to_json()["version"] == 1
    except CalibrationError as error:
        assert len(str(error).splitlines()) == 1
