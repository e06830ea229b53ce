"""`--calibration`, on every command that runs the robot's program."""

import argparse
from pathlib import Path

from config.calibration.apply import chosen_file
from tools.report import UsageError


def add_calibration_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--calibration",
        metavar="FILE",
        help="in place of deploy/calibration.json, or `none` for the typed values",
    )


def chosen_calibration(args: argparse.Namespace) -> Path | None:
    """What is wrong inside the file is for the robot to report, as it would on the field."""
    path = chosen_file(getattr(args, "calibration", None))
    if path and not path.is_file():
        raise UsageError(f"there is no calibration file {path}")
    return path
