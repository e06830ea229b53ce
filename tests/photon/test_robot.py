"""The robot with simulated PhotonVision cameras, which send real packets."""

import math
from dataclasses import replace

import ntcore
import pytest

from config.checks import check_constants
from hardware.inputs import CameraInputs
from hardware.photon import OTHER_FORMAT, PhotonVision
from lib.camera import Camera, PhotonCamera
from lib.photon.packets import TYPE, TYPE_PREFIX
from lib.photon.poses import NOT_3D
from sim.cameras.photon import SimPhotonCamera
from sim.world.spec import FieldSpec, WorldSpec
from subsystems.vision.cameras import ENOUGH_FPS
from tests.localization.helpers import alerts, entry
from tests.photon.helpers import packet, photon_robot, target, weave
from tests.pit.conftest import failures, in_the_pit
from tools.bench.pose.drive import Rig


@pytest.fixture
def rig():
    with Rig(photon_robot(), seed=1) as rig:
        rig.enabled = True
        rig.run(1.0)
        yield rig


@pytest.mark.parametrize(
    "cameras",
    [{}, {"limelights": ["Front"]}, {"limelights": ["Turret"]}, {"only": ["Front"]}],
    ids=str,
)
def test_the_pose_is_found_and_kept_with_any_mix_of_cameras(cameras):
    with Rig(photon_robot(**cameras), seed=2) as rig:
        rig.enabled = True
        rig.run(1.0)
        assert weave(rig, 2.0) < 0.06 and rig.localization.estimate.trusted and not alerts()
        for name in {"Front", "Turret"} & rig.localization.localizer.cameras.keys():
            assert rig.localization.localizer.cameras[name].accepted


@pytest.mark.parametrize("setting", [("multi_tag", False), ("always_single_tag", True)], ids=str)
def test_the_pose_is_found_with_the_pipelines_other_settings(monkeypatch, setting):
    monkeypatch.setattr(SimPhotonCamera, *setting)
    with Rig(photon_robot(), seed=3) as rig:
        rig.enabled = True
        rig.run(1.0)
        assert weave(rig, 2.0) < 0.06 and rig.localization.estimate.trusted and not alerts()


def test_one_tag_finds_a_robot_that_was_moved(rig):
    rig.cameras.only_tags = {26}
    rig.chassis.place(rig.chassis.x - 0.5, rig.chassis.y - 0.3, rig.chassis.heading)
    rig.run(1.5)
    assert rig.error < 0.08


@pytest.mark.parametrize(
    ("fault", "word"),
    [("unplug", "offline"), ("freeze", "frozen"), ("reboot", "offline"), ("send_junk", "junk")],
)
def test_a_fault_is_named_survived_and_recovered_from(rig, fault, word):
    getattr(rig.cameras, fault)("Front")
    assert weave(rig, 2.0) < 0.1
    (text,) = alerts()
    assert text.startswith("Camera Front is") and word in text
    rig.cameras.restore("Front")
    assert weave(rig, 3.8) < 0.1 and not alerts()


@pytest.mark.parametrize(("yaw", "pitch", "word"), [(5, 0, "left"), (0, 5, "tilted")])
def test_a_knocked_camera_is_named(rig, yaw, pitch, word):
    weave(rig, 1.0)
    rig.cameras.knock("Front", math.radians(yaw), math.radians(pitch))
    assert weave(rig, 3.0) < 0.1
    (text,) = alerts()
    assert "Front is knocked" in text and word in text


def test_sightings_follow_a_camera_on_the_turret_and_end_when_it_is_covered(rig):
    tag, errors = rig.field.layout.tags[26], []
    for _ in range(100):
        rig.step()
        for seen in rig.localization.sightings("Turret"):
            if seen.tag == 26:
                errors.append(math.hypot(2.4 + seen.x - tag.x, 4.6 + seen.y - tag.y))
    assert len(errors) > 10 and max(errors) < 0.1
    assert rig.localization.sightings("Front") == []  # its tags are read once they are asked for
    rig.step()
    assert rig.localization.sightings("Front")
    rig.cameras.cover("Front")
    rig.run(0.2)
    assert rig.localization.sightings("Front") == [] and not alerts()


def test_pictures_that_the_filter_would_skip_are_not_decoded(rig):
    camera = PhotonVision(PhotonCamera("Spare", 0, 0, 0.3), rig.field.layout)
    inputs = CameraInputs(1, packets=[(5 + i / 50, packet(latency=0.04)) for i in range(5)])
    camera.watch(5.1, 1)
    assert len(camera.frames(5.1, inputs)) == 5
    camera.least_gap = 0.027
    assert [f.time for f in camera.frames(5.1, inputs)] == pytest.approx([4.96, 5.0, 5.04])
    camera.close()


def test_resting_cameras_are_slowed_and_stay_online(rig):
    limit = entry("/photonvision/Back Left/fpsLimitRequest")
    rig.enabled = False
    rig.run(5.0)
    beat = entry("/photonvision/Back Left/heartbeat").getInteger(0)
    rig.run(2.0)
    assert 8 <= entry("/photonvision/Back Left/heartbeat").getInteger(0) - beat <= 10
    assert limit.getInteger(0) == 5 and not alerts()
    rig.enabled = True
    rig.run(0.2)
    beat = entry("/photonvision/Back Left/heartbeat").getInteger(0)
    rig.run(2.0)
    assert entry("/photonvision/Back Left/heartbeat").getInteger(0) - beat >= 2 * ENOUGH_FPS


@pytest.mark.parametrize(("kind", "problem"), [(TYPE_PREFIX + "0f", OTHER_FORMAT), (TYPE, NOT_3D)])
def test_a_camera_that_is_set_up_wrongly_is_named_with_its_cure(kind, problem):
    robot = photon_robot(only=["Front"])
    flat = target(robot.vision.cameras[0], (2, 4, 0), 26)._replace(forward=0, left=0, up=0)
    with Rig(robot, seed=1) as rig:
        rig.cameras.close()
        table = ntcore.NetworkTableInstance.getDefault().getTable("photonvision/Front")
        packets = table.getRawTopic("rawBytes").publish(kind)
        heartbeat = table.getIntegerTopic("heartbeat").publish()
        for beat in range(100):
            packets.set(packet([flat], sent=beat), round(rig.time * 1e6))
            heartbeat.set(beat)
            rig.step()
        shown = alerts()
        packets.close()
        heartbeat.close()
    assert shown == [f"Camera Front {problem}"]


def test_the_pit_check_passes_sound_cameras_and_names_broken_ones():
    with in_the_pit(config=photon_robot()) as match:
        match.world.cameras.send_junk("Back Left")
        match.world.cameras.unplug("Back Right")
        found = failures(match)
        assert set(found) == {"Back Left", "Back Right"}
        assert "junk" in found["Back Left"] and "heartbeat" in found["Back Right"]
        assert {"Front", "Turret"} <= set(match.container.pit.results.named("PASS"))


@pytest.mark.parametrize(
    ("camera", "words"),
    [(PhotonCamera(name, 0, 0, 0.3), "name in PhotonVision") for name in ("", "a/b", "a ", "a\tb")]
    + [(Camera("Front Left", 0, 0, 0.3), "write PhotonCamera")],
)
def test_a_name_that_cannot_be_a_cameras_is_refused(camera, words):
    robot = photon_robot()
    with pytest.raises(ValueError, match=words):
        check_constants(replace(robot, vision=replace(robot.vision, cameras=(camera,))))


def test_misplaced_tags_do_not_pull_the_pose_through_a_multi_tag_distance():
    errors = []
    for seed in range(4):
        with Rig(photon_robot(), seed=seed, world=WorldSpec(field=FieldSpec(tag_m=0.015))) as rig:
            rig.enabled = True
            weave(rig, 6.0)
            errors.append(weave(rig, 2.0))
    assert sum(errors) / len(errors) < 0.05
