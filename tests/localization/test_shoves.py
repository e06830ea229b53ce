import math
import random
from dataclasses import replace

import numpy as np
import pytest

from lib.localization import hypotheses
from lib.localization.config import LocalizerConfig
from lib.localization.filter_config import FilterConfig
from lib.localization.hypotheses import Hypotheses, Offset, Prior
from lib.localization.measurement import Measurement
from lib.localization.recovery import RecoveryConfig
from tests.localization.helpers import Paper

CLEAR = (0.0, 0.0, 0.0)


def far_from_one_tag():
    """6 m from a lone tag, where a range is ten times as rough as a bearing."""
    paper = Paper().settled()
    paper.seeing = {}
    rng = random.Random(4)

    def watch(seconds, slide=(0.0, 0.0)):
        for _ in range(round(seconds / 0.02)):
            paper.run(0.02, slide=slide)
            x, y, heading = paper.truth
            seen = x + rng.gauss(0, 0.1), y + rng.gauss(0, 0.005), heading
            measurement = Measurement(paper.time, "a", *seen, x + 6, y, 0.14, 0.02, megatag=2)
            paper.estimator.fuse([measurement], True, False)

    return paper, watch


def test_a_shove_along_a_long_line_of_sight_is_found_from_the_trend():
    paper, watch = far_from_one_tag()
    watch(1.0)
    watch(0.5, slide=(0.8, 0.0))
    watch(0.3)
    assert paper.error < 0.1


def test_rough_ranges_alone_do_not_look_like_a_shove():
    paper, watch = far_from_one_tag()
    watch(30.0)
    assert paper.estimator.recovery.shoved_at == -math.inf and paper.worst < 0.05


@pytest.mark.parametrize("slide", [(0.0, 1.5), (-1.0, -0.6)])
def test_a_shove_is_carried_on_when_the_tags_are_lost_and_the_pose_admits_its_doubt(paper, slide):
    paper.run(0.16, slide=slide)
    paper.seeing = {}
    paper.run(0.34, slide=slide)
    paper.run(1.0)
    unseen = 0.34 * math.hypot(*slide)
    assert paper.error < unseen / 3 and paper.pose.position_sigma > paper.error
    assert math.hypot(paper.pose.vx, paper.pose.vy) < 0.01


@pytest.mark.parametrize("cameras", [("a",), ("a", "b", "c")])
@pytest.mark.parametrize(("seconds", "speed"), [(0.2, 2.5), (1.0, 0.6), (1.5, 1.0)])
def test_shoves_shorter_and_longer_than_usual_are_followed_too(cameras, seconds, speed):
    paper = Paper(cameras=cameras).settled()
    paper.run(seconds, slide=(0.0, -speed))
    paper.run(0.3)
    assert paper.error < 0.1 and paper.worst < 0.45


def test_wheels_that_spin_against_a_wall_do_not_carry_the_pose_away(paper):
    paper.run(2.0, forward=-2.0, slide=(2.0, 0.0))
    assert paper.worst < 0.35
    paper.run(0.3)
    assert paper.error < 0.1


def test_the_first_picture_after_a_blind_spell_is_not_kept_waiting():
    for blind_loops in range(4):  # whatever the phase of the usual batches
        paper = Paper().settled()
        paper.seeing = {}
        paper.run(0.5, slide=(0.0, 1.2))
        paper.run(1.0 + 0.02 * blind_loops)
        paper.seeing = {"a": CLEAR}
        paper.run(0.02)
        assert paper.error < 0.15 and paper.localizer.cameras["a"].reason == "none"


def test_a_reflection_that_passed_for_a_shove_is_undone_as_soon_as_it_ends(paper):
    paper.seeing = {}
    paper.run(2.0)
    paper.seeing = {"a": (0.0, 0.8, 0.0)}
    paper.run(0.1)
    assert paper.error > 0.6
    paper.seeing = {"a": CLEAR}
    paper.run(0.04)
    assert paper.error < 0.05


@pytest.mark.parametrize("offset", [(0.5, 0.0), (0.0, -0.2), (0.0, 0.5)])
def test_a_camera_that_is_always_wrong_does_not_stop_a_shove_being_followed(offset):
    paper = Paper(cameras=("a", "b")).settled()
    paper.seeing["b"] = (*offset, 0.0)
    paper.run(1.3)
    paper.run(0.5, slide=(0.0, 1.5))
    paper.run(0.3)
    assert paper.error < 0.1 and paper.worst < 0.25
    paper.run(3.0)
    assert paper.error < math.hypot(*offset) / 2  # never nearer to the wrong camera


def test_pictures_that_go_off_as_the_tags_are_lost_mislead_it_once_at_most(paper):
    errors = []
    for _ in range(5):
        for off in (0.025, 0.05, 0.075):
            paper.seeing = {"a": (0.0, off, 0.0)}
            paper.run(0.02)
        paper.seeing = {}
        paper.run(1.0)
        errors.append(paper.error)
        assert paper.error < 2.5 * paper.pose.position_sigma
        paper.seeing = {"a": CLEAR}
        paper.run(2.02)
    assert sorted(errors)[-2] < 0.03


@pytest.mark.parametrize("seed", range(3))
def test_a_camera_far_noisier_than_its_model_does_not_set_the_robot_sliding(paper, seed):
    rng = random.Random(seed)
    for loop in range(1500):
        noisy = {"a": (rng.gauss(0, 0.04), rng.gauss(0, 0.04), 0.0)}
        paper.seeing = {} if loop > 250 and loop % 50 > 25 else noisy
        paper.run(0.02)
        if loop == 250:
            paper.worst = 0.0
    assert paper.worst < 0.1


def test_with_gating_off_a_glitch_is_averaged_in_and_never_taken_for_a_shove():
    paper = Paper(LocalizerConfig(filter=FilterConfig(vision_gating=False))).settled()
    paper.seeing["a"] = (0.0, 0.15, 0.0)
    paper.run(0.12)
    assert paper.worst < 0.05 and paper.estimator.recovery.shoved_at == -math.inf


def test_motion_during_a_stall_of_the_odometry_is_not_counted_twice(paper):
    paper.run(0.5, left=-1.5)
    paper.localizer.add_odometry = lambda odometry: None
    paper.run(0.4, left=-1.5)
    assert paper.localizer.cameras["a"].reason == "future-timestamp"
    del paper.localizer.add_odometry
    paper.worst = 0.0
    paper.run(0.5, left=-1.5)
    assert paper.worst < 0.1


def test_pictures_that_come_before_any_odometry_do_no_harm():
    paper = Paper()
    early = Measurement(9.0, "a", 2.2, 4.2, 0.0, 4.0, 4.0, 0.02, 0.02)
    assert not paper.estimator.fuse([early], True, False)[0].accepted
    assert paper.settled().error < 0.02


@pytest.fixture
def calls(monkeypatch):
    calls, weigh = [], Hypotheses.weigh
    monkeypatch.setattr(Hypotheses, "weigh", lambda *args: calls.append(1) or weigh(*args))
    return calls


def test_cameras_that_differ_by_a_steady_few_centimetres_cost_no_weighing(calls):
    paper = Paper(cameras=("a", "b"))
    paper.seeing["b"] = (0.0, 0.05, 0.0)
    paper.settled()
    calls.clear()
    paper.run(5.0)
    assert not calls


def test_lasting_trouble_does_not_have_every_loop_weigh_the_hypotheses(paper, calls):
    for loop in range(500):
        paper.seeing["a"] = (0.0, 0.1 * (loop % 3 - 1), 0.0)
        paper.run(0.02)
    assert 0 < len(calls) < 70  # of 500 loops


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name",
    [
        *("shove_seconds", "shove_speed_sigma", "max_shove", "shoves_per_second"),
        *("reflection_seconds", "reflection_chance", "reflection_sigma", "quirk_sigma"),
    ],
)
def test_a_setting_of_zero_neither_raises_nor_locks_the_filter_out(name):
    paper = Paper(replace(LocalizerConfig(), recovery=RecoveryConfig(**{name: 0.0}))).settled()
    paper.run(0.5, slide=(0.0, 1.5))
    paper.run(1.0)
    assert paper.error < 0.1


def random_offsets(rng, count):
    offsets = []
    for i in range(count):
        sight, along, across = rng.uniform(0, math.tau), rng.uniform(1e-4, 0.02), 4e-4
        view = rng.randrange(3)
        noise = math.cos(sight), math.sin(sight), along, across, 5e-5, 1e-4 * (1 + view)
        offsets.append(
            Offset(i / 40, rng.gauss(1, 0.1), rng.gauss(2, 0.1), noise, "a", view, False)
        )
    return offsets


@pytest.mark.parametrize("seed", range(20))
def test_the_fit_agrees_with_the_textbook_gaussian_likelihood(seed):
    rng = random.Random(seed)
    offsets, prior = random_offsets(rng, rng.randint(1, 12)), Prior(1.0, 2.0, 0.002, 0.0)
    shapes = np.array([[0.0] * len(offsets), [rng.random() for _ in offsets]])
    fit = hypotheses._Fit(offsets, prior, shapes, np.array((1.0, 0.4)))

    axes, errors, steady, views, variances = [], [], [], [], []
    for _, x, y, (cos, sin, *noise), _, view, _ in offsets:
        for kind, axis in enumerate(((cos, sin), (-sin, cos))):
            axes.append(axis)
            errors.append(np.dot(axis, (x - 1, y - 2)))
            steady.append(math.sqrt(noise[2 + kind]))
            views.append(2 * view + kind)
            variances.append(noise[kind] - noise[2 + kind])
    axes = np.array(axes)
    design = axes * shapes[1].repeat(2)[:, None]
    quiet = np.diag(variances) + np.outer(steady, steady) * np.equal.outer(views, views)
    quiet += 0.002 * axes @ axes.T
    moved = quiet + 0.4**2 * design @ design.T

    def log_likelihood(covariance):
        return (
            -(np.linalg.solve(covariance, errors) @ errors + np.linalg.slogdet(covariance)[1]) / 2
        )

    assert fit.scores == pytest.approx((0, log_likelihood(moved) - log_likelihood(quiet)), abs=1e-6)
    pull = np.linalg.solve(moved, errors)
    assert fit.distances[1] == pytest.approx(0.4**2 * design.T @ pull)
    level = fit.level - fit.coupling[1] @ fit.distances[1]
    assert level - (1, 2) == pytest.approx(0.002 * axes.T @ pull)


def test_pushed_out_of_sight_of_the_tags_and_pinned_there_the_pose_does_not_run_off(paper):
    add, rng = paper.localizer.add_odometry, random.Random(1)
    paper.localizer.add_odometry = lambda each: add(each._replace(omega=rng.uniform(0.5, 1.5)))
    paper.run(0.6, slide=(0.0, 1.5))
    paper.seeing = {}
    paper.run(0.2, slide=(0.0, 1.5))
    paper.run(3.0)
    assert paper.error < 1.0
