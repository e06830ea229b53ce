"""The simulated Limelights must be no kinder than the real thing, or no figure means anything."""

import math

import ntcore
import numpy as np
import pytest

from lib.game import Field
from sim import isolation
from sim.cameras.camera import SimCamera
from sim.cameras.limelights import SimLimelights
from sim.world.spec import PLAIN, CamerasSpec, FieldSpec, MountSpec, WorldSpec
from sim.world.true_field import true_field
from sim.world.truth import Truth
from tests.localization.helpers import LAYOUT, entry
from tools.bench.pose.drive import with_cameras

MOUNT = [0.295, 0.288, 0.273, 0.0, 20.0, 0.0]


def film(
    x,
    y,
    heading,
    seconds=2.0,
    seed=0,
    sent=None,
    mount=MOUNT,
    tags=None,
    rough=False,
    skip=0,
    spec=PLAIN,
    robots=(),
    speed=0.0,
):
    """What limelight-b publishes from a standstill: MegaTag1 arrays, then MegaTag2 arrays."""
    isolation.begin()
    field = true_field(LAYOUT, spec, seed)
    cameras = SimLimelights(with_cameras(("limelight-b",)), field, seed, rough, seconds, spec)
    cameras.robots = list(robots)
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
        cameras.step(Truth(1 + 0.02 * i, x + speed * 0.02 * i, y, heading))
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


def exact(structure_m=0.0, seed=None, **cameras):
    """A world with no errors but those named."""
    cameras = CamerasSpec(**{"mount_deg": 0.0, "mount_m": 0.0, **cameras})
    return WorldSpec(seed, cameras=cameras, field=FieldSpec(0.0, structure_m))


def median(arrays):
    return np.median([values[:18] for values in arrays if values[7]], axis=0)


def test_a_named_camera_is_bent_by_its_yaw_and_pitch():
    spec = exact(named={"limelight-b": MountSpec(yaw_deg=4, pitch_deg=-3)})
    _, pitch, yaw = median(film(2.2, 4.2, 0.0, 1.0, spec=spec)[0])[3:6]
    assert (pitch, yaw) == pytest.approx((-3, 4), abs=0.4)


def test_the_worlds_seed_keeps_the_mount_from_match_to_match():
    def heading(world_seed, seed):
        spec = exact(seed=world_seed, mount_deg=5.0)
        return median(film(2.2, 4.2, 0.0, 1.0, seed, spec=spec)[0])[5]

    assert heading(3, 1) == pytest.approx(heading(3, 2), abs=0.4)
    assert abs(heading(None, 1) - heading(None, 2)) > 1


def test_a_wrong_focal_length_scales_the_range():
    spec = exact(focal=0.05)
    error = SimCamera(with_cameras(("limelight-b",)).vision.cameras[0], 0, 0, 1, spec).focal_error
    ranges = [median(film(1.2, 3.9, 0.0, 1.0, spec=s)[0])[9] for s in (exact(), spec)]
    assert abs(error) > 0.01 and ranges[1] / ranges[0] - 1 == pytest.approx(error, rel=0.25)


def test_frame_rate_and_latency_follow_the_world_and_unreported_latency_makes_frames_old():
    slow = {"fps": (20.0, 20.0), "latency_s": (0.06, 0.07)}
    honest = film(1.0, 4.2, 0.0, 1.0, spec=exact(**slow), speed=1.0)[0]
    late = film(1.0, 4.2, 0.0, 1.0, spec=exact(**slow, unreported_latency_s=0.2), speed=1.0)[0]
    assert 17 <= len(honest) <= 19 and len(honest) - len(late) == 4
    assert all(60 <= values[6] <= 70 for values in late)
    assert honest[-1][0] - late[-1][0] == pytest.approx(0.2, abs=0.03)


def test_a_misplaced_hub_takes_its_tags_along_and_the_camera_is_misled_by_as_much():
    spec, official = exact(structure_m=0.05), Field(LAYOUT)
    built = true_field(LAYOUT, spec, 0)
    shift = np.subtract(built.blue.hub[1:3], official.blue.hub[1:3])
    assert np.hypot(*shift) > 0.02 and built.blue.hub in built.obstacles
    for tag in built.blue.hub_tags:
        assert np.subtract(built.layout.tags[tag][:2], LAYOUT.tags[tag][:2]) == pytest.approx(shift)
    seen = median(film(2.2, 4.2, 0.0, 1.0, spec=spec)[1])[:2]
    assert seen - (2.2, 4.2) == pytest.approx(-shift, abs=0.01)
    assert true_field(LAYOUT, PLAIN, 0).obstacles == official.obstacles


def test_a_robot_hides_the_tags_behind_it_unless_the_camera_sees_over_it():
    assert not ids(film(1.0, 3.9, 0.0, 0.5, robots=[(2.0, 4.2, 0.3)])[0])
    assert {25, 26} <= ids(film(1.0, 3.9, 0.0, 0.5, robots=[(3.5, 4.2, 0.0), (2.0, 6.0, 0.0)])[0])
