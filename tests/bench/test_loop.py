import itertools

import pytest

from lib.game import Alliance
from sim.phoenix.live import PROJECT, findings_of
from tools.bench.loop import bench
from tools.bench.loop.lateness import LateMatch, volley, volley_in_lockstep
from tools.report import UsageError


def test_a_fifth_of_the_loops_come_late_and_the_robot_keeps_firing():
    times = []
    with LateMatch(Alliance.BLUE, 7) as match:
        for _ in volley(match, 7, 10):
            match.step()
            times.append(match.container.state.now)
        scored = sum(shot.scored for shot in match.world.referee.shots)
    gaps = [later - time for time, later in itertools.pairwise(times)]
    assert 0.14 < sum(gap > 0.0201 for gap in gaps) / len(gaps) < 0.24
    assert 0.045 < max(gaps) <= 0.0501
    assert scored >= 0.9 * volley_in_lockstep(7, 10)["scored"] > 35


@pytest.mark.realtime
def test_the_meter_times_a_robot_that_drives_and_shoots():
    found = findings_of(["-P", str(bench.METER), "1"], PROJECT, 120, {})
    assert found["yardsticks"] > 1 and found["p99_ms"] > found["mean_ms"]


def test_another_checkout_must_hold_a_robot_that_runs(tmp_path):
    with pytest.raises(UsageError, match="has none"):
        bench.run(0, 1, None, tmp_path)
    (tmp_path / "robot.py").write_text("raise ValueError('no such motor')")
    with pytest.raises(UsageError, match="did not run: ValueError: no such motor"):
        bench.run(0, 1, None, tmp_path)
