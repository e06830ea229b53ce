"""Limelight OS 2027. No real camera has been seen, so these hold the code to its description."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wpimath.geometry import Transform3d

from lib.limelight2027 import results
from lib.limelight2027.msgpack import unpack
from lib.localization.frames import HEAD, PER_TAG, Reason, defect
from lib.localization.sightings import sightings
from lib.maths import rotate
from sim.cameras import limelights
from sim.cameras.camera import SimCamera
from tests.localization.helpers import alerts, entry
from tests.photon.helpers import FIELD, LAYOUT, lens_pose, mounts, poses, quick, weave
from tests.photon.os2027 import Camera2027, fiducial, pack, result
from tools.bench.pose.drive import Rig, with_cameras

POSE = [2.0, 4.0, 0.0, 0.0, 0.0, 5.0]
TAG = fiducial(26, [2.0, 0.5, 0.25, 0.0, 0.0, 180.0], [3.0, 0.0, 4.0, 0.0, 0.0, 180.0])
WHOLE = pack(result(POSE, POSE, [TAG]) | {"fidx": 1234})

texts = st.binary(max_size=40)
plain = st.none() | st.booleans() | st.integers(-(2**63), 2**63 - 1) | texts
values = st.recursive(
    plain | st.floats(allow_nan=False) | st.lists(st.floats(allow_nan=False), max_size=18),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(texts, inner, max_size=4),
    max_leaves=8,
)


def survives(data):
    frame = results.frame("a", 5.0, data)
    assert math.isfinite(frame.time)
    assert defect(frame.megatag1) or all(map(math.isfinite, frame.megatag1))
    _, rows, primary = results.tags_in(5.0, data)
    assert all(map(math.isfinite, (*rows, *primary)))
    assert (results.frame_number(data) or 0) >= 0 and results.latency(data) >= 0


@quick
@given(values)
def test_messagepack_reads_back_as_written(value):
    assert pack(unpack(pack(value))) == pack(value)


@pytest.mark.parametrize(
    ("code", "value"),
    [
        *(("ccff", 255), ("cd0100", 256), ("ce00010000", 65536), ("cf0000000100000000", 2**32)),
        *(("d080", -128), ("d1ff00", -256), ("d2ffff0000", -65536), ("ca3fc00000", 1.5)),
        *(("d90161", b"a"), ("db0000000161", b"a"), ("c40161", b"a"), ("dd0000000101", [1])),
        *(("df000000010102", {1: 2}), ("d5010203", None), ("c701050a", None)),
        *(("92ca3fc00000ca40000000", (1.5, 2.0)), ("92ca3fc0000002", [1.5, 2])),
    ],
)
def test_the_forms_that_our_writer_never_uses(code, value):
    assert unpack(bytes.fromhex(code)) == value


def test_a_result_becomes_the_arrays_of_2026():
    unfielded = TAG | {"fID": 25, "fielded": 0}
    frame = results.frame("a", 5.0, pack(result(POSE, POSE, [TAG, unfielded])))
    assert frame.time == pytest.approx(4.97) and frame.megatag1[:8] == (*POSE, 30.0, 1)
    row = 26, -14.036, 7.125, 0.005, math.hypot(2.0, 0.5, 0.25), 5.0, 0.1
    assert frame.megatag2[HEAD : HEAD + PER_TAG] == pytest.approx(row, abs=1e-3)
    assert defect(results.frame("a", 5.0, pack(result())).megatag1) is Reason.NO_TAGS
    assert results.frame_number(WHOLE) == 1234 and results.latency(WHOLE) == pytest.approx(0.03)


def test_a_cut_or_endless_result_is_dropped():
    endless = b"\x91" * 5000, b"\xdd\xff\xff\xff\xff", WHOLE + b"\0"
    for data in (*(WHOLE[:end] for end in range(0, len(WHOLE), 3)), *endless):
        assert results.decode(data) is Reason.MALFORMED
    assert results.decode(pack(result([math.nan] * 6, POSE, [TAG]))) is Reason.NOT_FINITE


@quick
@given(st.binary(max_size=200), st.integers(0, len(WHOLE)), st.binary(min_size=1, max_size=9))
def test_no_bytes_can_raise(junk, at, damage):
    survives(junk)
    survives(WHOLE[:at] + damage + WHOLE[at + len(damage) :])


@quick
@given(values)
def test_no_value_under_any_key_can_raise(value):
    for key in ("tl", "fidx", "botpose_wpiblue", "botpose_span", "Fiducial"):
        survives(pack(result(POSE, POSE, [TAG]) | {key: value}))
    for key in ("fID", "ambig", "ta", "fielded", "t6t_cs", "t6t_rs"):
        survives(pack(result(POSE, POSE, [TAG | {key: value}])))


@quick
@given(mounts, poses)
def test_a_sighting_is_read_in_wpilibs_axes(mount, pose):
    seen = Transform3d(lens_pose(mount, pose), FIELD.getTagPose(26))
    turn = seen.rotation()
    in_camera = [seen.x, seen.y, seen.z, *map(math.degrees, (turn.x, turn.y, turn.z))]
    data = pack(result(fiducials=[TAG | {"t6t_cs": in_camera}]))
    (found,), tag = sightings(mount, *results.tags_in(5.0, data)), LAYOUT.tags[26]
    assert found[2:4] == pytest.approx(rotate(tag.x - pose[0], tag.y - pose[1], -pose[2]), abs=1e-6)
    assert math.cos(found.facing + pose[2] - tag.yaw) == pytest.approx(1, abs=1e-9)


@pytest.fixture
def rig(monkeypatch):
    """limelight-b has OS 2027, and limelight-a has 2026."""

    def build(camera, *rest):
        return (Camera2027 if camera.name == "limelight-b" else SimCamera)(camera, *rest)

    monkeypatch.setattr(limelights, "SimCamera", build)
    with Rig(with_cameras(("limelight-a", "limelight-b")), seed=1) as rig:
        rig.enabled = True
        rig.run(1.5)
        yield rig


def test_each_camera_gets_its_mount_in_the_signs_of_its_own_os(rig):
    old, new = (entry(f"/limelight-{n}/camerapose_robotspace_set").value for n in "ab")
    assert (old[1], old[4], new[1], new[4]) == pytest.approx((-0.311, 20, -0.288, -20))
    assert weave(rig, 2.0) < 0.06 and not alerts()
    rig.localization.sightings("limelight-b")
    rig.cameras.only_tags = {26}
    rig.run(0.4)
    assert [seen.tag for seen in rig.localization.sightings("limelight-b")] == [26]
    assert rig.localization.localizer.cameras["limelight-b"].accepted.keys() == {1, 2}


@pytest.mark.parametrize(
    ("fault", "word"),
    [("unplug", "offline"), ("freeze", "frozen"), ("reboot", "offline"), ("send_junk", "junk")],
)
def test_a_fault_is_named_without_a_heartbeat_topic(rig, fault, word):
    getattr(rig.cameras, fault)("limelight-b")
    assert weave(rig, 2.0) < 0.1
    (text,) = alerts()
    assert "limelight-b" in text and word in text
    rig.cameras.restore("limelight-b")
    assert weave(rig, 3.8) < 0.1 and not alerts()
