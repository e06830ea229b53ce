import json
import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.aiming import Trim
from tests.mechanisms.conftest import alerted, switched_on


def trim_file(tmp_path, content):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/trims.json").write_bytes(content)
    return tmp_path / "data/trims.json"


def test_trims_outlast_a_power_cut_are_shown_and_can_be_cleared():
    with switched_on() as match:
        for button in (Button.UP, Button.UP, Button.LEFT):
            match.tap(match.operator, button)
    with switched_on() as match:
        assert match.container.shooter.planner.trim == pytest.approx((1.0, math.radians(-0.5)))
        assert alerted(match, "Trims are in force: +1.0 rps, hood -0.5 deg")
        match.tap(match.operator, Button.BACK)
        match.restart_code()
        match.run(1.0)
        assert match.container.shooter.planner.trim == Trim() and not alerted(match, "Trims")


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"[" * 900,
        b'{"version": 2}',
        b'{"version": 1, "rps": NaN, "hood_deg": 0}',
        b'{"version": 1, "rps": 99, "hood_deg": 0}',
    ],
)
def test_a_bad_file_is_ignored_with_a_reason_and_kept(tmp_path, content):
    file = trim_file(tmp_path, content)
    with switched_on() as match:
        assert match.container.shooter.planner.trim == Trim() and alerted(
            match, "trims.json is ignored"
        )
        match.tap(match.operator, Button.UP)
    assert file.with_suffix(".unreadable").read_bytes() == content
    assert json.loads(file.read_text())["rps"] == 0.5


def test_a_fixed_hood_takes_no_trim_and_says_so(tmp_path):
    trim_file(tmp_path, '{"version": 1, "rps": 2, "hood_deg": 3}'.encode("utf-16"))
    with switched_on(load_robot("no-hood")) as match:
        match.tap(match.operator, Button.RIGHT)
        assert match.container.shooter.planner.trim == (2.0, 0.0) and alerted(
            match, "hood is fixed"
        )
