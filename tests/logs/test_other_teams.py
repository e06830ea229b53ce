"""Logs as other teams make them replay with no flags, and say what was chosen."""

import math
import struct

import numpy as np
import pytest
from robotpy_apriltag import AprilTagField

from lib.layout import Layout
from tests.localization.helpers import shared_log
from tests.logs import teams
from tests.logs.teams import POSE, worst_error
from tools import cli


def chosen(report, what):
    return next(choice for choice in report["choices"] if choice["what"] == what)


@pytest.mark.parametrize(
    ("logger", "odometry", "heading", "camera", "bound"),
    [
        (teams.ctre, "ModulePositions", "DriveState/Pose", "limelight", 0.03),
        (teams.advantagekit, "Module0/DrivePositionRad", "Gyro/YawPosition", "Camera0", 0.03),
        (teams.epilogue, "getModulePositions", "m_gyro/yaw", "limelight", 0.03),
        (teams.doglog, "Swerve/ModuleStates", "Imu/RobotHeading", "limelight-left", 0.08),
    ],
)
def test_each_kind_of_log_is_followed_even_while_the_camera_is_blind(
    replay, logger, odometry, heading, camera, bound
):
    report = replay(logger())
    assert report["odometry_key"].endswith(odometry) and report["odometry_resets"] == 0
    assert chosen(report, "heading")["chosen"].endswith(heading)
    assert list(report["cameras"]) == [camera] and report["field"] == "k2026RebuiltWelded"
    assert worst_error(replay.rows) < bound and report["trusted"]
    assert np.diff(replay.rows[replay.rows[:, 0] > 0.1, 0]).max() < 0.05  # while parked too


def test_each_other_candidate_comes_with_a_flag_that_works(replay):
    log = teams.ctre(4)
    others = chosen(replay(log), "odometry")["others"]
    assert len(others) == 4 and not any("Targets" in flag for flag in others)
    for flag in others:
        choice = chosen(replay(log, *flag.split()), "odometry")
        assert choice["chosen"] == flag.split()[1]
        assert (choice["trust"] == "low") == ("Pose" in flag)
        assert worst_error(replay.rows) < (0.15 if "Pose" in flag else 0.04)


def test_the_choices_are_printed(tmp_path, capfd):
    cli.main(["replay", str(teams.write_log(tmp_path / "log.wpilog", teams.ctre(2)))])
    text = capfd.readouterr().out
    assert "Odometry: NT:/DriveState/ModulePositions (high trust" in text
    assert "or --odometry NT:/DriveState/Pose" in text and "Field:    k2026RebuiltWelded" in text


@pytest.mark.parametrize("logger", [teams.ctre, teams.advantagekit])
@pytest.mark.parametrize("field", ["k2023ChargedUp", "k2024Crescendo", "k2025ReefscapeWelded"])
def test_the_field_is_found_from_the_tags_whatever_the_date(replay, logger, field):
    log = logger(2, AprilTagField.__members__[field])
    log.put("systemTime", "int64", 1.0, struct.pack("<q", 1_772_898_715_000_000))
    assert replay(log)["field"] == field


def test_logged_tag_poses_tell_an_andymark_field_from_a_welded_one(replay):
    field = AprilTagField.k2026RebuiltAndyMark
    log = teams.advantagekit(2, field)
    assert chosen(replay(log), "field")["others"] == ["--field k2026RebuiltAndyMark"]
    tags = [(*Layout.official(field).tags[n][:3], 1, 0, 0, 0) for n in (25, 26, 31)]
    log.put("/RealOutputs/Vision/Summary/TagPoses", "struct:Pose3d[]", 1.0, tags)
    assert replay(log)["field"] == field.name and not chosen(replay(log), "field")["others"]


def test_with_no_tags_the_date_gives_the_field(replay, tmp_path):
    log = teams.doglog(2).without("systemTime")
    assert chosen(replay(log), "field")["trust"] == "low"
    path = teams.write_log(tmp_path / "FRC_20240316_101500_CAFR_Q12.wpilog", log)
    assert replay(path)["field"] == "k2024Crescendo"


@pytest.mark.parametrize("options", [{"types": (1,)}, {"types": (2,)}, {"extra": True}])
def test_advantagekit_observations_of_any_type_and_schema_are_read(replay, options):
    report = replay(teams.advantagekit(**options))
    assert worst_error(replay.rows) < 0.03 and "47.6 mm" in chosen(report, "odometry")["why"]
    assert report["cameras"]["Camera0"]["latency_ms"] == pytest.approx(30)


def test_a_dead_gyro_is_passed_over(replay):
    log = teams.advantagekit()
    del log["/Drive/Gyro/YawPosition", "struct:Rotation2d"][1:]
    assert chosen(replay(log), "heading")["chosen"] == "/RealOutputs/Odometry/Robot"
    assert worst_error(replay.rows) < 0.03
    assert "does not turn" in replay(log, "--gyro", "Gyro/YawPosition")


def test_wheels_that_contradict_the_robots_pose_are_passed_over(replay):
    log = teams.epilogue()
    key = next(key for key in log if key[1] == teams.MODULES)
    log[key] = [(t, [v * (1 if i % 2 else 39.37) for i, v in enumerate(m)]) for t, m in log[key]]
    assert replay(log)["odometry_key"].endswith("getPose")


def test_wheels_and_a_gyro_need_no_pose(replay):
    replay(teams.advantagekit().without("Odometry/"))
    assert worst_error(replay.rows) < 0.03
    assert "no odometry" in replay(teams.advantagekit(1).without("Odometry/", "Gyro"))


def test_of_two_poses_from_one_camera_the_other_is_offered(replay):
    log, other = teams.doglog(2), "/Robot/Vision/limelight-left/MegaTag 1"
    log[other, POSE] = log["/Robot/Vision/limelight-left/Pose", POSE][::2]
    assert chosen(replay(log), "camera")["others"] == [f'--camera "{other}"']
    assert chosen(replay(log, "--camera", other), "camera")["chosen"] == other
    assert other in replay(log, "--camera", "nope")


def test_the_robot_gives_the_tuning(replay):
    assert replay(teams.epilogue(2), "--robot", "no-turret")["trusted"]
    assert "no-turret" in replay(teams.epilogue(2), "--robot", "nope")


@pytest.mark.parametrize("logger", [teams.ctre, teams.advantagekit, teams.epilogue, teams.doglog])
def test_no_damage_to_a_teams_log_crashes_replay(replay, tmp_path, logger):
    path = teams.write_log(tmp_path / "team.wpilog", entries := logger(1.7))
    rng = np.random.default_rng(0)
    for _ in range(6):
        damaged = {key: list(samples) for key, samples in entries.items()}
        for samples in damaged.values():
            for i in rng.integers(len(samples), size=3):
                junk = rng.bytes(rng.choice((0, 5, 8, 24, 64, 88)))
                odd = [rng.choice((math.nan, math.inf, 1e300))] * rng.choice((1, 3, 8, 11))
                samples[i] = samples[i][0], junk if rng.random() < 0.5 else odd
        teams.write_log(path, damaged)
        assert isinstance(replay(path), str) or np.isfinite(replay.rows).all()


def test_a_real_log_of_ctre_telemetry_needs_no_flag(replay):
    report = replay(shared_log("logs/FRC_20260307_155100_GADAL_Q55.wpilog"))
    assert report["field"] == "k2026RebuiltWelded"
    assert report["odometry_key"] == "NT:/DriveState/ModulePositions"
    _, x, y, heading = np.median(replay.rows[replay.rows[:, 0] < 95], axis=0)
    assert math.dist((x, y), (13.08, 5.80)) < 0.06 and abs(math.degrees(heading) - 131.3) < 1
