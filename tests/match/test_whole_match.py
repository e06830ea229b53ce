import json
import math
import subprocess
import sys
from pathlib import Path

import pytest
from wpiutil.log import DataLogReader

from lib.game import Alliance
from sim.full_match import play
from sim.match import Match
from tools.cli import COMMANDS, main
from tools.match.command import summarise

TAGSHOT = Path(__file__).resolve().parents[2] / "tagshot.py"


def check_a_good_match(data):
    hub = [shot for shot in data["shots"] if shot["target"] == "hub"]
    assert len(hub) >= 40
    assert sum(shot["scored"] for shot in hub) / len(hub) >= 0.92
    assert sum(shot["robot_speed"] > 1 for shot in hub) >= len(hub) / 2
    assert sum(shot["scored"] and not shot["counted"] for shot in hub) <= len(hub) / 100
    assert data["fouls"] == data["hard_stop_hits"] == 0
    assert data["auto_score"] >= 7 and data["pose_rms_m"] < 0.1


def test_the_command_plays_a_match_that_repeats_from_its_seed(tmp_path):
    options = ["--alliance", "RED", "--seed", "41", "--period-ms", "40", "--rough", "--json"]
    runs = [
        subprocess.Popen(
            [sys.executable, TAGSHOT, "match", *options, "--out", tmp_path / name],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        for name in ("first é", "second")
    ]
    first, second = (run.communicate(timeout=600)[0] for run in runs)
    assert first == second
    data = json.loads(first)
    check_a_good_match(data)
    assert all(shot["position"][0] > 12 for shot in data["shots"] if shot["target"] == "hub")
    assert (tmp_path / "first é" / "match.png").read_bytes().startswith(b"\x89PNG")
    reader = DataLogReader(str(tmp_path / "second" / "match.wpilog"))
    starts = (record.getStartData() for record in reader if record.isStart())
    kinds = {start.name: start.type for start in starts}
    for topic in ("/Robot/Pose", "/Drive/Odometry", "/Sim/TruePose"):
        assert kinds[f"NT:{topic}"] == "struct:Pose2d"
    assert kinds["NT:/.schema/struct:Pose2d"] == "structschema"


def test_a_blue_match_at_the_usual_period():
    with Match(alliance=Alliance.BLUE, seed=42) as match:
        data = summarise(play(match, 42))
    check_a_good_match(data)
    assert any(shot["target"] == "pass" for shot in data["shots"])
    assert all(math.isfinite(value) for shot in data["shots"] for value in shot["velocity"])


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit) as stopped:
        main([command, "--help"])
    assert stopped.value.code == 0 and f"tagshot {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "COMMAND"),
        (["dance"], "dance"),
        (["match", "--alliance", "green"], "green"),
        (["match", "--seed", "-1"], "--seed"),
        (["match", "--period-ms", "0"], "--period-ms"),
        (["match", "--period-ms", "5000"], "--period-ms"),
        (["match", "--auto", "Moonwalk"], "Preload"),
        (["match", "--out", __file__], "cannot write"),
        (["bench", "shoot", "--runs", "0"], "--runs"),
        (["shot-table", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, cause, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    out, err = capfd.readouterr()
    assert not out and len(err.splitlines()) == 1 and cause in err
