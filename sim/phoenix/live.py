"""Plays a scenario against the shipping program on Phoenix's simulated devices, in real time.

Phoenix cannot be reset, so each scenario gets its own process. A scenario is a generator function
that takes a `Live`. It is resumed once per robot loop, and returns its findings as plain data.
"""

import importlib
import json
import os
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import hal
import ntcore
from wpilib.simulation import DriverStationSim

from sim import driver_station

PROJECT = Path(__file__).resolve().parents[2]
FINDINGS = "findings.json"


class ScenarioError(RuntimeError):
    """The process left no findings. The message is the end of what it printed."""


def run_on_phoenix(
    scenario: Callable[..., Generator[None, None, Any]],
    *args: object,
    timeout: float = 180,
    variables: Mapping[str, str] | None = None,
) -> Any:
    module = Path(scenario.__code__.co_filename).resolve().relative_to(PROJECT).with_suffix("")
    arguments = ["-m", "sim.phoenix.live", ".".join(module.parts), scenario.__name__]
    return findings_of([*arguments, json.dumps(args)], PROJECT, timeout, variables or {})


def findings_of(
    arguments: Sequence[str], project: Path, timeout: float, variables: Mapping[str, str]
) -> Any:
    """Runs Python in an empty folder, where it must write `FINDINGS`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=folder,
            env={**os.environ, **variables, "PYTHONPATH": str(project), "TAGSHOT_DATA": folder},
            capture_output=True,
            text=True,
            errors="replace",
            timeout=timeout,
        )
        if not (findings := Path(folder, FINDINGS)).exists():
            raise ScenarioError(done.stdout[-3000:] + done.stderr[-3000:])
        return json.loads(findings.read_text())


class Live:
    """Like a lockstep `Match`, but waiting is `yield from live.wait(seconds)`."""

    def __init__(self, robot: Any) -> None:
        self.container, self.simulation = robot.container, robot.simulation
        self.world, self.config = self.simulation.world, self.simulation.config
        self.network = ntcore.NetworkTableInstance.getDefault()
        self.driver = driver_station.SimPad(0, self.config.drive)
        self.operator = driver_station.SimPad(1, self.config.drive)
        self.set_mode, self.set_alliance = driver_station.set_mode, driver_station.set_alliance

    def wait(self, seconds: float, until: Callable[[], object] = lambda: False) -> Iterator[None]:
        end = self.world.time + seconds
        while self.world.time < end and not until():
            yield

    def place(self, x: float, y: float, heading: float) -> None:
        with self.simulation.lock:
            self.simulation.drive_team.places_robot = False
            self.world.chassis.place(x, y, heading)

    def choose_auto(self, name: str) -> None:
        self.network.getEntry("/SmartDashboard/Auto/selected").setString(name)


def main(module: str, name: str, args: str) -> None:
    from robot import Robot

    scenario = getattr(importlib.import_module(module), name)

    class Scripted(Robot):
        script: Iterator[None] | None = None

        def _simulationPeriodic(self) -> None:
            super()._simulationPeriodic()
            self.script = self.script or scenario(Live(self), *json.loads(args))
            try:
                next(self.script)
            except StopIteration as finished:
                Path(FINDINGS).write_text(json.dumps(finished.value))
                os._exit(0)
            DriverStationSim.notifyNewData()

    hal.initialize(500, 0)
    ntcore.NetworkTableInstance.getDefault().startLocal()
    try:
        Scripted().startCompetition()
    except BaseException:
        traceback.print_exc()
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
