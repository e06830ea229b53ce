"""Reads the loops that the robot recorded back out of its log."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hardware.log_file import RECORD_KEY
from runtime import record
from tools.logs.reader import FORMATS, Channel, Log
from tools.report import UsageError

TOPICS = {
    "botpose_wpiblue": "megatag1",
    "botpose_orb_wpiblue": "megatag2",
    "results_msgpack": "packets",
    "rawBytes": "packets",
}
REMEMBERED = 64  # samples of each topic


class Samples:
    """One camera topic's values, asked for by time, more or less in order."""

    def __init__(self, channel: Channel) -> None:
        arrays = ((time, list(map(float, values))) for time, values in channel)
        self._stream: Iterator[Any] = arrays if channel.kind in FORMATS else channel.raw()
        self._next = next(self._stream, None)
        self._recent: OrderedDict[float, list[Any]] = OrderedDict()

    def at(self, time: float) -> Any:
        """The time and the value, or None. Values that share a time are given in turn."""
        recent = self._recent
        while self._next and self._next[0] <= time:
            recent.setdefault(self._next[0], []).append(self._next)
            self._next = next(self._stream, None)
            if len(recent) > REMEMBERED:
                recent.popitem(last=False)
        found = recent.get(time)
        return found and (found.pop(0) if len(found) > 1 else found[0])


class Records:
    def __init__(self, path: Path, keep_topics: bool = False) -> None:
        """With `keep_topics`, `log` also holds the robot's own topics."""

        def wanted(key: str, kind: str) -> bool:
            if key.startswith(("NT:/Sim/", "/Sim/")):
                return False
            return keep_topics or key == RECORD_KEY or key.rpartition("/")[2] in TOPICS

        self.log = log = Log(path, wanted)
        self.damaged_at: float | None = None  # the time of the record that ended the reading
        if not (channel := log.channels.get(RECORD_KEY)):
            raise UsageError(
                f"{path} has no record of its loops, so it was made by another program or by "
                "release 0.1: try `tagshot replay` or `tagshot report`"
            )
        self._channel = channel
        self._samples: dict[tuple[str, str], Samples] = {}
        for each in log.of_kind():
            *_, camera, topic = f"/{each.key}".split("/")
            if topic in TOPICS:
                self._samples[camera, TOPICS[topic]] = Samples(each)

    def __len__(self) -> int:
        return len(self._channel)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        """Each record's kind and data. A loop is its inputs and its outputs."""
        for time, payload in self._channel.raw():
            try:
                version, kind, data = record.decode(payload)
                if version != record.VERSION:
                    raise UsageError(f"{self.log.path} was made by a newer release of Tagshot")
                if kind == record.LOOPS:
                    data = [(record.restore(flat, self._find), outputs) for flat, outputs in data]
            except (ValueError, TypeError, LookupError, AttributeError):
                self.damaged_at = time  # nothing after a gap could come out the same
                return
            yield kind, data

    def _find(self, camera: str, field: str, times: Sequence[float]) -> list[Any]:
        samples = self._samples.get((camera, field))
        return [found for time in times if (found := samples.at(time))] if samples else []
