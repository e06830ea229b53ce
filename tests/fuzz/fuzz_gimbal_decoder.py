"""Fuzzes the gimbal's decoder, and the payload parsers behind it. It needs atheris.

python -m tests.fuzz.fuzz_gimbal_decoder -max_total_time=600
"""

import contextlib
import sys

import atheris

with atheris.instrument_imports(include=["lib"]):
    from lib.gimbal import messages
    from lib.gimbal.frames import Decoder, Frame, encode

PARSERS = (messages.parse_imu, messages.parse_position, messages.parse_info)
LATER = Frame(0x5A5A, 1002, bytes(range(4, 54)))


def stream_from(data):
    """A fuzzer cannot guess a CRC, so it is handed whole frames to cut, flip and mix with noise."""
    source, stream = atheris.FuzzedDataProvider(data), bytearray()
    while source.remaining_bytes():
        choice, piece = source.ConsumeUInt(1) % 4, source.ConsumeBytes(source.ConsumeUInt(1) % 248)
        if choice:
            piece = bytearray(encode(source.ConsumeUInt(2), source.ConsumeUInt(2), piece))
        if choice == 2:
            del piece[source.ConsumeUInt(1) :]
        if choice == 3:
            piece[source.ConsumeUInt(1) % len(piece)] ^= source.ConsumeUInt(1)
        stream += piece
    return bytes(stream)


def check(data):
    stream = stream_from(data) + encode(*LATER) * 6
    whole, chunked, frames = Decoder(), Decoder(), []
    expected = whole.feed(stream)
    size = 1 + len(data) % 61
    for start in range(0, len(stream), size):
        frames += chunked.feed(stream[start : start + size])
        assert len(chunked.pending) <= 254
    assert frames == expected, "the chunking changed the result"
    frames += chunked.line_is_quiet()
    assert frames[-1] == LATER, "a good frame after the damage was lost"
    framed = sum(len(frame.payload) + 8 for frame in frames)
    assert framed + chunked.skipped + len(chunked.pending) == len(stream)
    for frame in frames[:-5]:
        assert encode(*frame) in stream, "a frame was invented"
        for parse in PARSERS:
            with contextlib.suppress(messages.BadPayload):
                parse(frame.payload)


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
