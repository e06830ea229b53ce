"""`tagshot bench align`: alignment beside two baselines, then AutoAim and the autos."""

import gc
import math
import random
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

from commands.autos.chooser import DO_NOTHING
from lib.game import Alliance, Structure
from sim.match import Match
from tools.bench.align.baseline import run_baseline
from tools.bench.align.driving import cross_the_hub, play_auto, rms
from tools.bench.align.profiled import run_profiled
from tools.bench.align.rig import Trial, draw_start, open_match, press_button
from tools.report import Report, progress, table

DEFAULT_RUNS = 200
CAMERA_SHARE, SEED_SHARE = 4, 40  # starts per structure for each camera-only start, and each seed
AUTO_COST = 4  # an auto takes about as long as this many starts
Row = dict[str, Any]
Trials = tuple[Trial, Trial | None, Trial | None]  # Tagshot, profiled PID, and three loops


def run(seed: int, runs: int | None) -> Report:
    runs = runs or DEFAULT_RUNS
    camera_runs = math.ceil(runs / CAMERA_SHARE)
    seeds = range(seed, seed + math.ceil(runs / SEED_SHARE))
    with Match() as match:
        names = [name for name in match.container.autos.names if name != DO_NOTHING]
    games = [(alliance, each) for each in seeds for alliance in Alliance]
    total = len(Structure) * (runs + camera_runs) + len(games) * (2 + AUTO_COST * len(names))
    with progress(total, "Align") as bar:

        def done(cost: int = 1) -> None:
            bar.update(cost)
            gc.freeze()  # closing a match searches every object, which would take most of the time

        try:
            pairs = {s: list(_trials(s, seed, runs, False, done)) for s in Structure}
            alone = {s: list(_trials(s, seed, camera_runs, True, done)) for s in Structure}
            aim = {
                "fused": _auto_aim(games, False, done),
                "camera_only": _auto_aim(games, True, done),
            }
            autos = {name: _auto(name, games, done) for name in names}
        finally:
            gc.unfreeze()
    data = {"seed": seed, "runs": runs, **_by_structure(pairs), "camera_only": _by_structure(alone)}
    data |= {"auto_aim": aim, "autos": autos}
    return Report(data, _text(data))


def _trials(
    structure: Structure, seed: int, runs: int, camera_only: bool, done: Callable[[], None]
) -> Iterator[Trials]:
    """Each start has a robot of its own, with its own mounting and wheel errors."""
    rng = random.Random(f"{seed} {structure.value} {camera_only}")
    for i in range(runs):
        alliance = list(Alliance)[i % 2]
        start = draw_start(alliance, structure, rng, *((2.5, 2.5) if camera_only else (1.0, 4.0)))
        robot, profiled = rng.randrange(2**31), None
        with open_match(alliance, robot, start.pose, camera_only) as match:
            ours = press_button(match, start)
            three_loops = None if camera_only else run_baseline(match, start)
        if not camera_only:
            with open_match(alliance, robot, start.pose) as match:
                profiled = run_profiled(match, start)
        done()
        yield ours, profiled, three_loops


def _by_structure(trials: dict[Structure, list[Trials]]) -> Row:
    overall = _beside_both([each for group in trials.values() for each in group])
    return overall | {"structures": {s.value: _beside_both(group) for s, group in trials.items()}}


def _beside_both(trials: list[Trials]) -> Row:
    """`baseline` is the three loops. Each `time_ratio` is Tagshot's time over the other's."""
    row = summarise([(ours, three_loops) for ours, _, three_loops in trials])
    other = summarise([(ours, profiled) for ours, profiled, _ in trials])
    if "baseline" in other:
        row["profiled_pid"] = other["baseline"] | {"time_ratio": other["time_ratio"]}
    return row


def summarise(pairs: list[tuple[Trial, Trial | None]]) -> Row:
    """With a baseline, the times are of the starts from which both got there."""
    row = _outcomes([ours for ours, _ in pairs])
    theirs = [other for _, other in pairs if other]
    if theirs:
        both = [(a.first_there, b.first_there) for a, b in pairs if b and b.first_there]
        times = [(ours, other) for ours, other in both if ours]
        row["both_arrived"], row["baseline"] = len(times), _outcomes(theirs)
        row["median_time_s"] = mine = _median([ours for ours, _ in times])
        row["baseline"]["median_time_s"] = other = _median([other for _, other in times])
        row["time_ratio"] = round(mine / other, 3) if mine and other else None
    return row


def _outcomes(trials: list[Trial]) -> Row:
    successes = sum(trial.ended_there and not trial.collisions for trial in trials)
    return {
        "starts": len(trials),
        "success_rate": round(successes / len(trials), 4),
        "collisions": sum(trial.collisions for trial in trials),
        "median_time_s": _median([trial.first_there for trial in trials if trial.first_there]),
        "median_settled_s": _median([trial.settled for trial in trials if trial.settled]),
        "median_error_m": _median([min(trial.error[0], 99.0) for trial in trials]),
        "median_error_deg": _median([math.degrees(trial.error[1]) for trial in trials]),
    }


def _median(values: list[float]) -> float | None:
    return round(median(values), 3) if values else None


def _auto_aim(
    games: list[tuple[Alliance, int]], camera_only: bool, done: Callable[[], None]
) -> Row:
    figures = []
    for alliance, seed in games:
        figures.append(math.degrees(rms(cross_the_hub(alliance, seed, camera_only))))
        done()
    return {"rms_deg": round(rms(figures), 2), "worst_rms_deg": round(max(figures), 2)}


def _auto(name: str, games: list[tuple[Alliance, int]], done: Callable[[int], None]) -> Row:
    runs = []
    for alliance, seed in games:
        with Match(alliance=alliance, seed=seed) as match:
            runs.append(play_auto(match, name))
        done(AUTO_COST)
    return {
        "runs": len(runs),
        "worst_path_rms_m": round(max(each.path_rms for each in runs), 3),
        "longest_s": round(max(each.seconds for each in runs), 2),
        "lowest_score": min(each.score for each in runs),
        "mean_score": round(sum(each.score for each in runs) / len(runs), 1),
        "fouls": sum(each.fouls for each in runs),
        "collisions": sum(each.collisions for each in runs),
    }


def _text(data: Row) -> str:
    def cells(row: Row) -> list[object]:
        return [f"{row['success_rate']:.1%}", row["collisions"], seconds(row["median_time_s"])]

    def seconds(time: float | None) -> str:
        return f"{time:.2f} s" if time else "-"

    def settled(row: Row) -> list[object]:
        return [*cells(row), seconds(row["median_settled_s"])]

    def rows(group: Row) -> list[tuple[str, Row]]:
        return [*group["structures"].items(), ("all", group)]

    columns = ("Aligned", "Hits", "Time")
    fused = table(
        (
            *("Trusted pose", "Starts", *columns, "Settled"),
            *("Profiled PID: aligned", "Hits", "Time", "Settled", "Time ratio"),
            *("Three loops: arrived", "Hits", "Time", "Time ratio"),
        ),
        [
            (
                *(name, row["starts"], *settled(row)),
                *(*settled(row["profiled_pid"]), row["profiled_pid"]["time_ratio"] or "-"),
                *(*cells(row["baseline"]), row["time_ratio"] or "-"),
            )
            for name, row in rows(data)
        ],
    )
    camera = table(
        ("Camera only, 2.5 m", "Starts", *columns),
        [(name, row["starts"], *cells(row)) for name, row in rows(data["camera_only"])],
    )
    aim = table(
        ("AutoAim at 2 m/s, 3 m", "RMS (deg)", "Worst run"),
        [(name.replace("_", " "), *row.values()) for name, row in data["auto_aim"].items()],
    )
    autos = table(
        ("Auto", "Runs", "Worst RMS (m)", "Longest (s)", "Least score", "Mean", "Fouls", "Hits"),
        [(name, *row.values()) for name, row in data["autos"].items()],
    )
    note = (
        f"Seed {data['seed']}. Time is the median until first within 3 in and 2 degrees, "
        "and Settled until it stays there."
    )
    return "\n\n".join((fused, camera, aim, autos, note))
