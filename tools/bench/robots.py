"""`tagshot bench robots`: whole matches of each example robot."""

from statistics import fmean
from typing import Any

from config.load import example_names, load_robot
from lib.game import Alliance
from lib.game.simulated.referee import AUTO, PAUSE
from sim.full_match import play
from sim.match import Match
from tools.bench.robust.trial import Trial
from tools.bench.workers import play_all
from tools.match.command import MOVING, summarise
from tools.report import Report, table
from tools.robot_choice import without_saved_files

SEEDS = 5
COLUMNS = {
    "hit_rate": ("Hits", ".1%"),
    "worst_hit_rate": ("Worst", ".1%"),
    "fewest_hub_shots": ("Fewest shots", "d"),
    "moving_share": ("Above 1 m/s", ".0%"),
    "fewest_auto_hits": ("Fewest in auto", "d"),
    "score": ("Score", ".0f"),
    "fouls": ("Fouls", "d"),
    "alerts": ("Alerts", "d"),
}


def run(seed: int, runs: int | None, world: str | None = None, robot: str | None = None) -> Report:
    """With a `robot`, only that one plays."""
    seeds = range(seed, seed + (runs or SEEDS))
    trials = [
        Trial(world or "plain", name, each, alliance.value)
        for name in ([robot] if robot else [None, *example_names()])
        for each in seeds
        for alliance in Alliance
    ]
    matches: dict[str, list[dict[str, Any]]] = {}
    for trial, played in play_all(_play, trials).items():
        matches.setdefault(trial.robot or "default", []).append(played)
    rows = {name: _totals(played) | {"matches": played} for name, played in matches.items()}
    lines = [
        [name, *(format(row[key], style) for key, (_, style) in COLUMNS.items())]
        for name, row in rows.items()
    ]
    text = (
        f"{table(('Robot', *(title for title, _ in COLUMNS.values())), lines)}\n\n"
        f"Seeds {seeds[0]} to {seeds[-1]}, each on both alliances. Alerts are warnings and errors."
    )
    return Report({"seed": seed, "seeds": len(seeds), "robots": rows}, text)


def _play(trial: Trial) -> dict[str, Any]:
    config, alliance = load_robot(trial.robot), Alliance(trial.alliance)
    with without_saved_files(), Match(config, alliance, trial.seed, world=trial.world) as match:
        summary = summarise(play(match, trial.seed))
    hub = [shot for shot in summary["shots"] if shot["target"] == "hub"]
    return {key: summary[key] for key in ("score", "hub_shots", "hit_rate", "fouls")} | {
        "seed": trial.seed,
        "alliance": trial.alliance,
        "hits": sum(shot["scored"] for shot in hub),
        "moving": sum(shot["robot_speed"] > MOVING for shot in hub),
        "auto_hits": sum(shot["scored"] and shot["t"] < AUTO + PAUSE for shot in hub),
        "alerts": [alert["text"] for alert in summary["alerts"] if alert["level"] != "info"],
    }


def _totals(matches: list[dict[str, Any]]) -> dict[str, Any]:
    def each(key: str) -> list[Any]:
        return [match[key] for match in matches]

    shots = max(sum(each("hub_shots")), 1)
    return {
        "hit_rate": sum(each("hits")) / shots,
        "worst_hit_rate": min(each("hit_rate")),
        "fewest_hub_shots": min(each("hub_shots")),
        "moving_share": sum(each("moving")) / shots,
        "fewest_auto_hits": min(each("auto_hits")),
        "score": fmean(each("score")),
        "fouls": sum(each("fouls")),
        "alerts": sum(map(len, each("alerts"))),
    }
