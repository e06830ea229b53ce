"""The driver against the emulated firmware."""

import math
import struct
from dataclasses import replace
from math import degrees, radians

import pytest

from commands.gimbal import PointGimbal, ScanTags, TrackTag
from lib.gimbal import messages
from lib.gimbal.frames import Decoder, encode
from sim.gimbal.firmware import CONFIG, TRACKING, Firmware
from tests.robots import gimbal_with


def requests(rig, kind, since=-1.0):
    return [entry for entry in rig.world.firmware.log if entry[1] == kind and entry[0] > since]


def test_it_connects_enters_tracking_mode_and_looks_where_it_is_told(rig):
    assert rig.gimbal.connected and rig.gimbal.notice.text == ""
    assert rig.gimbal.link.info.version == "1.0.9"
    assert rig.world.firmware.state == TRACKING and rig.world.firmware.slow_moves == 0
    assert rig.world.firmware.tilt.angle == pytest.approx(52, abs=0.1)


@pytest.mark.parametrize("period", [0.01, 0.02, 0.04])
def test_at_rest_it_polls_the_imu_at_20_hz_and_sends_no_moves(rig, period):
    rig.period, start = period, rig.now
    rig.run(5)
    assert len(requests(rig, messages.GET_IMU, start)) == pytest.approx(100, abs=2)
    assert not requests(rig, messages.MOVE, start)


def test_it_polls_less_often_when_nothing_uses_the_imu(make_rig):
    rig = make_rig()
    rig.run(5)
    assert len(requests(rig, messages.GET_IMU)) == pytest.approx(40, abs=2)


def test_the_pan_that_it_reports_is_measured_not_commanded(rig):
    PointGimbal(rig.gimbal, radians(-150), 0).schedule()
    rig.run(0.3)
    assert 10 < -degrees(rig.gimbal.head.pan) < rig.world.firmware.pan.angle < 60
    rig.run(1)
    assert rig.world.firmware.pan.angle == pytest.approx(150, abs=0.1)  # its own pan is clockwise
    assert rig.gimbal.activity.status == "done"


def test_it_never_sends_nan_or_an_angle_out_of_range(rig):
    for pan, pitch in ((math.nan, 0), (0, math.inf), (-math.pi, 9), (1e300, -9)):
        rig.gimbal.aim(pan, pitch)
        rig.run(0.1)
    moves = [struct.unpack_from("<ff", entry[2]) for entry in requests(rig, messages.MOVE)]
    assert all(abs(pan) < 179.95 and -90 <= tilt <= 120 for pan, tilt in moves)
    assert max(moves)[0] > 179 and min(moves)[0] < -179


def test_it_does_not_move_before_the_robot_is_enabled(make_rig):
    rig = make_rig()
    rig.enable(False)
    for _ in range(100):
        rig.gimbal.aim(1, 0)
        rig.step()
    assert rig.gimbal.connected and not requests(rig, messages.MOVE)


@pytest.mark.parametrize("delay", [0.02, 0.1, 0.5])
def test_disabling_stops_a_move_and_enabling_does_not_resume_it(rig, delay):
    PointGimbal(rig.gimbal, radians(179), 0).schedule()
    rig.run(delay)
    rig.enable(False)
    servo, since = rig.world.firmware.pan, rig.now + 0.03
    at_disable = servo.angle
    rig.run(0.12)
    stopped = servo.angle
    assert servo.velocity == 0 and abs(stopped - at_disable) < 15
    rig.run(3)
    assert not requests(rig, messages.MOVE, since)
    assert servo.angle == pytest.approx(stopped, abs=1.5)  # the torque has come back meanwhile
    assert rig.gimbal.activity.message == "Stopped: the robot was disabled"
    rig.enable(True)
    rig.run(1)
    assert servo.angle == pytest.approx(stopped, abs=1.5)
    assert rig.world.firmware.slow_moves == 0 and rig.gimbal.notice.text == ""


@pytest.mark.parametrize(
    ("fault", "cure", "alert"),
    [
        ("unplug", "plug_in", "Gimbal: cannot open /dev/ttyUSB0"),
        ("go_silent", "plug_in", "Gimbal: it does not answer"),
        ("go_silent", "reboot", "Gimbal: it does not answer"),
    ],
)
@pytest.mark.parametrize("seconds", [1.5, 12])
def test_a_lost_gimbal_raises_an_alert_and_tracking_resumes(rig, fault, cure, alert, seconds):
    TrackTag(rig.gimbal, 3).schedule()
    rig.run(1)
    getattr(rig.world, fault)()
    rig.heading = 1.0
    rig.run(seconds)
    assert not rig.gimbal.connected and rig.gimbal.notice.text.startswith(alert)
    assert rig.gimbal.activity.message == "Waiting for the gimbal"
    getattr(rig.world, cure)()
    rig.run(22)  # a boot that one reopening interrupts, another boot, and the alert's stay
    assert rig.gimbal.connected and rig.gimbal.notice.text == ""
    assert abs(rig.gimbal.last_view.rays[3].right) < 0.02
    assert rig.world.firmware.slow_moves == 0


def test_a_gimbal_missing_at_start_up_is_found_later(make_rig):
    rig = make_rig()
    rig.world.unplug()
    rig.run(1)
    assert "cannot open" in rig.gimbal.notice.text
    rig.world.plug_in()
    rig.run(3)
    assert "it is starting" in rig.gimbal.notice.text
    rig.run(6)
    assert rig.gimbal.connected and rig.gimbal.notice.text == ""


@pytest.mark.parametrize("boot_time", [0.2, 3.9, 6.3])
def test_a_reboot_is_noticed_and_tracking_mode_is_restored(rig, monkeypatch, boot_time):
    monkeypatch.setattr("sim.gimbal.firmware.BOOT_TIME", boot_time)
    TrackTag(rig.gimbal, 3).schedule()
    rig.turn_rate = 0.2
    rig.run(1)
    rig.world.reboot()
    rig.run(boot_time + 1.3)
    assert rig.gimbal.notice.text == "Gimbal: it rebooted"
    assert rig.world.firmware.state == TRACKING and rig.world.firmware.slow_moves == 0
    rig.run(5)
    assert rig.gimbal.notice.text == ""


def test_a_stalled_robot_loop_is_not_blamed_on_the_gimbal(rig):
    for _ in range(5):
        rig.period = 3.0
        rig.step()
        rig.period = 0.02
        rig.step()
        assert rig.gimbal.connected and rig.gimbal.notice.text == ""


def test_a_refused_move_is_named(rig):
    rig.world.firmware.state = CONFIG
    result = rig.finish(PointGimbal(rig.gimbal, 1, 0))
    assert result.status == "failed" and "not allowed in its present state" in result.message
    assert "NACK 3" in rig.gimbal.notice.text


def test_a_jammed_or_deaf_servo_is_named_and_nothing_is_mapped(rig):
    rig.world.firmware.pan.jammed = True
    assert "stuck" in rig.finish(ScanTags(rig.gimbal)).message
    rig.run(4.1)
    rig.world.firmware.pan.jammed = rig.world.firmware.pan.answers = False
    assert "pan servo does not answer" in rig.finish(ScanTags(rig.gimbal)).message
    assert rig.gimbal.store.tag_map == {}


def test_a_scan_finishes_over_a_line_that_damages_bytes_both_ways(rig):
    scan, cable, loops = ScanTags(rig.gimbal), rig.world.cable, 0
    scan.schedule()
    while scan.isScheduled():
        loops += 1
        if loops % 7 == 0 and cable.to_gimbal:
            time, data = cable.to_gimbal[0]
            cable.to_gimbal[0] = time, data[:-2] + bytes([data[-2] ^ 1, 3])
        rig.step_world()
        if loops % 5 == 0:
            cable.to_robot = b"\x02\xc8" + cable.to_robot[:10] + cable.to_robot[11:]
        rig.step_robot()
    assert set(rig.gimbal.store.tag_map) == {3, 7, 9}


def test_replies_that_nobody_asked_for_change_nothing(rig):
    far = struct.pack("<4h", 0, 4000, 0, 100)
    rig.world.cable.to_robot += encode(0, 2, far) + encode(40000, 2, far) + encode(0, 1012, b"\0")
    rig.run(0.2)
    assert rig.gimbal.head.pan == pytest.approx(0, abs=0.01) and rig.gimbal.connected


def test_sequence_numbers_wrap_without_using_zero(rig):
    rig.gimbal.link._seq = 0xFFF0
    assert rig.finish(PointGimbal(rig.gimbal, 1, 0)).status == "done"
    assert 0 < rig.gimbal.link._seq < 200


def test_a_gimbal_mounted_the_other_way_still_points_where_it_is_told(make_rig):
    config = gimbal_with(pan_sign=-1, tilt_sign=-1, forward_pan=radians(30), level_tilt=0)
    rig = make_rig(config=replace(config, pan_limit=radians(160)))
    rig.finish(PointGimbal(rig.gimbal, radians(50), radians(20)))
    firmware = rig.world.firmware
    assert (firmware.pan.angle, firmware.tilt.angle) == pytest.approx((80, -20), abs=0.1)
    assert tuple(map(degrees, rig.gimbal.head.pan_range)) == pytest.approx((-160, 149.9))


def test_the_emulator_has_the_firmwares_quirks():
    def replies(data, wait=0.0):
        firmware.receive(data)
        firmware.advance(firmware.time + wait)
        return [(frame.kind, frame.payload[:1]) for frame in Decoder().feed(firmware.take_output())]

    firmware, move = Firmware(), encode(1, 133, messages.pack_move(170, 0))
    assert replies(move[:-2] + b"\0\x03") == [(3, b"\x01")]
    assert replies(encode(1, 999)) == [(1, b""), (3, b"\x02")]
    assert replies(encode(1, 133, b"x")) == [(1, b""), (3, b"\x04")]
    assert replies(b"\x02\x01" + move) == []  # a bad length empties its whole buffer
    assert replies(move, wait=0.07) == [(1, b"")]  # outside tracking mode a move takes 75 ms
    assert replies(b"", wait=0.38) == [(2, b"\0")]
    assert firmware.pan.velocity == pytest.approx(299, abs=1)
