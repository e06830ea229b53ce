"""Logs what each loop read and what it asked for, so that `tagshot rerun` can repeat it."""

import dataclasses
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.inputs import Inputs
from lib.files import MB, read_limited
from runtime import record
from runtime.alerts import Notice

# The methods of hardware/interfaces.py that make something move.
REQUESTS = {
    *("set_voltage", "go_to", "spin_at", "stop", "set_position", "engage_follower", "set"),
    *("drive", "point_wheels", "set_drive_voltage", "set_steer_voltage"),
}
LARGEST_FILE = 1 * MB


class Recorder:
    def __init__(self, devices: Devices) -> None:
        self.outputs: tuple[Any, ...] = ()  # the last loop's
        self._log = devices.log
        self._requests: list[tuple[Any, ...]] = []  # each is a device, a method and its arguments
        self._loops: list[tuple[Inputs, tuple[Any, ...]]] = []

    def noting(self, name: str, device: Any) -> Any:
        """The same device, except that each request to it is noted."""
        return device and _Noted(name, device, self._requests)

    def start(self, config: RobotConfig, files: dict[str, Path | None]) -> None:
        """`files` are those that the robot has read at start-up, by what each is for."""
        self._requests.clear()
        if self._log:
            read = {role: _contents(path) for role, path in files.items() if path}
            start = {"period": config.period, "constants": checksums(config), "files": read}
            self._log.add_record(record.encode(record.START, start))
            self._log.follow_new_topics()

    def end_loop(self, inputs: Inputs, *others: object) -> None:
        """`others` are the outputs that no device's method is called for."""
        alerts = list(Notice.changes) if Notice.changes else ()
        self.outputs = (self._requests[:], alerts, *others)
        self._requests.clear()
        if self._log:
            self._loops.append((inputs, self.outputs))

    def write(self, now: float = 0.0) -> None:
        """Twice a second: loops cost far less together than apart."""
        if self._log and self._loops:
            loops, self._loops = self._loops, []
            flat = [(record.flatten(inputs), outputs) for inputs, outputs in loops]
            self._log.add_record(record.encode(record.LOOPS, flat))
            self._log.follow_new_topics()

    def close(self) -> None:
        self.write()


class _Noted:
    def __init__(self, name: str, device: Any, requests: list[tuple[Any, ...]]) -> None:
        self._name, self._device, self._requests = name, device, requests

    def __getattr__(self, method: str) -> Any:
        name, device, note = self._name, self._device, self._requests.append
        if method not in REQUESTS:
            return getattr(device, method)

        def request(*arguments: object, **named: object) -> None:
            note((name, method, *arguments, *named.values()))
            getattr(device, method)(*arguments, **named)

        setattr(self, method, request)  # so that it is made only once
        return request


def checksums(config: RobotConfig) -> dict[str, int]:
    """One for each entry of constants.py. Where the program is installed makes no difference."""
    config = dataclasses.replace(config, auto=dataclasses.replace(config.auto, folder=""))
    names: Iterable[str] = (field.name for field in dataclasses.fields(config))
    return {name: zlib.crc32(ascii(getattr(config, name)).encode()) for name in names}


def _contents(path: Path) -> tuple[str, bytes] | None:
    try:
        return path.name, read_limited(path, LARGEST_FILE, "it")
    except OSError:
        return None
