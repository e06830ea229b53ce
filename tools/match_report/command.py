"""`tagshot report`: one page about one match, from the robot's own log."""

import argparse
import textwrap
from pathlib import Path
from typing import Any

from config.calibration.file import Calibration, CalibrationError, read_calibration
from hardware.storage import write_whole
from tools.calibration_choice import chosen_calibration
from tools.match_report.checks import find
from tools.match_report.finding import Finding
from tools.match_report.page import render, summary
from tools.match_report.played import Played
from tools.match_report.topics import LONGEST
from tools.report import Report, UsageError
from tools.robot_choice import add_robot_argument, chosen_robot

JSON_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", type=Path, metavar="LOG", help="the robot's .wpilog")
    add("--out", type=Path, required=True, metavar="FILE.html", help="the page to write")
    add(
        "--calibration",
        metavar="FILE",
        help="compare with this, or `none` for the typed values (default: what it ran with)",
    )
    add_robot_argument(parser)
    add("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    out: Path = args.out
    is_a_log = out.suffix.lower() == ".wpilog" or out.resolve() == args.log.resolve()
    if is_a_log or (out.exists() and not out.is_file()):
        raise UsageError(f"--out must name a page to write, such as report.html, not {out}")
    played = Played(args.log, _calibration(args), chosen_robot(args) if args.robot else None)
    findings, notes = find(played), _notes(played)
    try:
        write_whole(out, render(played, findings, notes).encode("utf-8", "replace"))
    except OSError as error:
        raise UsageError(f"cannot write {out}: {error.strerror}") from None
    data = {
        "version": JSON_VERSION,
        "findings": [as_json(finding) for finding in findings],
        "notes": notes,
        "seconds": round(played.end, 2),
        "shots": None if played.shots is None else len(played.shots),
        "gate_s": {why or "Open": round(s, 2) for why, s in played.gate_seconds().items()},
    }
    lines = [summary(played), *notes, "", *map(_describe, findings)]
    lines += ["Nothing to mend: the log shows no fault."] * (not findings)
    # A Windows console may not have every character that a log does.
    text = "\n".join(lines).encode("ascii", "replace").decode()
    return Report(data, f"{text}\n\nPage  {out}")


def as_json(finding: Finding) -> dict[str, Any]:
    return {
        "t": round(float(finding.t), 2),
        "part": finding.part,
        "text": finding.text,
        "kind": finding.kind,
        "severity": finding.severity.name.lower(),
    }


def _calibration(args: argparse.Namespace) -> Calibration | None:
    """The log says what the robot ran with, and deploy/calibration.json may have changed since."""
    if not args.calibration:
        return None
    path = chosen_calibration(args)
    try:
        return read_calibration(path) if path else Calibration()
    except CalibrationError as error:
        raise UsageError(f"cannot use {path}, because {error}") from None


def _notes(played: Played) -> list[str]:
    """What limits this report."""
    topics = played.topics
    notes = {
        "The robot was never enabled in this log.": not played.enabled.any(),
        f"The log holds {topics.others + 1} spells of play. This one began {topics.zero:.0f} s "
        "into it.": topics.others,
        f"Only the last {LONGEST / 60:.0f} minutes are covered.": played.end >= LONGEST - 0.01,
        "The log is cut short. It was read as far as it goes.": (
            topics.log.cut_short or played.ends_enabled
        ),
        "The log lacks what the robot learned, the battery and the currents, as those of release "
        "0.1 do. Most faults of the build cannot be found in it.": (
            not played.learns and not played.numbers("/Battery/Volts")
        ),
    }
    return [text for text, applies in notes.items() if applies]


def _describe(finding: Finding) -> str:
    heading = f"{finding.severity.label}: {finding.part}, {finding.when}"
    return f"{heading}\n{textwrap.indent(textwrap.fill(finding.text, 96), '    ')}"
