"""Plays matches with known faults, and counts those that `tagshot report` finds and invents."""

import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from config.load import load_robot
from sim.world.files import load_world
from tools.bench.report.cases import NAMES, Case, draw_case
from tools.bench.report.judge import judge
from tools.bench.report.trial import play_case
from tools.bench.workers import play_all
from tools.match_report.checks import find
from tools.match_report.command import as_json
from tools.match_report.page import render
from tools.match_report.played import Played
from tools.report import Report, table

OUTCOMES = ("found", "missed", "invented")


def run(seed: int, runs: int | None, world: str | None = None, robot: str | None = None) -> Report:
    """Each match has a seed of its own. With a `world`, only that one is played."""
    names = [world] if world else NAMES
    jobs = [(name, seed + i, robot, bool(world)) for i, name in enumerate([*names] * (runs or 1))]
    # WPILib logs the Driver Station's state only for a process's first match.
    matches = list(play_all(_play, jobs, jobs_per_process=1).values())
    counts = {
        outcome: Counter(each["kind"] for match in matches for each in match[outcome])
        for outcome in OUTCOMES
    }
    kinds = sorted({kind for counter in counts.values() for kind in counter})
    rows = [[kind, *(counts[outcome][kind] for outcome in OUTCOMES)] for kind in kinds]
    totals = {outcome: counts[outcome].total() for outcome in OUTCOMES}
    slowest = max(match["report_cpu_s"] for match in matches)
    lines = [
        table(("Fault", "Found", "Missed", "Invented"), [*rows, ["All", *totals.values()]]),
        "",
        f"{len(matches)} matches, on seeds {seed} to {jobs[-1][1]}. A fault is found only if its "
        f"kind, part and time are right. The slowest report took {slowest:.1f} s of CPU.",
    ]
    for match in matches:
        where = f"in {Path(match['world']).stem}, seed {match['seed']}"
        lines += [f"Missed {where}: {each['kind']}, {each['part']}" for each in match["missed"]]
        lines += [f"Invented {where}: {each['text']}" for each in match["invented"]]
    return Report({"seed": seed, **totals, "matches": matches}, "\n".join(lines))


def _play(job: tuple[str, int, str | None, bool]) -> dict[str, Any]:
    name, seed, robot_name, is_world = job
    robot = load_robot(robot_name)
    case = Case(load_world(name, seed, robot)) if is_world else draw_case(name, seed, robot)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "match.wpilog"
        truth = play_case(case, robot, seed, log)
        started = time.process_time()
        played = Played(log)
        findings = find(played)
        render(played, findings, [])
        seconds = time.process_time() - started
    seen = {each.name: each.times[each.counts > 0].tolist() for each in played.cameras}
    verdict = judge(truth, findings, seen)
    return {
        "world": name,
        "seed": seed,
        "found": [{"kind": each.kind, "part": each.part} for each in verdict.found],
        "missed": [{"kind": each.kind, "part": each.part} for each in verdict.missed],
        "invented": [as_json(each) for each in verdict.invented],
        "report_cpu_s": round(seconds, 2),
    }
