"""`tagshot bench gimbal`: the gimbal's figures on rendered pictures, beside simpler methods."""

from typing import Any

from tools.gimbal.coprocessor import require_extra
from tools.report import Report, progress, table

DEFAULT_RUNS = 3


def run(seed: int, runs: int | None) -> Report:
    require_extra()
    from tools.gimbal import trials

    runs = runs or DEFAULT_RUNS
    kinds = (trials.scan, trials.distance, trials.field_of_view, trials.tracking, trials.cost)
    results: dict[str, list[float]] = {}
    with progress(runs * len(kinds), "Gimbal") as bar:
        for trial_seed in range(seed, seed + runs):
            for trial in kinds:
                for name, value in trial(trial_seed).items():
                    results.setdefault(name, []).append(value)
                bar.update()
    return summarise(results, seed, runs)


def summarise(results: dict[str, list[float]], seed: int, runs: int) -> Report:
    """Each figure is the worst of the runs, apart from counts, which add up, and mean times."""
    data: dict[str, Any] = {"seed": seed, "runs": runs}
    for name, values in results.items():
        if name.endswith(("_count", "_missed")):
            data[name] = round(sum(values))
        elif name.endswith("_ms"):
            data[name] = round(sum(values) / len(values), 2)
        else:
            data[name] = round(min(values) if name.endswith("in_view") else max(values), 4)
    data["cost_ratio"] = round(data["pipeline_ms"] / data["detector_ms"], 3)
    data["frames_per_second"] = round(1000 / data["pipeline_ms"], 1)

    def row(title: str, name: str, form: str, baseline: str = "") -> tuple[str, ...]:
        other = f"{form.format(data['baseline_' + name])} ({baseline})" if baseline else "-"
        return title, form.format(data[name]), other

    rows = [
        row("Scan error, uncalibrated", "scan_error_deg", "{:.2f} deg"),
        row("Scan error, calibrated", "calibrated_scan_error_deg", "{:.2f} deg"),
        ("Tags mapped", f"{data['scan_count'] - data['scan_missed']} of {data['scan_count']}", "-"),
        row("Bearing error in one picture", "bearing_error_deg", "{:.2f} deg", "linear rule"),
        row("Distance error", "distance_error", "{:.1%}", "tag width"),
        (
            "Tags measured",
            f"{data['distance_count'] - data['distance_missed']} of {data['distance_count']}",
            "-",
        ),
        row("Field-of-view error", "fov_error_deg", "{:.2f} deg", "pan span"),
        row("Tag in view while turning", "in_view", "{:.1%}", "smoothed pan"),
        row("Off centre on average", "off_centre_deg", "{:.1f} deg", "smoothed pan"),
        row("Off centre at a reversal", "most_off_centre_deg", "{:.1f} deg", "smoothed pan"),
        row("Found again after", "found_again_s", "{:.2f} s"),
        (
            "CPU per picture",
            f"{data['pipeline_ms']:.1f} ms",
            f"{data['detector_ms']:.1f} ms (bare detector)",
        ),
    ]
    summary = (
        f"Worst of {runs} runs from seed {seed}. The pipeline costs {data['cost_ratio']:.2f} times "
        f"the bare detector: {data['frames_per_second']:.0f} pictures a second on one core."
    )
    return Report(data, f"{table(('', 'Tagshot', 'Baseline'), rows)}\n{summary}")
