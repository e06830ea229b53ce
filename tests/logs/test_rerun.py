import dataclasses
import json
import pickle
import random
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

from config.load import load_robot, using_robot
from hardware.gamepad import Button
from hardware.log_file import RECORD_KEY
from runtime import record
from sim.match import Match
from sim.people.scripted_driver import ScriptedDriver
from sim.phoenix.live import run_on_phoenix
from tests.logs.teams import write_log
from tools import cli
from tools.logs.reader import Log
from tools.robot_choice import without_saved_files

PROJECT = Path(__file__).resolve().parents[2]


def play(path, robot=None, **options):
    """A little of each mode, with some late loops. Returns how many loops ran."""
    rng, loops = random.Random(1), 0
    with without_saved_files(), Match(load_robot(robot), log=path, seed=3, **options) as match:
        driver = ScriptedDriver(match.world, match.driver, match.operator, 3)
        for mode, count in (("disabled", 75), ("auto", 100), ("teleop", 150), ("test", 10)):
            match.set_mode(mode)
            for _ in range(count):
                if mode == "teleop":
                    driver.step()
                match.step(0.02 + 0.03 * rng.random() * (rng.random() < 0.1))
            loops += count
        assert match.world.referee.shots
    return loops


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("rerun") / "match.wpilog"
    play(path, world="contested")
    return path


@pytest.fixture
def rerun(capfd):
    def run(log, *flags):
        capfd.readouterr()
        status = cli.main(["rerun", str(log), "--json", *map(str, flags)])
        out, err = capfd.readouterr()
        if status:
            assert status == 2 and not out
            return err.strip().splitlines()[-1]
        return json.loads(out)

    return run


def entries_of(path):
    log = Log(path, lambda key, kind: True)
    return {(each.key, each.kind): list(each.raw()) for each in log.of_kind()}


def test_a_contested_log_repeats_in_another_process_without_the_truth(log, tmp_path):
    entries = {key: each for key, each in entries_of(log).items() if "/Sim/" not in key[0]}
    assert len(entries) < len(entries_of(log))
    bare = write_log(tmp_path / "bare.wpilog", entries)
    command = [sys.executable, "-m", "tagshot", "rerun", str(bare), "--json"]
    found = json.loads(subprocess.run(command, cwd=PROJECT, capture_output=True).stdout)
    assert (found["loops"], found["differing_loops"]) == (335, 0)


@pytest.mark.parametrize("robot", ["full", "photon", "servo-hood"])
def test_an_example_is_recognised_and_repeats(robot, rerun, tmp_path):
    loops = play(tmp_path / "match.wpilog", robot)
    found = rerun(tmp_path / "match.wpilog")
    assert (found["loops"], found["differing_loops"]) == (loops, 0)
    assert found["notes"] == [f"The log is of the example robot {robot}."]


def test_an_edit_to_a_teams_copy_of_an_example_is_not_overlooked(rerun, tmp_path, capfd):
    play(log := tmp_path / "match.wpilog", "photon")
    copy = load_robot("photon")
    shot = dataclasses.replace(copy.shot, feed_delay=copy.shot.feed_delay + 1e-6)
    with using_robot(dataclasses.replace(copy, shot=shot)):
        found = rerun(log)
        cli.main(["rerun", str(log)])
    assert found["changed_constants"] == ["shot"] and found["differing_loops"] > 0
    # However small the first gap is, the table shows it.
    rows = [line.split()[-4:-2] for line in capfd.readouterr().out.splitlines() if "(rad" in line]
    assert rows and all(logged != again for logged, again in rows)


def test_a_log_of_another_robot_is_refused(log, rerun):
    assert "of another robot" in rerun(log, "--robot", "full")


def test_a_changed_constant_is_named_with_what_it_changed(log, rerun, tmp_path):
    team = tmp_path / "team.py"
    constants = (PROJECT / "constants.py").read_text(encoding="utf-8")
    team.write_text(constants + "feeder = Roller(feeder.motor, voltage=3.21)\n", encoding="utf-8")
    found = rerun(log, "--robot", team, "--out", tmp_path / "both.wpilog")
    (difference,) = found["differences"]
    assert found["changed_constants"] == ["feeder"] and difference["output"] == "feeder volts"
    assert difference["rerun"] == 3.21 and difference["loops"] == found["differing_loops"] > 0
    assert difference["largest_gap"] == pytest.approx(difference["logged"] - 3.21)
    both = Log(tmp_path / "both.wpilog", lambda key, kind: True).channels
    for run, volts in (("Logged", difference["logged"]), ("Rerun", 3.21)):
        assert max(values[0] for _, values in both[f"/Outputs/{run}/feeder volts"]) == volts
    first, second = (list(both[f"{run}/Drive/Odometry"]) for run in ("NT:", "/Rerun"))
    assert first[-1] == second[-1]


def test_the_log_keeps_its_calibration_and_another_can_be_tried(rerun, tmp_path):
    camera = load_robot().vision.cameras[0]
    file = tmp_path / "calibration.json"
    file.write_text(json.dumps({"version": 1, "cameras": {camera.name: mount_of(camera)}}))
    play(log := tmp_path / "match.wpilog", calibration=file)
    file.unlink()
    assert rerun(log)["differing_loops"] == 0
    outputs = [each["output"] for each in rerun(log, "--calibration", "none")["differences"]]
    assert "pose x (m)" in outputs


def mount_of(camera):
    degrees = 57.29578
    angles = {f"{k}_deg": getattr(camera, k) * degrees for k in ("roll", "pitch", "yaw")}
    return {"x": camera.x, "y": camera.y, "z": camera.z, **angles, "latency_s": 0.02}


def test_a_log_cut_by_a_power_loss_repeats_as_far_as_it_goes(log, rerun, tmp_path):
    whole = log.read_bytes()
    (cut := tmp_path / "cut.wpilog").write_bytes(whole[: len(whole) * 2 // 3])
    found = rerun(cut)
    assert 100 < found["loops"] < 335 and found["differing_loops"] == 0


def test_a_damaged_or_newer_or_absent_record_is_said_to_be_so(log, rerun, tmp_path):
    entries, path = entries_of(log), tmp_path / "other.wpilog"
    key = next(key for key in entries if key[0] == RECORD_KEY)
    time, data = entries[key][3]
    entries[key][3] = time, data[:50] + bytes([data[50] ^ 1]) + data[51:]
    found = rerun(write_log(path, entries))
    assert "damaged" in found["notes"][0] and 0 < found["loops"] < 100
    entries[key][0] = time, sealed((record.VERSION + 1, record.START, {}))
    assert "newer release" in rerun(write_log(path, entries))
    del entries[key]
    assert "no record of its loops" in rerun(write_log(path, entries))
    assert "replace the log itself" in rerun(log, "--out", log)


def sealed(value):
    return zlib.compress(pickle.dumps(value))


def test_a_record_holds_data_and_never_code():
    with pytest.raises(ValueError, match="not plain data"):
        record.decode(sealed((1, record.LOOPS, Path("."))))


def drive_and_shoot(live, copy):
    import shutil

    import wpilib

    live.set_mode("disabled")
    live.place(2.0, 6.2, 0.5)
    yield from live.wait(2.0)
    live.set_mode("teleop")
    live.driver.steer(0.0, -0.6)
    live.driver.hold(Button.RIGHT_TRIGGER)
    yield from live.wait(2.5)
    wpilib.DataLogManager.getLog().flush()
    yield from live.wait(0.4)
    shutil.copy(next(Path("logs").glob("*.wpilog")), copy)
    return len(live.world.referee.shots)


def test_a_log_from_phoenix_repeats(rerun, tmp_path):
    assert run_on_phoenix(drive_and_shoot, str(tmp_path / "phoenix.wpilog")) > 0
    found = rerun(tmp_path / "phoenix.wpilog")
    assert found["loops"] > 150 and found["differing_loops"] == 0, found
