"""`tagshot practice`: two simulated students run the calibration routine."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from commands.calibration.routine import POORLY_KNOWN
from lib.game import Alliance
from sim.match import Match
from sim.people.practice import TIME_LIMIT, Students
from sim.world.files import load_world
from tools.calibration_choice import add_calibration_argument, chosen_calibration
from tools.report import Report, UsageError, progress, whole_number
from tools.robot_choice import add_robot_argument, chosen_robot, without_saved_files
from tools.world_choice import add_world_argument

JSON_VERSION = 1
LAST_VERDICT = 30.0  # seconds that a verdict and loading more fuel may take


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_robot_argument(parser)
    add_world_argument(parser)
    add_calibration_argument(parser)
    add = parser.add_argument
    add("--alliance", type=str.lower, choices=("red", "blue"), default="blue", help="default: blue")
    add(
        "--seed", type=whole_number, default=0, metavar="N", help="the same seed gives the same log"
    )
    add("--hub-only", action="store_true", help="hide every tag but our hub's, as in a workshop")
    add("--out", type=Path, required=True, metavar="DIR", help="for practice.wpilog")
    add("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    config, calibration = chosen_robot(args), chosen_calibration(args)
    world, alliance = load_world(args.world, args.seed, config), Alliance(args.alliance)
    # The last log stays until this one is complete.
    log, unfinished = args.out / "practice.wpilog", args.out / "practice.unfinished"
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        unfinished.touch()
    except OSError as error:
        raise UsageError(f"cannot write to the folder {args.out}: {error.strerror}") from None
    try:
        with (
            without_saved_files(),
            Match(
                config, alliance, args.seed, log=unfinished, world=world, calibration=calibration
            ) as match,
            progress(100, "Practising") as bar,
        ):
            data = practise(match, args.seed, args.hub_only, lambda now: bar.update(now - bar.n))
        unfinished.replace(log)
    finally:
        unfinished.unlink(missing_ok=True)
    ending = "finished" if data["finished"] else f"stopped at {data['prompt']!r}"
    return Report(
        {"version": JSON_VERSION, "seed": args.seed, "logs": [str(log)]} | data,
        f"Routine       {ending} after {data['seconds']:.0f} s\n"
        f"Balls         {data['balls']}, of which {data['scored']} scored\n"
        f"Poorly known  {data['poorly_known']}\n"
        f"Log           {log}\n"
        f"Next: tagshot calibrate {log} --out FILE" + f" --robot {args.robot}" * bool(args.robot),
    )


def practise(
    match: Match,
    seed: int,
    hub_only: bool = False,
    show_percent: Callable[[float], object] = lambda percent: None,
) -> dict[str, Any]:
    world, students, start = match.world, Students(match, seed), match.time
    if hub_only:
        world.cameras.only_tags = set(world.field.side(world.referee.alliance).hub_tags)
    students.start()
    while not students.done and match.time - start < TIME_LIMIT - LAST_VERDICT:
        students.act()
        show_percent(students.percent)
    data = {
        "finished": students.done,
        "prompt": students.prompt,
        "seconds": round(match.time - start, 1),
        "balls": len(world.referee.shots),
        "scored": sum(shot.scored for shot in world.referee.shots),
        "collisions": len(world.chassis.collisions),
        "poorly_known": match.network.getEntry(POORLY_KNOWN).getString(""),
    }
    match.driver.release_all()
    match.set_mode("disabled")
    match.run(0.5)
    return data
