"""Where the robot keeps what must outlive a deploy, which replaces the program's own folder."""

import os
from pathlib import Path

import wpilib

BOOT_ID = Path("/proc/sys/kernel/random/boot_id")  # Linux draws a new one at each boot


def data_directory() -> Path:
    """It may not exist yet. Off the robot it is a dot-folder, which a deploy does not upload."""
    if chosen := os.environ.get("TAGSHOT_DATA"):
        return Path(chosen)
    return Path("/home/lvuser/tagshot") if wpilib.RobotBase.isReal() else Path(".tagshot").resolve()


def is_first_start_since_power_on() -> bool:
    """False after a deploy or a crash. Ask once. A simulation's devices are always new."""
    if not wpilib.RobotBase.isReal():
        return True
    try:
        this_boot, file = BOOT_ID.read_bytes(), data_directory() / "last-boot"
        is_first = not file.exists() or file.read_bytes() != this_boot
        write_whole(file, this_boot)
    except OSError:
        return True  # with a full disk, the likelier answer
    return is_first


def write_whole(path: Path, data: bytes) -> None:
    """A power cut leaves the old file or the new one, never half of either. It may block."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".tmp")
    with draft.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    if os.name == "posix":  # the new name is safe only once its folder has been written too
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
