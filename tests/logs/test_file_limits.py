"""Files as people save them are read, and one that is far too large is refused in one line."""

import math

import pytest
from PIL import Image

from config.load import load_robot
from coprocessor import pictures
from hardware.gimbal.store import MAP_FILE, GimbalStore
from hardware.shot_store import TRIM_FILE, ShotStore, append_shot
from tools.report import UsageError
from tools.shots.builder import Measured
from tools.shots.file import read_shots

HEADER, ROWS = "distance_m,rps,hood,note\n", "2.1,44,20,\n4.2,52,33,windy\n"


def shots(tmp_path, text):
    path = tmp_path / "shots.csv"
    path.write_text(text, encoding="utf-8")
    return [shot for _, shot in read_shots(path, load_robot())]


@pytest.mark.parametrize(
    "units",
    [
        "m,-,-",
        "(m),(rev/s),(°),text",
        "[meters],1/s,degrees from vertical",
        "m,,\u2013",
        "---,:-:,--",
    ],
)
def test_a_row_of_units_is_passed_over(tmp_path, units):
    expected = [Measured(2.1, 44, math.radians(20)), Measured(4.2, 52, math.radians(33))]
    assert shots(tmp_path, f"{HEADER}{units}\n{ROWS}") == expected


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("ft,rps,deg", "line 2 gives distance_m in 'ft': convert that column to metres"),
        ("m,rpm,-", "rps in 'rpm'"),
        ("m,-,rad", "hood in 'rad'"),
        ("#N/A,#N/A,#N/A", "not a number"),
        ("3.0,fast,-", "rps is 'fast'"),
    ],
)
def test_other_units_and_broken_shots_are_named(tmp_path, row, words):
    with pytest.raises(UsageError, match=words):
        shots(tmp_path, f"{HEADER}{row}\n{ROWS}")


@pytest.mark.parametrize(("copies", "words"), [(501, "1,000 shots"), (8000, "200 kB")])
def test_a_shot_file_has_a_limit(tmp_path, copies, words):
    with pytest.raises(UsageError, match=f"too large.*{words}"):
        shots(tmp_path, HEADER + ROWS * copies)


def test_the_robot_starts_a_new_shot_file_before_one_is_too_large_to_read(tmp_path):
    path = append_shot(tmp_path / "shots.csv", 2.0, 44.0, 20.0)
    header, row = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(header + row * (30_000 // len(row) + 1))
    assert append_shot(path, 3.0, 47.0, 30.0).name == "shots-2.csv"
    assert len(read_shots(path, load_robot())) > 700


def test_the_robot_ignores_a_saved_file_that_is_too_large_and_says_so(tmp_path):
    for name in (TRIM_FILE, MAP_FILE):
        (tmp_path / name).write_bytes(b" " * 1_000_001)
    assert "at most 10 kB" in ShotStore(tmp_path).problems[TRIM_FILE]
    assert "at most 1 MB" in GimbalStore(tmp_path).problem


def test_a_picture_with_too_many_pixels_is_refused(tmp_path):
    Image.new("1", (9000, 9000)).save(tmp_path / "wide.png")
    with pytest.raises(OSError, match="80 million pixels"):
        pictures.read_grey(tmp_path / "wide.png")
