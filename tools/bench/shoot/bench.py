"""`tagshot bench shoot`: hit rates beside two baselines and perfect aim."""

from collections.abc import Callable
from functools import cache
from statistics import mean
from typing import Any

from config.load import load_robot
from sim.match import Match
from tools.bench.conventional.match import ConventionalMatch
from tools.bench.shoot.trials import WEAK, Tally, drive, fitted_to_weak_launcher, stand
from tools.report import Report, UsageError, progress, table

SHOTS = 1000
SEEDS_PER_FIT = 10
GIVE_UP = 10  # trials in a row without a shot


def run(seed: int, runs: int | None) -> Report:
    config, wanted = load_robot(), runs or SHOTS
    if not any(camera.on_turret for camera in config.vision.cameras):
        raise UsageError("the shooting bench needs a camera on the turret, for its baseline")
    fitted = cache(lambda group: fitted_to_weak_launcher(config, group))
    rows: dict[str, Callable[[Tally, int, bool, type[Match]], None]] = {
        "standing": lambda tally, seed, plain, by: stand(
            tally, config, seed, plain, False, 1.0, by
        ),
        "driving": lambda tally, seed, plain, by: drive(tally, config, seed, plain, False, by),
        "driving, rough": lambda tally, seed, plain, by: drive(
            tally, config, seed, plain, True, by
        ),
        "turret camera only": lambda tally, seed, plain, by: stand(
            tally, config, seed, plain, True, 1.0, by
        ),
        "weak launcher, fitted": lambda tally, seed, plain, by: stand(
            tally, fitted(seed // SEEDS_PER_FIT), seed, plain, False, WEAK, by
        ),
    }
    results = {}
    with progress(len(rows) * wanted, "Shooting") as bar:
        for name, trial in rows.items():
            ours, baseline, plain = Tally(), Tally(), Tally()
            trials = blanks = 0
            while (ours.shots < wanted or trials < 2) and blanks < GIVE_UP:
                before = ours.shots
                trial(ours, seed + trials, False, Match)
                trial(baseline, seed + trials, False, ConventionalMatch)
                trial(plain, seed + trials, True, Match)
                trials, blanks = trials + 1, 0 if ours.shots > before else blanks + 1
                bar.update(min(ours.shots, wanted) - min(before, wanted))
            results[name] = {
                "trials": trials,
                "tagshot": _summary(ours),
                "baseline": _summary(baseline),
                "plain": _summary(plain),
                "perfect_hit_rate": ours.perfect_hits / max(ours.perfect_shots, 1),
            }
    return Report({"seed": seed, "rows": results}, _describe(results))


def _summary(tally: Tally) -> dict[str, Any]:
    return {
        "shots": tally.shots,
        "hit_rate": tally.hits / max(tally.shots, 1),
        "gate_open": tally.open_loops / max(tally.loops, 1),
        "ready_within_1_s": sum(time <= 1.0 for time in tally.ready_times)
        / max(len(tally.ready_times), 1),
        "slowest_ready_s": max(tally.ready_times, default=None),
        "distance_m": [min(tally.distances, default=0), max(tally.distances, default=0)],
        "mean_speed": mean(tally.speeds or [0.0]),
        "fouls": tally.fouls,
        "hard_stop_hits": tally.hard_stops,
    }


def _describe(results: dict[str, Any]) -> str:
    def cells(summary: dict[str, Any]) -> list[str]:
        slowest = summary["slowest_ready_s"]
        gate = (
            f"{summary['gate_open']:.0%} open"
            if slowest is None
            else f"{summary['ready_within_1_s']:.0%} in 1 s, all in {slowest:.1f}"
        )
        return [f"{summary['hit_rate']:.1%}", str(summary["shots"]), gate]

    methods = {"tagshot": "Tagshot", "baseline": "Baseline", "plain": "Plain tx"}
    header = [cell for title in methods.values() for cell in (title, "shots", "gate")]
    rows = [
        [
            name,
            *(cell for key in methods for cell in cells(row[key])),
            f"{row['perfect_hit_rate']:.1%}",
        ]
        for name, row in results.items()
    ]
    fouls, stops = (
        sum(row["tagshot"][key] for row in results.values()) for key in ("fouls", "hard_stop_hits")
    )
    text = table(("", *header, "Perfect aim"), rows)
    return f"{text}\nTagshot's fouls: {fouls}. Hard stops reached: {stops}."
