"""Replay and calibration of logs that hold packets."""

import json
import math

import numpy as np
import pytest

from config.load import load_robot
from lib.camera import PhotonCamera
from lib.photon.packets import TYPE, TYPE_PREFIX
from sim.match import Match
from tests.localization.helpers import shared_log
from tests.logs.teams import PARKED, truth, worst_error, write_log
from tests.photon.helpers import LAYOUT, multi_tag, packet, target
from tests.photon.os2027 import fiducial, pack, result
from tools.calibrate.logs import read_log

MOUNT = PhotonCamera("Front Left", 0.3, 0.2, 0.4, pitch=math.radians(-15))
KEY = "NT:/photonvision/Front Left/rawBytes"
ODOMETRY = {("NT:/Drive/Odometry", "struct:Pose2d"): [(i / 50, truth(i / 50)) for i in range(300)]}
TIMES = [i / 20 for i in range(1, 116)]
# These pictures have no noise, so while parked all but the first look like a frozen camera's.
FRESH = 1 + sum(time > PARKED for time in TIMES)


def picture(time):
    """Two tags at first, and then one too ambiguous to give a pose without the heading."""
    pose = truth(time)
    if time > 2:
        return packet([target(MOUNT, pose, 26, 0.9)])
    pair = [target(MOUNT, pose, tag, -1.0) for tag in (25, 26)]
    return packet(pair, multi_tag(MOUNT, pose, (25, 26)))


def result_2027(time):
    x, y, heading = truth(time)
    tags = []
    for tag in (25, 26):
        in_camera = [*target(MOUNT, truth(time), tag)[4:7], 0, 0, 180]
        reach = math.dist((x, y, 0), LAYOUT.tags[tag][:3])
        tags.append(fiducial(tag, in_camera, [reach, 0, 0, 0, 0, 0]))
    pose = [x, y, 0, 0, 0, math.degrees(heading)]
    return pack(result(pose, pose, tags, 0.04, 0.36))


def sent(pictures, delay):
    return [(time + delay, pictures(time)) for time in TIMES]


@pytest.fixture
def mounts(tmp_path):
    camera = {"x": 0.3, "y": 0.2, "z": 0.4, "pitch_deg": -15, "latency_s": 0.1}
    path = tmp_path / "mounts.json"
    path.write_text(json.dumps({"version": 1, "cameras": {MOUNT.name: camera}}))
    return path


def test_packets_replay_with_the_calibrations_mount_and_latency(replay, mounts):
    report = replay(ODOMETRY | {(KEY, TYPE): sent(picture, 0.14)}, "--calibration", mounts)
    camera = report["cameras"][MOUNT.name]
    assert worst_error(replay.rows) < 0.02 and camera["latency_ms"] == pytest.approx(40)
    assert camera["megatag2"]["accepted"] >= sum(time > 2 for time in TIMES)  # every lone tag


def test_packets_with_no_mount_or_in_another_format_are_refused_with_the_reason(replay):
    packets = sent(picture, 0.04)
    assert "Front Left need each camera's mount" in replay(ODOMETRY | {(KEY, TYPE): packets})
    assert "format other than" in replay(ODOMETRY | {(KEY, TYPE_PREFIX + "0f"): packets})


def test_a_tagshot_robots_own_log_needs_no_mounts(replay, tmp_path):
    with Match(load_robot("photon"), log=tmp_path / "own.wpilog") as match:
        match.run(1.5)
        body = match.world.chassis
    report = replay(tmp_path / "own.wpilog")
    assert len(report["cameras"]) == 4 and report["trusted"]
    assert math.dist(replay.rows[-1, 1:3], (body.x, body.y)) < 0.06


def test_results_of_2027_replay_with_no_flag(replay):
    packets = sent(result_2027, 0.04)
    report = replay(ODOMETRY | {("NT:/limelight/results_msgpack", "msgpack"): packets})
    assert worst_error(replay.rows) < 0.02
    assert report["cameras"]["limelight"]["megatag1"]["accepted"] == FRESH


def test_calibration_reads_each_tags_place_from_packets(tmp_path):
    log = ODOMETRY | {(KEY, TYPE): sent(picture, 0.04)}
    rows = read_log(write_log(tmp_path / "a.wpilog", log), LAYOUT).sightings[MOUNT.name]
    assert len(rows) >= FRESH / 2
    for time, tag, *seen, ranged in rows:
        assert ranged == (time > 2.01)  # before that, its distance is by the camera's map
        x, y, z = target(MOUNT, truth(time), int(tag))[4:7]
        assert seen == pytest.approx([y / x, z / x, math.hypot(x, y, z)], abs=1e-4)


def test_team_2974s_robot_stays_where_it_was_parked(replay):
    log = shared_log("logs/FRC_20260307_155100_GADAL_Q55.wpilog")
    report = replay(log, "--calibration", shared_log("logs/2974-cameras.json"))
    assert sum(choice["chosen"].endswith("rawBytes") for choice in report["choices"]) == 4
    _, x, y, heading = replay.rows[(replay.rows[:, 0] > 32) & (replay.rows[:, 0] < 95)].T
    assert np.hypot(x - 13.08, y - 5.80).max() < 0.06
    assert np.abs(np.degrees(heading) - 131.3).max() < 1
    assert any("tilted" in note for note in report["notes"])  # it ends on a bump
