import math

import pytest

from lib.maths import rotate
from tests.localization.helpers import HOME, LAYOUT, Paper, botpose

CAMERAS = [("a",), ("a", "b", "c")]


@pytest.mark.parametrize("cameras", CAMERAS)
@pytest.mark.parametrize("slide", [(-1.8, 0.0), (0.5, 0.6)])
def test_a_shove_is_followed_as_it_happens(cameras, slide):
    paper = Paper(cameras=cameras).settled()
    paper.run(0.5, slide=slide)
    assert paper.error < 0.1
    paper.run(0.3)
    assert paper.error < 0.07 and paper.worst < 0.25


def test_a_shove_in_the_dark_is_mended_as_soon_as_tags_return(paper):
    paper.seeing = {}
    paper.run(0.5, slide=(0.0, 1.8))
    paper.run(0.1)
    paper.seeing = {"a": (0, 0, 0)}
    paper.run(0.1)
    assert paper.error < 0.05


@pytest.mark.parametrize("cameras", CAMERAS)
@pytest.mark.parametrize("offset", [(-0.8, 0.0), (0.0, 0.8), (-1.5, -2.0)])
def test_a_reflection_is_ignored(cameras, offset):
    paper = Paper(cameras=cameras).settled()
    paper.seeing["a"] = (*offset, 0.0)
    paper.run(0.16, left=1.0)
    paper.seeing["a"] = (0, 0, 0)
    paper.run(0.5, left=1.0)
    assert paper.worst < 0.03


def test_one_camera_that_stays_wrong_is_outvoted():
    paper = Paper(cameras=("a", "b")).settled()
    paper.seeing["a"] = (-0.6, 0.5, 0.0)
    paper.run(5.0)
    assert paper.worst < 0.03


@pytest.mark.parametrize("cameras", CAMERAS)
@pytest.mark.parametrize("turn", [0.0, 0.15, 1.5, math.pi])
def test_the_filter_is_never_locked_out_after_the_robot_is_carried(cameras, turn):
    paper = Paper(cameras=cameras).settled()
    paper.truth = [1.5, 1.3, turn]
    paper.run(1.0)
    assert paper.error < 0.05 and paper.heading_error < 0.02 and paper.pose.trusted


def test_a_wrong_seed_is_overruled_by_the_tags():
    paper = Paper()
    paper.estimator.seed(14.0, 4.0, math.pi)
    paper.run(0.5)
    assert paper.error < 0.05 and paper.heading_error < 0.02


@pytest.mark.parametrize("cameras", CAMERAS)
def test_a_camera_knocked_on_its_mount_is_measured_and_used_again(cameras):
    paper = Paper(cameras=cameras).settled()
    paper.seeing["a"] = (0, 0, math.radians(5))
    paper.run(2.0, left=0.5)
    assert paper.estimator.mount_error("a") == pytest.approx(math.radians(5), abs=0.01)
    assert paper.worst < 0.05 and paper.heading_error < 0.01
    assert paper.localizer.cameras["a"].reason == "none"


def test_a_camera_that_comes_into_view_a_little_off_does_not_set_the_robot_sliding():
    paper = Paper(cameras=("a", "b"))
    paper.seeing = {"a": (0, 0, 0)}
    paper.settled().seeing = {"b": (0.0, 0.12, 0.0)}
    for _ in range(40):
        paper.run(0.02)
        assert math.hypot(paper.pose.vx, paper.pose.vy) < 0.02
    assert paper.error < 0.14 and paper.localizer.cameras["b"].reason == "none"


def test_the_pose_says_that_it_is_unsure_while_it_is_being_shoved(paper):
    paper.run(0.3, slide=(0.0, 1.0))
    assert paper.pose.position_sigma > 0.15 and paper.pose.vy > 0.5
    paper.run(1.2)
    assert paper.pose.position_sigma < 0.05


def test_megatag2_solved_from_a_stale_heading_is_not_fused(paper):
    tag = LAYOUT.tags[26]
    dx, dy = rotate(HOME[0] - tag.x, HOME[1] - tag.y, 0.9)  # range and bearing are both right
    stale = botpose(tag.x + dx, tag.y + dy, 0.9, tags=(26,))
    paper.seeing = {}
    paper.run(0.5)
    assert paper.show(None, stale) == "mahalanobis"


def test_a_long_reflection_at_first_sight_is_not_taken_for_a_shove(paper):
    paper.seeing = {}
    paper.run(1.5)
    paper.seeing = {"a": (0.0, 1.8, 0.0)}
    paper.run(0.16)
    paper.seeing = {"a": (0, 0, 0)}
    paper.run(0.3)
    assert paper.worst < 0.03
