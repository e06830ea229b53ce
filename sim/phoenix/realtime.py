"""The world under `robotpy sim`: the robot's real Phoenix devices, in real time."""

import dataclasses
import os
import threading

import hal
import wpilib
from wpilib.simulation import DriverStationSim

from config.load import as_robot
from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.phoenix import PhoenixHardware
from lib.game import Alliance
from sim.display import Display
from sim.driver_station import set_alliance
from sim.late_swerve import LateSwerve
from sim.people.drive_team import DriveTeam
from sim.phoenix.backend import PhoenixBackend
from sim.world.files import WorldError, load_world
from sim.world.world import World

PHYSICS_PERIOD = 0.004
LONGEST_STEP = 0.1  # after a longer stall, such as a breakpoint, the world skips ahead


class RealTimeSimulation:
    def __init__(self, config: RobotConfig) -> None:
        config = as_robot(config)
        try:
            spec = load_world(os.environ.get("TAGSHOT_WORLD") or None, robot=config)
        except WorldError as error:
            raise SystemExit(f"tagshot: {error}") from None
        port = os.environ.get("TAGSHOT_GIMBAL_PORT")
        self.config = config
        if port and config.gimbal:
            self.config = dataclasses.replace(
                config, gimbal=dataclasses.replace(config.gimbal, port=port)
            )
            config = dataclasses.replace(config, gimbal=None)
        self.hardware = PhoenixHardware(config)
        self.world = World(config, time=wpilib.Timer.getFPGATimestamp(), spec=spec)
        lag = spec.build.drive_lag_s
        self._late = LateSwerve(self.hardware.swerve, lag) if lag else None
        self.lock = threading.Lock()  # hold it to change the world
        self.drive_team = DriveTeam(self.world)
        self._backend = PhoenixBackend(self.world, self.hardware)
        self._notifier = wpilib.Notifier(self._step_physics)

    def devices(self) -> Devices:
        gimbal = self.world.gimbal
        return dataclasses.replace(
            self.hardware.devices(),
            swerve=self._late or self.hardware.swerve,
            open_gimbal=gimbal.open if gimbal else None,
        )

    def start(self, field: wpilib.Field2d) -> None:
        self._display = Display(self.world, field, live=True)
        self._notifier.startPeriodic(PHYSICS_PERIOD)
        # The window starts disconnected, and the robot would learn its alliance only as it is
        # enabled: too late to be set down for its auto.
        if not DriverStationSim.getDsAttached():
            if DriverStationSim.getAllianceStationId() == hal.AllianceStationID.kUnknown:
                set_alliance(Alliance.BLUE)
            DriverStationSim.setDsAttached(True)
            DriverStationSim.notifyNewData()

    def step(self) -> None:
        with self.lock:
            self.drive_team.step()
            self.world.officiate()
            self._display.update()
            truth = self.world.truth
        self.world.observe(truth)

    def close(self) -> None:
        self._notifier.stop()

    def _step_physics(self) -> None:
        with self.lock:
            now = wpilib.Timer.getFPGATimestamp()
            self.world.time = max(self.world.time, now - LONGEST_STEP)
            if now - self.world.time > 0.001:
                if self._late:
                    self._late.step(now - self.world.time)
                self._backend.advance(now - self.world.time)
