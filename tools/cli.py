"""Parses the command line and runs one subcommand.

A subcommand is a module with `add_arguments(parser)` and `run(args) -> Report | None`. Only the
chosen one is imported, so `tagshot gimbal` does not wait for the simulator to load.
"""

import argparse
import importlib
import json
import sys
from collections.abc import Sequence
from typing import NoReturn

from lib.validation import ConstantsError
from sim.console import stdout_to
from tools.report import UsageError

COMMANDS = {
    "match": ("tools.match.command", "play a whole simulated match"),
    "sim": ("tools.sim", "open the robot in the simulator's window"),
    "practice": ("tools.practice.command", "play the calibration routine in simulation"),
    "calibrate": ("tools.calibrate.command", "fit cameras, wheels, field and shot to logs"),
    "report": ("tools.match_report.command", "say what went wrong in a match, from its log"),
    "bench": ("tools.bench.command", "measure pose, alignment or shooting beside baselines"),
    "replay": ("tools.logs.replay", "run a .wpilog through the robot's gates and filter"),
    "rerun": ("tools.rerun.command", "run a log's inputs through the whole robot program"),
    "shot-table": ("tools.shots.command", "build a shot table, fitted to measured shots if given"),
    "gimbal": ("tools.gimbal.command", "check a gimbal on the bench"),
    "detect": ("tools.gimbal.detect", "find AprilTags in a picture"),
    "coprocessor": ("tools.gimbal.coprocessor", "run the gimbal's camera and radar page"),
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see '{self.prog} --help')")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = Parser(prog="tagshot", description="Simulate, measure and tune the Tagshot robot.")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module_name, summary) in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary[0].upper() + summary[1:]
        )
        if argv and argv[0] == name:
            with stdout_to(2):  # Phoenix prints as a file from Tuner X is imported
                module = importlib.import_module(module_name)
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser.parse_args(argv)


def main(argv: Sequence[str] | None = None) -> int:
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
        with stdout_to(2):
            report = args.run(args)
    except (UsageError, ConstantsError, OSError) as error:
        print("tagshot: " + " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    if report is not None:
        as_json = getattr(args, "json", False)
        print(json.dumps(report.data, allow_nan=False) if as_json else report.text, flush=True)
    return 0
