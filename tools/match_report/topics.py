"""Reads the robot's own topics for one match out of a log, and nothing else.

Only the keys named here are opened. So the simulation's truth is never read: neither /Sim nor
what the simulator draws under /SmartDashboard/Field.
"""

import math
import re
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lib.files import MB, check_size
from tools.logs import cameras
from tools.logs.reader import FORMATS, Channel, Log
from tools.match_report.series import Series, Span, spans
from tools.report import UsageError

LARGEST_LOG = 500 * MB
LONGEST = 600.0  # seconds that one report covers
BEFORE = 5.0  # seconds before the start that it covers too
BREAK = 15.0  # seconds disabled that part two matches
BRIEF = 30.0  # seconds enabled
CLOSEST = 0.004  # seconds. Of records closer together, the last is kept, which bounds the memory
LONGEST_TEXT, MOST_ALERTS, MOST_TEXTS, WIDEST = 400, 500, 20_000, 16
ENABLED, AUTONOMOUS, TEST, EMERGENCY_STOP, FIELD_ATTACHED, STATION_ATTACHED = 1, 2, 4, 8, 16, 32
POSE = "/Robot/Pose"
OWN = re.compile(
    r"NT:/(FMSInfo|Robot|Drive|Vision|Shooter|Mechanisms|Battery|Loop|Match|Calibration/Setup"
    r"|SmartDashboard/(Alerts/|Auto/active|[^/]*_rejectReason))"
)
LEVELS = ("error", "warning", "info")


class Alert(NamedTuple):
    span: Span
    level: str
    text: str


def _wanted(key: str, kind: str) -> bool:
    if not key.startswith("NT:/") or key.startswith(("NT:/Sim/", "NT:/Record")):
        return False
    return bool(OWN.match(key)) or any(each.wanted(key, kind) for each in cameras.KINDS[0])


class Topics:
    """Times are seconds from the start of the match: the first moment that it was enabled."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise UsageError(f"there is no log file {path}")
        check_size(path, path.stat().st_size, LARGEST_LOG, "a log for a report")
        self.log = Log(path, _wanted)
        self._read: dict[tuple[str, int], Series] = {}
        poses = self._channel(POSE, ("struct:Pose2d",))
        if poses is None:
            raise UsageError(
                f"{path} has no NT:{POSE}: it is not a Tagshot robot's log, or ends before the "
                "program had started. For another team's log, use `tagshot replay`"
            )
        first, last = _extent(time for time, _ in poses.raw())
        played, self.others = self._choose(first, last)
        self.zero, self.end = played.start, max(played.seconds, 0.1)
        self.start = max(first - self.zero, -BEFORE)
        self.log_end = last - self.zero
        self.control = self._series(self._control_words())  # the bits named above

    def numbers(self, name: str, width: int = 1) -> Series:
        """Empty if the log lacks it. Records of another length, or not finite, are left out."""
        if (name, width) not in self._read:
            records = (
                (time, row[0] if width == 1 else row)
                for time, row in self._channel(name, FORMATS) or ()
                if len(row) == width and math.hypot(*row) < 1e6
            )
            self._read[name, width] = self._series(records)
        return self._read[name, width]

    def rows(self, name: str) -> Iterator[tuple[float, ...]]:
        """For a topic whose length varies."""
        for time, row in self._channel(name, FORMATS) or ():
            if self.start <= time - self.zero <= self.end + 1:
                yield row[:WIDEST]

    def texts(self, name: str) -> Series:
        channel = self._channel(name, ("string",))
        records = ((time, _text(data[:100])) for time, data in (channel.raw() if channel else ()))
        return self._series(records, MOST_TEXTS)

    def last_text(self, name: str) -> str:
        channel = self._channel(name, ("string",))
        return channel.text() if channel else ""

    def names_under(self, folder: str) -> list[str]:
        prefix = f"NT:{folder}/"
        keys = (each.key for each in self.log.of_kind() if each.key.startswith(prefix))
        return sorted({key.removeprefix(prefix).partition("/")[0] for key in keys})

    def alerts(self) -> list[Alert]:
        """Each text, from when it showed until it cleared. Those outside the match are left out."""
        found: list[Alert] = []
        for level in LEVELS:
            channel = self._channel(f"/SmartDashboard/Alerts/{level}s", ("string[]",))
            since: dict[str, float] = {}
            for time, texts in self._lists(channel):
                for text in [each for each in since if each not in texts]:
                    span = Span(since.pop(text), time)
                    if span.end > 0 and len(found) < MOST_ALERTS:
                        found.append(Alert(span, level, text))
                since = {text: since.get(text, max(time, self.start)) for text in texts}
        return sorted(found)

    def _lists(self, channel: Channel | None) -> Iterator[tuple[float, list[str]]]:
        for time, data in channel.raw() if channel else ():
            if time - self.zero < self.end:
                yield time - self.zero, _strings(data)
        yield self.end, []

    def _channel(self, name: str, kinds: Iterable[str]) -> Channel | None:
        channel = self.log.channels.get(f"NT:{name}")
        return channel if channel and channel.kind in kinds else None

    def _series(self, records: Iterable[tuple[float, Any]], most: float = math.inf) -> Series:
        times: list[float] = []
        values: list[Any] = []
        for time, value in records:
            time = max(time - self.zero, self.start)
            if time > self.end + 1 or len(times) >= most:
                break
            if times and time - times[-1] < CLOSEST:
                values[-1] = value
            else:
                times.append(time)
                values.append(value)
        return Series(times, values)

    def _control_words(self) -> Iterator[tuple[float, int]]:
        """WPILib logs them for only the first simulated robot in a process. Else, by the clock."""
        if words := self._channel("/FMSInfo/FMSControlData", ("int64",)):
            return ((time, int(row[0]) & 255) for time, row in words if row)
        clock = self._channel("/Match/TimeLeft", ("double",)) or ()
        playing = ENABLED | FIELD_ATTACHED
        return ((time, STATION_ATTACHED | playing * (row[0] > 0)) for time, row in clock if row)

    def _choose(self, first: float, last: float) -> tuple[Span, int]:
        """The last match on a field, or else the last practice, and how many others there are.

        A brief enable afterwards, as to unload the robot, is passed over.
        """
        times, words = [first], [0]
        for time, word in self._control_words():
            if word != words[-1] and time <= last and len(times) < MOST_TEXTS:
                times.append(max(time, first))
                words.append(word)
        enabled, on_field = (np.array(words) & bit > 0 for bit in (ENABLED, FIELD_ATTACHED))
        played = spans(np.array(times), enabled & on_field, last, join=LONGEST / 5)
        played = played or spans(np.array(times), enabled, last, join=BREAK)
        long = [each for each in played if each.seconds >= BRIEF]
        start, end = (long or played or [Span(first, last)])[-1]
        return Span(max(start, end - LONGEST), end), max(len(played) - 1, 0)


def _extent(times: Iterable[float]) -> tuple[float, float]:
    """Of the last unbroken run of loops, so that one damaged time stamp does not stretch it."""
    first = last = -math.inf
    run, best = 0, (0.0, 0.0)
    for time in times:
        if time - last > LONGEST:
            first, run = time, 0
        last, run = time, run + 1
        if run > 10 or best[0] in (0.0, first):
            best = first, last
    return best


def _text(data: bytes) -> str:
    """Control characters could rewrite a terminal's screen."""
    text = data[:LONGEST_TEXT].decode("utf-8", "replace")
    return "".join(each if each.isprintable() else " " for each in text)


def _strings(data: bytes) -> list[str]:
    """A count, then each text's length and bytes."""
    texts: list[str] = []
    at = 4
    while at + 4 <= len(data) and len(texts) < 100:
        (length,) = struct.unpack_from("<I", data, at)
        texts.append(_text(data[at + 4 : at + 4 + length]))
        at += 4 + length
    return [text for text in texts if text.strip()]
