"""A log of both runs, for AdvantageScope."""

from pathlib import Path
from typing import Any

import ntcore
import wpilib
from wpiutil import DataLogWriter

from hardware.log_file import CAMERA_TOPICS, RECORD_KEY
from tools.logs.reader import Log
from tools.rerun.outputs import Comparison


class OutLog:
    """The first run's topics keep their keys. The second's are under /Rerun."""

    def __init__(self, path: Path, first: Log) -> None:
        self._log = log = DataLogWriter(str(path))
        for channel in first.of_kind():
            if channel.key != RECORD_KEY and not channel.key.endswith(CAMERA_TOPICS):
                entry = log.start(channel.key, channel.kind, "", 1)
                for time, data in channel.raw():
                    log.appendRaw(entry, data, max(round(time * 1e6), 1))
                log.flush()
        self._network = ntcore.NetworkTableInstance.getDefault()
        self._logger = self._network.startEntryDataLog(log, "", "/Rerun")
        self._entries: dict[str, int] = {}
        self._last: dict[str, Any] = {}

    def add(self, time: float, comparison: Comparison) -> None:
        stamp = round(time * 1e6)
        for run, outputs in (("Logged", comparison.logged), ("Rerun", comparison.rerun)):
            for name, value in outputs.named().items():
                self._put(f"/Outputs/{run}/{name.replace('/', ' per ')}", value, stamp)
        self._put("/Outputs/DifferingLoops", comparison.differing_loops, stamp)
        if comparison.loops % 5 == 0:
            wpilib.SmartDashboard.updateValues()
            self._log.flush()

    def close(self) -> None:
        self._network.stopEntryDataLog(self._logger)
        self._log.stop()

    def _put(self, key: str, value: Any, stamp: int) -> None:
        if self._last.get(key) == value:
            return
        self._last[key], is_text = value, isinstance(value, str)
        if key not in self._entries:
            self._entries[key] = self._log.start(key, "string" if is_text else "double", "", stamp)
        if is_text:
            self._log.appendString(self._entries[key], value, stamp)
        else:
            self._log.appendDouble(self._entries[key], float(value), stamp)
