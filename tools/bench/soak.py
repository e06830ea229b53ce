"""`tagshot bench soak`: does memory or the loop's cost grow over many matches in one process?"""

import gc
import math
import time
import tracemalloc
from pathlib import Path

from sim.full_match import DURATION, play
from sim.match import Match
from tools.report import Report, progress, table

MATCHES = 10


def run(seed: int, runs: int | None) -> Report:
    rows = []
    with Match(seed=seed) as match, progress(runs or MATCHES, "Playing") as bar:
        meter = _Meter(match)
        for number in range(runs or MATCHES):
            shots = len(play(match, seed + number).shots)
            match.world.reset_field()
            gc.collect()
            rows.append(
                {
                    "match": number + 1,
                    "shots": shots,
                    "memory_mb": _megabytes(),
                    "loop_cost": meter.take(),
                }
            )
            bar.update()
    growth = rows[-1]["memory_mb"] - rows[0]["memory_mb"]
    lines = [
        [row["match"], row["shots"], f"{row['memory_mb']:.1f}", f"{row['loop_cost']:.2f}"]
        for row in rows
    ]
    text = table(("Match", "Shots", "Memory (MB)", "Loop cost"), lines)
    return Report(
        {"seed": seed, "seconds_each": DURATION, "matches": rows, "memory_growth_mb": growth},
        f"{text}\nGrowth after the first match: {growth:+.1f} MB",
    )


class _Meter:
    """Times the robot's loop against a fixed sum done beside it, which cancels a busy machine."""

    def __init__(self, match: Match) -> None:
        self._loop = match.container.loop
        self._spent = self._yardstick = 0.0
        match.container.loop = self._timed  # type: ignore[method-assign, assignment]

    def take(self) -> float:
        cost, self._spent, self._yardstick = self._spent / self._yardstick, 0.0, 0.0
        return cost

    def _timed(self) -> None:
        start = time.perf_counter()
        self._loop()
        middle = time.perf_counter()
        sum(math.sqrt(i) for i in range(1000))
        self._spent += middle - start
        self._yardstick += time.perf_counter() - middle


def _megabytes() -> float:
    """Resident memory on Linux. Elsewhere, Python's own allocations since the first call."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmRSS:")[1].split()[0]) / 1024
    tracemalloc.start()
    return tracemalloc.get_traced_memory()[0] / 2**20
