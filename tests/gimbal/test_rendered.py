"""The benchmark's trials, on drawn pictures with blur and noise. Most use the half-size mode."""

import pytest

from tools.bench import gimbal as bench_gimbal
from tools.gimbal import trials

HALF = (960, 600)


def test_a_scan_maps_each_visible_tag_within_a_degree():
    figures = trials.scan(3, HALF)
    assert figures["scan_count"] >= 8 and figures["scan_missed"] == 0
    assert figures["scan_error_deg"] < 1 and figures["calibrated_scan_error_deg"] < 1


def test_distance_is_within_3_percent_at_a_slant_where_the_tags_width_is_not():
    figures = trials.distance(3, pictures=40)
    assert figures["distance_missed"] == 0
    assert figures["distance_error"] < 0.03 and figures["baseline_distance_error"] > 0.3
    assert figures["bearing_error_deg"] < 0.1 and figures["baseline_bearing_error_deg"] > 1


def test_calibration_finds_the_field_of_view_where_the_pan_span_falls_short():
    figures = trials.field_of_view(3, HALF)
    assert figures["fov_error_deg"] < 0.5 and figures["baseline_fov_error_deg"] > 1


def test_a_tag_stays_in_view_while_turning_and_is_found_after_hiding():
    figures = trials.tracking(3, HALF, seconds=6, baseline=False)
    assert figures["in_view"] >= 0.99 and figures["found_again_s"] < 6


def test_a_seed_repeats_exactly():
    first, second = (trials.tracking(4, (480, 300), 10, 1, baseline=False) for _ in range(2))
    assert first == second


def test_the_benchmark_reports_the_worst_run(monkeypatch):
    for name, quicker in (("distance", (4,)), ("cost", (4,)), ("tracking", ((480, 300), 10, 1))):
        trial = getattr(trials, name)
        monkeypatch.setattr(trials, name, lambda seed, t=trial, q=quicker: t(seed, *q))
    scan = {"scan_count": 5, "scan_missed": 1, "calibrated_scan_error_deg": 0}
    monkeypatch.setattr(trials, "scan", lambda seed: scan | {"scan_error_deg": seed / 10})
    fov = {"fov_error_deg": 0.1, "baseline_fov_error_deg": 2}
    monkeypatch.setattr(trials, "field_of_view", lambda seed: fov)
    data, text = vars(bench_gimbal.run(seed=3, runs=2)).values()
    assert data["scan_error_deg"] == 0.4 and "8 of 10" in text
    assert data["cost_ratio"] == pytest.approx(data["pipeline_ms"] / data["detector_ms"], abs=0.001)
