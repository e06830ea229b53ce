import math
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

from lib.camera import Camera
from lib.localization import motion
from lib.localization.batch import Batch
from lib.localization.config import LocalizerConfig
from lib.localization.filter_config import FilterConfig
from lib.localization.kalman import PoseFilter
from lib.localization.measurement import Measurement, Pivot, Ray
from lib.localization.observation import Moment, compare
from lib.localization.states import StateMap
from lib.maths import rotate
from lib.pose import Odometry
from tests.localization.helpers import HOME, LAYOUT, Paper, botpose

SIZE = motion.FIRST_MOUNT + motion.PER_MOUNT


def still_filter(**settings):
    pose_filter = PoseFilter(FilterConfig(**settings), ["a"])
    pose_filter.add_odometry(Odometry(1.0, 0, 0, 0, 0, 0, 0, 0))
    pose_filter.reset(2.0, 4.0, 0.0, 0.0, 0.0)
    return pose_filter


def seen(x, y, heading=None, time=1.0, tags_x=4.0):
    return Measurement(time, "a", x, y, 0.0, tags_x, 4.0, 0.1, 0.1, heading, 0.1, tag_count=2)


@pytest.mark.parametrize("seed", range(5))
def test_the_motion_jacobian_matches_a_numerical_derivative(seed):
    rng = random.Random(seed)
    state = np.array([rng.uniform(-1, 1) for _ in range(SIZE)])
    step = motion.Step(*(rng.uniform(0.02, 1) for _ in motion.Step._fields))

    def moved(start):
        values = start.tolist()
        motion.move(values, step)
        return np.array(values)

    jacobian = np.eye(SIZE)
    for cell, value in zip(motion.JACOBIAN_CELLS, motion.move(state.tolist(), step), strict=True):
        jacobian[cell] = value
    numerical = [(moved(state + h) - moved(state - h)) / 2e-6 for h in 1e-6 * np.eye(SIZE)]
    assert np.transpose(numerical) == pytest.approx(jacobian, abs=1e-7)


@pytest.mark.parametrize("by_ray", [False, True])
@pytest.mark.parametrize("on_turret", [False, True])
def test_the_vision_jacobian_matches_a_numerical_derivative(by_ray, on_turret):
    states = StateMap(FilterConfig(), ["a"], ["a"] * on_turret, LAYOUT)
    size, at = len(states.sigmas), states.cameras["a"]
    mount = Camera("a", 0.15, 0.05, 0.5, pitch=-0.4, yaw=0.2, roll=0.1)
    picture = Measurement(1.0, "a", 2.0, 3.0, 0.4, 4.0, 4.4, 0.1, 0.1, tag_count=2, tag=26)
    if on_turret:
        picture = picture._replace(turret=Pivot(-0.1, 0.1, 0.3), turret_rate=0.7)
    (vx, vy, omega), gained = (1.5, -0.7, 0.9), (0.4, 0.2)

    def rows(s, m):
        late, lead = s[motion.LATENCY] + s[at.latency], s[motion.WHEEL_LEAD]
        x, y = 2 + s[0] - vx * late + lead * gained[0], 3 + s[1] - vy * late + lead * gained[1]
        batch = Batch(FilterConfig(), states, list(s), 0.0)
        batch.add(m, Moment(x, y, 0.4 + s[2] - omega * late, vx, vy, omega, 0, *gained), [1] * 3, 0)
        return batch

    zero = np.zeros(size)
    if by_ray:  # one that ends exactly at its tags, which are the middle of their face
        ray = Ray((2.0, 0.3, -0.2), 0.0, 0.0, 1.1, 26, (0.0, 0.0), 0.02, 0.01, 0.005)
        picture = picture._replace(mount=mount, ray=ray)
        dx, dy, _ = compare(picture, (2.0, 3.0, 0.4), zero, states)
        ray = ray._replace(tags_x=-dx, tags_y=-dy, face=(-dx - 2.0, -dy - 3.0))
        picture = picture._replace(ray=ray)
    numerical = [
        np.subtract(rows(-h, picture).errors, rows(h, picture).errors) / 2e-6
        for h in 1e-6 * np.eye(size)
    ]
    assert np.transpose(numerical) == pytest.approx(rows(zero, picture).jacobian(), abs=1e-5)


def test_odometry_steps_are_turned_by_the_filters_heading_not_the_odometrys(paper):
    paper.seeing = {}
    paper.run(1.0, forward=-1.0, left=0.5, turn=0.8)
    assert paper.error < 0.02


def test_gyro_bias_is_learned_from_tags_and_taken_out_of_the_heading():
    paper = Paper()
    paper.gyro_bias = math.radians(0.12)
    paper.run(20.0)
    assert paper.filter.state[motion.GYRO_BIAS] == pytest.approx(paper.gyro_bias, rel=0.1)
    assert abs(paper.pose.omega) < paper.gyro_bias / 5
    paper.seeing = {}
    paper.run(10.0)
    assert paper.heading_error < math.radians(0.2)  # 1.2 degrees if it were left in


def test_the_gyro_alone_teaches_nothing_about_its_own_bias():
    paper = Paper()
    paper.seeing, paper.gyro_bias = {}, 0.01
    paper.run(3.0, turn=0.5)
    assert paper.filter.state[motion.GYRO_BIAS] == 0
    assert paper.filter.state[motion.OMEGA] == pytest.approx(0.51, abs=1e-3)


def test_wheel_scale_is_learned_and_velocity_does_not_lag(paper):
    paper.wheel_scale = 1.03
    for left in (1.5, -1.5) * 2:
        paper.run(1.5, left=left)
    paper.run(0.02, left=3.0)
    assert (paper.pose.vx, paper.pose.vy) == pytest.approx((0.0, 3.0), abs=0.03)


@pytest.mark.parametrize("learning", [True, False])
def test_a_camera_3_cm_from_its_stated_place_is_allowed_for_once_the_robot_has_turned(learning):
    settings = {} if learning else {"initial_uncertainty_mount_place": 0}
    paper = Paper(LocalizerConfig(filter=FilterConfig(**settings)))
    for turn in ([1.0] * 50 + [-1.0] * 100 + [1.0] * 50) * 5:
        paper.seeing = {"a": (*rotate(0.024, -0.018, paper.truth[2]), 0.0)}
        paper.run(0.02, turn=turn)
    if learning:
        assert paper.filter.mount_shift("a") == pytest.approx((0.024, -0.018), abs=0.005)
    assert paper.error < 0.008 if learning else paper.error > 0.02


@pytest.mark.parametrize(("period", "delay"), [(0.02, 2), (0.02, 8), (0.04, 2)])
def test_late_pictures_are_applied_at_their_capture_time(period, delay):
    paper = Paper(start=(2.2, 1.0, 0.0), period=period).settled()
    paper.run(1.2, left=4.0, delay=delay)
    assert paper.error < 0.02  # 40 ms at this speed is 16 cm


def test_pictures_out_of_order_give_the_same_pose():
    ends = []
    for order in (1, -1):
        pose_filter = still_filter()
        for i in range(1, 11):
            pose_filter.add_odometry(Odometry(1 + 0.02 * i, 0.04 * i, 0, 0, 2.0, 0, 0, 0))
        pose_filter.predict()
        pose_filter.loosen(motion.X, 0.2)
        for picture in [seen(2.2, 4, time=1.05), seen(2.4, 4, time=1.15)][::order]:
            assert pose_filter.correct([picture])[0].accepted
        ends.append(pose_filter.pose_at(1.2))
    assert ends[0] == pytest.approx(ends[1], abs=2e-3)
    assert ends[0][0] == pytest.approx(2.49, abs=0.02)


def test_the_gate_has_two_degrees_of_freedom_without_a_heading_and_three_with():
    exact = {"vision_distance_weight_gain": 0, "initial_uncertainty_mount": 0}
    exact["initial_uncertainty_mount_place"] = 0
    error = 0.1 * math.sqrt(10)  # between 9.21 and 11.34
    (position,) = still_filter(**exact).correct([seen(2 + error, 4)])
    (whole,) = still_filter(**exact).correct([seen(2 + error, 4, heading=0.0)])
    assert position.mahalanobis == pytest.approx(10) and not position.accepted
    assert whole.mahalanobis == pytest.approx(10) and whole.accepted
    assert still_filter(vision_gating=False).correct([seen(3, 4)])[0].accepted


def test_distant_tags_count_for_less():
    moved = []
    for tags_x in (3.0, 8.0):
        pose_filter = still_filter(vision_distance_weight_gain=0.2)
        pose_filter.loosen(motion.X, 0.1)
        (verdict,) = pose_filter.correct([seen(2.1, 4, tags_x=tags_x)])
        assert verdict.distance_weight == pytest.approx(1 + 0.2 * (tags_x - 2.1) ** 2)
        moved.append(pose_filter.state[motion.X] - 2)
    assert moved[0] > 3 * moved[1] > 0


def test_the_wheels_are_distrusted_on_a_bump():
    doubts = []
    for tilt in (0.0, 0.2):
        paper = Paper().settled()
        paper.seeing, paper.tilt = {}, tilt
        paper.run(0.6, left=2.0)
        assert paper.filter.slip == (1.0 if tilt else 0.0)
        doubts.append(paper.pose.position_sigma)
    assert doubts[1] > 1.5 * doubts[0]


def test_tags_hold_the_heading_while_the_gyro_is_lost(paper):
    paper.gyro_ok, paper.gyro_bias = False, 0.05
    paper.run(4.0, left=0.3)
    assert paper.heading_error < math.radians(1) and paper.worst < 0.05


def test_the_wheels_turn_the_heading_while_the_gyro_is_stuck():
    pose_filter = still_filter()
    for i in range(1, 51):
        pose_filter.add_odometry(Odometry(1 + 0.02 * i, 0, 0, 0, 0, 0, 1.0, 1.0, gyro_ok=i < 10))
    assert pose_filter.pose_at(2.0)[2] == pytest.approx(1.0, abs=0.02)


def test_an_odometry_reset_or_glitch_does_not_move_the_pose(paper):
    paper.seeing, paper.odometry = {}, [5.0, 5.0, -2.0]
    paper.run(0.2, left=1.0)
    paper.localizer.add_odometry(Odometry(paper.time + 0.01, math.nan, 0, 0, 0, 0, 0, 0))
    paper.run(0.2, left=1.0)
    assert paper.worst < 0.04 and paper.filter.track.resets == 1


def test_warm_up_takes_the_circular_mean_and_leaves_out_a_flip():
    paper = Paper(start=(6.8, 4.2, math.pi))
    paper.enabled, paper.tags = False, (19, 20)
    for turn in (0.03, -0.03) * 14 + (1.0,):
        paper.seeing = {"a": (0, 0, turn)}
        paper.run(0.08 if turn < 1 else 0.02)
    assert paper.estimator.warming_up and paper.pose.trusted
    assert paper.heading_error < 0.01 and paper.error < 0.02
    paper.seeing = {"a": (0, 0, 0)}
    paper.run(0.8)
    assert not paper.estimator.warming_up


def test_with_no_tags_the_pose_falls_back_and_is_not_trusted():
    paper = Paper()
    paper.seeing, paper.enabled = {}, False
    for forward in (0.0, math.pi):  # the alliance is learned late
        paper.estimator.fall_back_to(8.0, 4.0, forward)
        paper.run(2.0)
    assert (paper.pose.x, paper.pose.y, abs(paper.pose.heading)) == pytest.approx((8, 4, math.pi))
    assert not paper.pose.trusted and paper.pose.position_sigma > 1
    paper.seeing = {"a": (0, 0, 0)}
    paper.run(0.3)
    assert paper.pose.trusted and paper.error < 0.05


def test_a_robot_that_reboots_while_driving_has_its_pose_at_once():
    paper = Paper(start=(2.2, 2.0, 0.0))
    paper.run(0.3, left=3.0, turn=1.0)
    assert paper.pose.trusted and paper.error < 0.05


def test_trust_outlasts_a_few_blind_seconds_but_not_dead_cameras(paper):
    paper.seeing, before = {}, paper.pose.position_sigma
    paper.run(4.0, left=0.5)
    assert paper.pose.trusted and paper.pose.position_sigma > 2 * before
    paper.run(LocalizerConfig().trust.max_blind_seconds)
    assert not paper.pose.trusted


def test_a_workshop_tag_at_the_wrong_height_is_never_trusted():
    paper = Paper()
    for i in range(50):
        x = 2.6 + 1e-4 * i
        paper.show(botpose(x, 4.1, 0, (26,), z=0.6), botpose(x, 4.1, 0, (26,)))
    assert not paper.pose.trusted


def test_a_seeded_pose_is_trusted_once_even_ambiguous_tags_agree_with_it():
    paper = Paper()
    paper.seeing = {}
    paper.run(0.1)
    paper.estimator.seed(*HOME)
    assert not paper.pose.trusted
    for i in range(10):
        lone = botpose(2.22 + 1e-4 * i, 4.2, 0, (26,), ambiguity=0.8)
        paper.show(lone, lone)
    assert paper.pose.trusted and paper.pose.x == pytest.approx(2.22, abs=0.01)


def test_the_manuals_example_runs_on_a_copy_of_lib_under_another_name(tmp_path, monkeypatch):
    root = Path(__file__).resolve().parents[2]
    shutil.copytree(root / "lib", tmp_path / "borrowed")
    monkeypatch.syspath_prepend(tmp_path)
    manual = (root / "docs" / "localization.md").read_text(encoding="utf-8")
    example = {}
    exec(manual.split("```python")[1].split("```")[0].replace("lib.", "borrowed."), example)
    for i in range(10):
        now = 1 + 0.02 * i
        pictures = [(now, botpose(2.2 + 1e-4 * i, 4.2, 0.0))]
        pose = example["every_loop"](now, Odometry(now, 0, 0, 0, 0, 0, 0, 0), pictures, [], True)
    assert pose.trusted and pose[1:4] == pytest.approx(HOME, abs=0.01)


def test_nothing_learned_around_a_guessed_heading_outlives_the_first_fix():
    paper = Paper()
    paper.filter.state[motion.FIRST_MOUNT] = 0.12  # what MegaTag2 teaches with a wrong heading
    paper.run(0.2)
    assert paper.pose.trusted and abs(paper.estimator.mount_error("a")) < 0.005


def test_a_lost_pose_is_put_right_by_one_picture_even_from_the_far_side_of_the_tag():
    pose_filter = PoseFilter(FilterConfig(), ["a"])
    pose_filter.add_odometry(Odometry(1.0, 0, 0, 0, 0, 0, 0, 0))
    pose_filter.reset(4.5, 4.4, 0.0, 2.0, 0.001)
    pose_filter.correct([Measurement(1.0, "a", 3.0, 4.0, 0.0, 4.0, 4.0, 0.02, 0.02)])
    assert pose_filter.pose_at(1.0)[:2] == pytest.approx((3.0, 4.0), abs=0.01)
