"""Reads the entries that a tool wants out of a .wpilog, in one pass and in bounded memory."""

import heapq
import struct
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO

from lib.files import MB, check_size
from tools.report import UsageError, progress

MAX_LOG = 4000 * MB  # about all that a roboRIO's USB stick can hold in one file
MAX_RECORD = 4 * MB  # a longer one is damage, and is skipped
MAX_ENTRIES = 100_000
LARGE_FILE = 10 * MB  # takes long enough to deserve a progress bar
RECORD_OVERHEAD = 17  # the most bytes that come before a record's payload
CHUNK, BLOCK = 1 << 20, 1 << 14  # bytes read at a time, and kept in memory for each entry
FORMATS = {"double": "d", "double[]": "d", "float": "f", "float[]": "f", "boolean": "B"}
FORMATS |= {"int64": "q", "int64[]": "q"}
# WPILib's structs that hold nothing but doubles. The last two are the names from 2027 on.
_STRUCTS = "Pose2d Pose3d Rotation2d SwerveModulePosition SwerveModuleState ChassisSpeeds"
_STRUCTS += " SwerveModuleVelocity ChassisVelocities"
FORMATS |= {f"struct:{name}{many}": "d" for name in _STRUCTS.split() for many in ("", "[]")}
_STAMP = struct.Struct("<qI")  # microseconds, and the length of the payload that follows


class Spool:
    """A temporary file for the records that are not kept in memory."""

    def __init__(self) -> None:
        self._file: BinaryIO | None = None

    def write(self, block: bytes | bytearray) -> tuple[int, int]:
        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        return self._file.seek(0, 2), self._file.write(block)

    def read(self, start: int, length: int) -> bytes:
        if self._file is None:
            return b""
        self._file.seek(start)
        return self._file.read(length)


class Channel:
    """One entry's records. It can be read any number of times, always in order of time."""

    def __init__(self, key: str, kind: str, spool: Spool | None = None) -> None:
        self.key, self.kind = key, kind
        self._spool = spool or Spool()
        self._runs: list[list[tuple[int, int]]] = []  # each is spooled blocks, in order of time
        self._run_end = 0
        self._block = bytearray()  # the records that are not yet spooled
        self._count = 0
        self._last = b""
        self._first_time = self._last_time = 0

    def __len__(self) -> int:
        return self._count

    @property
    def seconds(self) -> float:
        """From its first record in the file to its last."""
        return abs(self._last_time - self._first_time) / 1e6

    def add(self, microseconds: int, payload: bytes) -> None:
        self._block += _STAMP.pack(microseconds, len(payload)) + payload
        if not self._count:
            self._first_time = microseconds
        self._count += 1
        self._last, self._last_time = payload, microseconds
        if len(self._block) > BLOCK:
            records = sorted(_unpack(self._block), key=itemgetter(0))
            if not self._runs or records[0][0] < self._run_end:
                self._runs.append([])
            packed = b"".join([_STAMP.pack(time, len(data)) + data for time, data in records])
            self._runs[-1].append(self._spool.write(packed))
            self._run_end, self._block = records[-1][0], bytearray()

    def text(self) -> str:
        """The last record, of a string entry."""
        return self._last.decode("utf-8", "replace")

    def raw(self) -> Iterator[tuple[float, bytes]]:
        """Seconds and bytes."""
        runs: list[Iterable[tuple[int, bytes]]] = [
            (record for place in run for record in _unpack(self._spool.read(*place)))
            for run in self._runs
        ]
        runs.append(sorted(_unpack(self._block), key=itemgetter(0)))
        return ((time / 1e6, data) for time, data in heapq.merge(*runs, key=itemgetter(0)))

    def __iter__(self) -> Iterator[tuple[float, tuple[float, ...]]]:
        """Seconds and numbers, for a type in FORMATS."""
        code = FORMATS[self.kind]
        width = struct.calcsize(code)
        for time, data in self.raw():
            yield time, struct.unpack_from(f"<{len(data) // width}{code}", data)


def _unpack(block: bytes | bytearray) -> Iterator[tuple[int, bytes]]:
    block, at = bytes(block), 0
    while at < len(block):
        time, length = _STAMP.unpack_from(block, at)
        at += _STAMP.size + length
        yield time, block[at - length : at]


class Log:
    def __init__(self, path: Path, wanted: Callable[[str, str], bool]) -> None:
        """Keeps the entries for which `wanted(key, type)`. A cut-off file is read up to the cut."""
        self.path = path
        self.kinds: dict[str, str] = {}  # of every entry
        self.channels: dict[str, Channel] = {}
        self._wanted, self._spool = wanted, Spool()
        self._open: dict[int, Channel] = {}  # by the file's number for each
        size = path.stat().st_size
        check_size(path, size, MAX_LOG, "a log")
        with path.open("rb") as file:
            header = file.read(12)
            if len(header) < 12 or header[:6] != b"WPILOG":
                raise UsageError(
                    f"{path} is not a .wpilog file (convert a .hoot file with Tuner X)"
                )
            extra = int.from_bytes(header[8:], "little")
            if header[7] != 1 or extra > size - 12:
                raise UsageError(f"{path} has a damaged header, or is a newer format than WPILOG 1")
            self.header = file.read(min(extra, 100)).decode("utf-8", "replace")
            file.seek(12 + extra)
            if size < LARGE_FILE:
                self._read(file, lambda _: None)
            else:
                with progress(size, "Reading") as bar:
                    self._read(file, bar.update)

    def _read(self, file: BinaryIO, advance: Callable[[int], object]) -> None:
        """A record is a byte of lengths, then its entry, size and time, then its payload."""
        ends = []
        for byte in range(256):
            entry_end = 2 + (byte & 3)
            size_end = entry_end + 1 + (byte >> 2 & 3)
            ends.append((entry_end, size_end, size_end + 1 + (byte >> 4 & 7)))
        number, channels, data = int.from_bytes, self._open, b""
        while chunk := file.read(CHUNK):
            advance(len(chunk))
            data += chunk
            at, length = 0, len(data)
            while at < length:
                entry_end, size_end, time_end = ends[data[at]]
                start = at + time_end
                end = start + number(data[at + entry_end : at + size_end], "little")
                if end > length:
                    if start <= length and end - start > MAX_RECORD:
                        file.seek(end - length, 1)
                        at = length
                    break
                entry = number(data[at + 1 : at + entry_end], "little")
                if entry in channels:
                    # A coprocessor whose clock is not yet set can stamp a negative time.
                    time = number(data[at + size_end : start], "little")
                    channels[entry].add(time - (time >> 63 << 64), data[start:end])
                elif entry == 0 and end - start >= 17 and data[start] == 0:
                    self._start(data[start + 1 : end])
                at = end
            data = data[at:]
        self.cut_short = bool(data)  # it ends inside a record, as after a power cut

    def _start(self, payload: bytes) -> None:
        try:
            number, length = struct.unpack_from("<II", payload)
            (kind_length,) = struct.unpack_from("<I", payload, 8 + length)
            key = payload[8 : 8 + length].decode()
            kind = payload[12 + length : 12 + length + kind_length].decode()
        except (struct.error, ValueError):  # damaged
            return
        if len(self.kinds) >= MAX_ENTRIES:
            raise UsageError(f"{self.path} is too large: a log may have {MAX_ENTRIES:,} keys")
        self._open.pop(number, None)
        if self.kinds.setdefault(key, kind) == kind and number and self._wanted(key, kind):
            self._open[number] = self.channels.setdefault(key, Channel(key, kind, self._spool))

    def find(self, name: str, kinds: tuple[str, ...] = ()) -> Channel | None:
        """The entry called `name`, under whatever prefix the logger gave it."""
        found = [c for c in self.of_kind(*kinds) if is_called(c.key, name)]
        # AdvantageKit logs an output twice after a replay of its own: take the robot's.
        found.sort(key=lambda c: (c.key != name, "ReplayOutputs" in c.key, len(c.key)))
        return found[0] if found else None

    def of_kind(self, *kinds: str) -> list[Channel]:
        """The kept entries of these types (or of any) that hold a record."""
        return [c for c in self.channels.values() if len(c) and (c.kind in kinds or not kinds)]


def is_called(key: str, name: str) -> bool:
    """NT:/Drive/Odometry and /RealOutputs/Drive/Odometry are both called /Drive/Odometry."""
    key, name = (f"/{text.lower().removeprefix('nt:').lstrip('/')}" for text in (key, name))
    return key.endswith(name)
