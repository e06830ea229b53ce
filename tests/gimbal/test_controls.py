"""What the robot does with whatever arrives over NetworkTables."""

import json
import math

import commands2
import ntcore
import pytest

from lib.gimbal import topics
from lib.gimbal.calibration import Calibration


@pytest.fixture
def ask(rig):
    tables = ntcore.NetworkTableInstance.getDefault()
    requests = tables.getStringTopic(topics.REQUEST).publish()
    states = tables.getStringTopic(topics.STATE).subscribe("")

    def ask(action=None, values=None, text=None, **header):
        request = {"version": 1, "id": 7, "time": rig.now, "action": action, "values": values or {}}
        requests.set(text or json.dumps(request | header))
        rig.step()
        return json.loads(states.get())["answer"]["error"]

    ask.state = lambda: json.loads(states.get())
    yield ask
    requests.close()
    states.close()


def test_a_move_is_in_clockwise_degrees_and_its_result_is_published(rig, ask):
    assert ask("move", {"pan": 30, "tilt": 5}) == ""
    rig.run(1)
    state = ask.state()
    assert math.degrees(rig.world.view().yaw) == pytest.approx(-30, abs=0.7)
    shown = state["pan_deg"], state["tilt_deg"], state["camera_azimuth_deg"]
    assert shown == pytest.approx((30, 5, 30), abs=0.1)
    assert state["activity"]["status"] == "done"
    assert [(tag["id"], tag["in_view"]) for tag in state["tags"]] == [(3, True)]


@pytest.mark.parametrize(
    ("action", "values", "title"),
    [
        ("scan", {}, "Scan"),
        ("track", {"tag": 7}, "Track"),
        ("calibrate-north", {"tag": 7}, "North"),
        ("calibrate-fov", {}, "Field of view"),
        ("calibrate-distance", {"tag": 7, "distance": 2}, "Distance"),
    ],
)
def test_each_command_starts_and_stops(rig, ask, action, values, title):
    assert ask(action, values) == ""
    rig.run(0.3)
    assert rig.gimbal.activity[:2] == (title, "running")
    assert ask("stop") == ""
    rig.run(1)
    assert ask.state()["activity"]["status"] == "stopped" and rig.gimbal.head.settled
    assert abs(rig.world.firmware.pan.angle) < 70


def test_bad_requests_are_refused_with_a_reason_and_move_nothing(rig, ask):
    assert "pan must be a number" in ask("move", {"pan": math.nan, "tilt": 0})
    assert "pan must be a number" in ask("move", {"pan": 10**400, "tilt": 0})
    assert "tilt must be a number" in ask("move", {"pan": 0, "tilt": "5"})
    assert "tag must be a number" in ask("track", {"tag": True})
    assert "whole number" in ask("track", {"tag": 3.5})
    assert "step must be" in ask("scan", {"step": 0})
    assert "scan takes" in ask("scan", [1])
    assert "action must be" in ask(["scan"])
    assert "version" in ask("scan", version=2)
    assert "too old" in ask("scan", time=rig.now + 30)
    assert "not valid JSON" in ask(text="[" * 5000)
    assert "utf-8" in ask(text=b"\xff\xfe")
    assert rig.gimbal.activity.status == "idle" and rig.world.firmware.pan.angle == 0


def test_a_request_made_while_disabled_does_not_run_on_enabling(rig, ask):
    rig.enable(False)
    assert ask("scan") == "the robot is disabled"
    rig.enable(True)
    rig.run(1)
    assert rig.world.firmware.pan.angle == 0


def test_it_says_when_the_gimbal_is_missing_or_busy(rig, ask):
    mine = rig.gimbal.run(lambda: None)
    mine.withInterruptBehavior(commands2.InterruptionBehavior.kCancelIncoming).schedule()
    assert "something else" in ask("scan")
    rig.world.unplug()
    rig.run(0.2)
    assert ask("scan") == "the gimbal is not connected"


def test_the_calibration_can_be_reset(rig, ask):
    rig.gimbal.store.calibration = Calibration(1.5, 1.2, 0.4)
    assert ask("reset-calibration") == ""
    assert rig.gimbal.store.calibration == Calibration()


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([1, 0.9, 1920], "an array of 3 values"),
        ([1, math.nan, 1920, 1200, 1], "not a number"),
        ([1, 500, 1920, 1200, 1], "capture time"),
        ([2, 0.9, 1920, 1200, 1], "version"),
        ([1, 0.9, 1920, 1200, 1, *[-1] * 13], "an impossible tag"),
    ],
)
def test_a_bad_frame_is_dropped_with_a_visible_reason(rig, values, reason):
    eye, rig.eye = rig.eye, None
    rig.run(0.2)
    rig.frames.set(values)
    rig.run(0.5)
    assert reason in rig.gimbal.camera_notice.text
    rig.eye = eye
    rig.run(0.5)
    assert rig.gimbal.camera_notice.text == "" and rig.gimbal.can_see


def test_a_robot_with_no_coprocessor_raises_no_alert(make_rig):
    rig = make_rig()
    rig.run(3)
    assert rig.gimbal.camera_notice.text == rig.gimbal.notice.text == ""
