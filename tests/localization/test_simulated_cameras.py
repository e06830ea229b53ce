"""The simulated Limelights must be no kinder than the real thing, or no figure means anything."""

import math

import ntcore
import numpy as np
import pytest

from lib.field import Field
from sim import isolation
from sim.cameras.limelights import SimLimelights
from sim.world.truth import Truth
from tests.localization.helpers import LAYOUT, entry
from tools.bench.pose.drive import with_cameras

MOUNT = [0.295, 0.288, 0.273, 0.0, 20.0, 0.0]


def film(
    x, y, heading, seconds=2.0, seed=0, sent=None, mount=MOUNT, tags=None, rough=False, skip=0
):
    """What limelight-b publishes from a standstill: MegaTag1 arrays, then MegaTag2 arrays."""
    isolation.begin()
    cameras = SimLimelights(with_cameras(("limelight-b",)), Field(LAYOUT), seed, rough, seconds)
    cameras.only_tags = tags
    table = ntcore.NetworkTableInstance.getDefault().getTable("limelight-b")
    queued = ntcore.PubSubOptions(pollStorage=2000, keepDuplicates=True)
    keys = ("botpose_wpiblue", "botpose_orb_wpiblue")
    modes = [table.getDoubleArrayTopic(key).subscribe([], queued) for key in keys]
    entry("/limelight-b/camerapose_robotspace_set").setDoubleArray(mount)
    entry("/limelight-b/throttle_set").setDouble(skip)
    yaw = math.degrees(heading if sent is None else sent)
    entry("/limelight-b/robot_orientation_set").setDoubleArray([yaw, 0, 0, 0, 0, 0])
    for i in range(round(seconds / 0.02)):
        cameras.step(Truth(1 + 0.02 * i, x, y, heading))
    arrays = [[sample.value for sample in mode.readQueue()] for mode in modes]
    for handle in (*modes, cameras):
        handle.close()
    isolation.end()
    return arrays


def ids(arrays):
    return {int(tag) for values in arrays for tag in values[11::7]}


def misses(arrays, x, y):
    return np.array([math.hypot(v[0] - x, v[1] - y) for v in arrays if v[7]])


def test_frames_have_limelights_layout_rate_and_latency_and_repeat_from_the_seed():
    first, second = film(2.2, 4.6, 0.0)
    assert 56 <= len(first) <= 120
    for one, two in zip(first, second, strict=True):
        assert len(one) == 11 + 7 * one[7] and one[6:] == two[6:] and 20 <= one[6] <= 45
    assert film(2.2, 4.6, 0.0)[0] == first != film(2.2, 4.6, 0.0, seed=1)[0]
    assert len(film(2.2, 4.6, 0.0, skip=9)[0]) == len(first) // 10


def test_only_front_faces_within_range_and_view_are_seen_and_hubs_hide_what_is_behind():
    assert ids(film(2.2, 4.6, 0.0, 0.5)[0]) == {25, 26}
    assert ids(film(6.8, 3.8, math.pi, 0.5)[0]) == {19, 20}  # the tower's tags are behind the hub
    assert not ids(film(4.0, 4.3, 0.0, 0.5, tags={3, 4})[0])  # 7.3 m away


def test_megatag2_follows_the_heading_and_mount_that_were_sent():
    first, second = film(2.2, 4.6, 0.0, 0.5, sent=0.1, tags={26})
    assert np.median(misses(first, 2.2, 4.6)) < 0.08
    assert np.median(misses(second, 2.2, 4.6)) == pytest.approx(0.19, abs=0.04)
    first, _ = film(2.2, 4.6, 0.0, 0.5, mount=[0.295, -0.288, *MOUNT[2:]])
    assert np.median(misses(first, 2.2, 4.6)) == pytest.approx(0.576, abs=0.05)


def test_one_distant_tag_is_ambiguous_and_flips_megatag1_but_not_megatag2():
    near, _ = film(2.6, 5.0, -0.5, tags={26})
    far, steady = film(0.5, 7.0, -0.6, 4.0, tags={26})
    assert np.median([v[17] for v in near if v[7]]) < 0.15
    assert np.median([v[17] for v in far if v[7]]) > 0.4
    assert misses(far, 0.5, 7.0).mean() > 0.6 and misses(far, 0.5, 7.0).max() > 3
    assert 0.03 < misses(steady, 0.5, 7.0).mean() < 0.12


def test_a_rough_match_has_brief_reflections():
    errors = misses(film(2.2, 4.6, 0.0, 6.0, rough=True)[1], 2.2, 4.6)
    assert 0.04 < np.mean(errors > 0.7) < 0.13
