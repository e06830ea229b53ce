"""Twelve ways in which other teams' Limelight code has publicly failed."""

import math
from dataclasses import replace

import pytest

from lib.localization.frames import Reason
from lib.maths import wrap
from tests.localization.helpers import HOME, HandCamera, botpose, entry, no_tags
from tools.bench.pose.drive import Rig, with_cameras

GOOD = botpose(*HOME)


def position(camera):
    return pytest.approx(camera.rig.localization.estimate[1:3], abs=0.02)


@pytest.fixture
def conventional():
    config = with_cameras(("limelight-b",))
    with Rig(replace(config, vision=replace(config.vision, use_kalman_filter=False)), 1) as rig:
        camera = HandCamera(rig)
        camera.calls = []
        add = rig.swerve.add_vision_measurement
        rig.swerve.add_vision_measurement = lambda *call: (camera.calls.append(call), add(*call))
        camera.film(0.5, GOOD, GOOD)
        yield camera
        camera.close()


def test_losing_the_tags_does_not_send_the_robot_to_the_origin(camera):
    camera.film(0.5, GOOD, GOOD)
    camera.film(1.0, no_tags(), no_tags())
    assert position(camera) == HOME[:2] and camera.reason == "no-tags"


def test_booting_with_no_tag_is_harmless_and_each_queued_frame_is_used_once(camera):
    camera.rig.run(0.5)
    assert not camera.rig.localization.estimate.trusted
    for i in range(8):
        camera.send(botpose(2.2 + 1e-4 * i, 4.2, 0), early=0.08 - 0.01 * i)
    camera.rig.run(0.5)
    assert camera.rig.localization.localizer.cameras["limelight-b"].counts[0] == {"none": 8}


def test_network_time_is_microseconds_so_vision_moves_the_pose(camera):
    camera.film(0.5, GOOD, GOOD)
    assert position(camera) == HOME[:2]
    assert 0.03 <= camera.rig.localization.time_since_last_reading() < 0.1


def test_latency_and_tag_count_are_read_from_their_own_places(camera):
    sent_at = camera.rig.time
    camera.send(botpose(*HOME, tags=(25, 26, 28), latency=62.6))
    camera.rig.step()
    last = camera.rig.localization.localizer.last_accepted
    assert (last.time, last.tag_count) == (pytest.approx(sent_at - 0.0626), 3)


def test_the_drivetrain_is_given_fpga_time_to_convert_once_itself(conventional):
    _, time, _ = conventional.calls[-1]
    assert 0.03 <= conventional.rig.time - time < 0.1


def test_megatag2_never_gets_megatag1s_trust_in_its_heading(conventional):
    assert conventional.calls[-1][2][2] < 10
    conventional.film(0.2, None, GOOD)
    assert conventional.calls[-1][2][2] >= 1e9


def test_megatag2_is_distrusted_when_megatag1_faces_another_way(camera):
    camera.film(0.5, GOOD, GOOD)
    # This MegaTag1 pose is refused for its spread, so MegaTag2 gets its turn.
    camera.film(0.2, [*GOOD[:16], 9.0, *GOOD[17:]], botpose(2.25, 4.2, math.radians(65)))
    assert camera.reason == Reason.WRONG_HEADING and position(camera) == HOME[:2]
    assert entry("/limelight-b/imumode_set").getDouble(-1) == 0


def test_an_empty_or_field_centre_megatag2_is_rejected(camera):
    camera.film(0.5, GOOD, GOOD)
    for values in ([], botpose(8.2705, 4.0345, 0, (20,))):
        for _ in range(40):
            camera.send(None, values)
            camera.rig.step()
        assert camera.reason in (Reason.MALFORMED, Reason.NO_SOLUTION)
    assert position(camera) == HOME[:2]


def test_a_zero_or_nan_pose_with_tags_is_rejected(camera):
    camera.film(0.5, GOOD, GOOD)
    camera.film(1.2, None, botpose(0, 0, 0, (26,)))
    assert camera.reason == Reason.NO_SOLUTION
    camera.film(0.2, None, [math.nan, *GOOD[1:]])
    assert camera.reason == Reason.NOT_FINITE and position(camera) == HOME[:2]


def test_cameras_are_sent_the_field_heading_not_the_raw_gyro(camera):
    camera.rig.chassis.gyro_angle = math.radians(1820)
    camera.film(0.5, botpose(2.2, 4.2, 0.3))
    sent = entry("/limelight-b/robot_orientation_set").getDoubleArray([])
    assert sent == pytest.approx([math.degrees(0.3), 0, 0, 0, 0, 0], abs=0.2)


def test_a_large_heading_error_does_not_make_the_pose_spiral(rig):
    rig.localization.localizer.estimator.seed(2.4, 4.6, 2.5)
    rig.drive(0.0, 0.5, 0.0)
    rig.run(1.5)
    assert rig.error < 0.05 and abs(wrap(rig.localization.estimate.heading - rig.truth[2])) < 0.02


def test_a_reset_keeps_what_vision_had_corrected(conventional):
    turned = botpose(2.2, 4.2, 0.1)
    conventional.film(3.0, turned, turned)
    heading = conventional.rig.localization.estimate.heading
    assert heading > 0.03
    conventional.rig.swerve.reset_pose(type(conventional.calls[0][0])(-3.0, 4.2, heading))
    conventional.film(0.1, turned, turned)
    assert position(conventional) == HOME[:2]
    assert conventional.rig.localization.estimate.heading == pytest.approx(heading, abs=0.01)
