"""`--robot`, on every command that needs one."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

from config.checks import check_constants
from config.load import example_names, load_robot
from config.robot import RobotConfig
from runtime.pathplanner.deploy import with_deploy


def add_robot_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--robot",
        metavar="NAME|FILE",
        help=(
            "a file shaped like constants.py (the default), or one of: "
            f"{', '.join(example_names())}"
        ),
    )


def add_deploy_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--deploy", metavar="DIR", help="in place of deploy/, for its pathplanner/ and choreo/"
    )


def chosen_robot(args: argparse.Namespace, with_table: bool = True) -> RobotConfig:
    config = load_robot(getattr(args, "robot", None))
    check_constants(config, with_table)
    return with_deploy(config, getattr(args, "deploy", None))


@contextmanager
def without_saved_files() -> Iterator[None]:
    """Trims that were saved in the simulator's window must not change a seeded match."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        mock.patch.dict(os.environ, TAGSHOT_DATA=folder),
    ):
        yield
