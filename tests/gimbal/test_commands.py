"""Scanning, tracking and calibrating, with projected tags. test_rendered.py draws them."""

import json
import math
from dataclasses import replace
from math import degrees, radians

import pytest

from commands.gimbal import (
    CalibrateDistance,
    CalibrateFov,
    CalibrateNorth,
    PointGimbal,
    ScanTags,
    TrackTag,
)
from hardware.gimbal.store import CALIBRATION_FILE, MAP_FILE, GimbalStore
from lib.gimbal.calibration import Calibration
from lib.gimbal.tag_map import Place
from lib.maths import wrap
from sim.gimbal.device import TRUE_FOV
from subsystems.gimbal.state import describe
from tests.gimbal.helpers import QuickEye, tag_at
from tests.robots import gimbal_with
from tools.gimbal.rig import Rig
from tools.gimbal.trials import true_bearing


def error(rig, tag, places):
    return abs(degrees(wrap(places[tag].bearing - true_bearing(rig, rig.eye.tags[tag]))))


def share_in_view(rig, tag, seconds):
    rig.eye.sightings.clear()
    rig.run(seconds)
    return sum(tag in seen for _, seen in rig.eye.sightings) / len(rig.eye.sightings)


@pytest.mark.parametrize("heading", [0.0, 2.5])
def test_a_scan_maps_every_tag_even_before_calibration(rig, heading):
    rig.heading = heading
    result = rig.finish(ScanTags(rig.gimbal))
    assert result.status == "done" and "Calibrate the field of view" in result.message
    assert all(error(rig, tag, rig.gimbal.store.tag_map) < 0.6 for tag in (3, 7, 9))
    assert rig.gimbal.store.calibration == Calibration()


def test_sightings_use_the_pan_and_heading_at_capture_time(rig):
    rig.gimbal.store.calibration = Calibration(TRUE_FOV)
    rig.latency, rig.turn_rate = (0.15, 0.2), radians(-60)
    errors = []
    for loop in range(100):
        rig.gimbal.aim(radians(-20) - rig.heading + 0.4 * math.sin(loop / 8), 0.1)
        rig.step()
        if rig.gimbal.new_view and 3 in rig.gimbal.new_view.places:
            errors.append(error(rig, 3, rig.gimbal.new_view.places))
    # Most of this is the lens moving as the robot turns. Present angles would be 10 degrees off.
    assert len(errors) > 20 and max(errors) < 1.7


def test_a_scan_that_fails_or_is_stopped_keeps_the_old_map(rig):
    rig.finish(ScanTags(rig.gimbal, radians(30), radians(-60)))
    old = dict(rig.gimbal.store.tag_map)
    assert set(old) == {3}
    scan = ScanTags(rig.gimbal)
    assert 0 < rig.finish(scan, timeout=5).progress < 1
    scan.cancel()
    rig.eye.tags.clear()
    assert "No tags were seen" in rig.finish(scan).message
    rig.eye = None
    assert rig.finish(scan).message == "No pictures are coming from the camera"
    assert rig.gimbal.store.tag_map == old
    assert rig.gimbal.camera_notice.text == "Gimbal camera: no pictures"


def test_the_map_and_the_calibration_outlive_the_program(tmp_path):
    tags = {3: tag_at(10), 7: tag_at(-130)}
    with Rig(QuickEye(tags), data=tmp_path) as rig:
        rig.finish(CalibrateFov(rig.gimbal))
        rig.finish(ScanTags(rig.gimbal))
    assert json.loads((tmp_path / MAP_FILE).read_text())["version"] == 1
    with Rig(QuickEye(tags), data=tmp_path) as rig:
        assert degrees(rig.gimbal.store.calibration.fov) == pytest.approx(71.5, abs=0.2)
        TrackTag(rig.gimbal, 7).schedule()  # straight there, with no search
        rig.run(1.5)
        assert abs(rig.gimbal.last_view.rays[7].right) < 0.05


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_calibration_saved_by_notepad_reads_the_same(tmp_path, encoding):
    text = '{"version": 1, "fov_deg": 90, "distance_scale": 1.1, "north_offset_deg": 0}\r\n'
    (tmp_path / CALIBRATION_FILE).write_bytes(text.encode(encoding))
    assert GimbalStore(tmp_path).calibration == Calibration(math.pi / 2, 1.1)


@pytest.mark.parametrize(
    "text",
    ["", "[]", "[" * 9999, '{"version": 2, "tags": []}', '{"version": 1, "tags": [{"id": NaN}]}'],
    ids=["empty", "list", "nested", "newer", "nan"],
)
def test_a_bad_saved_map_is_named_ignored_and_not_destroyed(make_rig, tmp_path, text):
    (tmp_path / MAP_FILE).write_text(text)
    rig = make_rig(data=tmp_path)
    rig.run(0.5)
    assert rig.gimbal.known == {} and f"{MAP_FILE} is ignored" in rig.gimbal.notice.text
    rig.gimbal.save_map({5: Place(1, 0, 2, 50)})
    rig.gimbal.store.close()
    assert set(GimbalStore(tmp_path).tag_map) == {5}
    assert (tmp_path / "gimbal-map.unreadable").read_text() == text


def test_a_disk_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    store = GimbalStore(tmp_path / "file" / "folder")
    store.save_calibration(Calibration(north=1))
    store.close()
    assert "could not be saved" in store.problem and store.calibration.north == 1


@pytest.mark.parametrize("period", [0.02, 0.04])
def test_a_tag_stays_in_view_through_quick_turns(rig, period):
    rig.period = period
    TrackTag(rig.gimbal, 3).schedule()
    rig.run(1)
    for rate, seconds in ((90, 1.5), (-90, 3), (90, 0.4), (-90, 0.4), (90, 3)):
        rig.turn_rate = radians(rate)
        assert share_in_view(rig, 3, seconds) == 1


def test_a_spinning_robot_makes_the_gimbal_unwind_the_long_way(rig):
    TrackTag(rig.gimbal, 3).schedule()
    rig.turn_rate = radians(30)
    assert 0.85 < share_in_view(rig, 3, 12) < 0.97
    assert rig.gimbal.activity.message == "Tracking tag 3"
    assert abs(rig.gimbal.last_view.rays[3].right) < 0.05


def test_tracking_tilts_to_keep_a_near_high_tag_in_view(rig):
    TrackTag(rig.gimbal, 3).schedule()
    for step in range(25):
        rig.eye.tags[3] = tag_at(0, 3 - step * 0.09, z=1.124)
        assert share_in_view(rig, 3, 0.2) == 1
    assert degrees(rig.gimbal.head.pitch) > 40


@pytest.mark.parametrize("azimuth", [20, 95, -60, 180])
def test_a_lost_tag_is_swept_for_wherever_it_comes_back(rig, azimuth):
    TrackTag(rig.gimbal, 3).schedule()
    rig.run(1)
    del rig.eye.tags[3]
    rig.run(2)
    assert rig.gimbal.activity.message == "Searching for tag 3"
    rig.eye.tags[3] = tag_at(azimuth)
    rig.run(8)
    assert rig.gimbal.activity.message == "Tracking tag 3" and share_in_view(rig, 3, 1) == 1


def test_a_short_blink_or_a_dead_camera_starts_no_sweep(rig):
    TrackTag(rig.gimbal, 3).schedule()
    rig.run(2)
    pan, tag = rig.gimbal.head.pan, rig.eye.tags.pop(3)
    rig.run(0.4)
    rig.eye.tags[3] = tag
    rig.run(0.2)
    rig.eye = None
    rig.run(3)
    assert rig.gimbal.head.pan == pytest.approx(pan, abs=0.01)
    assert rig.gimbal.activity.message == "Waiting for the camera"


def test_north_calibration_puts_the_marker_at_zero_not_the_robot(rig):
    rig.heading = radians(75)
    assert rig.finish(CalibrateNorth(rig.gimbal)).status == "done"
    del rig.eye.tags[3]  # the offset is kept when the marker goes
    rig.run(1)
    state = describe(rig.gimbal)
    offset = state["calibration"]["north_offset_deg"]
    marker = next(tag for tag in state["tags"] if tag["id"] == 3)
    assert abs(wrap(radians(marker["azimuth_deg"] + offset))) < radians(0.3)
    truth = degrees(true_bearing(rig, tag_at(20)) - rig.heading) % 360
    assert (state["heading_deg"] + offset) % 360 == pytest.approx(truth, abs=0.7)


def test_distance_calibration_can_be_repeated_without_compounding(rig):
    rig.finish(CalibrateNorth(rig.gimbal))
    view = rig.world.view()
    tape = math.dist(rig.eye.tags[3][:3], view[1:4])
    assert rig.gimbal.known[3].distance > 1.1 * tape
    for _ in range(2):
        assert rig.finish(CalibrateDistance(rig.gimbal, 3, tape)).status == "done"
        rig.run(0.3)
        assert rig.gimbal.known[3].distance == pytest.approx(tape, rel=0.002)


def test_calibrations_that_cannot_be_right_save_nothing(rig):
    assert "in metres?" in rig.finish(CalibrateDistance(rig.gimbal, 3, 9.0)).message
    calibrate = CalibrateFov(rig.gimbal)
    calibrate.schedule()
    while calibrate.isScheduled():
        rig.y = 4 + 0.2 * math.sin(rig.now * 3)
        rig.step()
    assert "Keep the robot still" in rig.gimbal.activity.message
    assert rig.finish(CalibrateNorth(rig.gimbal, 30)).message == "Tag 30 not found"
    rig.eye.tags.clear()
    assert "No tag crossed" in rig.finish(calibrate).message
    assert rig.gimbal.store.calibration == Calibration()


def test_fov_calibration_allows_for_the_lens_being_off_the_axis(make_rig):
    rig = make_rig(QuickEye({3: tag_at(0, 1.2, z=0.5)}), config=gimbal_with(lens_forward=0.05))
    rig.gimbal.store.calibration = Calibration(distance_scale=0.9)
    rig.finish(CalibrateFov(rig.gimbal))
    assert degrees(rig.gimbal.store.calibration.fov) == pytest.approx(71.5, abs=0.2)
    assert rig.gimbal.store.calibration.distance_scale == 1


def test_on_a_bench_the_imu_gives_the_heading_and_a_reboot_does_not_reset_it(make_rig):
    bench = replace(gimbal_with(), use_imu_heading=True)
    rig = make_rig(QuickEye({3: tag_at(0)}), config=bench)
    rig.heading = 0.3  # yaw is no compass: it counts from wherever the gimbal was switched on
    rig.finish(PointGimbal(rig.gimbal, 0, bench.search_pitch))
    assert abs(rig.gimbal.heading_at(rig.now)) < 0.01
    TrackTag(rig.gimbal, 3).schedule()
    rig.turn_rate = radians(-90)
    assert share_in_view(rig, 3, 2) == 1
    rig.turn_rate = 0
    rig.run(0.2)
    assert degrees(rig.gimbal.heading_at(rig.now)) == pytest.approx(-180 * 1.05, abs=2)
    rig.world.reboot()
    rig.run(8)
    assert rig.gimbal.connected
    assert degrees(rig.gimbal.heading_at(rig.now)) == pytest.approx(-180 * 1.05, abs=2)
