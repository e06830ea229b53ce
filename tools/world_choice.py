"""`--world`, on every command that simulates one."""

import argparse

from sim.world.presets import PRESETS


def add_world_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--world",
        metavar="NAME|FILE",
        help=f"what is really true: a world file, or one of: {', '.join(PRESETS)}",
    )
