"""`tagshot bench headline`: whole matches, Tagshot beside the program of a good team."""

import json
import math
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple

from config.load import load_robot
from config.robot import RobotConfig
from lib.game import Alliance
from lib.layout import Layout
from sim.full_match import play
from sim.match import Match
from sim.world.files import load_world
from sim.world.spec import WorldSpec
from tools.bench.calibrate import ANOTHER_DAY
from tools.bench.conventional.match import ConventionalMatch
from tools.bench.conventional.people import Operator, practise_by_hand
from tools.bench.workers import play_all
from tools.calibrate.fit import calibrate
from tools.calibrate.logs import read_log
from tools.match.command import summarise
from tools.practice.command import practise
from tools.report import Report, table
from tools.robot_choice import without_saved_files

SEEDS = 4
TAGSHOT, BASELINE = "tagshot", "baseline"
VIDEO_FPS = 120  # of the slow-motion video in which the baseline's team times its feeder
KEPT = ("score", "hub_shots", "fouls", "brownouts", "collisions", "pose_rms_m")
HEADER = ("World", "Program", "Hits", "Worst", "Shots", "Score", "Pose error", "Trims", "Ahead by")


class Row(NamedTuple):
    world: str
    practised: bool = False
    programs: tuple[str, ...] = (TAGSHOT, BASELINE)


ROWS = (
    Row("as-built"),
    Row("contested"),
    Row("first-day", practised=True),
    Row("first-day", programs=(TAGSHOT,)),
    Row("plain"),
)


class Game(NamedTuple):
    row: Row
    program: str
    robot: str | None
    seed: int  # odd ones play red


def run(seed: int, runs: int | None, world: str | None = None, robot: str | None = None) -> Report:
    """With a `world`, only that one is played."""
    rows = list(ROWS)
    if world:
        rows = [row for row in ROWS if row.world == world.strip().lower()] or [Row(world)]
    seeds = range(seed, seed + (runs or SEEDS))
    games = [Game(row, by, robot, each) for row in rows for by in row.programs for each in seeds]
    played = play_all(play_game, games)
    results = [
        compare(
            row, {by: [played[Game(row, by, robot, each)] for each in seeds] for by in row.programs}
        )
        for row in rows
    ]
    text = (
        f"{table(HEADER, [line for result in results for line in _lines(result)])}\n\n"
        f"Seeds {seeds[0]} to {seeds[-1]}. Worst is one match's hits. Shots, score and the "
        "operator's trims are means for one match.\n"
        "Pose error is RMS. Ahead by is Tagshot's score less the baseline's, seed by seed, with "
        "its standard error."
    )
    return Report({"seed": seed, "seeds": len(seeds), "rows": results}, text)


def play_game(game: Game) -> dict[str, Any]:
    """Both programs get the same robot, field, auto and driver."""
    config = load_robot(game.robot)
    world = load_world(game.row.world, game.seed, config)
    world = replace(world, seed=world.build_seed(game.seed))  # the same in practice and in play
    alliance = Alliance.RED if game.seed % 2 else Alliance.BLUE
    with without_saved_files():
        summary = (_tagshot if game.program == TAGSHOT else _baseline)(
            game, config, alliance, world
        )
    hits = sum(shot["scored"] for shot in summary["shots"] if shot["target"] == "hub")
    kept = {key: summary[key] for key in (*KEPT, "practice", "operator_trims")}
    return {"seed": game.seed, "alliance": alliance.value, "hits": hits} | kept


def compare(row: Row, matches: dict[str, list[dict[str, Any]]]) -> dict[str, Any]:
    result: dict[str, Any] = {"world": row.world, "practised": row.practised}
    for program, played in matches.items():
        shots = sum(match["hub_shots"] for match in played)
        result[program] = {
            "hit_rate": sum(match["hits"] for match in played) / max(shots, 1),
            "worst_hit_rate": min(match["hits"] / max(match["hub_shots"], 1) for match in played),
            "shots_per_match": shots / len(played),
            "score": fmean(match["score"] for match in played),
            "pose_rms_m": math.sqrt(fmean(match["pose_rms_m"] ** 2 for match in played)),
            "operator_trims": fmean(match["operator_trims"] for match in played),
            "matches": played,
        }
    if BASELINE in matches:
        pairs = zip(matches[TAGSHOT], matches[BASELINE], strict=True)
        leads = [ours["score"] - theirs["score"] for ours, theirs in pairs]
        error = stdev(leads) / math.sqrt(len(leads)) if len(leads) > 1 else None
        result |= {"ahead_by": fmean(leads), "ahead_by_error": error}
    return result


def _tagshot(
    game: Game, config: RobotConfig, alliance: Alliance, world: WorldSpec
) -> dict[str, Any]:
    luck, file, practice = game.seed + ANOTHER_DAY, None, None
    with tempfile.TemporaryDirectory() as folder:
        if game.row.practised:
            log, file = Path(folder, "practice.wpilog"), Path(folder, "calibration.json")
            with Match(config, alliance, game.seed, log=log, world=world) as match:
                practice = practise(match, game.seed)
            fit = calibrate(config, [read_log(log, Layout.official(config.layout))])
            file.write_text(json.dumps(fit.calibration.to_json()))
        with Match(config, alliance, luck, world=world, calibration=file) as match:
            return summarise(play(match, luck)) | {"practice": practice, "operator_trims": 0}


def _baseline(
    game: Game, config: RobotConfig, alliance: Alliance, world: WorldSpec
) -> dict[str, Any]:
    luck, trims, practice = game.seed + ANOTHER_DAY, None, None
    if game.row.practised:
        delay = round(world.build.feed_delay_s * VIDEO_FPS) / VIDEO_FPS
        config = replace(config, shot=replace(config.shot, feed_delay=delay))
        with ConventionalMatch(config, alliance, game.seed, world=world) as match:
            trims, took = practise_by_hand(match, game.seed)
        practice = took | asdict(trims)
    with ConventionalMatch(config, alliance, luck, world=world, trims=trims) as match:
        operator = Operator(match, luck)
        summary = summarise(play(match, luck, operator.step))
    return summary | {"practice": practice, "operator_trims": operator.corrections}


def _lines(result: dict[str, Any]) -> list[list[str]]:
    name = Path(result["world"]).stem + ", after practice" * result["practised"]
    lead = f"{result['ahead_by']:+.1f}" if "ahead_by" in result else ""
    if (error := result.get("ahead_by_error")) is not None:
        lead += f" +/- {error:.1f}"
    return [
        [
            name if program == TAGSHOT else "",
            program.capitalize(),
            f"{figures['hit_rate']:.1%}",
            f"{figures['worst_hit_rate']:.1%}",
            f"{figures['shots_per_match']:.0f}",
            f"{figures['score']:.0f}",
            f"{figures['pose_rms_m'] * 100:.1f} cm",
            f"{figures['operator_trims']:.1f}" if program == BASELINE else "",
            lead if program == TAGSHOT else "",
        ]
        for program in (TAGSHOT, BASELINE)
        if (figures := result.get(program))
    ]
