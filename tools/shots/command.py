"""`tagshot shot-table`: a table to paste into constants.py."""

import argparse
import math
import sys
from itertools import pairwise
from pathlib import Path

from config.load import is_release_layout, read_values
from tools.report import Report, UsageError
from tools.robot_choice import add_robot_argument, chosen_robot
from tools.shots.builder import Measured, TableBuilder
from tools.shots.file import read_shots

SUSPECT_MISS = 0.3  # metres; a recorded shot went in, so it cannot have been much farther out


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "shots",
        nargs="?",
        type=Path,
        metavar="SHOTS.csv",
        help="three to five shots that scored, under the headings distance_m,rps,hood "
        "(hood in degrees from vertical; a fixed hood needs no such column)",
    )
    add_robot_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    config = chosen_robot(args, with_table=False)
    old_layout = is_release_layout(read_values(getattr(args, "robot", None)))
    builder = TableBuilder(config)
    launcher, lines, misses = builder.nominal, [], []
    if args.shots:
        numbered = read_shots(args.shots, config)
        shots = sorted(shot for _, shot in numbered)
        fitted = builder.fit(shots)
        if fitted is None:
            line = min(numbered, key=lambda entry: entry[1].distance / math.tan(entry[1].hood))[0]
            raise UsageError(
                f"{args.shots}: line {line}: no ball falls into the hub that flat and close"
            )
        launcher = fitted
        misses = [builder.miss(launcher, shot) for shot in shots]
        _warn(args.shots, numbered, dict(zip(shots, misses, strict=True)))
        lines += [
            f"# Fitted to {len(shots)} shots. Where the fit lands each, beyond the hub's centre:"
        ]
        lines += [
            f"#   {shot.distance:.2f} m: {miss:+.2f} m"
            for shot, miss in zip(shots, misses, strict=True)
        ]
        ratio = f"{launcher.exit_ratio:.4f}"
        offset = f"radians({math.degrees(launcher.hood_offset):.2f})"
        if old_layout:
            lines += ["# In LauncherConfig:", f"    exit_ratio: float = {ratio}"]
            lines += [f"    exit_offset: radians = math.{offset}"]
        else:
            lines += ["# In launcher:", f"    exit_ratio={ratio},", f"    exit_offset={offset},"]
    rows = builder.table(launcher)
    if len(rows) < 2:
        raise UsageError(
            "this launcher cannot reach the hub: check its max_rps, its motor's ratio, "
            "and the hood's limits"
        )
    lines += [
        "# In ShotConfig:" if old_layout else "# In shot:",
        "    table: tuple[ShotRow, ...] = (" if old_layout else "    table=(",
        *(f"        {row}," for row in rows),
        "    )" if old_layout else "    ),",
    ]
    data = {
        "exit_ratio": launcher.exit_ratio,
        "exit_offset_deg": math.degrees(launcher.hood_offset),
        "misses_m": misses,
        "table": [row._asdict() for row in rows],
    }
    return Report(data, "\n".join(lines))


def _warn(path: Path, numbered: list[tuple[int, Measured]], misses: dict[Measured, float]) -> None:
    notes = [
        f"line {line} ({shot.distance:g} m) is out of order; if that is no typo, it does no harm"
        for (_, before), (line, shot) in pairwise(numbered)
        if shot.distance < before.distance
    ]
    notes += [
        f"line {line} disagrees with the fit by {misses[shot]:+.2f} m; did that shot score?"
        for line, shot in numbered
        if abs(misses[shot]) > SUSPECT_MISS
    ]
    if len(numbered) < 3:
        notes.append("three to five shots, near and far, give a better fit")
    for note in notes:
        print(f"tagshot: warning: {path}: {note}", file=sys.stderr)
