"""The program's lifecycle. What the robot does is in robotcontainer.py."""

import gc
from typing import Any

import wpilib

from constants import RobotConfig
from hardware.constants_check import check_constants
from hardware.interfaces import Devices
from hardware.phoenix import PhoenixHardware
from robotcontainer import RobotContainer
from runtime.layout_server import serve_layout
from runtime.match_log import start_logging


class Robot(wpilib.TimedRobot):
    def __init__(self, config: RobotConfig | None = None, devices: Devices | None = None) -> None:
        """The lockstep simulation passes its own `devices`. Everything else uses Phoenix's."""
        self._config = config or RobotConfig()
        check_constants(self._config)
        self._devices = devices
        self.simulation: Any = None
        super().__init__(self._config.period)

    def robotInit(self) -> None:
        wpilib.DriverStation.silenceJoystickConnectionWarning(True)
        if self._devices is not None:
            self.container = RobotContainer(self._config, self._devices)
            return
        start_logging()
        serve_layout()
        if self.isSimulation():
            from sim.phoenix.realtime import RealTimeSimulation

            self.simulation = RealTimeSimulation(self._config)
            self.container = RobotContainer(self.simulation.config, self.simulation.devices())
            self.simulation.start(self.container.dashboard.field)
        else:
            self.container = RobotContainer(self._config, PhoenixHardware(self._config).devices())
        # A full collection over everything imported would stall a roboRIO for about a second.
        gc.collect()
        gc.freeze()

    def robotPeriodic(self) -> None:
        if self.simulation is None:
            self.container.loop()
            return
        with self.simulation.lock:  # or the physics' thread would interrupt at every native call
            self.container.loop()

    def autonomousInit(self) -> None:
        self.container.change_mode("auto")

    def teleopInit(self) -> None:
        self.container.change_mode("teleop")

    def testInit(self) -> None:
        self.container.change_mode("test")

    def disabledInit(self) -> None:
        self.container.change_mode("disabled")

    # Everything runs from robotPeriodic. Defining these keeps WPILib from asking for them.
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
