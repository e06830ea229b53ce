"""Reads the few kinds of entry that a replay needs out of a .wpilog, in one pass."""

import struct
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from wpiutil.log import DataLogReader

from tools.report import UsageError, progress

LARGE_FILE = 10_000_000  # bytes that take long enough to deserve a progress bar
RECORD_OVERHEAD = 7  # bytes, roughly: only the progress bar depends on it
FORMATS = {"double": "d", "double[]": "d", "float": "f", "float[]": "f", "boolean": "B"}
FORMATS["struct:Pose2d"] = "d"


class Channel:
    """One entry's records, kept as packed as they were in the file."""

    def __init__(self, key: str, kind: str) -> None:
        self.key, self.kind = key, kind
        self._times = array("q")
        self._ends = array("Q", [0])
        self._data = bytearray()

    def __len__(self) -> int:
        return len(self._times)

    def add(self, microseconds: int, payload: bytes) -> None:
        self._times.append(microseconds)
        self._data += payload
        self._ends.append(len(self._data))

    def text(self) -> str:
        """The last record, of a string entry."""
        return self._data[self._ends[-2] :].decode("utf-8", "replace")

    def __iter__(self) -> Iterator[tuple[float, tuple[float, ...]]]:
        """Seconds and numbers, in order of time, which need not be the file's order."""
        code = FORMATS[self.kind]
        width = struct.calcsize(code)
        for i in map(int, np.argsort(np.frombuffer(self._times, np.int64), kind="stable")):
            start = self._ends[i]
            count = (self._ends[i + 1] - start) // width
            yield self._times[i] / 1e6, struct.unpack_from(f"<{count}{code}", self._data, start)


class Log:
    def __init__(self, path: Path, wanted: Callable[[str, str], bool]) -> None:
        """Keeps the entries for which `wanted(key, type)`. A cut-off file is read up to the cut."""
        self.kinds: dict[str, str] = {}  # of every entry
        self.channels: dict[str, Channel] = {}
        with path.open("rb") as file:
            header = file.read(12)
        size = path.stat().st_size
        if len(header) < 12 or header[:6] != b"WPILOG":
            raise UsageError(f"{path} is not a .wpilog file (convert a .hoot file with Tuner X)")
        if header[7] != 1 or int.from_bytes(header[8:], "little") > size - 12:
            raise UsageError(f"{path} has a damaged header, or is a newer format than WPILOG 1")
        reader = DataLogReader(str(path))
        if size < LARGE_FILE:
            self._read(reader, wanted, lambda _: None)
        else:
            with progress(size, "Reading") as bar:
                self._read(reader, wanted, bar.update)

    def _read(
        self,
        reader: DataLogReader,
        wanted: Callable[[str, str], bool],
        advance: Callable[[int], object],
    ) -> None:
        open_channels: dict[int, Channel] = {}
        for count, record in enumerate(reader):
            entry = record.getEntry()
            if (channel := open_channels.get(entry)) is not None:
                channel.add(record.getTimestamp(), record.getRaw())
            elif entry == 0 and record.isStart():
                try:
                    start = record.getStartData()
                    number, key, kind = start.entry, start.name, start.type
                except (TypeError, ValueError):  # damaged
                    continue
                open_channels.pop(number, None)
                if self.kinds.setdefault(key, kind) == kind and number and wanted(key, kind):
                    open_channels[number] = self.channels.setdefault(key, Channel(key, kind))
            if count % 97 == 0:
                advance(97 * (record.getSize() + RECORD_OVERHEAD))

    def find(self, name: str) -> Channel | None:
        """The entry called `name`, under whatever prefix the logger gave it."""
        found = [c for c in self.channels.values() if len(c) and is_called(c.key, name)]
        # AdvantageKit logs an output twice after a replay of its own: take the robot's.
        found.sort(key=lambda c: (c.key != name, "ReplayOutputs" in c.key, len(c.key)))
        return found[0] if found else None


def is_called(key: str, name: str) -> bool:
    """NT:/Drive/Odometry and /RealOutputs/Drive/Odometry are both called /Drive/Odometry."""
    key, name = (f"/{text.lower().removeprefix('nt:').lstrip('/')}" for text in (key, name))
    return key.endswith(name)
