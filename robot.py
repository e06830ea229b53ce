"""The program's lifecycle. What the robot does is in robotcontainer.py."""

import gc
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import wpilib

import compat
from config.calibration.apply import chosen_file
from config.checks import check_constants
from config.load import as_robot, load_robot
from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.phoenix import PhoenixHardware
from hardware.rev_settings import check_rev_is_installed
from lib.validation import ConstantsError
from robotcontainer import RobotContainer
from runtime.layout_server import serve_layout
from runtime.match_log import start_logging
from runtime.pathplanner.deploy import with_deploy


def chosen_robot() -> RobotConfig:
    """constants.py, or in simulation whatever TAGSHOT_ROBOT and TAGSHOT_DEPLOY name."""
    choices = {} if wpilib.RobotBase.isReal() else dict(os.environ)
    try:
        config = load_robot(choices.get("TAGSHOT_ROBOT") or None)
        check_constants(config)
        check_rev_is_installed(config)
        config = with_deploy(config, choices.get("TAGSHOT_DEPLOY"))
    except ConstantsError as error:
        raise SystemExit(f"tagshot: {error}") from None
    return config


class Robot(wpilib.TimedRobot):
    def __init__(
        self,
        config: RobotConfig | None = None,
        devices: Devices | None = None,
        calibration: Path | None = None,
    ) -> None:
        """The lockstep simulation passes its own `devices` and `calibration` file. Everything else
        uses Phoenix's devices and deploy/calibration.json."""
        self._config = chosen_robot() if config is None else as_robot(config)
        check_constants(self._config)
        self._devices, self._calibration = devices, calibration
        if devices is None:
            name = None if self.isReal() else os.environ.get("TAGSHOT_CALIBRATION")
            self._calibration = chosen_file(name)
        self.simulation: Any = None
        super().__init__(self._config.period)

    def robotInit(self) -> None:
        wpilib.DriverStation.silenceJoystickConnectionWarning(True)
        if self._devices is not None:
            self.container = self._build(self._config, self._devices)
            return
        log = start_logging(self._config.vision.cameras)
        serve_layout()
        if self.isSimulation():
            from sim.phoenix.realtime import RealTimeSimulation

            self.simulation = RealTimeSimulation(self._config)
            config, devices = self.simulation.config, self.simulation.devices()
        else:
            config, devices = self._config, PhoenixHardware(self._config).devices()
        self.container = self._build(config, replace(devices, log=log))
        if self.simulation:
            self.simulation.start(self.container.dashboard.field)
        # A full collection over everything imported would stall a roboRIO for about a second.
        gc.collect()
        gc.freeze()

    def robotPeriodic(self) -> None:
        if self.simulation is None:
            self.container.loop()
            return
        with self.simulation.lock:  # or the physics' thread would interrupt at every native call
            self.container.loop()

    # The loop follows the mode from its inputs. Defining these keeps WPILib from asking for them.
    def autonomousPeriodic(self) -> None: ...
    def teleopPeriodic(self) -> None: ...
    def testPeriodic(self) -> None: ...
    def disabledPeriodic(self) -> None: ...

    def _simulationPeriodic(self) -> None:
        if self.simulation:
            self.simulation.step()

    def endCompetition(self) -> None:
        super().endCompetition()
        if self.simulation:
            self.simulation.close()

    def close(self) -> None:
        if hasattr(self, "container"):
            self.container.close()

    def _build(self, config: RobotConfig, devices: Devices) -> RobotContainer:
        return compat.build_container(RobotContainer, config, devices, self._calibration)
