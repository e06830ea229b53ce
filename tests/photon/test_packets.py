import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib.camera import PhotonCamera
from lib.localization.frames import Reason, defect
from lib.localization.sightings import sightings
from lib.photon.packets import MultiTag, Result, Target, decode
from lib.photon.poses import PoseSolver
from lib.photon.tags import tags_in
from tests.localization.helpers import shared_log
from tests.photon.helpers import LAYOUT, multi_tag, packet, quick, target
from tools.logs.reader import Log

MOUNT, POSE = PhotonCamera("Front", 0.3, 0.0, 0.3, pitch=-0.3), (2.0, 4.2, 0.0)
PAIR = [target(MOUNT, POSE, tag, -1.0) for tag in (25, 26)]
WHOLE = packet(PAIR, multi_tag(MOUNT, POSE, (25, 26)))


def results(number):
    ids = st.sampled_from([-1, 25, 26, 27, 99])
    targets = st.builds(Target, number, number, number, ids, *[number] * 8)
    parts = st.tuples(*[number] * 3), st.tuples(*[number] * 4), number, st.lists(ids, max_size=4)
    multi = st.builds(lambda *v: MultiTag(*v[:3], tuple(v[3])), *parts)
    return st.tuples(st.lists(targets, max_size=4), st.none() | multi)


def survives(data):
    """Whatever is in it, the robot gets a frame that its gates can judge, and finite sightings."""
    frame = PoseSolver(MOUNT, LAYOUT).frame(5.0, data, lambda _: 0.0)
    assert math.isfinite(frame.time)
    for values in filter(None, frame[2:]):
        assert defect(values) or all(map(math.isfinite, values))
    assert all(math.isfinite(s.x + s.y) for s in sightings(MOUNT, *tags_in(5.0, data)))


@quick
@given(results(st.floats(-100, 100)), st.integers(0, 6), st.integers(-(2**40), 2**40))
def test_a_packet_reads_back_as_written_whatever_the_coprocessors_clock(result, corners, sent):
    assert decode(packet(*result, 0.04, sent, corners)) == Result(0.04, *result)


def test_packets_are_as_long_as_real_ones():
    three = packet([*PAIR, PAIR[0]], multi_tag(MOUNT, POSE, (25, 26, 27)))
    assert list(map(len, (packet(), packet(PAIR[:1]), WHOLE, three))) == [34, 328, 763, 1059]


def test_a_packet_that_is_cut_anywhere_or_too_long_is_dropped_as_the_wrong_length():
    solver = PoseSolver(MOUNT, LAYOUT)
    for data in (*(WHOLE[:end] for end in range(len(WHOLE))), WHOLE + b"\0"):
        assert decode(data) is Reason.MALFORMED
        assert defect(solver.frame(5.0, data, lambda _: 0.0).megatag1) is Reason.MALFORMED


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e300])
@pytest.mark.parametrize("offset", [33, 33 + 44, 33 + 156, 33 + 2 * 294 + 1])
def test_a_senseless_number_drops_the_packet(bad, offset):
    data = WHOLE[:offset] + struct.pack("<d", bad) + WHOLE[offset + 8 :]
    frame = PoseSolver(MOUNT, LAYOUT).frame(5.0, data, lambda _: 0.0)
    assert defect(frame.megatag1) is Reason.NOT_FINITE


@quick
@given(st.binary(max_size=400), st.integers(0, len(WHOLE)), st.binary(min_size=1, max_size=12))
def test_no_bytes_can_raise(junk, at, damage):
    survives(junk)
    survives(WHOLE[:at] + damage + WHOLE[at + len(damage) :])


@quick
@given(results(st.sampled_from([0.0, 0.5, -0.5, 1.0, -1.0, 0.01, 5e-324, 79.9, 90.0, 3e4])))
def test_no_numbers_in_a_whole_packet_can_raise(result):
    survives(packet(*result))


def test_every_packet_of_a_real_log_decodes():
    path = shared_log("logs/FRC_20260307_155100_GADAL_Q55.wpilog")
    log = Log(path, lambda key, _: key.endswith("rawBytes"))
    found = [decode(data) for channel in log.channels.values() for _, data in channel.raw()]
    assert len(found) == 2394 and all(isinstance(each, Result) for each in found)
    known = decode(dict(log.find("BL_HAT/rawBytes").raw())[60.147096])
    nine = next(each for each in known.targets if each.tag == 9)
    assert (nine.yaw, *nine[4:7]) == pytest.approx((14.2747, 1.75471, -0.44657, 0.10032), abs=1e-4)
    assert known.multi_tag.place == pytest.approx((13.07376, 5.35773, 0.72034), abs=1e-5)
    assert known.latency == pytest.approx(0.045998) and sorted(known.multi_tag.tags) == [9, 10]
