"""Each fault strikes in teleop while the driver is driving."""

import math

import pytest

from tests.localization.helpers import alerts

FAULTS = [("unplug", "offline"), ("freeze", "frozen"), ("reboot", "offline"), ("send_junk", "junk")]


def weave(match, seconds):
    """Returns the worst pose error."""
    errors = []

    def each():
        match.driver.steer(0.0, math.sin(2.5 * match.time), 0.3 * math.cos(2.5 * match.time))
        errors.append(match.pose_error)

    match.run(seconds, each)
    return max(errors)


def camera_alerts(texts):
    return [text for text in texts if text.startswith("Camera ")]


@pytest.mark.parametrize("everyone", [False, True], ids=["one", "all"])
@pytest.mark.parametrize(("fault", "word"), FAULTS)
def test_a_camera_fault_is_named_survived_and_recovered_from(match, fault, word, everyone):
    names = [c.name for c in match.config.vision.cameras] if everyone else ["limelight-b"]
    weave(match, 1.0)
    assert not camera_alerts(match.alerts())
    for name in names:
        getattr(match.world.cameras, fault)(name)
    assert weave(match, 2.0) < 0.1
    shown = camera_alerts(match.alerts())
    assert sorted(text.split()[1] for text in shown) == sorted(names)
    assert all(word in text for text in shown)
    assert abs(match.world.chassis.vy) + abs(match.world.chassis.omega) > 0.1

    for name in names:
        match.world.cameras.restore(name)
    assert weave(match, 3.8) < 0.1
    assert not camera_alerts(match.alerts()) and match.pose_error < 0.05
    assert match.network.getEntry("/SmartDashboard/limelight-b_timeSinceLastReading").value < 0.7


@pytest.mark.parametrize(("yaw", "pitch"), [(5, 0), (-5, 0), (0, 5)])
def test_a_knocked_camera_is_named_and_the_pose_survives(match, yaw, pitch):
    weave(match, 1.0)
    match.world.cameras.knock("limelight-b", math.radians(yaw), math.radians(pitch))
    assert weave(match, 3.0) < 0.1
    (text,) = camera_alerts(match.alerts())
    assert "limelight-b is knocked" in text
    assert {5: "left", -5: "right", 0: "tilted"}[yaw] in text
    match.world.cameras.restore("limelight-b")
    assert weave(match, 3.0) < 0.1
    assert not camera_alerts(match.alerts())


def test_a_rebooted_camera_gets_its_mount_back_before_it_can_mislead(rig):
    for name in ("limelight-a", "limelight-c", "limelight-turret"):
        rig.cameras.cover(name)
    rig.cameras.reboot("limelight-b")
    assert max((rig.step(), rig.error)[1] for _ in range(200)) < 0.05
    assert camera_alerts(alerts()) == [
        "Camera limelight-b rebooted, and was sent its settings again"
    ]
    assert rig.localization.time_since_last_reading() < 0.5


@pytest.mark.parametrize("fault", ["cover", "unplug", "freeze", "send_junk"])
def test_a_faulty_camera_gives_no_sightings(rig, fault):
    assert any((rig.step(), rig.localization.sightings("limelight-b"))[1] for _ in range(30))
    getattr(rig.cameras, fault)("limelight-b")
    rig.run(0.3)
    assert not any((rig.step(), rig.localization.sightings("limelight-b"))[1] for _ in range(50))
