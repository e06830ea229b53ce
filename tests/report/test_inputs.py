import math
import random
from pathlib import Path

import pytest

from tests.logs.teams import write_log
from tests.report.logs import HOSTILE, entries_of, hostile_entries, play_teleop, standing_log
from tools import cli

RELEASED = Path(__file__).resolve().parents[3] / "shared" / "released" / "40ab845" / "match.wpilog"


def test_what_is_not_a_tagshot_log_is_refused_in_one_line(report, tmp_path):
    (text := tmp_path / "notes.wpilog").write_text("not a log at all")
    foreign = write_log(tmp_path / "theirs.wpilog", {("/Drive/Pose", "double[]"): [(1, (1, 2, 3))]})
    assert "no log file" in report(tmp_path / "missing.wpilog")
    assert "not a .wpilog" in report(text)
    assert "not a Tagshot robot's log" in report(foreign)
    assert not report.page.exists()


def test_bad_flags_are_refused_and_the_log_is_never_overwritten(report, tmp_path):
    log = standing_log(tmp_path / "log.wpilog")
    before = log.read_bytes()
    (broken := tmp_path / "calibration.json").write_text('{"version": 1, "drive": 3}')
    assert "cannot use" in report(log, "--calibration", broken)
    assert "no calibration file" in report(log, "--calibration", tmp_path / "missing.json")
    assert "nonesuch" in report(log, "--robot", "nonesuch")
    for out in (log, tmp_path, log / "page.html"):
        assert str(out) in report(log, "--out", out)
    assert log.read_bytes() == before


def test_text_from_a_log_cannot_drive_the_terminal(tmp_path, capfd):
    log = standing_log(tmp_path / "log.wpilog", hostile_entries())
    assert cli.main(["report", str(log), "--out", str(tmp_path / "page.html")]) == 0
    out = capfd.readouterr().out
    assert HOSTILE[:20] in out and "\x1b" not in out


def test_a_damaged_log_gives_a_page_or_one_line(report, tmp_path):
    play_teleop(whole := tmp_path / "whole.wpilog", 5)
    data, entries, luck = whole.read_bytes(), entries_of(whole), random.Random(0)
    log, pages = tmp_path / "damaged.wpilog", 0
    for size in (12, 2000, 60_000, len(data) // 2, len(data) - 1):
        log.write_bytes(data[:size])
        pages += isinstance(report(log), dict)
    for value in (math.nan, math.inf, -1e300, -99_999.0, 0.0):
        spoiled = {
            key: [(t, (value,) * (len(v) // 8) if luck.random() < 0.5 else v) for t, v in records]
            for key, records in entries.items()
            if luck.random() < 0.9 or key[0] == "NT:/Robot/Pose"
        }
        pages += isinstance(report(write_log(log, spoiled)), dict)
    assert pages >= 7


@pytest.mark.skipif(not RELEASED.exists(), reason="release 0.1's log is not beside the project")
@pytest.mark.parametrize("flags", [(), ("--robot", "constants.py")])
def test_a_log_of_the_first_release_is_read_as_far_as_it_goes(report, flags):
    data = report(RELEASED, *flags)
    assert data["findings"] == [] and data["gate_s"]["Open"] > 1
    assert any("release 0.1" in note for note in data["notes"])
    assert "limelight-turret" in report.page.read_text(encoding="utf-8")
