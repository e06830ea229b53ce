import json
import math

import numpy as np
import pytest

from lib.localization.config import LocalizerConfig
from tools.bench.pose import bench as bench_pose
from tools.bench.pose.baselines import Baseline, Tuning, odometry_alone, sweep
from tools.bench.pose.drive import CAMERAS, record, with_cameras


@pytest.fixture(scope="module")
def rough():
    return record(with_cameras(CAMERAS), seed=7, rough=True, seconds=32.0)


def test_the_bench_reports_every_estimator_in_every_scenario():
    report = bench_pose.run(seed=3, runs=1, seconds=4.0)
    data = json.loads(json.dumps(report.data, allow_nan=False))
    assert len(data["scenarios"]) == 8 and "best tuning" in report.text
    for name, result in data["scenarios"].items():
        # Over a few seconds, wheels that start from the true pose beat flawed cameras.
        assert result["rms_m"]["odometry"] > result["rms_m"]["best"] > 0 or "flawed" in name
        assert result["worst_m"] > result["rms_m"]["tagshot"] > 0
    assert max(max(times) for times in data["carried_recovery_s"].values()) <= 1.5


def test_the_filter_beats_a_well_tuned_wpilib_estimator_and_knows_how_good_it_is(rough):
    errors, distances, _ = bench_pose.follow(rough, CAMERAS, LocalizerConfig())
    theirs = Baseline(rough).errors(Tuning(heading=0.5))
    assert np.mean(errors**2) < 0.7**2 * np.mean(theirs**2)
    assert 0.85 < np.mean(distances < bench_pose.CHI_SQUARED_95) < 0.999
    (recovery,) = bench_pose.shove_recoveries(rough, errors)
    assert recovery <= 0.3


def test_on_a_flawed_robot_and_field_it_does_far_better_than_wpilib_and_never_jumps():
    flawed = record(with_cameras(CAMERAS), 7, False, 32.0, bench_pose.FLAWED)
    errors, distances, _ = bench_pose.follow(flawed, CAMERAS, LocalizerConfig())
    theirs = Baseline(flawed).errors(Tuning(heading=0.5))
    assert np.mean(errors**2) < 0.45**2 * np.mean(theirs**2) and errors.max() < 0.3
    assert np.mean(distances < bench_pose.CHI_SQUARED_95) > 0.85


def test_wpilibs_estimator_is_given_exactly_our_odometry(rough):
    start, end = rough.odometry[rough.first], rough.odometry[-1]
    x, y, heading = rough.truth[rough.first]
    moved = complex(end.x - start.x, end.y - start.y) * np.exp(1j * (heading - start.heading))
    expected = abs(complex(x, y) + moved - complex(*rough.truth[-1][:2]))
    assert Baseline(rough).errors(odometry_alone)[-1] == pytest.approx(expected, abs=1e-3)


def test_the_sweep_walks_to_the_best_tuning():
    def cost(tuning):
        return abs(tuning.xy - 0.05) + abs(tuning.power - 3) + tuning.gated

    best = sweep(cost, keep=1)[0]
    assert (best.xy, best.power, best.gated) == (0.05, 3.0, False)


def test_the_ratios_interval_is_wide_only_when_the_seeds_disagree():
    assert bench_pose.ratio_interval([1.0] * 20, [4.0] * 20) == pytest.approx([0.5, 0.5])
    low, high = bench_pose.ratio_interval([0.0] * 19 + [20.0], [4.0] * 20)
    assert low == 0 and high == pytest.approx(math.sqrt(3 / 4))  # drawn up to three times
