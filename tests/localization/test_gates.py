import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lib.localization.config import LocalizerConfig
from lib.localization.defence import Defence, DefenceConfig
from lib.localization.frames import Frame, Reason, pair
from lib.localization.gates import CameraGates, GateConfig, Turret
from lib.localization.measurement import NoiseConfig
from lib.pose import Odometry
from tests.localization.helpers import HOME, LAYOUT, Paper, botpose, no_tags

STILL = Odometry(10.0, 0, 0, 0, 0, 0, 0, 0)
GOOD = botpose(*HOME)


def gates(turret=None, **settings):
    return CameraGates(LAYOUT, GateConfig(**settings), NoiseConfig(), turret)


def check(first=None, second=None, time=9.97, motion=STILL, camera=None, defended=False):
    return (camera or gates()).check(Frame(time, "a", first, second), 10.0, motion, defended)


def changed(values, **places):
    return [places.get(f"_{i}", value) for i, value in enumerate(values)]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([], "wrong-length"),
        (GOOD[:-1], "wrong-length"),
        (GOOD[:11], "wrong-length"),
        (changed(GOOD, _7=-1.0), "wrong-length"),
        (changed(GOOD, _0=math.nan), "non-finite"),
        (changed(GOOD, _17=math.inf), "non-finite"),
        (changed(GOOD, _9=1e300), "non-finite"),
        (no_tags(), "no-tags"),
        (botpose(*HOME, roll=12.1), "impossible-rotation or height"),
        (botpose(*HOME, pitch=-12.1), "impossible-rotation or height"),
        (botpose(*HOME, z=0.4), "impossible-rotation or height"),
        (botpose(0, 0, 0), "zero-or-centre-pose"),
        (botpose(8.27, 4.03, 0), "zero-or-centre-pose"),
        (botpose(-0.51, 4, 0), "off-field"),
        (botpose(3, LAYOUT.width + 0.51, 0), "off-field"),
        (changed(GOOD, _0=1.5), "inter-tag-inconsistent"),
        (botpose(*HOME, tags=(25, 99)), "inter-tag-inconsistent"),
        (botpose(*HOME, tags=(99,)), "inter-tag-inconsistent"),
        (botpose(*HOME, tags=(26,), ambiguity=0.4), "ambiguity-or-range"),
        (botpose(1.5, 4, 0, tags=(26,)), "ambiguity-or-range"),
        (changed(GOOD, _9=-1.0), "ambiguity-or-range"),
    ],
)
def test_each_bad_megatag1_array_is_rejected_with_its_reason(values, reason):
    assert check(values) == (None, reason, None)


@pytest.mark.parametrize(
    "values",
    [botpose(*HOME, roll=11.9), botpose(-0.5, 4, 0), botpose(2.6, 4, 0, (26,), ambiguity=0.39)],
)
def test_an_array_just_inside_the_limits_passes(values):
    assert check(values)[0] is not None


def test_the_first_gate_that_fails_gives_the_reason():
    camera, bad = gates(alpha_bot=True), botpose(-3, 4, 0, tags=(99,), roll=20, ambiguity=0.9)
    fast = STILL._replace(vx=2.1)
    camera.remember(check(GOOD, time=9.9, camera=camera)[0])
    assert check(bad, time=9.9, motion=fast, camera=camera)[1] == "stale-timestamp"
    assert check(bad, motion=fast, camera=camera)[1] == "alpha-max-speed"
    assert check(bad, camera=camera)[1] == "impossible-rotation or height"
    assert check(botpose(-3, 4, 0, (99,)), camera=camera)[1] == "off-field"
    assert check(botpose(0.5, 4, 0, (99,)), camera=camera)[1] == "velocity-implausible"
    assert check(botpose(2.1, 4, 0, (99,), 0.9), camera=camera)[1] == "inter-tag-inconsistent"


def test_timestamps_from_the_future_or_long_ago_are_rejected():
    assert check(GOOD, time=10.5)[1] == "future-timestamp"
    assert check(GOOD, time=8.3)[1] == "old-timestamp"


def test_only_the_alpha_robot_ignores_its_cameras_at_speed():
    for motion in (STILL._replace(vy=-2.1), STILL._replace(yaw_rate=0.21)):
        assert check(GOOD, motion=motion, camera=gates(alpha_bot=True))[1] == "alpha-max-speed"
        assert check(GOOD, motion=motion)[0]


def test_pictures_are_rejected_in_a_fast_spin_unless_the_turret_holds_the_camera_still():
    spinning = STILL._replace(yaw_rate=6.5)
    assert check(GOOD, motion=spinning)[1] == "spinning-too-fast"
    steady = gates(Turret((0, 0), lambda time: -6.5 * (time - 9.97)))
    assert check(GOOD, motion=spinning, camera=steady)[0]


def test_a_pose_that_repeats_exactly_is_not_used_again():
    camera = gates()
    camera.remember(check(GOOD, time=9.9, camera=camera)[0])
    assert check(GOOD, camera=camera)[1] == "impossible-rotation or height"


def test_ambiguity_does_not_discard_megatag2_or_several_tags():
    lone = botpose(1.0, 4, 0, (26,), ambiguity=0.9)
    assert check(lone, lone)[0].megatag == 2
    assert check(botpose(*HOME, ambiguity=0.9))[0].megatag == 1
    assert check(None, botpose(12.0, 4, 0, (26,)))[2] == "ambiguity-or-range"


def test_one_picture_gives_one_measurement_even_when_its_arrays_arrive_apart():
    assert check(GOOD, GOOD)[1:] == (None, Reason.TWIN_USED)
    camera = gates()
    assert check(GOOD, None, 9.97, camera=camera)[0]
    assert check(None, GOOD, 9.97011, camera=camera) == (None, None, "stale-timestamp")


def test_accepting_one_mode_does_not_lock_out_the_other():
    camera = gates()
    for i in range(10):
        values = botpose(2.2 + 0.01 * i, 4.2, 0)
        arrays = (values, None) if i % 2 else (None, values)
        measurement, *_ = check(*arrays, time=9.7 + 0.02 * i, camera=camera)
        assert measurement
        camera.remember(measurement)


def test_the_implied_speed_limit_is_higher_under_defence():
    camera = gates()
    camera.remember(check(GOOD, time=9.87, camera=camera)[0])
    leap = botpose(2.2, 5.2, 0)
    assert check(leap, camera=camera)[1] == "velocity-implausible"
    assert check(leap, camera=camera, defended=True)[0]


def test_an_outlier_after_a_gap_does_not_block_the_good_frames_behind_it(paper):
    paper.seeing = {}
    paper.run(1.5)
    assert paper.show(botpose(2.2, 6.5, 0)) == "mahalanobis"
    assert paper.show(botpose(2.201, 4.2, 0)) == "none"


def test_the_turret_camera_is_read_with_the_angle_at_capture_time():
    turret = Turret((-0.12, 0.1), lambda time: 0.5 + 3.0 * (time - 9.97))
    measurement = check(botpose(2.2 - 0.12, 4.2 + 0.1, 0.5), camera=gates(turret))[0]
    assert measurement[2:5] == pytest.approx(HOME)
    assert check(GOOD, camera=gates(Turret((0, 0), lambda _: None)))[1] == "turret-angle-unknown"


def test_the_noise_formula_gives_team_2412s_figures_with_their_constants():
    theirs = NoiseConfig(a_xy_mt1=0.09, a_xy_mt2=0.07, p_xy=1.4)
    sigmas = [theirs.xy_sigma(2, d, d**-2, 0.0) for d in (1, 2, 3, 5)]
    assert sigmas == pytest.approx([0.070, 0.369, 0.978, 3.331], abs=1e-3)
    assert theirs.xy_sigma(1, 1, 1, 0.5) == pytest.approx(0.36)
    assert NoiseConfig().xy_sigma(2, 5, 1 / 25, 0.0) < 0.15


def test_tags_that_disagree_and_defence_each_scale_the_noise():
    noise = NoiseConfig(floor=0.0, field_error=0.0)
    clean, spread = (
        check(values, camera=CameraGates(LAYOUT, GateConfig(), noise))[0]
        for values in (GOOD, changed(GOOD, _16=GOOD[16] + 0.2, _23=GOOD[23] - 0.2))
    )
    assert spread.along_sigma == pytest.approx(4 * clean.along_sigma, rel=0.05)
    assert noise.conventional(clean, True)[0] == noise.conventional(clean, False)[0] / 2


def test_being_spun_is_defence_but_spinning_on_purpose_is_not():
    defence = Defence(DefenceConfig())
    defence.update(STILL._replace(yaw_rate=3.0, omega=3.0), [])
    assert not defence.active
    defence.update(STILL._replace(yaw_rate=3.0, omega=0.0), [])
    assert defence.active


def test_driving_blind_or_one_outlier_is_not_defence_but_a_hard_shove_is(paper):
    paper.seeing = {}
    paper.run(1.0, left=1.0)
    paper.show(botpose(2.2, 6.5, 0))
    assert not paper.localizer.defence.active
    paper.run(0.5, slide=(-1.5, 0.0))
    paper.seeing = {"a": (0, 0, 0)}
    paper.run(0.2)
    assert paper.localizer.defence.active
    paper.run(1.0)
    assert not paper.localizer.defence.active


def test_a_pose_off_the_field_is_put_back_by_one_clear_picture_and_keeps_its_heading(paper):
    paper.seeing = {}
    paper.run(0.1)
    paper.filter.state[0] -= 4.0
    assert paper.show(botpose(2.2, 4.2, 0.02, ambiguity=0.2)) == "mahalanobis"
    assert paper.show(botpose(2.2, 4.2, 0.02)) == "odometry-reset"
    assert paper.error < 0.1 and paper.heading_error < 0.005


def test_arrays_are_paired_by_time_and_a_lone_one_is_kept():
    frames = pair("a", [(1.0, GOOD), (1.04, GOOD)], [(1.0001, GOOD), (1.02, GOOD)])
    assert [(round(f.time, 3), bool(f.megatag1), bool(f.megatag2)) for f in frames] == [
        (0.97, True, True),
        (0.99, False, True),
        (1.01, True, False),
    ]


NASTY = st.floats() | st.sampled_from([0.0, -1.0, 1.0, 2.0, 26.0, 1e-300, 9e5, 4.0219])
ARRAYS = st.one_of(
    st.none(),
    st.lists(NASTY, max_size=26),
    st.builds(
        lambda base, edits: [edits.get(i, value) for i, value in enumerate(base)],
        st.sampled_from([GOOD, botpose(2.6, 4.1, 0, (26,))]),
        st.dictionaries(st.integers(0, 24), NASTY, max_size=4),
    ),
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(ARRAYS, ARRAYS), min_size=1, max_size=4), st.booleans())
def test_no_array_raises_or_makes_the_pose_non_finite(pictures, gating):
    config = LocalizerConfig()
    paper = Paper(replace(config, filter=replace(config.filter, vision_gating=gating)))
    for first, second in pictures * 4:
        paper.show(first, second)
        assert all(map(math.isfinite, paper.pose))


def test_on_a_bump_a_lone_tags_megatag1_is_used_because_megatag2_assumes_a_level_robot():
    lone = botpose(1.0, 4, 0, (26,), ambiguity=0.9, pitch=14)
    measurement = check(lone, botpose(1.2, 4, 0, (26,)), motion=STILL._replace(tilt=0.24))[0]
    assert (measurement.megatag, measurement.seen_heading) == (1, None)
