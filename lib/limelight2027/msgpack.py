"""Reads MessagePack, a binary form of JSON. Its usual library has no build for the roboRIO."""

import struct
from typing import Any

DEEPEST = 12  # lists and maps inside one another

_NUMBERS = {
    0xCA + i: struct.Struct(f">{code}") for i, code in enumerate("fdBHIQbhiq")
}  # floats, unsigned and signed
_CONSTANTS = {0xC0: None, 0xC2: False, 0xC3: True}
# For each first byte of something with a length: its kind, and the bytes in that length.
_TEXT, _LIST, _MAP, _EXTENSION = range(4)
_SIZED = {
    **{first: (_TEXT, 1 << i) for i in range(3) for first in (0xC4 + i, 0xD9 + i)},
    **{0xC7 + i: (_EXTENSION, 1 << i) for i in range(3)},
    **{0xDC + i: (_LIST, 2 << i) for i in range(2)},
    **{0xDE + i: (_MAP, 2 << i) for i in range(2)},
}
# Most of a result is short lists of floats, and each of those is read in one call.
_FLOAT_LISTS = {
    (count, first): (bytes([first]) * count, width, struct.Struct(">" + f"x{code}" * count))
    for count in range(1, 16)
    for first, width, code in ((0xCA, 5, "f"), (0xCB, 9, "d"))
}


def unpack(data: bytes) -> Any:
    """Text stays as bytes, and a list may be a tuple. Raises ValueError if `data` is damaged."""
    value, end = unpack_from(data, 0)
    if end != len(data):
        raise ValueError("the wrong length for MessagePack")
    return value


def unpack_from(data: bytes, at: int) -> tuple[Any, int]:
    """The value that starts at `at`, and where it ends."""
    try:
        return _read(data, at, DEEPEST)
    except (IndexError, KeyError, TypeError, struct.error) as error:
        raise ValueError("not MessagePack") from error


def _read(data: bytes, at: int, depth: int) -> tuple[Any, int]:
    first = data[at]
    at += 1
    if number := _NUMBERS.get(first):
        return number.unpack_from(data, at)[0], at + number.size
    if first < 0x80 or first >= 0xE0:
        return (first if first < 0x80 else first - 0x100), at
    if first < 0xA0:
        kind, count = _MAP if first < 0x90 else _LIST, first & 0x0F
    elif first < 0xC0:
        kind, count = _TEXT, first & 0x1F
    elif first in _CONSTANTS:
        return _CONSTANTS[first], at
    elif 0xD4 <= first <= 0xD8:
        kind, count = _EXTENSION, 1 << (first - 0xD4)
    else:
        kind, width = _SIZED[first]
        count, at = int.from_bytes(data[at : at + width], "big"), at + width
    if kind == _TEXT:
        return data[at : at + count], at + count
    if kind == _EXTENSION:
        return None, at + 1 + count
    if not depth:
        raise ValueError("MessagePack nested too deeply")
    if kind == _MAP:
        entries = {}
        for _ in range(count):
            if 0xA0 <= (first := data[at]) < 0xC0:  # a short name, as nearly every key is
                start, at = at + 1, at + first - 0x9F
                key = data[start:at]
            else:
                key, at = _read(data, at, depth - 1)
            entries[key], at = _read(data, at, depth - 1)
        return entries, at
    if count and (floats := _FLOAT_LISTS.get((count, data[at]))):
        firsts, width, numbers = floats
        if data[at : at + numbers.size : width] == firsts:
            return numbers.unpack_from(data, at), at + numbers.size
    items = []
    for _ in range(count):
        item, at = _read(data, at, depth - 1)
        items.append(item)
    return items, at
