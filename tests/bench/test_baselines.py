"""A baseline that could not score or align would flatter Tagshot."""

import math
import random

import pytest

from config.load import load_robot
from lib.game import HUB_RIM_HEIGHT, Alliance, Structure
from lib.shot_table import ShotTable
from tools.bench.align.profiled import run_profiled
from tools.bench.align.rig import draw_start, open_match
from tools.bench.conventional.match import ConventionalMatch
from tools.bench.conventional.pose import WpilibLocalization
from tools.bench.conventional.shooter import virtual_target
from tools.bench.headline import BASELINE, TAGSHOT, Row, compare
from tools.bench.shoot.trials import Tally, drive


def test_the_lead_is_the_drift_during_its_own_flight():
    shot, rng = load_robot().shot, random.Random(0)
    table = ShotTable(shot.table, HUB_RIM_HEIGHT - shot.exit_height)
    for _ in range(200):
        dx, dy, vx, vy = rng.uniform(2.5, 4), *(rng.uniform(-1.2, 1.2) for _ in range(3))
        x, y = virtual_target(table, dx, dy, vx, vy)
        flight = table.lookup(math.hypot(x, y)).flight_s
        assert (x + vx * flight, y + vy * flight) == pytest.approx((dx, dy), abs=0.002)


def test_the_shooting_baseline_scores_on_the_move_by_wpilibs_estimator():
    with ConventionalMatch() as match:
        assert isinstance(match.container.localization, WpilibLocalization)
    tally = Tally()
    drive(tally, load_robot(), 200, False, False, ConventionalMatch)
    assert tally.shots > 80 and tally.hits > 0.75 * tally.shots  # with no lead: 1%


@pytest.mark.parametrize("structure", Structure)
def test_the_profiled_controllers_align(structure):
    start = draw_start(Alliance.RED, structure, random.Random(3), 1.0, 4.0)
    with open_match(Alliance.RED, 3, start.pose) as match:
        trial = run_profiled(match, start)
    assert trial.settled < 2.0 and not trial.collisions


def test_the_lead_in_score_is_taken_seed_by_seed():
    def played(*scores):
        same = {"hub_shots": 100, "pose_rms_m": 0.02, "operator_trims": 0}
        return [{"score": score, "hits": score} | same for score in scores]

    found = compare(Row("plain"), {TAGSHOT: played(90, 100), BASELINE: played(80, 80)})
    assert (found["ahead_by"], found["ahead_by_error"]) == pytest.approx((15, 5))
    assert (found[TAGSHOT]["hit_rate"], found[TAGSHOT]["worst_hit_rate"]) == (0.95, 0.9)
