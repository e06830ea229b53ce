"""The read stage: the only robot code that asks a device, the Driver Station or a clock."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import wpilib
from wpilib import DriverStation

from hardware.dashboard import DashboardPort
from hardware.devices import Devices
from hardware.gamepad import GamepadPort
from hardware.inputs import CameraInputs, GamepadInputs, Inputs, MotorInputs, StationInputs
from lib.game import Alliance
from runtime.faults import Faults
from runtime.match_log import log_space_problem

STATION_PERIOD, BUS_PERIOD = 0.2, 1.0  # seconds between looks at what seldom changes
ALLIANCES = {DriverStation.Alliance.kRed: Alliance.RED, DriverStation.Alliance.kBlue: Alliance.BLUE}
UNTOUCHED = (GamepadInputs(), GamepadInputs())

T = TypeVar("T")


def read_station(now: float, last: StationInputs) -> StationInputs:
    mode = "disabled"
    if DriverStation.isEnabled():
        mode = (
            "teleop" if DriverStation.isTeleop() else "test" if DriverStation.isTest() else "auto"
        )
    if mode == last.mode and last.asked_at and now < last.asked_at + STATION_PERIOD:
        return last
    alliance = DriverStation.getAlliance()
    return StationInputs(
        now,
        mode,
        DriverStation.isFMSAttached(),
        None if alliance is None else ALLIANCES[alliance],
        DriverStation.getGameSpecificMessage() if mode == "teleop" else "",
        DriverStation.getMatchTime(),
        (DriverStation.isJoystickConnected(0), DriverStation.isJoystickConnected(1)),
    )


class Reader:
    """A source that fails reads as missing in that loop, never as what it last said."""

    def __init__(
        self,
        devices: Devices,
        faults: Faults,
        cameras: Callable[[float], Mapping[str, CameraInputs]],
        gimbal: Callable[[float], Any] | None,
        save_problems: Callable[[], Mapping[str, str]],
    ) -> None:
        self._devices, self._faults = devices, faults
        self._cameras, self._gimbal, self._save_problems = cameras, gimbal, save_problems
        self._gamepads = GamepadPort(0), GamepadPort(1)
        self._dashboard = DashboardPort()
        self._last = Inputs()
        self._bus_due, self._disk_turn = 0.0, True

    def read(self) -> Inputs:
        now, last, devices, attempt = (
            wpilib.Timer.getFPGATimestamp(),
            self._last,
            self._devices,
            self._attempt,
        )
        station = attempt("Driver Station", read_station, now, last.station) or StationInputs()
        testing = station.mode == "test"
        missing, log_problem = last.swerve_missing, last.log_problem
        if testing or now >= self._bus_due:
            self._bus_due, self._disk_turn = now + BUS_PERIOD, not (self._disk_turn or testing)
            if self._disk_turn:
                log_problem = log_space_problem()
            else:
                missing = attempt("Drivetrain", devices.swerve.missing_devices) or ()
        driver, operator = self._gamepads
        self._last = Inputs(
            now,
            station,
            (driver.read(), operator.read()) if testing or station.mode == "teleop" else UNTOUCHED,
            wpilib.RobotController.getBatteryVoltage(),
            attempt("Drivetrain", devices.swerve.read, now) or last.odometry._replace(stalled=True),
            (attempt("Drivetrain", devices.swerve.modules) or ()) if testing else (),
            missing,
            attempt("Motors", self._motors) or dict.fromkeys(devices.motors, MotorInputs()),
            {name: read() for name, read in devices.encoders.items()},
            {channel: read() for channel, read in devices.switches.items()},
            attempt("Cameras", self._cameras, now) or {},
            attempt("Gimbal", self._gimbal, now) if self._gimbal else None,
            self._dashboard.read(),
            log_problem,
            self._save_problems(),
        )
        return self._last

    def close(self) -> None:
        self._dashboard.close()

    def _motors(self) -> dict[str, MotorInputs]:
        self._devices.refresh()
        return {name: motor.read() for name, motor in self._devices.motors.items()}

    def _attempt(self, source: str, read: Callable[..., T], *args: object) -> T | None:
        try:
            return read(*args)
        except Exception as error:
            self._faults.contain(source, error)
            return None
