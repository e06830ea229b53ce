"""Whole matches in worlds that are wrong, each beside the plain world's on the same seed."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lib.game import Alliance
from tools.bench.robust.trial import Trial, play_trial
from tools.bench.workers import play_all
from tools.report import Report, table

SEEDS = 5
HEADER = ("World", "Shots", "Hits", "Score", "Also", "Target", "Met")

# For each figure of a row, the least and the most that meets its target.
Target = dict[str, tuple[float, float]]
NONE, INF = (0, 0), float("inf")
ADAPTS: Target = {"hit_rate": (0.97, 1), "score_share": (0.92, INF), "false_alerts": NONE}
CONTESTED: Target = {"hit_rate": (0.88, 1), "shots_per_match": (100, INF)}


@dataclass(frozen=True)
class Row:
    world: str
    target: Target
    wording: str
    also: str = "{false_alerts} false alerts"
    robot: str | None = None  # None is the one that was asked for


DEFENCE = "{brownouts} brownouts, {contact_s:.0f} s of contact"
ROWS = (
    Row("plain", {}, "", "{fouls} fouls, {false_alerts} false alerts"),
    *(
        Row(name, ADAPTS, "97%, 92%, 0")
        for name in (
            *("ordinary-build", "tired-launcher", "crooked-start", "crooked-turret-camera"),
            "as-built",
        )
    ),
    Row(
        "turret-slips",
        {"most_misses_per_slip": (0, 5), "score_share": (0.92, INF), "slips_unnamed": NONE},
        "92%, 5 misses, 0",
        "up to {most_misses_per_slip} misses a slip, {slips_unnamed} of {slips} unnamed",
    ),
    Row("feeder-jams", {"hit_rate": (0.98, 1), "score_share": (0.95, INF)}, "98%, 95%"),
    Row(
        "blind-auto",
        {"auto_hits": (7, INF), "fouls": NONE},
        "7 in auto, 0",
        "{auto_hits:.1f} hits in auto, {fouls} fouls",
    ),
    Row("defended", CONTESTED | {"hit_rate": (0.93, 1), "brownouts": NONE}, "100, 93%, 0", DEFENCE),
    Row("contested", CONTESTED, "100, 88%", DEFENCE),
    Row("contested", {}, "", DEFENCE, robot="no-turret"),
    # No sensor shows this fault, so a robot that scores with it has been told the truth.
    Row("weak-launcher", {"hit_rate": (0, 0.05), "shots_per_match": (1, INF)}, "under 5%"),
)


def run(seed: int, runs: int | None, world: str | None = None, robot: str | None = None) -> Report:
    """With a `world`, only its row is played, and the plain one to compare it with."""
    rows = [row for row in ROWS if not (row.robot and robot)]
    if world:
        chosen = [row for row in rows if row.world == world.strip().lower()]
        rows = [ROWS[0], *(row for row in chosen or [Row(world, {}, "")] if row is not ROWS[0])]
    seeds = range(seed, seed + (runs or SEEDS))
    trials = [
        [
            Trial(row.world, row.robot or robot, each, side.value)
            for each in seeds
            for side in Alliance
        ]
        for row in rows
    ]
    played = play_all(play_trial, [trial for group in trials for trial in group])
    plain = [played[trial] for trial in trials[0]]
    results = [
        judge(row, [played[trial] for trial in group], plain)
        for row, group in zip(rows, trials, strict=True)
    ]
    lines = [_line(row, result) for row, result in zip(rows, results, strict=True)]
    notes = [
        f"False alert in {result['world']}, seed {match['seed']}, {match['alliance']}: {texts[0]}"
        for result in results
        for match in result["matches"]
        if (texts := match["false_alerts"])
    ]
    text = (
        f"{table(HEADER, lines)}\n\nSeeds {seeds[0]} to {seeds[-1]}, each on both alliances. "
        "Shots, contact and auto's hits are means for one match.\n"
        "Score is a share of the plain world's. A false alert blames a sound part."
    )
    return Report({"seed": seed, "seeds": len(seeds), "rows": results}, "\n".join([text, *notes]))


def judge(row: Row, matches: list[dict[str, Any]], plain: list[dict[str, Any]]) -> dict[str, Any]:
    def total(key: str) -> float:
        return sum(match[key] for match in matches)

    slips = [slip for match in matches for slip in match["slips"]]
    plain_score = 0 if row.robot else sum(match["score"] for match in plain)
    figures: dict[str, Any] = {
        "shots_per_match": total("hub_shots") / len(matches),
        "hit_rate": total("hits") / max(total("hub_shots"), 1),
        "score": total("score") / len(matches),
        "score_share": total("score") / plain_score if plain_score else None,
        "auto_hits": total("auto_hits") / len(matches),
        "contact_s": total("contact_s") / len(matches),
        "fouls": total("fouls"),
        "brownouts": total("brownouts"),
        "false_alerts": sum(len(match["false_alerts"]) for match in matches),
        "slips": len(slips),
        "most_misses_per_slip": max((slip["misses"] for slip in slips), default=0),
        "slips_unnamed": sum(not slip["named"] for slip in slips),
    }
    missed = [
        key for key, (low, high) in row.target.items() if not low <= (figures[key] or 0) <= high
    ]
    verdict = {"met": not missed if row.target else None, "missed": missed}
    return {
        "world": row.world,
        "robot": matches[0]["robot"],
        **figures,
        **verdict,
        "matches": matches,
    }


def _line(row: Row, result: dict[str, Any]) -> list[str]:
    share = result["score_share"]
    return [
        Path(row.world).stem + (f", {row.robot}" if row.robot else ""),
        f"{result['shots_per_match']:.0f}",
        f"{result['hit_rate']:.1%}",
        f"{result['score']:.0f} balls" if share is None or row is ROWS[0] else f"{share:.1%}",
        row.also.format(**result),
        row.wording,
        {True: "yes", False: "NO", None: ""}[result["met"]],
    ]
