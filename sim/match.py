"""The real robot program on the lockstep back end, stepped one loop at a time."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import ntcore
import wpilib
import wpilib.simulation
from wpilib.simulation import DriverStationSim, RoboRioSim
from wpiutil import DataLogWriter

from config.checks import check_constants
from config.load import as_robot
from config.robot import RobotConfig
from hardware.gamepad import Button
from hardware.log_file import LogFile
from lib.game import Alliance
from robot import Robot
from robotcontainer import RobotContainer
from sim import driver_station, isolation
from sim.console import stdout_to
from sim.display import Display
from sim.lockstep.backend import LockstepBackend
from sim.people.drive_team import DriveTeam
from sim.world.files import WorldChoice, load_world
from sim.world.world import World

BOOT_TIME = 1.0  # the FPGA clock when the program starts


class Match:
    """Only one can be open at a time. Use it in a `with`, or call `close`."""

    def __init__(
        self,
        config: RobotConfig | None = None,
        alliance: Alliance | None = Alliance.BLUE,
        seed: int = 0,
        rough: bool = False,
        start: tuple[float, float, float] | None = None,
        on_field: bool = False,
        log: Path | None = None,
        world: WorldChoice = None,
        calibration: Path | None = None,
    ) -> None:
        """With no `start` pose, the robot is placed for the chosen auto.

        `world` is a preset's name, a world file or a WorldSpec. Its events count from the first
        time that the robot is enabled. The robot loads `calibration`; the world never sees it.
        """
        self.config, self._calibration = as_robot(config), calibration
        check_constants(self.config)  # before the world is built from them
        spec = load_world(world, seed, self.config)
        self._log = None if log is None else DataLogWriter(str(log))
        isolation.begin()
        wpilib.simulation.stepTimingAsync(BOOT_TIME)
        self.network = ntcore.NetworkTableInstance.getDefault()
        self._log_file = LogFile(self._log, self.config.vision.cameras) if self._log else None
        self.world = World(self.config, seed, rough, BOOT_TIME, spec)
        self.backend = LockstepBackend(self.world)
        self.driver = driver_station.SimPad(0, self.config.drive)
        self.operator = driver_station.SimPad(1, self.config.drive)
        self._drive_team = DriveTeam(self.world)
        self._display: Display | None = None
        self.world.place_for(alliance or Alliance.BLUE)
        if start:
            self.place(*start)
        driver_station.set_alliance(alliance)
        DriverStationSim.setFmsAttached(on_field)
        self.set_mode("disabled")
        try:
            self._boot()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Match":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def time(self) -> float:
        return self.world.time

    @property
    def container(self) -> RobotContainer:
        return self.robot.container

    @property
    def pose_error(self) -> float:
        pose, body = self.container.state.pose, self.world.chassis
        ahead = self.time - pose.time
        return math.hypot(pose.x + pose.vx * ahead - body.x, pose.y + pose.vy * ahead - body.y)

    def alerts(self) -> list[str]:
        """What the drivers' dashboard shows: errors, then warnings, then notes."""
        entries = (f"/SmartDashboard/Alerts/{level}" for level in ("errors", "warnings", "infos"))
        return [text for name in entries for text in self.network.getEntry(name).getStringArray([])]

    def place(self, x: float, y: float, heading: float) -> None:
        self._drive_team.places_robot = False
        self.world.chassis.place(x, y, heading)

    def choose_auto(self, name: str) -> None:
        self.network.getEntry("/SmartDashboard/Auto/selected").setString(name)

    def set_mode(self, mode: str) -> None:
        """One of "disabled", "auto", "teleop" and "test"."""
        self.mode = mode
        driver_station.set_mode(mode)

    def tap(self, pad: driver_station.SimPad, button: Button) -> None:
        pad.hold(button)
        self.step()
        pad.release(button)
        self.step()

    def step(self, seconds: float | None = None) -> None:
        """The world moves on, then the robot runs one loop. A long step is a stalled loop."""
        seconds = seconds or self.config.period
        world = self.world
        self.backend.advance(seconds, self.mode != "disabled")
        # Whole microseconds, like the FPGA's clock, so that the two never drift apart.
        world.time = round(world.time, 6)
        wpilib.simulation.stepTimingAsync(world.time - wpilib.Timer.getFPGATimestamp() + 5e-7)
        RoboRioSim.setVInVoltage(world.battery)
        DriverStationSim.notifyNewData()
        self._drive_team.step()
        world.officiate()
        world.observe(world.truth)
        self.robot._loopFunc()
        if self._log and self._display and self._display.update():
            self._log.flush()

    def run(self, seconds: float, each: Callable[[], object] | None = None) -> None:
        """`each` is called before every loop, to work the gamepads or take notes."""
        end = self.time + seconds - self.config.period / 2
        while self.time < end:
            if each:
                each()
            self.step()

    def run_until(self, condition: Callable[[], object], timeout: float) -> float | None:
        """The seconds that it took, or None if it did not happen in time."""
        start = self.time
        while not condition():
            if self.time - start >= timeout:
                return None
            self.step()
        return self.time - start

    def restart_code(self, downtime: float = 3.0) -> None:
        """The program dies and starts again. The devices keep their power."""
        self._shut_down()
        isolation.forget_robot()
        self.backend.advance(downtime, enabled=False)
        wpilib.simulation.stepTimingAsync(downtime)
        self.backend.swerve.restart()
        self._boot()

    def close(self) -> None:
        self._shut_down()
        self._drive_team.close()
        self.world.close()
        if self._log and self._log_file:
            self._log_file.close()
            self._log.stop()
        isolation.end()

    def _boot(self) -> None:
        DriverStationSim.notifyNewData()
        with open(os.devnull, "w") as nowhere, stdout_to(nowhere.fileno()):  # WPILib's greeting
            devices = replace(self.backend.devices(), log=self._log_file)
            # The robot.py of release 0.1, which a team may have kept, takes no calibration.
            options = {"calibration": self._calibration} if self._calibration else {}
            self.robot = Robot(self.config, devices, **options)
        self.robot.robotInit()
        if self._log:
            self._display = Display(self.world, self.container.dashboard.field)

    def _shut_down(self) -> None:
        self._display = None
        if hasattr(self, "robot"):
            self.robot.close()
            del self.robot
