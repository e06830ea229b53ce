"""Framing on the serial line: 02 | LEN | SEQ | TYPE | payload | CRC | 03, little-endian."""

import struct
from typing import NamedTuple

START, END = 0x02, 0x03
MIN_LENGTH, MAX_LENGTH = 4, 251  # LEN counts SEQ, TYPE and the payload
HEADER = struct.Struct("<BHH")


class Frame(NamedTuple):
    seq: int
    kind: int
    payload: bytes = b""


def _crc_of_byte(byte: int) -> int:
    for _ in range(8):
        byte = ((byte << 1) ^ 0x07 if byte & 0x80 else byte << 1) & 0xFF
    return byte


CRC_TABLE = tuple(map(_crc_of_byte, range(256)))


def crc8(data: bytes) -> int:
    crc, table = 0, CRC_TABLE
    for byte in data:
        crc = table[crc ^ byte]
    return crc


def encode(seq: int, kind: int, payload: bytes = b"") -> bytes:
    length = MIN_LENGTH + len(payload)
    if length > MAX_LENGTH:
        raise ValueError(f"a payload of {len(payload)} bytes does not fit in a frame")
    body = HEADER.pack(length, seq, kind) + payload
    return b"\x02%b%c\x03" % (body, crc8(body))


class Decoder:
    """Finds the good frames in a byte stream, however it is cut up or damaged.

    Nothing on the line is escaped, so any 02 may start a frame. Each is tried once, and at most
    one unfinished frame (254 bytes) is kept between calls.
    """

    def __init__(self, ignored: int | None = None) -> None:
        """Frames of the `ignored` type are left out, which saves CPU."""
        self._ignored = ignored
        self.pending = b""
        self.skipped = 0  # bytes that were in no good frame: boot text and damage

    def feed(self, chunk: bytes) -> list[Frame]:
        data = self.pending + chunk
        frames = []
        size, at, framed = len(data), 0, 0
        while (at := data.find(START, at)) >= 0 and at + 1 < size:
            length = data[at + 1]
            if MIN_LENGTH <= length <= MAX_LENGTH:
                end = at + length + 3
                if end >= size:
                    break
                # A CRC taken over a message and its own CRC comes to zero.
                if data[end] == END and crc8(data[at + 1 : end]) == 0:
                    _, seq, kind = HEADER.unpack_from(data, at + 1)
                    if kind != self._ignored:
                        frames.append(Frame(seq, kind, data[at + 6 : end - 1]))
                    framed += length + 4
                    at = end
            at += 1
        self.pending = data[at:] if at >= 0 else b""
        self.skipped += size - framed - len(self.pending)
        return frames

    def line_is_quiet(self) -> list[Frame]:
        """Releases good frames that wait behind a false start, whose end will never come.

        With no such frame nothing is dropped: a true frame may just be arriving slowly.
        """
        frames: list[Frame] = []
        ahead = Decoder(self._ignored)
        ahead.pending, ahead.skipped = self.pending, self.skipped
        while ahead.pending:
            ahead.pending = ahead.pending[1:]
            ahead.skipped += 1
            if found := ahead.feed(b""):
                frames += found
                self.pending, self.skipped = ahead.pending, ahead.skipped
        return frames
