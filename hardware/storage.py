"""Where the robot keeps what must outlive a deploy, which replaces the program's own folder."""

import os
from pathlib import Path

import wpilib


def data_directory() -> Path:
    """It may not exist yet. Off the robot it is a dot-folder, which a deploy does not upload."""
    if chosen := os.environ.get("TAGSHOT_DATA"):
        return Path(chosen)
    return Path("/home/lvuser/tagshot") if wpilib.RobotBase.isReal() else Path(".tagshot").resolve()
