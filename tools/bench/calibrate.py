"""`tagshot bench calibrate`: a match before and after the routine, on robots built wrong."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from config.load import load_robot
from config.robot import RobotConfig
from lib.field import Alliance
from lib.layout import Layout
from sim.full_match import play
from sim.match import Match
from sim.world.files import WorldChoice, load_world
from tools.calibrate.fit import calibrate
from tools.calibrate.logs import read_log
from tools.match.command import summarise
from tools.practice.command import practise
from tools.report import Report, progress, table

ROBOTS = 5
OTHER_SHAPES = ("no-turret", "fixed-shooter")  # one of each for every five robots
ANOTHER_DAY = 1000  # added to the seed, so that a match shares no luck with the practice
STAGES = 5
HEADER = (
    *("Robot", "Seed", "Routine", "Hits before", "after", "Score before", "after", "plain"),
    *("Pose before", "after"),
)


def run(seed: int, runs: int | None) -> Report:
    count = runs or ROBOTS
    trials: list[tuple[str | None, int]] = [(None, seed + i) for i in range(count)]
    trials += [(name, seed + i) for name in OTHER_SHAPES for i in range(count // ROBOTS)]
    with progress(STAGES * len(trials), "Calibrating") as bar:
        rows: list[dict[str, Any]] = [
            {"robot": name or "yours", "seed": each} | trial(load_robot(name), each, bar.update)
            for name, each in trials
        ]
    lines = [_line(row["robot"], str(row["seed"]), [row]) for row in rows]
    lines.insert(count, _line("all of yours", "", rows[:count]))
    return Report({"seed": seed, "robots": rows}, table(HEADER, lines))


def trial(config: RobotConfig, seed: int, advance: Callable[[], object]) -> dict[str, Any]:
    """One robot and field. Odd seeds play red."""
    world = load_world(None, seed, config)
    world = replace(world, seed=world.build_seed(seed))
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE

    def match(world: WorldChoice, calibration: Path | None = None) -> dict[str, Any]:
        luck = seed + ANOTHER_DAY
        with Match(config, alliance, luck, world=world, calibration=calibration) as played:
            summary = summarise(play(played, luck))
        advance()
        return {key: summary[key] for key in ("score", "hub_shots", "hit_rate", "pose_rms_m")}

    with tempfile.TemporaryDirectory() as folder:
        log, file = Path(folder, "practice.wpilog"), Path(folder, "calibration.json")
        with Match(config, alliance, seed, log=log, world=world) as practice:
            routine = practise(practice, seed)
        advance()
        fit = calibrate(config, [read_log(log, Layout.official(config.layout))])
        file.write_text(json.dumps(fit.calibration.to_json()))
        advance()
        after = match(world, file)
    return {"routine": routine, "before": match(world), "after": after, "plain": match("plain")}


def _line(name: str, seed: str, rows: list[dict[str, Any]]) -> list[str]:
    def mean(stage: str, key: str) -> float:
        return float(sum(row[stage][key] for row in rows) / len(rows))

    def hits(stage: str) -> str:
        scored = sum(row[stage]["hit_rate"] * row[stage]["hub_shots"] for row in rows) / len(rows)
        return f"{scored / max(mean(stage, 'hub_shots'), 1):.1%}"

    return [
        *(name, seed, f"{mean('routine', 'seconds'):.0f} s, {mean('routine', 'balls'):.0f} balls"),
        *(hits("before"), hits("after")),
        *(f"{mean(stage, 'score'):.0f}" for stage in ("before", "after", "plain")),
        *(f"{100 * mean(stage, 'pose_rms_m'):.1f} cm" for stage in ("before", "after")),
    ]
