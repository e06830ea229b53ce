"""`tagshot bench match`: whole matches on alternate alliances, at two loop periods."""

import dataclasses
import time
from typing import Any

from config.load import load_robot
from lib.game import Alliance
from sim.full_match import DURATION, play
from sim.match import Match
from tools.match.command import MOVING, summarise
from tools.report import Report, progress, table

MATCHES = 20
PERIODS = (0.02, 0.04)


def run(seed: int, runs: int | None) -> Report:
    seeds = range(seed, seed + (runs or MATCHES))
    rows = {}
    with progress(len(PERIODS) * len(seeds), "Playing") as bar:
        for period in PERIODS:
            config, matches, started = (
                dataclasses.replace(load_robot(), period=period),
                [],
                time.process_time(),
            )
            for each in seeds:
                with Match(config, Alliance.RED if each % 2 else Alliance.BLUE, each) as match:
                    matches.append(summarise(play(match, each)))
                bar.update()
            speed = DURATION * len(seeds) / (time.process_time() - started)
            rows[f"{period * 1e3:.0f} ms"] = _totals(matches) | {"times_real_time": speed}
    lines = [[key, *(f"{row[key]:.4g}" for row in rows.values())] for key in rows["20 ms"]]
    return Report({"seed": seed, "matches": len(seeds), "periods": rows}, table(("", *rows), lines))


def _totals(matches: list[dict[str, Any]]) -> dict[str, float]:
    hub = [shot for match in matches for shot in match["shots"] if shot["target"] == "hub"]
    count = max(len(hub), 1)
    return {
        "hub_shots": len(hub),
        "hit_rate": sum(shot["scored"] for shot in hub) / count,
        "worst_match_hit_rate": min(match["hit_rate"] for match in matches),
        "fewest_hub_shots": min(match["hub_shots"] for match in matches),
        "share_above_1_m_s": sum(shot["robot_speed"] > MOVING for shot in hub) / count,
        "share_in_inactive_hub": sum(shot["scored"] and not shot["counted"] for shot in hub)
        / count,
        "mean_score": sum(match["score"] for match in matches) / len(matches),
        "worst_pose_rms_m": max(match["pose_rms_m"] for match in matches),
        **{
            key: sum(match[key] for match in matches)
            for key in ("fouls", "hard_stop_hits", "collisions")
        },
    }
