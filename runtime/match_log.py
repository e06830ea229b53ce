"""Starts the .wpilog, and watches the space that is left for it."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import wpilib

from hardware.log_file import LogFile
from hardware.storage import data_directory
from lib.camera import Camera

LOW_SPACE = 100e6  # bytes; WPILib deletes old practice logs below 50 MB and stops at 5 MB


def start_logging(cameras: Sequence[Camera] | None = None) -> LogFile | None:
    """On a roboRIO, WPILib picks a USB stick if there is one, and otherwise /home/lvuser/logs.

    Without `cameras`, it logs every topic and makes no record of the loops.
    """
    folder = ""
    if wpilib.RobotBase.isSimulation():
        folder = str(data_directory() / "logs")
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            wpilib.reportWarning(f"Not logging: {error}", False)
            return None
    wpilib.DataLogManager.start(folder)
    wpilib.DataLogManager.logNetworkTables(cameras is None)
    log = wpilib.DataLogManager.getLog()
    wpilib.DriverStation.startDataLog(log)
    return None if cameras is None else LogFile(log, cameras)


def log_space_problem() -> str:
    # Asking for the folder starts the logger, which a lockstep match must not do.
    folder = wpilib.DataLogManager.getLogDir() if wpilib.RobotBase.isReal() else "."
    try:
        free = shutil.disk_usage(folder).free
    except OSError:
        return "Log disk is missing: matches are not being logged"
    return f"Log disk is nearly full: {free / 1e6:.0f} MB left" if free < LOW_SPACE else ""
