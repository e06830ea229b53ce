"""`tagshot bench`: the project beside its baselines, in one run."""

import argparse
import importlib
from pathlib import Path

from config.load import using_robot
from sim.world.files import load_world, using_world
from tools.report import Report, UsageError, count, whole_number
from tools.robot_choice import add_robot_argument, chosen_robot, without_saved_files
from tools.world_choice import add_world_argument

RUNS = {
    "headline": "seeds",
    "pose": "seeds",
    "align": "starts per structure",
    "shoot": "shots per row",
    "match": "matches",
    "soak": "matches",
    "gimbal": "seeds",
    "calibrate": "robots",
    "robust": "seeds, each on both alliances",
    "robots": "seeds, each on both alliances",
    "report": "matches in each world",
    "loop": "rounds",
}
FOLDERS = ("pose", "align", "shoot", "robust", "report", "loop")
WITHOUT_A_WORLD = ("pose", "gimbal", "loop")  # these set up faults of their own
WITH_WORKERS = ("headline", "robust", "robots", "calibrate", "report")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in RUNS.items())
    parser.add_argument("bench", type=str.lower, choices=RUNS, help="what to measure")
    add_robot_argument(parser)
    add_world_argument(parser)
    parser.add_argument("--seed", type=whole_number, default=0, metavar="N", help="the first seed")
    parser.add_argument("--runs", type=count, metavar="N", help=f"how many ({meanings})")
    parser.add_argument(
        "--against", type=Path, metavar="DIR", help="for loop: another checkout to time beside this"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    module = f"tools.bench.{args.bench}" + ".bench" * (args.bench in FOLDERS)
    robot, world = chosen_robot(args), getattr(args, "world", None)
    if world and args.bench in WITHOUT_A_WORLD:
        raise UsageError(f"bench {args.bench} sets up its own worlds, and takes no --world")
    world = world or ("first-day" if args.bench == "calibrate" else None)
    load_world(world, args.seed, robot)  # a bad one is refused before any work
    # Worker processes load the world and the robot for themselves.
    name, against = getattr(args, "robot", None), getattr(args, "against", None)
    choices: tuple[object, ...] = (world, name) if args.bench in WITH_WORKERS else ()
    if args.bench == "loop":
        choices = (name, against)
    elif against:
        raise UsageError("only bench loop takes --against")
    with using_robot(robot), using_world(world), without_saved_files():
        report: Report = importlib.import_module(module).run(args.seed, args.runs, *choices)
    return report
