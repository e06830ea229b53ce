import math
import random
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lib.gimbal import frames, messages
from lib.gimbal.frames import Decoder, Frame, crc8, encode

quick = settings(derandomize=True, deadline=None, max_examples=150, database=None)

IMU_REPLY = bytes.fromhex(
    "02 36 01 00 EA 03 00 00 80 3F 00 00 00 C0 00 00 B4 42 00 00 00 00 00 00 00 00 00 00 7A 44"
    "00 00 00 00 00 00 00 00 00 00 00 00 0A 00 EC FF 1E 00 00 00 00 00 00 00 00 00 89 03"
)
MOVE_REPLY = bytes.fromhex("02 0C 03 00 02 00 00 00 AB 06 00 00 22 06 EB 03")
any_frame = st.builds(Frame, st.integers(0, 65535), st.integers(0, 65535), st.binary(max_size=247))


@pytest.mark.parametrize(
    ("frame", "text"),
    [
        (Frame(1, messages.GET_IMU), "02 04 01 00 7E 00 ED 03"),
        (Frame(2, messages.GET_INFO), "02 04 02 00 62 02 72 03"),
        (
            Frame(3, messages.MOVE, messages.pack_move(-30, 42)),
            "02 10 03 00 85 00 00 00 F0 C1 00 00 28 42 48 0D 64 00 08 03",
        ),
        (Frame(3, messages.RECEIVED), "02 04 03 00 01 00 A0 03"),
        (Frame(4, messages.ENTER_TRACKING), "02 04 04 00 89 00 DC 03"),
        (Frame(5, messages.NACK, bytes([messages.BAD_CRC])), "02 05 05 00 03 00 01 DA 03"),
    ],
)
def test_frames_match_the_known_bytes(frame, text):
    assert encode(*frame) == bytes.fromhex(text)
    assert Decoder().feed(bytes.fromhex(text)) == [frame]


def test_crc_check_value():
    assert crc8(b"123456789") == 0xF4


def test_imu_reply_is_roll_pitch_yaw_in_that_order():
    [frame] = Decoder().feed(IMU_REPLY)
    imu = messages.parse_imu(frame.payload)
    assert (imu.roll, imu.pitch, imu.yaw) == (1, -2, 90)
    assert (imu.acceleration, imu.magnetometer) == ((0, 0, 1000), (10, -20, 30))


def test_the_unset_end_of_an_imu_reply_is_ignored_but_nan_elsewhere_is_refused():
    payload, nan = IMU_REPLY[6:-2], struct.pack("<f", math.nan)
    assert messages.parse_imu(payload[:42] + nan * 2).yaw == 90
    for bad in (payload[:8] + nan + payload[12:], payload[:20]):
        with pytest.raises(messages.BadPayload):
            messages.parse_imu(bad)


def test_move_reply_gives_measured_angles_and_tilt_counts_backwards():
    position = messages.parse_position(Decoder().feed(MOVE_REPLY)[0].payload)
    assert position[:2] == pytest.approx((-30, 42), abs=0.05)


def test_a_failed_servo_read_is_not_mistaken_for_minus_180():
    assert messages.parse_position(struct.pack("<4h", 0, 0, 0, 2048))[:2] == (None, 0)
    assert messages.parse_position(struct.pack("<4h", 5, 0, 0, -1))[:2] == (
        pytest.approx(-180, abs=0.1),
        None,
    )


@pytest.mark.parametrize(
    ("head", "serial", "model"),
    [
        (b"\x01\x39\x30\0\0\x63", 12345, 99),
        (b"\x01\x39\x30\0\0", 12345, None),
        (b"\x01", None, None),
    ],
)
def test_firmware_info_comes_in_three_lengths(head, serial, model):
    info = messages.parse_info(head + struct.pack("32s32s", b"1.0.8", b"1.0.9\0\xffjunk"))
    assert info == ("B", serial, model, "1.0.8", "1.0.9")
    assert info.version == "1.0.9"


@quick
@given(st.floats(), st.floats())
def test_no_move_holds_nan_or_an_angle_past_the_servos_range(pan, tilt):
    if not (math.isfinite(pan) and math.isfinite(tilt)):
        with pytest.raises(ValueError):
            messages.pack_move(pan, tilt)
        return
    sent_pan, sent_tilt = struct.unpack_from("<ff", messages.pack_move(pan, tilt))
    assert 0 < round(2048 + sent_pan * 4095 / 360) <= 4095
    assert -90 <= sent_tilt <= 120


def feed_in_chunks(decoder, stream, seed):
    chance, found = random.Random(seed), []
    while stream:
        size = chance.choice((1, 2, 7, 60, 600))
        found += decoder.feed(stream[:size])
        stream = stream[size:]
        assert len(decoder.pending) <= 254
    return found


@quick
@given(st.lists(any_frame, max_size=6), st.integers())
def test_any_chunking_gives_the_same_frames(sent, seed):
    assert feed_in_chunks(Decoder(), b"".join(encode(*frame) for frame in sent), seed) == sent


@quick
@given(st.lists(any_frame, min_size=1, max_size=3), st.lists(any_frame, min_size=1), st.data())
def test_after_any_damage_later_good_frames_decode(before, after, data):
    stream = bytearray(b"".join(encode(*frame) for frame in before))
    noise = st.binary(max_size=20) | st.sampled_from([b"\x02", b"\x02\xfb", b"\x02\x04", b"\x03"])
    for _ in range(data.draw(st.integers(1, 4))):  # each cuts, inserts or overwrites
        start = data.draw(st.integers(0, len(stream)))
        stream[start : start + data.draw(st.integers(0, 300))] = data.draw(noise)
    stream += b"".join(encode(*frame) for frame in after)
    decoder = Decoder()
    found = feed_in_chunks(decoder, bytes(stream), len(stream)) + decoder.line_is_quiet()
    assert found[-len(after) :] == after


def test_a_false_start_in_boot_text_does_not_hold_back_a_lone_reply():
    decoder = Decoder()
    assert decoder.feed(b"boot\x02\xf0\r\n" + MOVE_REPLY + IMU_REPLY[:9]) == []
    assert [frame.seq for frame in decoder.line_is_quiet()] == [3]
    assert [frame.seq for frame in decoder.feed(IMU_REPLY[9:])] == [1]
    assert decoder.skipped == 8


def test_a_pause_in_the_middle_of_a_frame_loses_nothing():
    decoder, found = Decoder(), []
    for byte in IMU_REPLY:
        found += decoder.feed(bytes([byte])) + decoder.line_is_quiet()
    assert [encode(*frame) for frame in found] == [IMU_REPLY]


def test_work_grows_in_proportion_to_the_worst_stream(monkeypatch):
    checked = []
    monkeypatch.setattr(frames, "crc8", lambda data: checked.append(len(data)) or 1)
    worst = b"\x02\xfb\x03" * 2000  # every third byte starts a long frame that ends in an 03
    feed_in_chunks(Decoder(), worst, seed=1)
    assert len(worst) / 4 < len(checked) <= len(worst) / 3
