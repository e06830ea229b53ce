"""Times the loop of the `robot.py` on PYTHONPATH. It needs nothing else of Tagshot's, so it can
time any release. Run it as a script, with the seconds to measure for.
"""

import importlib
import json
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import hal
import hal.simulation
import ntcore
from wpilib.simulation import DriverStationSim, XboxControllerSim

DISABLED, SPINNING_UP = 1.0, 3.0  # seconds before the measurement
STICK, LAP = 0.3, 3.0  # the driver goes round in circles of this many seconds


class Meter:
    """The main thread's CPU time from the end of one simulation step to the start of the next."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._started: float | None = None
        self._resumed = self._paused = 0.0
        self._loops: list[float] = []
        self._yardstick = 0.0

    def pause(self) -> None:
        self._paused = time.thread_time()

    def resume(self) -> None:
        self._started = self._started or time.monotonic()
        age = time.monotonic() - self._started - DISABLED
        if age > SPINNING_UP:
            self._loops.append(self._paused - self._resumed)
            before = time.thread_time()
            _yardstick()
            self._yardstick += time.thread_time() - before
        if age > SPINNING_UP + self._seconds:
            self._finish()
        if age > 0:
            _drive_and_shoot(age)
        self._resumed = time.thread_time()

    def _finish(self) -> None:
        loops = sorted(self._loops)
        findings = {
            "mean_ms": 1e3 * sum(loops) / len(loops),
            "p99_ms": 1e3 * loops[len(loops) * 99 // 100],
            "yardsticks": sum(loops) / self._yardstick,
        }
        Path("findings.json").write_text(json.dumps(findings))
        os._exit(0)


def _yardstick() -> float:
    """A fixed piece of Python. A busy or slow computer slows it along with the loop."""
    return sum(math.atan2(step, 7.0) * min(step, 200) for step in range(400))


def _drive_and_shoot(age: float) -> None:
    driver, angle = XboxControllerSim(0), math.tau * age / LAP
    driver.setLeftX(STICK * math.sin(angle))
    driver.setLeftY(STICK * math.cos(angle))
    driver.setRightTriggerAxis(1.0)
    XboxControllerSim(1).setYButton(0.5 < age < 0.8)
    DriverStationSim.setAllianceStationId(hal.AllianceStationID.kBlue1)
    DriverStationSim.setDsAttached(True)
    DriverStationSim.setEnabled(True)
    DriverStationSim.notifyNewData()


def main(seconds: float) -> None:
    meter = Meter(seconds)
    hal.initialize(500, 0)
    ntcore.NetworkTableInstance.getDefault().startLocal()
    # Registered before Phoenix's own, so that all of the simulation falls in the pause.
    callback = hal.simulation.registerSimPeriodicBeforeCallback(meter.pause)
    program: Any = importlib.import_module("robot")
    sys.modules["__main__"].__file__ = program.__file__  # WPILib looks for deploy/ beside it

    class Timed(program.Robot):
        def _simulationPeriodic(self) -> None:
            super()._simulationPeriodic()
            meter.resume()

    Timed().startCompetition()
    callback.cancel()


if __name__ == "__main__":
    main(float(sys.argv[1]))
