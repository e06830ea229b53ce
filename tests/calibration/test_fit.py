import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from robotpy_apriltag import AprilTagFieldLayout

from config.load import load_robot
from hardware.gamepad import Button
from lib.camera import Camera
from lib.layout import Layout
from sim.match import Match
from tests.robots import changed
from tools.calibrate.first_guess import guess_path
from tools.calibrate.fit import calibrate
from tools.calibrate.logs import read_log
from tools.calibrate.stretch import Sightings, Stretch
from tools.cli import main
from tools.logs.reader import Log

ASKEW = Path(__file__).parents[3] / "shared/data/synthetic-askew.wpilog"
LAYOUT = Layout.official(load_robot().layout)
FIXED = ("limelight-a", "limelight-b", "limelight-c")


def run(capfd, *args):
    status = main(["calibrate", *map(str, args)])
    return status, *capfd.readouterr()


@pytest.fixture(scope="module")
def file(workshop):
    out = workshop.logs[0].with_name("calibration.json")
    assert main(["calibrate", *map(str, workshop.logs), "--out", str(out)]) == 0
    return out


@pytest.fixture(scope="module")
def fitted(file):
    return json.loads(file.read_text())


@pytest.fixture(scope="module")
def driving(workshop):
    return read_log(workshop.logs[0], LAYOUT)


def test_mounts_and_latency_are_found_from_one_hub(workshop, fitted):
    for name in FIXED:
        found, true = fitted["cameras"][name], workshop.cameras[name]
        assert [found["x"], found["y"]] == pytest.approx(true.place[:2], abs=0.012)
        assert abs(found["z"] - true.place[2]) < 2 * fitted["uncertainty"][f"cameras.{name}.z"]
        angles = [found[f"{axis}_deg"] for axis in ("roll", "pitch", "yaw")]
        assert angles == pytest.approx(true.angles, abs=0.15)
        assert 0.020 < found["latency_s"] < 0.027  # the network adds 2 to 5 ms


def test_wheel_and_gyro_scales_are_found(workshop, fitted):
    assert fitted["drive"]["wheel_scale"] == pytest.approx(workshop.wheel_scale, abs=0.003)
    assert fitted["drive"]["gyro_scale"] == pytest.approx(workshop.gyro_scale, abs=0.001)


def test_only_the_structure_that_was_seen_is_mapped(workshop, fitted):
    tags = fitted["field"]["tags"]
    assert sorted(map(int, tags)) == [18, 19, 20, 21, 24, 25, 26, 27]
    for number in (24, 25, 26, 27):
        assert math.dist(tags[str(number)].values(), workshop.tags[number][:3]) < 0.012


def test_the_map_is_also_written_for_wpilib_and_limelight(file, fitted):
    tag = fitted["field"]["tags"]["26"]
    layout = AprilTagFieldLayout(str(file.with_name("calibration-layout.json")))
    pose = layout.getTagPose(26)
    assert (pose.x, pose.y, pose.z) == pytest.approx((tag["x"], tag["y"], tag["z"]))
    assert abs(pose.rotation().z) == pytest.approx(math.pi)
    fiducials = json.loads(file.with_suffix(".fmap").read_text())["fiducials"]
    matrix = np.reshape(next(each for each in fiducials if each["id"] == 26)["transform"], (4, 4))
    centre = layout.getFieldLength() / 2, layout.getFieldWidth() / 2, 0
    assert matrix[:3, 3] + centre == pytest.approx((tag["x"], tag["y"], tag["z"]))
    assert matrix[:3, 0] == pytest.approx((-1, 0, 0), abs=1e-6)


def test_the_shot_is_found_within_its_stated_uncertainty(workshop, fitted):
    sigma, shot = fitted["uncertainty"], fitted["shot"]
    assert abs(shot["exit_ratio"] - workshop.exit_ratio) < 3 * sigma["shot.exit_ratio"] < 0.02
    assert abs(fitted["turret"]["zero_deg"] - 6.0) < 3 * sigma["turret.zero_deg"] < 3.0
    assert shot["feed_delay_s"] == pytest.approx(0.19, abs=0.03)


def test_a_robot_that_missed_hits_once_it_is_calibrated(workshop, file):
    def hits(calibration):
        with Match(start=(1.6, 6.4, 1.0), world=workshop.world, calibration=calibration) as match:
            match.world.shooter.held = 20
            match.run(1.5)
            match.set_mode("teleop")
            match.driver.hold(Button.RIGHT_TRIGGER)
            match.run_until(lambda: len(match.world.referee.shots) == 20, 8.0)
            return sum(shot.scored for shot in match.world.referee.shots)

    assert hits(None) <= 12
    assert hits(file) >= 18


def test_logs_without_volleys_keep_the_earlier_shot(workshop, file, fitted, tmp_path, capfd):
    out = tmp_path / "calibration.json"
    out.write_bytes(file.read_bytes())
    status, text, _ = run(capfd, workshop.logs[0], "--out", out, "--no-field", "--json")
    report, written = json.loads(text), json.loads(out.read_text())
    assert status == 0 and written.items() <= report.items()
    assert written["shot"] == fitted["shot"] and "field" not in written
    assert written["turret"]["zero_deg"] == fitted["turret"]["zero_deg"]
    assert any("cut short" in note for note in report["notes"]) and not report["findings"]
    assert (tmp_path / "calibration-previous.json").read_bytes() == file.read_bytes()


def test_a_poor_log_says_what_the_earlier_file_had_measured(workshop, file, tmp_path, capfd):
    out, data = tmp_path / "calibration.json", workshop.logs[0].read_bytes()
    out.write_bytes(file.read_bytes())
    (tmp_path / "short.wpilog").write_bytes(data[: len(data) // 6])
    status, text, _ = run(capfd, tmp_path / "*.wpilog", "--out", out, "--json")
    report = json.loads(text)
    assert status == 0 and report["logs"] == ["short.wpilog"]
    assert "had measured cameras." in report["findings"][-1]


def test_a_failed_run_says_why_and_keeps_the_old_file(workshop, tmp_path, capfd):
    out, stub, text = tmp_path / "calibration.json", tmp_path / "stub.wpilog", tmp_path / "notes"
    out.write_text("precious")
    stub.write_bytes(workshop.logs[0].read_bytes()[:3000])
    text.write_text("not a log at all")
    (empty := tmp_path / "empty.wpilog").touch()
    for args, words in (
        ([stub], "cut short"),
        ([text], "not a .wpilog"),
        ([empty], "is empty"),
        ([tmp_path / "missing.wpilog"], "not a file"),
        ([workshop.logs[0], "--robot", "no-turret"], "another robot"),
    ):
        status, _, error = run(capfd, *args, "--out", out)
        assert status == 2 and words in error.splitlines()[-1]
    assert out.read_text() == "precious"


def test_standing_still_shows_no_latency_or_scale(tmp_path):
    with Match(start=(2.2, 4.3, 0.0), log=tmp_path / "still.wpilog") as match:
        match.set_mode("teleop")
        match.run(12.0)
    calibration = calibrate(load_robot(), [read_log(tmp_path / "still.wpilog", LAYOUT)]).calibration
    assert not (calibration.drive or calibration.shot or calibration.turret)
    assert all(camera["latency_s"] == 0 for camera in calibration.cameras.values())


def test_swapped_cameras_and_a_wrong_pitch_are_named(workshop, driving):
    a, b, c, turret = load_robot().vision.cameras
    typed = replace(a, name=c.name), replace(b, pitch=-b.pitch), replace(c, name=a.name), turret
    fit = calibrate(changed(load_robot(), "vision.cameras", typed), [driving])
    assert len(fit.findings) == 2
    assert "limelight-c and limelight-a are swapped" in fit.findings[0]
    assert "limelight-b has a pitch of the wrong sign" in fit.findings[1]
    pitch = fit.calibration.cameras["limelight-b"]["pitch_deg"]
    assert pitch == pytest.approx(workshop.cameras["limelight-b"].angles[1], abs=0.15)
    assert fit.calibration.cameras["limelight-turret"]["yaw_deg"] == 0  # only a ball shows it


def test_a_turret_camera_under_a_fixed_cameras_name_is_left_out(driving):
    seen = driving.sightings
    swapped = {"limelight-b": seen["limelight-turret"], "limelight-turret": seen["limelight-b"]}
    fit = calibrate(load_robot(), [replace(driving, sightings=seen | swapped)])
    assert sorted(fit.calibration.cameras) == ["limelight-a", "limelight-c"]
    assert "limelight-b moves as if it were on the turret" in fit.findings[0]


def test_a_loose_tag_on_the_workshops_wall_is_left_out(workshop, driving):
    sightings = {name: rows.copy() for name, rows in driving.sightings.items()}
    for rows in sightings.values():
        rows[rows[:, 1] == 25, 1] = 13
    fit = calibrate(load_robot(), [replace(driving, sightings=sightings)])
    assert "Tags 13 do not stand" in fit.findings[0] and 13 not in fit.calibration.tags
    yaw = fit.calibration.cameras["limelight-a"]["yaw_deg"]
    assert yaw == pytest.approx(workshop.cameras["limelight-a"].angles[2], abs=0.15)


def test_distances_that_repeat_a_cameras_map_do_not_stretch_the_wheels(workshop, driving):
    sightings = {name: rows.copy() for name, rows in driving.sightings.items()}
    for rows in sightings.values():
        by_map = np.arange(len(rows)) % 5 > 0
        rows[by_map, 4:] *= 1.03, 0
    drive = calibrate(load_robot(), [replace(driving, sightings=sightings)]).calibration.drive
    assert drive["wheel_scale"] == pytest.approx(workshop.wheel_scale, abs=0.003)


def test_a_rough_first_guess_blames_no_tag():
    """A sound tag 6 m ahead and the hub 3 m behind, seen by a camera guessed 7 degrees out."""
    camera, time = Camera("front", 0, 0, 0.5, 0, 0, 0), np.arange(0, 10, 0.1)
    cameras = [replace(camera, yaw=math.radians(7)), replace(camera, yaw=math.pi)]
    tags = np.array([[6, 0, 0.5], [-3, 0.5, 0.5], [-3, -0.5, 0.5], [2, 3, 0.5]])
    still = np.zeros(len(time))
    part = Stretch(None, time, still.astype(complex), still, still, still.astype(bool))
    views = [(0, 0, 0, 0, 6), (1, 1, -1 / 6, 0, 3.04), (1, 2, 1 / 6, 0, 3.04), (0, 3, 0, 0, 2)]
    columns = (np.tile(column, len(time)) for column in zip(*views, strict=True))
    part.seen = Sightings(time.repeat(4), *columns, np.ones(4 * len(time), bool))
    structures = {0: "trench", 1: "blue hub", 2: "blue hub", 3: "loose"}
    assert guess_path(part, cameras, 0j, tags, structures) == {3}


@pytest.mark.skipif(not ASKEW.exists(), reason="the reference logs are not on this machine")
def test_a_log_of_cameras_and_odometry_alone():
    calibration = calibrate(load_robot(), [read_log(ASKEW, LAYOUT)]).calibration
    assert sorted(calibration.cameras) == list(FIXED) and not calibration.shot
    x, y, z, *angles, latency = calibration.cameras["limelight-c"].values()
    assert math.dist((x, y, z), (0.2157, -0.3778, 0.2779)) < 0.012
    assert angles == pytest.approx((0.72, -20.80, -90.37), abs=0.15)
    assert latency == pytest.approx(0.0255, abs=0.003)


def test_a_replay_uses_the_calibration_on_a_log_made_without_it(workshop, file, tmp_path, capfd):
    truth = Log(workshop.logs[0], lambda key, _: key.endswith("TruePose")).find("/Sim/TruePose")
    times, x, y = np.array([(time, *pose[:2]) for time, pose in truth]).T

    def error(calibration):
        csv = tmp_path / "poses.csv"
        args = ["replay", workshop.logs[0], "--calibration", calibration, "--csv", csv]
        assert main(list(map(str, args))) == 0
        t, found_x, found_y, _ = np.loadtxt(csv, delimiter=",", skiprows=1)[500:].T
        return np.mean(np.hypot(found_x - np.interp(t, times, x), found_y - np.interp(t, times, y)))

    assert error(file) < 0.015
    assert "Used the calibration" in capfd.readouterr().out
