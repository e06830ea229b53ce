"""How the baselines were tuned: `python -m tools.bench.tune shots`, or `align`.

It starts from their present settings, prints each that it tries, and ends with the best.
"""

import argparse
import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import HUB_OPENING_RADIUS, Alliance, Structure
from sim.people.circuit import Circuit
from sim.people.practice import Students
from sim.people.scripted_driver import BUMP_Y, FAR_SIDE, ScriptedDriver
from sim.world.files import load_world
from sim.world.shooter import CAPACITY
from tools.bench.align.profiled import Gains, run_profiled
from tools.bench.align.rig import draw_start, open_match
from tools.bench.conventional.match import ConventionalMatch
from tools.bench.conventional.people import Operator
from tools.bench.conventional.settings import Settings
from tools.robot_choice import without_saved_files

Grid = Mapping[str, Sequence[float]]


class Spell(NamedTuple):
    world: str
    seed: int
    seconds: float
    laps: bool = False  # the driver laps the zone; otherwise they come home and shoot as in a match


SHOT_GRID: Grid = {
    "lead_share": (0.81, 0.85, 0.89, 0.93, 0.97, 1.0),
    "look_ahead": (-0.06, -0.04, -0.02, 0.0, 0.02, 0.04, 0.08),
    "camera_delay": (0.0, 0.01, 0.02, 0.03),
    "launcher_ki": (0.0, 1.0, 3.0, 9.0),
    "launcher_rps": (0.5, 1.0, 2.0, 3.0, 4.5),
    "turret_deg": (1.5, 2.5, 4.0, 6.0, 9.0),
    "hood_deg": (1.5, 3.0, 6.0),
}
POSE_GRID: Grid = {
    "xy": (0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4),
    "multi_tag_mode": (1, 2),
    "power": (0.0, 1.0, 2.0, 3.0),
    "heading": (0.5, 2.0, 8.0, 32.0, 128.0),
    "turret_xy": (0.2, 0.4, 0.8, 1.6, 3.2, 1e6),
    "slide_share": (0.0, 0.25, 0.5, 1.0),
    "slide_s": (0.1, 0.2, 0.4, 0.8),
    "slide_mps": (0.3, 0.5, 0.8, 1.3, 1e6),
    "blind_s": (0.15, 0.3, 1.0, 3.0, 10.0),
}
CALM = (
    *(Spell("plain", 1, 12, laps=True), Spell("as-built", 2, 12, laps=True)),
    *(Spell("plain", 3, 12), Spell("as-built", 4, 16)),
)
# Defence is so chaotic that it would hide what the shot's own settings do.
MIXED = (
    *(Spell("plain", 1, 12, laps=True), Spell("as-built", 5, 20), Spell("as-built", 6, 20)),
    *(Spell("contested", seed, 24) for seed in (7, 8, 9)),
)
FEED_RATE = 6.0  # balls a second
SHOOTING_SHARE = 0.3  # of a match, with a gate that is always open
SCATTER = 0.07  # metres, as the width of a logistic curve

ALIGN_GRID: Grid = {
    "acceleration": (4.0, 5.0, 6.0, 7.0, 8.0, 9.0),
    "turn_acceleration": (8.0, 11.0, 14.0),
    "kp": (1.0, 2.0, 4.0, 6.0, 9.0, 13.0),
    "kd": (0.0, 0.1, 0.25, 0.5, 0.8),
    "ka": (0.0, 0.03, 0.06, 0.09, 0.12),
    "turn_kp": (2.0, 4.0, 6.0, 9.0, 13.0),
    "turn_kd": (0.0, 0.1, 0.25, 0.5),
}
ALIGN_SEED, ALIGN_STARTS = 1, 5  # starts for each structure
FAILURE = 3.0  # seconds that a collision or a wrong ending counts as


def walk(start: Any, grid: Grid, cost: Callable[[Any], float]) -> Any:
    """One pass: moves each setting along its row of the grid for as long as that helps."""

    def tried(settings: Any) -> float:
        print(f"{(found := cost(settings)):.4f} {settings}", flush=True)
        return found

    best, least = start, tried(start)
    for name, values in grid.items():
        at = values.index(getattr(best, name))
        for onward in (values[:at][::-1], values[at + 1 :]):
            for value in onward:
                if (found := tried(settings := replace(best, **{name: value}))) >= least:
                    break
                best, least = settings, found
            if getattr(best, name) != values[at]:
                break
    return best


def score_lost(spells: Sequence[Spell], settings: Settings) -> float:
    """The share of a match's score that misses and a shut gate would cost."""
    return 1 - fmean(_score_kept(spell, settings) for spell in spells)


def _score_kept(spell: Spell, settings: Settings) -> float:
    """The balls have no scatter, and count by their chance of scoring with it, so that a few
    hundred of them can tell two settings apart. A world's events come half-way through."""
    name, seed, seconds, laps = spell
    config, alliance = replace(load_robot(), gimbal=None), list(Alliance)[seed % 2]
    spec = load_world(name, seed, config)
    events = tuple(replace(event, at=seconds / 2) for event in spec.events)
    spec = replace(spec, fuel=replace(spec.fuel, scatter=0.0), events=events)
    with ConventionalMatch(config, alliance, seed, world=spec, settings=settings) as match:
        world, circuit, operator = match.world, Circuit(seed), Operator(match, seed)
        script = ScriptedDriver(world, match.driver, match.operator, seed)
        place = circuit.start if laps else (FAR_SIDE, BUMP_Y)
        match.place(*world.field.from_blue(alliance, *place), world.field.side(alliance).forward)
        match.run(1.0)
        match.set_mode("teleop")
        match.driver.hold(Button.RIGHT_TRIGGER, laps)

        def keep_going() -> None:
            world.shooter.held = CAPACITY
            circuit.step(world, match.driver) if laps else script.step()
            operator.step()

        match.run(seconds, keep_going)
        shots = [shot for shot in world.referee.shots if shot.target == "hub"]
        misses = [min(math.hypot(*each), 3.0) for each in map(Students(match, seed).miss, shots)]
    if not shots:
        return 0.0
    hit_rate = fmean(1 / (1 + math.exp((miss - HUB_OPENING_RADIUS) / SCATTER)) for miss in misses)
    return hit_rate / (1 - SHOOTING_SHARE + SHOOTING_SHARE * seconds * FEED_RATE / len(shots))


def time_to_settle(gains: Gains) -> float:
    rng, times = random.Random(f"{ALIGN_SEED} tuning"), []
    for structure in Structure:
        for i in range(ALIGN_STARTS):
            alliance = list(Alliance)[i % 2]
            start = draw_start(alliance, structure, rng, 1.0, 4.0)
            with open_match(alliance, rng.randrange(100), start.pose) as match:
                trial = run_profiled(match, start, gains)
            times.append(FAILURE if trial.settled is None or trial.collisions else trial.settled)
    return fmean(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", choices=("shots", "align"))
    with without_saved_files():
        if parser.parse_args().baseline == "shots":
            settings = walk(Settings(), POSE_GRID, partial(score_lost, MIXED))
            print("Best:", walk(settings, SHOT_GRID, partial(score_lost, CALM)))
        else:
            print("Best:", walk(Gains(), ALIGN_GRID, time_to_settle))


if __name__ == "__main__":
    main()
