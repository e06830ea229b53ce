"""World files are read however they were saved, and a bad one is refused by name."""

import codecs
from pathlib import Path

import pytest

from config.load import example_names, load_robot
from sim.world.files import WorldError, load_world, using_world
from sim.world.presets import PRESETS
from sim.world.spec import PLAIN, Event, MountSpec
from tools.cli import main

TEXT = """# A 3° error
version = 1
seed = 4
[build]
turret_zero_deg = -3
[cameras]
fps = [20, 25.5]
[cameras.limelight-b]
pitch_deg = 2.0
[[event]]
at = -4
kind = "cover"
seconds = 5
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        file = tmp_path / "world.toml"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_world(file, robot=load_robot())

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_however_notepad_saved_it(load, encoding):
    mark = codecs.BOM_UTF16_BE if encoding == "utf-16-be" else b""
    world = load(mark + TEXT.replace("\n", "\r\n").encode(encoding))
    assert (world.seed, world.build.turret_zero_deg, world.cameras.fps) == (4, -3.0, (20, 25.5))
    assert world.cameras.named == {"limelight-b": MountSpec(pitch_deg=2.0)}
    assert world.events == (Event(-4, "cover", seconds=5),)


def test_a_file_with_only_a_version_is_the_plain_world(load):
    assert load("version = 1") == load_world("plain") == load_world() == PLAIN


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        ("wind = 3", "wind"),
        ("seed = -1", "seed"),
        ("build = 3", "build"),
        ("[build]\nturret_zero = 3", "did you mean turret_zero_deg"),
        ("[build]\nexit_speed = 0", "build.exit_speed"),
        ("[build]\nexit_speed = nan", "build.exit_speed"),
        ("[build]\nwheel_radius = true", "build.wheel_radius"),
        ("[battery]\nohms = '0.02'", "battery.ohms"),
        ("[cameras]\nfps = [60, 30]", "cameras.fps"),
        ("[cameras]\nfps = 30", "cameras.fps"),
        ("[cameras]\nnamed = 1", "cameras.named"),
        ("[cameras.limelight-b]\nroll_deg = 1", "cameras.limelight-b.roll_deg"),
        ("[cameras.limelight-z]\nyaw_deg = 1", "limelight-z"),
        ("[opponents]\ndefenders = 1.5", "opponents.defenders"),
        ("[opponents]\ndefenders = 2\nothers = 4", "opponents.others"),
        ("[event]\nat = 1", "[[event]]"),
        ("[[event]]\nat = 1\nkind = 'fire'", "fire"),
        ("[[event]]\nkind = 'jam'", "at is missing"),
        ("[[event]]\nat = -5\nkind = 'jam'", "event 1: at"),
        ("[[event]]\nat = 1\nkind = 'jam'\ndeg = 3", "event 1: deg"),
        ("[[event]]\nat = 1\nkind = 'knock'\ncamera = 'back'", "back"),
        ("[[event]]\nat = 1\nkind = 'push'\nseconds = 0.1\nx_m = 9", "x_m"),
        ("[build", "line 2"),
        pytest.param("a = " + "[" * 5000, "not TOML", id="nested"),
        pytest.param("#" * 300_000, "too large", id="large"),
    ],
)
def test_a_bad_file_is_refused_by_name_in_one_line(load, lines, named):
    with pytest.raises(WorldError) as refusal:
        load(f"version = 1\n{lines}\n")
    assert named in str(refusal.value) and "\n" not in str(refusal.value)


@pytest.mark.parametrize("text", ["", "version = 2", "version = true"])
def test_the_version_must_be_given_and_known(load, text):
    with pytest.raises(WorldError, match="version"):
        load(text)


@pytest.mark.parametrize("command", [["match"], ["sim", "--nogui"], ["bench", "match"]])
def test_a_tool_refuses_an_unknown_world_and_lists_the_presets(command, capfd):
    assert main([*command, "--world", "mars"]) == 2
    assert "as-built" in capfd.readouterr().err.splitlines()[-1]


def test_a_preset_is_drawn_by_the_seed_with_either_sign():
    zeros = [load_world("as-built", seed).build.turret_zero_deg for seed in range(12)]
    assert min(zeros) < -3 and max(zeros) > 3 and len(set(zeros)) == 12
    with using_world("as-built"):
        assert load_world(None, 5).build.turret_zero_deg == zeros[5]


@pytest.mark.parametrize("example", example_names())
def test_every_preset_suits_every_example_robot(example):
    robot = load_robot(example)
    cameras = {camera.name for camera in robot.vision.cameras}
    assert all(load_world(name, 1, robot).cameras.named.keys() <= cameras for name in PRESETS)


def test_the_reference_worlds_load():
    files = sorted((Path(__file__).parents[3] / "shared" / "worlds").glob("*.toml"))
    if not files:
        pytest.skip("the reference worlds are not in ../shared")
    assert all(load_world(file, robot=load_robot()) != PLAIN for file in files)
