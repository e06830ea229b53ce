"""The loop's CPU time and its gate on Phoenix's simulated devices. It needs a quiet computer."""

import tempfile
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

from sim.phoenix.live import PROJECT, ScenarioError, findings_of, run_on_phoenix
from tools.bench.loop.lateness import match_score, volley, volley_in_lockstep
from tools.report import Report, UsageError, progress, table

ROUNDS = 3
TIMED_SECONDS, VOLLEY_SECONDS = 10, 20
METER = Path(__file__).with_name("meter.py")
VOLLEYS = ("Lockstep", "Phoenix", "Phoenix, late loops")


class Case(NamedTuple):
    name: str
    robot: str = ""
    fps: int = 0
    project: Path = PROJECT


def run(seed: int, runs: int | None, robot: str | None, against: Path | None) -> Report:
    """`against` is another checkout, whose own robot is timed in turn with this one."""
    if against and not (against / "robot.py").is_file():
        raise UsageError(f"--against must name a folder with a robot.py, and {against} has none")
    robot = str(Path(robot).resolve()) if robot and Path(robot).is_file() else robot or ""
    cases = [Case(against.resolve().name, project=against.resolve())] if against else []
    cases += [Case("This robot", robot)]
    cases += [Case(f"Cameras at {fps} fps", robot, fps) for fps in (30, 120)]
    cases += [Case(example, example) for example in ("full", "photon") if not robot]
    seeds = range(seed, seed + (runs or ROUNDS))
    timings: dict[Case, list[dict[str, float]]] = {case: [] for case in cases}
    volleys: dict[str, list[dict[str, float]]] = {name: [] for name in VOLLEYS}
    scores, variables = [], _variables(robot)
    with progress(len(seeds) * (len(cases) + 2), "Timing") as bar:
        for each in seeds:
            for case in cases:
                timings[case].append(_time(case))
                bar.update()
            volleys[VOLLEYS[0]].append(volley_in_lockstep(each, VOLLEY_SECONDS))
            for name, late in zip(VOLLEYS[1:], (False, True), strict=True):
                found = run_on_phoenix(volley, each, VOLLEY_SECONDS, late, variables=variables)
                volleys[name].append(found)
            bar.update()
            scores.append((match_score(each, late=False), match_score(each, late=True)))
            bar.update()
    on_time, when_late = (fmean(each) for each in zip(*scores, strict=True))
    data = {
        "seed": seed,
        "rounds": len(seeds),
        "costs": _costs(timings),
        "volleys": {name: _totals(found) for name, found in volleys.items()},
        "match_score": {"on_time": on_time, "late": when_late},
    }
    return Report(data, _text(data))


def _variables(robot: str, world: str = "") -> dict[str, str]:
    return {"TAGSHOT_ROBOT": robot, "TAGSHOT_WORLD": world, "TAGSHOT_CALIBRATION": "none"}


def _time(case: Case) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        world = Path(folder, "world.toml")
        world.write_text(f"version = 1\n[cameras]\nfps = [{case.fps}, {case.fps}]\n")
        variables = _variables(case.robot, str(world) if case.fps else "")
        try:
            # -P keeps this folder's modules from hiding the project's.
            return findings_of(["-P", str(METER), str(TIMED_SECONDS)], case.project, 120, variables)
        except ScenarioError as error:
            last = (str(error).strip().splitlines() or ["it printed nothing"])[-1]
            raise UsageError(f"the robot in {case.project} did not run: {last}") from None


def _costs(timings: dict[Case, list[dict[str, float]]]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {"case": case.name} | {key: median(each[key] for each in found) for key in found[0]}
        for case, found in timings.items()
    ]
    return [row | {"share_of_first": row["yardsticks"] / rows[0]["yardsticks"]} for row in rows]


def _totals(found: list[dict[str, float]]) -> dict[str, float]:
    totals = {key: sum(each[key] for each in found) for key in ("shots", "scored")}
    return totals | {"gate_open": fmean(each["gate_open"] for each in found)}


def _text(data: dict[str, Any]) -> str:
    keys = ("mean_ms", "p99_ms", "yardsticks", "share_of_first")
    costs = [[row["case"], *(f"{row[key]:.2f}" for key in keys)] for row in data["costs"]]
    volleys = [
        [name, f"{row['gate_open']:.0%}", row["shots"], row["scored"]]
        for name, row in data["volleys"].items()
    ]
    score = data["match_score"]
    return (
        f"{table(('One loop', 'Mean, ms', '99%, ms', 'Yardsticks', 'Of the first row'), costs)}\n\n"
        f"{table(('Volleys on the move', 'Gate open', 'Shots', 'Scored'), volleys)}\n\n"
        f"With a fifth of its loops late by up to 30 ms, a match scores {score['late']:.0f}, "
        f"against {score['on_time']:.0f}.\n"
        f"Costs are medians of {data['rounds']} rounds. A yardstick is a fixed piece of Python, "
        "timed in the same loops."
    )
