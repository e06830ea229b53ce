import json
import math
import struct

import numpy as np
import pytest

from config.load import load_robot
from sim.world.spec import Event, WorldSpec
from tests.logs.teams import write_log
from tests.report.logs import entries_of, play_teleop, standing_log, strings
from tools.bench.report.cases import Case
from tools.bench.report.judge import judge
from tools.bench.report.trial import TrueCamera, Truth
from tools.match_report import pointing
from tools.match_report.finding import Finding, Severity
from tools.match_report.played import Played
from tools.match_report.series import Series


def named(data):
    return {(each["kind"], each["part"]): each for each in data["findings"]}


def test_a_faulty_match(report, faulty_log, tmp_path):
    """One test, so that the match is played once however the tests are shared out."""
    data = report(faulty_log)
    found = named(data)
    expected = {
        ("turret_slip", "Turret"): (28, "deg right"),
        ("knock", "Camera limelight-b"): (14, "deg up"),
        ("turret_zero", "Turret"): (0, "deg right of its zero"),
        ("mount", "Camera limelight-a"): (0, "deg in yaw"),
        ("launcher_kv", "Launcher"): (0, "8% fewer volts"),
        ("wheel_radius", "Drive wheels"): (0, "larger"),
        ("pigeon_tilt", "Pigeon"): (0, "3.0 deg"),
        ("battery", "Battery"): (0, "milliohms"),
        ("unreported_latency", "Cameras"): (0, "limelight-turret +3"),
        ("cover", "Cameras"): (20, "for 5 s"),
        ("push", "Push"): (36, "0.7 m"),
    }
    assert found.keys() == {*expected, ("jam", "Feeder")}
    for key, (time, words) in expected.items():
        assert abs(found[key]["t"] - time) < 2 and words in found[key]["text"], found[key]
    order = [Severity[each["severity"].upper()] for each in data["findings"]]
    assert order == sorted(order) and order[0] < order[-1]

    # The simulation's truth is not read: nothing changes when it is turned to nonsense.
    entries = entries_of(faulty_log)
    truths = [key for key in entries if key[0].startswith(("NT:/Sim/", "NT:/SmartDashboard/Field"))]
    assert len(truths) > 2
    spoiled = {key: [(time, (9.0, 1.0, 2.0)) for time, _ in entries[key]] for key in truths}
    assert report(write_log(tmp_path / "spoiled.wpilog", entries | spoiled)) == data

    # What a calibration already holds is no longer a fault.
    typed = load_robot().vision.cameras[0]
    mount = {"x": typed.x, "y": typed.y, "z": typed.z, "roll_deg": 0, "latency_s": 0}
    mount |= {"pitch_deg": math.degrees(typed.pitch), "yaw_deg": math.degrees(typed.yaw) - 5}
    calibration = {"cameras": {typed.name: mount}, "drive": {"wheel_scale": 1.06}}
    file = tmp_path / "calibration.json"
    file.write_text(json.dumps({"version": 1, "turret": {"zero_deg": -6}} | calibration))
    mended = found.keys() - named(report(faulty_log, "--calibration", file)).keys()
    assert {kind for kind, _ in mended} == {"mount", "wheel_radius", "turret_zero"}

    # A power cut: what came before it is still found.
    whole = faulty_log.read_bytes()
    (cut := tmp_path / "cut.wpilog").write_bytes(whole[: len(whole) * 3 // 5])
    found = named(report(cut))
    assert ("knock", "Camera limelight-b") in found and ("push", "Push") not in found
    assert 20 < found["cut_short", "Power"]["t"] < 34


def test_a_sound_match_has_no_findings(report, tmp_path):
    shots = play_teleop(log := tmp_path / "sound.wpilog", 25, robot=load_robot("photon"))
    data = report(log)
    assert data["findings"] == [] and data["notes"] == []
    assert len(shots) > 20 and data["shots"] == pytest.approx(len(shots), rel=0.15)
    assert data["gate_s"]["Open"] > 3
    assert "Nothing to mend" in report.page.read_text(encoding="utf-8")


def test_an_alert_that_no_check_explains_is_a_finding_about_its_part(report, tmp_path):
    alerts = {
        ("NT:/SmartDashboard/Alerts/errors", "string[]"): [
            (6, strings("Hood motor is off the CAN bus")),
            (9, strings("Brownout: the battery fell to 6.4 V")),
            (9.1, strings("Brownout: the battery fell to 6.1 V")),
            (14, strings()),
        ],
        ("NT:/SmartDashboard/Alerts/warnings", "string[]"): [
            (0, strings('Robot is 2 m from the start of auto "A"')),
            (1.2, strings()),
            (3, strings("Camera Back Left is offline: unplugged, hung or rebooting")),
        ],
        ("NT:/SmartDashboard/Alerts/infos", "string[]"): [(2, strings("Trims are in force"))],
    }
    findings = report(standing_log(tmp_path / "log.wpilog", alerts))["findings"]
    assert [(each["part"], each["t"]) for each in findings] == [
        ("Hood", 5),
        ("Battery", 8),
        ("Camera Back Left", 2),
    ]
    assert "browned out at 8 s." in findings[1]["text"]


def test_a_slip_that_an_encoder_corrected_is_one_finding(report, tmp_path):
    slipped = "Turret slipped, and was zeroed again by its encoder: check its belt"
    alerts = {("NT:/SmartDashboard/Alerts/warnings", "string[]"): [(8, strings(slipped))]}
    findings = report(standing_log(tmp_path / "log.wpilog", alerts))["findings"]
    assert [(each["kind"], each["t"]) for each in findings] == [("turret_slip", 7)]


@pytest.mark.parametrize(("back_at", "levels"), [(35, 1), (60, 3), (99, 2)])
def test_a_view_that_soon_swings_back_was_not_knocked(back_at, levels):
    times = np.arange(0, 90, 0.1)
    yaw = 4.0 * ((times > 30) & (times < back_at))
    assert len(pointing._levels(times, np.array([yaw, 0 * yaw]).T)) == levels


def test_a_turret_that_only_sweeps_steadily_shows_no_backlash(tmp_path):
    times = np.arange(2, 30, 0.02)
    sweep = [(t, (abs(t % 4 - 2),)) for t in times]
    played = Played(
        standing_log(tmp_path / "log.wpilog", {("NT:/Vision/TurretAngle", "double"): sweep})
    )
    seen = times[(times % 2 > 0.5) & (times % 2 < 1.5)] - 1
    late = np.where((seen + 1) % 4 > 2, -1.5, 1.5)  # as a reading that is 26 ms old would give
    assert pointing._without_swing(played, seen, late)[1] is None


def test_a_brief_enable_after_practice_is_passed_over(report, tmp_path):
    words = ((0, 32), (1, 33), (41, 32), (70, 33), (75, 32))
    control = [(time, struct.pack("<q", word)) for time, word in words]
    entries = {("NT:/FMSInfo/FMSControlData", "int64"): control}
    data = report(standing_log(tmp_path / "log.wpilog", entries, seconds=80))
    assert data["seconds"] == 40 and "2 spells" in data["notes"][0]


def test_a_gate_that_stays_shut_names_its_reason(report, tmp_path):
    gate = {
        ("NT:/Shooter/Firing", "boolean"): [(0, b"\0"), (5, b"\1"), (25, b"\0")],
        ("NT:/Shooter/BlockedBy", "string"): [(0, b"Launcher is not at speed"), (21, b"")],
    }
    data = report(standing_log(tmp_path / "log.wpilog", gate))
    assert data["gate_s"] == pytest.approx({"Launcher is not at speed": 16, "Open": 4}, abs=0.05)
    assert list(named(data)) == [("gate", "Launcher")]


@pytest.mark.parametrize(("delay", "is_named"), [(0.1, False), (0.25, True)])
def test_balls_that_pause_long_after_the_feeder_show_its_delay(report, tmp_path, delay, is_named):
    pauses = [(3 + 1.37 * i, 0.11 + 0.02 * (i % 5)) for i in range(18)]
    times = np.arange(2, 29, 0.001)
    running = ~np.any([(times >= at) & (times < at + length) for at, length in pauses], axis=0)
    dips = times[1:][np.diff(np.cumsum(running) // 170) > 0] + delay + 0.05
    reasons = [
        each for at, long in pauses for each in ((at, b"Turret is turning"), (at + long, b""))
    ]
    entries = {
        ("NT:/Calibration/Setup", "string"): [(0, b'{"in_force": {"feed_delay": 0.1}}')],
        ("NT:/Shooter/Firing", "boolean"): [(0, b"\0"), (2, b"\1"), (29, b"\0")],
        ("NT:/Shooter/BlockedBy", "string"): [(0, b""), *reasons],
        ("NT:/Mechanisms/Launcher/DipTimes", "double[]"): [(t, struct.pack("<d", t)) for t in dips],
    }
    found = named(report(standing_log(tmp_path / "log.wpilog", entries)))
    assert list(found) == [("feed_delay", "Feeder")] * is_named


@pytest.mark.parametrize(("back_at", "pushes"), [(10.2, 0), (99, 1)])
def test_a_pose_that_leaps_and_comes_straight_back_was_not_pushed(
    report, tmp_path, back_at, pushes
):
    moments = np.arange(0, 32, 0.02)
    entries = {
        ("NT:/Robot/Pose", "struct:Pose2d"): [
            (t, (2, 6 + 0.5 * (10 < t < back_at), 0)) for t in moments
        ],
        ("NT:/Drive/Odometry", "struct:Pose2d"): [(0, (2, 6, 0))],
        ("NT:/Vision/Trusted", "boolean"): [(0, b"\1")],
    }
    found = named(report(standing_log(tmp_path / "log.wpilog", entries)))
    assert list(found) == [("push", "Push")] * pushes


def test_a_value_that_is_logged_only_when_it_changes_stands_still_in_between():
    series = Series([0.0, 0.02, 5.0, 5.02], [0.0, 1.0, 3.0, 4.0])
    assert series.between([0.01, 4.0, 5.01]) == pytest.approx([0.5, 1.0, 3.5])


@pytest.mark.parametrize(
    ("time", "part", "kind", "counts"),
    [
        (41, "Camera a", "knock", (1, 0, 0)),
        (41, "Camera b", "knock", (0, 1, 1)),
        (10, "Camera a", "knock", (0, 1, 1)),
        (46, "Camera a", "knock", (0, 1, 1)),
        (41, "Turret", "turret_slip", (0, 1, 1)),
    ],
)
def test_the_bench_wants_the_right_kind_part_and_time(time, part, kind, counts):
    case = Case(WorldSpec(events=(Event(40, "knock", camera="a", yaw_deg=5),)))
    cameras = dict.fromkeys("ab", TrueCamera(False, (0, 0, 0), (0, 0, 0), 0.0, 40.0))
    finding = Finding(time, part, kind, Severity.MEND, "", "", "")
    verdict = judge(Truth(case, 1.02, cameras, [], 0.0), [finding], {"a": range(160)})
    assert tuple(map(len, verdict)) == counts
