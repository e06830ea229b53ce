"""Logs every NetworkTables value, and the Driver Station, to a .wpilog."""

import shutil
from pathlib import Path

import wpilib

from hardware.storage import data_directory

LOW_SPACE = 100e6  # bytes; WPILib deletes old practice logs below 50 MB and stops at 5 MB


def start_logging() -> None:
    """On a roboRIO, WPILib picks a USB stick if there is one, and otherwise /home/lvuser/logs."""
    folder = ""
    if wpilib.RobotBase.isSimulation():
        folder = str(data_directory() / "logs")
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            wpilib.reportWarning(f"Not logging: {error}", False)
            return
    wpilib.DataLogManager.start(folder)
    wpilib.DriverStation.startDataLog(wpilib.DataLogManager.getLog())


def log_space_problem() -> str:
    # Asking for the folder starts the logger, which a lockstep match must not do.
    folder = wpilib.DataLogManager.getLogDir() if wpilib.RobotBase.isReal() else "."
    try:
        free = shutil.disk_usage(folder).free
    except OSError:
        return "Log disk is missing: matches are not being logged"
    return f"Log disk is nearly full: {free / 1e6:.0f} MB left" if free < LOW_SPACE else ""
