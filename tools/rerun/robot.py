"""The whole robot program with no devices, run on recorded inputs."""

from pathlib import Path
from typing import Any

import wpilib
import wpilib.simulation
from wpilib.simulation import DriverStationSim

from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.inputs import Inputs
from robotcontainer import RobotContainer
from sim import driver_station, isolation


class Absent:
    """A device that takes any request, and does nothing."""

    def __getattr__(self, name: str) -> Any:
        return _nothing


def _nothing(*_: object, **__: object) -> Any:
    return None


class RerunRobot:
    """Use it between `isolation.begin()` and `isolation.end()`."""

    def __init__(self, config: RobotConfig, calibration: Path | None) -> None:
        absent: Any = Absent()
        motors = dict.fromkeys(config.mechanisms, absent)
        devices = Devices(absent, motors, _nothing, {}, {}, absent, _nothing, absent)
        self.container = RobotContainer(config, devices, calibration)
        self._station: tuple[str, bool] | None = None

    def loop(self, inputs: Inputs) -> tuple[Any, ...]:
        """Returns its outputs."""
        # WPILib's scheduler asks for the mode by itself, and a team's own code may use a Timer.
        ahead = inputs.time - wpilib.Timer.getFPGATimestamp() + 5e-7
        wpilib.simulation.stepTimingAsync(max(ahead, 0.0))
        station = inputs.station.mode, inputs.station.fms_attached
        if station != self._station:
            self._station = station
            driver_station.set_mode(station[0])
            DriverStationSim.setFmsAttached(station[1])
            DriverStationSim.notifyNewData()
        self.container.loop(inputs)
        return self.container.recorder.outputs

    def close(self) -> None:
        self.container.close()
        del self.container
        isolation.forget_robot()
