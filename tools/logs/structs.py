"""Finds where each field of a logged struct is, from the schema that the log carries."""

import re
import struct

from tools.logs.reader import Log

CODES = {"bool": "?", "char": "c", "double": "d", "float64": "d", "float": "f", "float32": "f"}
CODES |= {"int8": "b", "int16": "h", "int32": "i", "int64": "q"}
CODES |= {"uint8": "B", "uint16": "H", "uint32": "I", "uint64": "Q"}
CODES |= {"Rotation2d": "d", "Pose2d": "3d", "Pose3d": "7d"}
_FIELD = re.compile(r"(?:enum)?\s*(?:\{.*\})?\s*(\w+)\s+(\w+)\s*(?:\[\s*(\d{1,3})\s*\])?", re.S)


def is_schema(key: str) -> bool:
    return "/.schema/struct:" in key


def formats(log: Log, name: str, usual: str = "", depth: int = 0) -> dict[str, str]:
    """Each field's format for the `struct` module, in order. Empty if it cannot be read.

    `usual` is the schema to assume if the log has none.
    """
    channel = log.find(f".schema/struct:{name}")
    found = {}
    for text in filter(str.strip, (channel.text() if channel else usual)[:2000].split(";")):
        field = _FIELD.fullmatch(text.strip())
        if not field or depth > 3:
            return {}
        code = CODES.get(field[1]) or "".join(formats(log, field[1], "", depth + 1).values())
        if not 0 < len(code) < 1000:
            return {}
        found[field[2]] = code * int(field[3] or 1)
    return found


class Fields:
    """Unpacks an array of one struct into a dictionary for each item, with keys in lower case."""

    def __init__(self, codes: dict[str, str]) -> None:
        self._fields = []
        self._size = 0
        for name, code in codes.items():
            self._fields.append((name.lower(), struct.Struct(f"<{code}"), self._size))
            self._size += self._fields[-1][1].size

    def unpack(self, data: bytes) -> list[dict[str, tuple[float, ...]]]:
        if not self._size or len(data) % self._size:
            return []
        return [
            {name: layout.unpack_from(data, start + at) for name, layout, at in self._fields}
            for start in range(0, len(data), self._size)
        ]
