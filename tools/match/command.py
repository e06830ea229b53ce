"""`tagshot match`: one whole match on the lockstep back end."""

import argparse
import dataclasses
import re
from pathlib import Path
from typing import Any

from commands.autos.follow import for_alliance
from lib.game import Alliance
from sim.full_match import DURATION, Result, play
from sim.match import Match
from sim.world.files import load_world
from tools.calibration_choice import add_calibration_argument, chosen_calibration
from tools.match.picture import draw_match
from tools.report import Report, UsageError, count, progress, whole_number
from tools.robot_choice import (
    add_deploy_argument,
    add_robot_argument,
    chosen_robot,
    without_saved_files,
)
from tools.world_choice import add_world_argument

JSON_VERSION = 1
PERIODS_MS = range(5, 101)
MOVING = 1.0  # m/s


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_robot_argument(parser)
    add_world_argument(parser)
    add_deploy_argument(parser)
    add_calibration_argument(parser)
    add = parser.add_argument
    add("--alliance", type=str.lower, choices=("red", "blue"), default="blue", help="default: blue")
    add(
        "--seed",
        type=whole_number,
        default=0,
        metavar="N",
        help="the same seed gives the same match",
    )
    add("--auto", metavar="NAME", help="a routine from the chooser (default: the chooser's)")
    add("--rough", action="store_true", help="add shoves and camera reflections")
    add("--period-ms", type=count, metavar="MS", help="loop period (default: as in constants.py)")
    add(
        "--out",
        type=Path,
        default=Path(".tagshot"),
        metavar="DIR",
        help="for match.wpilog and match.png (default: .tagshot, which a deploy does not upload)",
    )
    add("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    config = chosen_robot(args)
    if args.period_ms is not None:
        if args.period_ms not in PERIODS_MS:
            raise UsageError(f"--period-ms must be from {PERIODS_MS[0]} to {PERIODS_MS[-1]}")
        config = dataclasses.replace(config, period=args.period_ms / 1000)
    alliance, name = Alliance(args.alliance), getattr(args, "world", None)
    world = load_world(name, args.seed, config)
    calibration = chosen_calibration(args)
    log, picture = args.out / "match.wpilog", args.out / "match.png"
    # The last match's log stays until this one is complete.
    unfinished = args.out / "unfinished.wpilog"
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        unfinished.touch()
    except OSError as error:
        raise UsageError(f"cannot write to the folder {args.out}: {error.strerror}") from None
    try:
        with (
            without_saved_files(),
            Match(
                config,
                alliance,
                args.seed,
                args.rough,
                log=unfinished,
                world=world,
                calibration=calibration,
            ) as match,
        ):
            auto = _find_auto(
                args.auto or match.container.autos.default, match.container.autos.names
            )
            set_up_auto(match, auto, alliance)
            with progress(round(DURATION / config.period) + 4, "Playing") as bar:
                result = play(match, args.seed, bar.update)
        unfinished.replace(log)
    finally:
        unfinished.unlink(missing_ok=True)
    data = {"version": JSON_VERSION, "alliance": alliance.value, "seed": args.seed, "auto": auto}
    data |= {"world": name or "plain"} | summarise(result)
    title = f"{alliance.value.capitalize()}, seed {args.seed}, auto {auto}" + ", rough" * args.rough
    title += f", world {Path(name).stem}" if name else ""
    draw_match(result, title, picture)
    return Report(data, f"{title}\n{_describe(data)}\nLog         {log}\nPicture     {picture}")


def set_up_auto(match: Match, name: str, alliance: Alliance) -> None:
    """Stands the robot at that auto's start before its cameras have seen any other place."""
    match.choose_auto(name)
    routine = match.container.autos.library.get(name)
    if routine and routine.start:
        start = for_alliance(routine.start, match.world.field, alliance)
        match.world.place_for(alliance, (start.x, start.y, start.heading))
        body = match.world.chassis
        match.place(body.x, body.y, body.heading)  # and there it stays


def summarise(result: Result) -> dict[str, Any]:
    hub = [shot for shot in result.shots if shot.target == "hub"]
    scored = sum(shot.scored for shot in hub)
    return {
        "score": sum(shot.counted for shot in result.shots),
        "auto_score": result.auto_score,
        "hub_shots": len(hub),
        "hit_rate": round(scored / len(hub), 4) if hub else 0.0,
        "fouls": sum(bool(shot.foul) for shot in result.shots),
        "pose_rms_m": round(result.pose_rms, 4),
        "collisions": len(result.collisions),
        "hard_stop_hits": result.hard_stop_hits,
        "contact_s": round(result.contact_time, 2),
        "brownouts": result.brownouts,
        "alerts": [
            {"t": round(time - result.start, 3), "level": level, "text": text}
            for time, level, text in result.alerts
        ],
        "shots": [
            {
                "t": round(shot.time - result.start, 3),
                "position": [round(value, 4) for value in shot.position],
                "velocity": [round(value, 4) for value in shot.velocity],
                "target": shot.target,
                "robot_speed": round(shot.robot_speed, 3),
                "robot_pose": [round(value, 4) for value in shot.robot_pose],
                "robot_velocity": [round(value, 4) for value in shot.robot_velocity],
                "scored": shot.scored,
                "counted": shot.counted,
            }
            for shot in result.shots
        ],
    }


def _find_auto(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.casefold() == wanted.strip().casefold():
            return name
    raise UsageError(f"no auto named {wanted!r}; choose from: {', '.join(names)}")


def _describe(data: dict[str, Any]) -> str:
    hub = [shot for shot in data["shots"] if shot["target"] == "hub"]
    moving = sum(shot["robot_speed"] > MOVING for shot in hub)
    return (
        f"Score       {data['score']} ({data['auto_score']} in auto)\n"
        f"Hit rate    {data['hit_rate']:.1%} of {len(hub)} hub shots, {moving} above 1 m/s\n"
        f"Passes      {len(data['shots']) - len(hub)}\n"
        f"Fouls       {data['fouls']}\n"
        f"Pose error  {data['pose_rms_m'] * 100:.1f} cm RMS"
        + f"\nContact     {data['contact_s']:.1f} s with other robots" * bool(data["contact_s"])
        + f"\nBrownouts   {data['brownouts']}" * bool(data["brownouts"])
        + _describe_alerts(data["alerts"])
    )


def _describe_alerts(alerts: list[dict[str, Any]]) -> str:
    """Each one once, however its numbers changed."""
    first: dict[str, str] = {}
    for alert in alerts:
        line = f"\n{alert['level'].capitalize():<11} at {alert['t']:.0f} s: {alert['text']}"
        first.setdefault(re.sub(r"[-+]?\d[\d.]*", "", alert["text"]), line)
    return "".join(first.values())
