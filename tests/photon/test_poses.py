import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib.camera import PhotonCamera
from lib.localization.frames import HEAD, PER_TAG, Reason, defect
from lib.localization.sightings import sightings
from lib.maths import rotate
from lib.photon.poses import NOT_3D, WRONG_MAP, PoseSolver
from lib.photon.tags import tags_in
from tests.photon.helpers import LAYOUT, mounts, multi_tag, packet, poses, quick, target

MOUNT, POSE = PhotonCamera("Front", 0.3, 0.1, 0.3, pitch=-0.3), (2.0, 4.2, 0.1)


def solve(data, heading=POSE[2], mount=MOUNT):
    return PoseSolver(mount, LAYOUT).frame(5.0, data, lambda _: heading)


def is_at(values, pose):
    x, y, heading = pose
    return values[:6] == pytest.approx((x, y, 0, 0, 0, math.degrees(heading)), abs=1e-5)


@quick
@given(mounts, poses, st.sampled_from(["one tag", "multi-tag", "multi-tag off", "ambiguous"]))
def test_both_poses_are_the_robots_for_any_mount(mount, pose, kind):
    tags = (26,) if kind == "one tag" else (25, 26)
    ambiguity = {"multi-tag": -1.0, "ambiguous": 0.8}.get(kind, 0.05)
    multi = multi_tag(mount, pose, tags) if kind == "multi-tag" else None
    frame = solve(packet([target(mount, pose, t, ambiguity) for t in tags], multi), pose[2], mount)
    assert frame.time == pytest.approx(4.96)
    assert frame.megatag2[HEAD::PER_TAG] == tags
    assert all(defect(values) is None and is_at(values, pose) for values in frame[2:])


def test_with_multi_tag_off_a_level_robot_fits_all_tags_and_a_tilted_one_takes_the_clearest():
    level = solve(packet([target(MOUNT, POSE, tag) for tag in (25, 26)]))
    assert level.megatag1[HEAD::PER_TAG] == (25, 26) and is_at(level.megatag1, POSE)
    centred = replace(MOUNT, x=0.0, y=0.0, z=0.0)  # so that a tilt turns it and does not move it
    tipped = replace(centred, pitch=centred.pitch + 0.2)
    data = packet([target(tipped, POSE, 25, 0.15), target(tipped, POSE, 26, 0.05)])
    values = solve(data, mount=centred).megatag1
    assert values[HEAD::PER_TAG] == (26,)
    assert values[:5] == pytest.approx((*POSE[:2], 0, 0, math.degrees(0.2)), abs=1e-5)


def test_a_flipped_tag_still_gives_the_position_with_the_gyros_heading():
    flipped = target(MOUNT, POSE, 26, 0.9)._replace(qw=0.26, qx=0.0, qy=0.0, qz=0.966)
    frame = solve(packet([flipped]))
    assert is_at(frame.megatag2, POSE) and math.dist(frame.megatag1[:2], POSE[:2]) > 0.5
    assert frame.megatag1[-1] == 0.9


def test_the_pose_from_tags_alone_owes_nothing_to_our_heading():
    wrong = solve(packet([target(MOUNT, POSE, 26)]), heading=1.0)
    assert is_at(wrong.megatag1, POSE) and wrong.megatag2[5] == pytest.approx(math.degrees(1.0))
    assert is_at(PoseSolver(MOUNT, LAYOUT).with_heading(wrong, POSE[2]).megatag2, POSE)


def test_a_tags_direction_is_its_own_and_not_the_one_worked_back_from_the_multi_tag_pose():
    beside = (2.0, 4.3, 0.1)
    targets = [
        target(MOUNT, beside, own.tag, -1.0)._replace(yaw=own.yaw, pitch=own.pitch)
        for own in (target(MOUNT, POSE, 25), target(MOUNT, POSE, 26))
    ]
    frame = solve(packet(targets, multi_tag(MOUNT, beside, (25, 26))))
    assert is_at(frame.megatag1, beside) and math.dist(frame.megatag2[:2], POSE[:2]) < 0.02


def test_tags_that_either_map_lacks_and_other_objects_are_left_out():
    pair = [target(MOUNT, POSE, tag, -1.0) for tag in (25, 26)]
    others = [target(MOUNT, POSE, 27), pair[0]._replace(tag=-1), pair[0]._replace(tag=99)]
    frame = solve(packet(others + pair, multi_tag(MOUNT, POSE, (25, 26))))
    assert frame.megatag1[HEAD::PER_TAG] == (25, 26) and is_at(frame.megatag1, POSE)


def test_a_bad_multi_tag_fit_and_2d_mode_give_no_pose_and_say_why():
    pair = [target(MOUNT, POSE, tag, -1.0) for tag in (25, 26)]
    flat = pair[0]._replace(forward=0.0, left=0.0, up=0.0)
    solver = PoseSolver(MOUNT, LAYOUT)
    for data, problem in (
        (packet(pair, multi_tag(MOUNT, POSE, (25, 26), error=30.0)), WRONG_MAP),
        (packet([flat]), NOT_3D),
    ):
        assert defect(solver.frame(5.0, data, lambda _: 0.0).megatag1) is Reason.NO_TAGS
        assert solver.problem == problem


@quick
@given(mounts, poses, st.sampled_from([25, 26]), st.sampled_from([-1.0, 0.1]))
def test_sightings_place_each_tag_and_give_the_preferred_ones_yaw(mount, pose, wanted, ambiguity):
    data = packet([target(mount, pose, tag, ambiguity) for tag in (25, 26)])
    found = sightings(mount, *tags_in(5.0, data, wanted))
    assert [seen.tag for seen in found] == [25, 26]
    for seen in found:
        tag = LAYOUT.tags[seen.tag]
        place = rotate(tag.x - pose[0], tag.y - pose[1], -pose[2])
        assert (seen.time, seen.x, seen.y) == pytest.approx((4.96, *place), abs=1e-6)
        assert (seen.facing is not None) == (seen.tag == wanted)
        if seen.facing is not None:
            assert math.cos(seen.facing + pose[2] - tag.yaw) == pytest.approx(1, abs=1e-9)
