import math
from dataclasses import replace

import pytest

from constants import RobotConfig
from lib.camera import Camera
from lib.maths import rotate, wrap
from sim import isolation
from sim.world.spec import PLAIN
from tests.localization.helpers import HOME, LAYOUT, alerts, botpose, entry
from tools.bench.pose.drive import CAMERAS, Rig, with_cameras

GOOD = botpose(*HOME)


def changed(**vision):
    config = RobotConfig()
    return replace(config, vision=replace(config.vision, **vision))


def test_mounts_are_sent_in_limelights_own_axes(rig):
    sent = entry("/limelight-a/camerapose_robotspace_set").getDoubleArray([])
    assert sent == pytest.approx([-0.076, -0.311, 0.274, 0, 20, 90])


@pytest.mark.parametrize("period", [0.02, 0.04])
def test_the_turret_camera_alone_keeps_the_pose_while_the_turret_swings(period):
    with Rig(replace(with_cameras(("limelight-turret",)), period=period), seed=2) as rig:
        rig.enabled = True
        rig.run(1.5)
        rig.drive(0.0, -0.5, 0.1)
        errors = [(rig.step(), rig.error)[1] for _ in range(round(3 / period))]
        assert max(errors) < 0.06 and rig.localization.estimate.trusted


def test_a_robot_with_no_cameras_runs_on_its_seed():
    with Rig(changed(cameras=()), seed=1) as rig:
        rig.step()
        rig.localization.seed(2.4, 4.6, 0.0)
        rig.drive(0.0, 1.0, 0.0)
        rig.run(1.0)
        assert rig.error < 0.06 and not rig.localization.estimate.trusted
        assert rig.localization.sightings("limelight-b") == [] and not alerts()


def test_a_seed_never_overwrites_a_good_pose(rig):
    rig.localization.seed(5.0, 1.0, 2.0)
    rig.step()
    assert rig.error < 0.05


def test_the_conventional_path_finds_the_pose_and_still_logs_plain_odometry():
    with Rig(changed(use_kalman_filter=False), seed=3) as rig:
        rig.enabled = True
        rig.run(1.0)
        rig.drive(0.0, -1.0, 0.2)
        rig.run(2.0)
        assert rig.error < 0.08 and rig.localization.estimate.trusted
        plain = rig.localization.localizer.estimator.track.latest
        assert (plain.x, plain.y) == pytest.approx((0.0, -1.9), abs=0.15)


def test_sightings_place_each_tag_without_the_fused_pose():
    tilted = Camera("limelight-b", 0.2, -0.1, 0.3, -0.3, 0.2, roll=0.4)
    with Rig(changed(cameras=(tilted, RobotConfig().vision.cameras[-1])), seed=1) as rig:
        entry("/vision/disablevision").setBoolean(True)
        rig.chassis.place(2.6, 4.9, -0.5)
        found = []
        for _ in range(40):
            rig.step()
            found += rig.localization.sightings("limelight-b")
            found += rig.localization.sightings("limelight-turret")
        assert len(found) > 80 and not rig.localization.estimate.trusted
    for seen in found:
        tag = LAYOUT.tags[seen.tag]
        expected = rotate(tag.x - 2.6, tag.y - 4.9, 0.5)
        assert math.dist((seen.x, seen.y), expected) < 0.02 + 0.012 * math.hypot(*expected) ** 2
    turns = [wrap(s.facing - LAYOUT.tags[s.tag].yaw - 0.5) for s in found if s.facing is not None]
    assert len(turns) > 30 and sorted(map(abs, turns))[len(turns) // 2] < math.radians(1.5)


def test_the_preferred_tag_is_the_one_with_a_facing(rig):
    for tag in (25, 26):
        rig.localization.prefer_tag("limelight-b", tag)
        rig.run(0.1)
        faced = set()
        for _ in range(10):
            rig.run(0.06)
            faced |= {s.tag for s in rig.localization.sightings("limelight-b") if s.facing}
        assert faced == {tag}


def test_the_query_methods_and_dashboard_describe_the_last_picture(camera):
    localization = camera.rig.localization
    assert localization.last_vision_pose() is None
    assert localization.time_since_last_reading() == math.inf
    camera.film(1.0, GOOD, GOOD)
    assert localization.online("limelight-b") and not localization.online("limelight-z")
    assert localization.last_vision_pose().x == pytest.approx(2.2, abs=1e-3)
    assert (localization.target_count(), localization.tags_seen()) == (2, {25, 26})
    assert camera.reason == "none"

    def shown(name):
        return entry(f"/SmartDashboard/limelight-b_{name}").getDouble(math.nan)

    assert shown("numTargets") == 2 and shown("visionPoseError") < 0.01
    assert 0 < shown("stdDevMT1") < 0.1 and shown("timeSinceLastReading") < 0.1
    assert camera.rig.time - shown("lastTimestamp") < 0.6
    camera.rig.run(1.1)
    assert not localization.online("limelight-b") and localization.target_count() == 0
    assert camera.reason == "camera-offline"


def test_the_switch_stops_every_camera_and_says_so(camera):
    camera.film(0.5, GOOD)
    entry("/vision/disablevision").setBoolean(True)
    camera.film(1.0, botpose(2.2, 5.0, 0))
    localization = camera.rig.localization
    assert localization.vision_disabled() and camera.reason == "vision-disabled"
    assert localization.estimate.y == pytest.approx(4.2, abs=0.01)
    assert any("disablevision" in text for text in alerts())
    entry("/vision/disablevision").setBoolean(False)
    camera.film(0.6, botpose(2.2, 5.0, 0))
    assert localization.estimate.y == pytest.approx(5.0, abs=0.02) and not alerts()


def sigma_now(camera):
    camera.film(0.6, GOOD)
    return camera.rig.localization.localizer.last_accepted.along_sigma


def test_the_tunables_act_while_the_robot_runs(camera):
    before = sigma_now(camera)
    entry("/vision/A_XY_MT1").setDouble(0.09)
    wider = sigma_now(camera)
    entry("/vision/P_XY").setDouble(2.0)
    assert sigma_now(camera) > 1.5 * wider and wider > 4 * before


@pytest.mark.parametrize("key", ["A_XY_MT1", "P_XY"])
def test_a_senseless_tunable_leaves_the_default_and_raises_an_alert(camera, key):
    before, default = sigma_now(camera), entry(f"/vision/{key}").getDouble(math.nan)
    for value in (math.nan, -1.0, math.inf, 1e9):
        entry(f"/vision/{key}").setDouble(value)
        assert sigma_now(camera) == pytest.approx(before, rel=1e-3)
        assert [text for text in alerts() if key in text]
    entry(f"/vision/{key}").setDouble(default)
    sigma_now(camera)
    assert not alerts()


def test_a_dashboard_that_got_there_first_with_the_wrong_type_is_named():
    isolation.begin()
    entry("/vision/A_XY_MT2").setString("0.07")
    entry("/vision/disablevision").setDouble(1.0)
    with Rig(RobotConfig(), seed=1) as rig:
        rig.run(1.0)
        assert rig.error < 0.05
        (text,) = alerts()
        assert "A_XY_MT2" in text and "disablevision" in text


def test_cameras_rest_while_disabled_and_wake_on_enable_even_when_offline():
    with Rig(with_cameras(("limelight-b",)), seed=1) as rig:
        rig.run(6.0)
        assert entry("/limelight-b/throttle_set").getDouble(0) > 0
        assert rig.localization.online("limelight-b") and rig.localization.estimate.trusted
        stamp = entry("/limelight-b/robot_orientation_set").getLastChange()
        assert stamp / 1e6 == pytest.approx(rig.time, abs=0.02)
        rig.cameras.unplug("limelight-b")
        rig.run(1.5)
        rig.enabled = True
        rig.step()
        assert entry("/limelight-b/throttle_set").getDouble(-1) == 0


@pytest.mark.parametrize(
    ("names", "fps", "skipped"),
    [(CAMERAS, 120, 3), (CAMERAS, 45, 0), (("limelight-b",), 120, 1)],
    ids=["three fast", "three slow", "one fast"],
)
def test_a_fast_limelight_is_asked_to_skip_frames(names, fps, skipped):
    world = replace(PLAIN, cameras=replace(PLAIN.cameras, fps=(fps, fps)))
    with Rig(with_cameras(names), seed=1, world=world) as rig:
        rig.enabled = True
        rig.run(3.0)
        heartbeat = entry("/limelight-b/hb")
        before = heartbeat.getDouble(0)
        rig.run(3.0)
        assert entry("/limelight-b/throttle_set").getDouble(-1) == skipped
        assert (heartbeat.getDouble(0) - before) / 3 == pytest.approx(fps / (skipped + 1), rel=0.1)
        assert rig.error < 0.05 and not alerts()
