import math
import random

import numpy as np
import pytest
from robotpy_apriltag import AprilTagField, AprilTagFieldLayout

from sim.match import Match
from tests.localization.helpers import LAYOUT, botpose, shared_log
from tests.logs.teams import write_log
from tools.logs.field import load_layout
from tools.logs.reader import Log


def truth(time):
    return 2.2, 4.2 + math.sin(time), 0.4 * math.sin(1.3 * time)


def drive(prefix="NT:/", seconds=6, cameras=None, jump_at=math.inf):
    """`cameras` maps each name to the steady error in its x, y and heading."""
    times = [i / 50 for i in range(1, 50 * seconds + 1)]
    noise = random.Random(0).gauss
    poses = [(t, np.add(truth(t), (5 if t > jump_at else -2, 1, 0))) for t in times]
    entries = {(f"{prefix}Drive/Odometry", "struct:Pose2d"): poses}
    for name, error in (cameras or {"front": (0, 0, 0)}).items():
        entries[f"{prefix}{name}/botpose_wpiblue", "double[]"] = [
            (t - 0.005, botpose(*np.add(truth(t - 0.035), error) + noise(0, 1e-3), (25, 26, 28)))
            for t in times
        ]
    return entries


def worst(rows):
    return max(math.dist((x, y), truth(t)[:2]) for t, x, y, _ in rows if t > 1)


def test_the_real_log_is_parsed_whole_and_ends_where_the_robot_stood(replay):
    log = shared_log("real-limelight-2024.wpilog")
    report = replay(log)
    assert (report["field"], report["odometry_key"]) == ("k2024Crescendo", "/Chassis/Pose")
    for mode in ("megatag1", "megatag2"):
        counts = report["cameras"]["limelight-launche"][mode]
        used = counts["accepted"] + counts["other_megatag_used"]
        assert counts["frames"] == used + sum(counts["rejected"].values()) == 1302
        assert counts["rejected"]["no-tags"] == 8 and used > 1200
    assert math.dist(replay.rows[-1, 1:3], (15.43, 6.88)) < 0.1 and len(replay.rows) == 3212
    assert "--field" in replay(log, "--field", "k2026RebuiltWelded")["cameras"].popitem()[1]["hint"]


def test_frames_from_before_the_odometry_are_explained(replay):
    entries, key = drive(), ("NT:/Drive/Odometry", "struct:Pose2d")
    assert not replay(entries)["notes"]
    report = replay(entries | {key: entries[key][150:]})
    assert report["cameras"]["front"]["megatag1"]["rejected"]["future-timestamp"] > 100
    assert "begin 3 s before the odometry" in report["notes"][0]


def test_the_synthetic_match_is_followed_within_three_centimetres(replay):
    log = shared_log("synthetic-match.wpilog")
    replay(log)
    true = np.array([v for _, v in Log(log, lambda key, _: "True" in key).find("/Sim/TruePose")])
    errors = np.hypot(*(replay.rows[:, 1:3] - true[:, :2]).T)[replay.rows[:, 0] >= 5]
    assert np.sqrt(np.mean(errors**2)) < 0.03


def test_our_own_log_replays_with_no_flags_turret_camera_and_all(replay, tmp_path):
    with Match(start=(2.2, 4.6, 0.7), log=tmp_path / "match.wpilog") as match:
        match.run(1.0)
        match.set_mode("teleop")
        match.run(3.0, lambda: match.driver.steer(0.0, -0.5, -0.2))
        end = match.world.chassis.x, match.world.chassis.y
    report = replay(tmp_path / "match.wpilog")
    turret = report["cameras"]["limelight-turret"]
    assert turret["megatag1"]["accepted"] > 30 and turret["mean_residual_m"] < 0.05
    assert math.dist(replay.rows[-1, 1:3], end) < 0.06


@pytest.mark.parametrize("prefix", ["NT:/", "/RealOutputs/", "NT:/AdvantageKit/RealOutputs/", ""])
def test_any_loggers_prefix_is_understood(replay, prefix):
    report = replay(drive(prefix, 2), "--odometry", "drive/odometry")
    assert list(report["cameras"]) == ["front"] and worst(replay.rows) < 0.03
    assert report["cameras"]["front"]["latency_ms"] == pytest.approx(30)
    assert replay.csv.read_text().startswith("t,x,y,heading\n") and len(replay.rows) == 100


def test_no_row_depends_on_what_came_after_it(replay):
    entries = drive()
    replay(entries)
    whole = replay.rows
    replay({key: [s for s in samples if s[0] <= 3] for key, samples in entries.items()})
    assert np.array_equal(replay.rows, whole[:150])


def test_an_odometry_reset_does_not_show_in_the_pose(replay):
    assert replay(drive(jump_at=3))["odometry_resets"] == 1 and worst(replay.rows) < 0.03


def test_a_log_of_megatag2_alone_is_followed(replay):
    replay({(key.replace("_wpi", "_orb_wpi"), kind): v for (key, kind), v in drive().items()})
    assert worst(replay.rows) < 0.05


def test_a_yaw_rate_in_degrees_is_recognised(replay):
    rates = [(i / 50, [math.degrees(0.52 * math.cos(1.3 * i / 50))]) for i in range(300)]
    report = replay(drive() | {("NT:/Gyro/Rate", "double"): rates}, "--yaw-rate", "/Gyro/Rate")
    assert "degrees" in report["notes"][0] and worst(replay.rows) < 0.03


@pytest.mark.parametrize(("error", "word"), [((0, 0, 0.06), "left"), ((-0.2, 0, 0), "further")])
def test_a_camera_that_disagrees_steadily_gets_a_hint(replay, tmp_path, error, word):
    cameras = {"one": (0, 0, 0), "two": (0, 0, 0), "$odd_": error}
    found = replay(drive(cameras=cameras), "--plot", tmp_path / "plot.png")["cameras"]
    assert word in found["$odd_"]["hint"] and not found["one"]["hint"] and not found["two"]["hint"]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_hint_gives_the_whole_error_even_once_the_filter_allows_for_it(replay):
    cameras = {"one": (0, 0, 0), "two": (0, 0, 0), "odd": (-0.07, 0, 0)}
    hint = replay(drive(seconds=30, cameras=cameras))["cameras"]["odd"]["hint"]
    assert "further from" in hint and 0.045 < float(hint.split(" m ")[0].split()[-1]) < 0.08


def test_a_log_cut_off_or_damaged_anywhere_never_crashes(replay, tmp_path):
    path = write_log(tmp_path / "whole.wpilog", drive(seconds=1))
    data, rng = path.read_bytes(), random.Random(0)
    for tail in (b"", bytes(4096)):
        path.write_bytes(data[:-1000] + tail)
        assert replay(path)["odometry_samples"] == 50
    for _ in range(60):
        damaged = bytearray(data[: rng.choice((len(data), rng.randrange(len(data))))])
        for _ in range(rng.randrange(30) if damaged else 0):
            damaged[rng.randrange(len(damaged))] = rng.randrange(256)
        path.write_bytes(damaged)
        assert isinstance(replay(path), str) or np.isfinite(replay.rows).all()


def test_wrong_keys_and_fields_list_the_candidates(replay, tmp_path):
    entries = drive(seconds=1) | {("NT:/Gyro/YawSpeed", "double"): [(1, [0])]}
    assert "NT:/Drive/Odometry" in replay(entries, "--odometry", "/Nope")
    assert "is a double;" in replay(entries, "--odometry", "/Gyro/YawSpeed")
    assert "NT:/Gyro/YawSpeed" in replay(entries, "--yaw-rate", "/Nope")
    assert "k2024Crescendo" in replay(entries, "--field", "k1999")
    assert "no camera" in replay({k: v for k, v in entries.items() if "botpose" not in k[0]})
    assert "missing.wpilog" in replay(tmp_path / "missing.wpilog")


def test_the_log_is_never_overwritten(replay, tmp_path):
    path = write_log(tmp_path / "match.bin", drive(seconds=1))
    before = path.read_bytes()
    assert "will not write over" in replay(path, "--csv", path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_layout_file_reads_the_same_as_the_official_field(tmp_path, encoding):
    path = tmp_path / "field.json"
    AprilTagFieldLayout.loadField(AprilTagField.k2026RebuiltWelded).serialize(str(path))
    path.write_text(path.read_text(), encoding=encoding)
    layout = load_layout(str(path))
    assert all(layout.tags[i][:3] == pytest.approx(tag[:3]) for i, tag in LAYOUT.tags.items())
