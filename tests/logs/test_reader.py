import random
import tracemalloc

import pytest
from wpiutil import DataLogWriter

from tests.logs.teams import write_log
from tools.logs import reader
from tools.logs.reader import Log
from tools.logs.series import Thinned


def test_it_reads_what_wpilib_writes_in_order_of_time(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK", 997)  # so that records are split in every place
    writer, rng = DataLogWriter(str(tmp_path / "a.wpilog"), "AdvantageKit"), random.Random(0)
    entry, other = writer.start("/values", "double[]"), writer.start("/other", "string")
    times = rng.sample(range(-(10**6), 10**10), 3000)
    records = [(time, tuple(rng.random() for _ in range(time % 40))) for time in times]
    for time, values in records:
        writer.appendDoubleArray(entry, list(values), time)
        writer.appendString(other, "x" * (time % 300), time)
        writer.flush()
    writer.stop()
    log = Log(tmp_path / "a.wpilog", lambda key, _: key == "/values")
    assert list(log.find("values")) == [(time / 1e6, values) for time, values in sorted(records)]
    assert log.header == "AdvantageKit" and log.kinds["/other"] == "string"


def test_a_log_ten_times_as_long_needs_no_more_memory(tmp_path):
    peaks = []
    for count in (300, 3000):
        samples = [(i / 50, bytes(8000)) for i in range(count)]
        path = write_log(tmp_path / "log.wpilog", {("/a", "raw"): samples})
        tracemalloc.start()
        assert sum(1 for _ in Log(path, lambda *_: True).find("/a").raw()) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_thinning_keeps_evenly_spaced_rows_from_the_whole_log():
    rows = Thinned(2, most=100)
    for i in range(1000):
        rows.add(i, -i)
    assert list(rows.values) == [v for i in range(0, 1000, 16) for v in (i, -i)]


@pytest.mark.parametrize("as_field", [False, True])
def test_a_file_past_its_limit_is_refused(replay, tmp_path, monkeypatch, as_field):
    monkeypatch.setattr(reader, "MAX_LOG", 2_000_000)
    path = tmp_path / "big"
    path.write_bytes(bytes(2_000_001))
    assert "may be at most" in (replay({}, "--field", path) if as_field else replay(path))
