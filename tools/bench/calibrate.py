"""`tagshot bench calibrate`: a match before and after the routine, on robots built wrong."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from config.load import load_robot
from lib import rotations
from lib.game import Alliance
from lib.layout import Layout
from sim.full_match import play
from sim.match import Match
from sim.world.files import WorldChoice, load_world
from sim.world.world import World
from tools.bench.workers import play_all
from tools.calibrate.fit import Fit, calibrate
from tools.calibrate.logs import read_log
from tools.match.command import summarise
from tools.practice.command import practise
from tools.report import Report, table
from tools.robot_choice import without_saved_files

ROBOTS = 5
OTHER_SHAPES = ("no-turret", "fixed-shooter")  # one of each for every five robots
ANOTHER_DAY = 1000  # added to the seed, so that a match shares no luck with the practice
JITTER = 0.001  # seconds that the simulated network adds to its own delay, on average
SEEN_WELL = 300  # sightings of a tag
HEADER = (
    *("Robot", "Seed", "Routine", "Hits before", "after", "Score before", "after", "plain"),
    *("Pose before", "after"),
)


def run(seed: int, runs: int | None, world: str = "first-day", robot: str | None = None) -> Report:
    count = runs or ROBOTS
    jobs = [(robot, seed + i, world) for i in range(count)]
    jobs += [(name, seed + i, world) for name in OTHER_SHAPES for i in range(count // ROBOTS)]
    played = play_all(trial, jobs)
    rows: list[dict[str, Any]] = [
        {"robot": "yours" if i < count else job[0], "seed": job[1]} | played[job]
        for i, job in enumerate(jobs)
    ]
    lines = [_line(row["robot"], str(row["seed"]), [row]) for row in rows]
    lines.insert(count, _line("all of yours", "", rows[:count]))
    worst = [[key, f"{max(row['errors'][key] for row in rows):.2f}"] for key in rows[0]["errors"]]
    text = f"{table(HEADER, lines)}\n\n{table(('Error of the fit', 'Worst'), worst)}"
    return Report({"seed": seed, "robots": rows}, text)


@without_saved_files()
def trial(job: tuple[str | None, int, str]) -> dict[str, Any]:
    """One robot and field. Odd seeds play red."""
    robot, seed, world_name = job
    config = load_robot(robot)
    world = load_world(world_name, seed, config)
    world = replace(world, seed=world.build_seed(seed))
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE

    def match(world: WorldChoice, calibration: Path | None = None) -> dict[str, Any]:
        luck = seed + ANOTHER_DAY
        with Match(config, alliance, luck, world=world, calibration=calibration) as played:
            summary = summarise(play(played, luck))
        return {key: summary[key] for key in ("score", "hub_shots", "hit_rate", "pose_rms_m")}

    with tempfile.TemporaryDirectory() as folder:
        log, file = Path(folder, "practice.wpilog"), Path(folder, "calibration.json")
        with Match(config, alliance, seed, log=log, world=world) as practice:
            routine, truth = practise(practice, seed), _truth(practice.world)
        fit = calibrate(config, [read_log(log, Layout.official(config.layout))])
        file.write_text(json.dumps(fit.calibration.to_json()))
        after = match(world, file)
    matches = {"before": match(world), "after": after, "plain": match("plain")}
    return {"routine": routine, "errors": _errors(fit, truth)} | matches


def _truth(world: World) -> dict[str, Any]:
    """Fixed cameras only: one on a turret is measured from the ball's path, not the turret."""
    cameras = {
        name: (
            *c.place,
            *rotations.degrees(c.rotation),
            c.unreported_latency + c._network_delay + JITTER,
        )
        for name, c in world.cameras._cameras.items()
        if not c.on_turret
    }
    scales = {"wheel_scale": world.chassis.wheel_scale, "gyro_scale": 1 / world.chassis._gyro_scale}
    return {"cameras": cameras, "drive": scales, "tags": world.field.layout.tags}


def _errors(fit: Fit, truth: dict[str, Any]) -> dict[str, float]:
    found, unknowns = fit.calibration, fit.survey.unknowns
    names = [name for name in truth["cameras"] if name in found.cameras]
    gaps = np.array([[*found.cameras[name].values()] for name in names]).reshape(-1, 7)
    gaps -= np.reshape([truth["cameras"][name] for name in names], (-1, 7))
    counts = np.bincount(np.concatenate([part.seen.tag for part in fit.survey.parts]))
    seen = np.flatnonzero(counts >= min(SEEN_WELL, counts.max()))
    moved = unknowns.tag_places()[seen] - [truth["tags"][tag][:3] for tag in seen]
    scales = {key: abs(found.drive.get(key, 1.0) - true) for key, true in truth["drive"].items()}
    errors = {
        "mount_deg": np.abs((gaps[:, 3:6] + 180) % 360 - 180).max(initial=0.0),
        "mount_cm": 100 * np.linalg.norm(gaps[:, :3], axis=1).max(initial=0.0),
        "latency_ms": 1000 * np.abs(gaps[:, 6]).max(initial=0.0),
        "wheel_percent": 100 * scales["wheel_scale"],
        "gyro_percent": 100 * scales["gyro_scale"],
        "tag_cm": 100 * np.linalg.norm(moved, axis=1).max(),
        # No log can show that every structure stands a little to the same side.
        "tag_from_the_others_cm": 100 * np.linalg.norm(moved - moved.mean(0), axis=1).max(),
    }
    return {name: round(float(error), 3) for name, error in errors.items()}


def _line(name: str, seed: str, rows: list[dict[str, Any]]) -> list[str]:
    def mean(stage: str, key: str) -> float:
        return float(sum(row[stage][key] for row in rows) / len(rows))

    def hits(stage: str) -> str:
        scored = sum(row[stage]["hit_rate"] * row[stage]["hub_shots"] for row in rows) / len(rows)
        return f"{scored / max(mean(stage, 'hub_shots'), 1):.1%}"

    return [
        *(name, seed, f"{mean('routine', 'seconds'):.0f} s, {mean('routine', 'balls'):.0f} balls"),
        *(hits("before"), hits("after")),
        *(f"{mean(stage, 'score'):.0f}" for stage in ("before", "after", "plain")),
        *(f"{100 * mean(stage, 'pose_rms_m'):.1f} cm" for stage in ("before", "after")),
    ]
