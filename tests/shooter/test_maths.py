import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from config.load import load_robot
from lib.aiming import Limits, Trim, aim
from lib.game import HUB_RIM_HEIGHT, Alliance, Field, clears_hubs, hub_schedule, pass_spot
from lib.game.simulated.flight import fly
from lib.layout import Layout
from lib.passing import pass_table
from lib.shot_table import ShotRow, ShotTable, table_problems

CONFIG = load_robot()
FIELD = Field(Layout.official(CONFIG.layout))
HUB = FIELD.blue.hub
TABLE = ShotTable(CONFIG.shot.table, HUB_RIM_HEIGHT - CONFIG.shot.exit_height)
PASSES = pass_table(TABLE, CONFIG.shot.exit_height, CONFIG.hood.max_angle)
LIMITS = Limits(CONFIG.hood.min_angle, CONFIG.hood.max_angle, CONFIG.launcher.max_rps)
seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)
speeds = st.floats(-2.5, 2.5)


def thrown(x, y, vx, vy, shot, yaw=0.0, rps=0.0, hood=0.0):
    """By the world's physics, which shares no code with the aim."""
    launcher = CONFIG.launcher
    speed = (shot.rps + rps) * math.pi * launcher.wheel_diameter * launcher.exit_ratio
    level, up = speed * math.sin(shot.hood + hood), speed * math.cos(shot.hood + hood)
    velocity = (vx + level * math.cos(shot.yaw + yaw), vy + level * math.sin(shot.yaw + yaw), up)
    return fly(FIELD, (x, y, CONFIG.shot.exit_height), velocity)


def example_table():
    rows = zip((1, 2, 3, 4, 5), (30, 45, 55, 65, 75), (0.05, 0.10, 0.15, 0.20, 0.24), strict=True)
    return ShotTable([ShotRow(*row, flight_s=1.0) for row in rows], rise=1.3)


@pytest.mark.parametrize(
    ("distance", "rps", "hood"),
    [(2.5, 50, 0.125), (3, 55, 0.15), (0.2, 30, 0.05), (9, 75, 0.24), (math.nan, 30, 0.05)],
)
def test_the_table_interpolates_and_holds_its_ends(distance, rps, hood):
    assert example_table().lookup(distance)[:2] == pytest.approx((rps, hood))


def test_a_bad_table_is_refused_by_row():
    rows = [ShotRow(2, 40, 20, 1), ShotRow(1, 40, 20, 1), ShotRow(3, math.nan, 20, 1)]
    assert [problem[:5] for problem in sorted(table_problems(rows))] == ["row 2", "row 3"]
    with pytest.raises(ValueError, match="row 2"):
        ShotTable(rows, 1.3)


def test_a_standing_shot_is_the_table_plus_the_trim():
    row = CONFIG.shot.table[4]
    shot = aim(TABLE, 0, row.distance_m, 0, 0, LIMITS, Trim(1.5, 0.02))
    expected = (math.pi / 2, row.rps + 1.5, math.radians(row.hood_deg) + 0.02)
    assert shot[:3] == pytest.approx(expected)


@seeded
@given(st.floats(0.5, 3.9), st.floats(0.5, 7.5), speeds, speeds)
def test_a_reachable_shot_from_a_moving_muzzle_falls_into_the_middle_of_the_hub(x, y, vx, vy):
    shot = aim(TABLE, HUB.x - x, HUB.y - y, vx, vy, LIMITS, Trim())
    assume(shot.reachable and shot.distance > 1.5)
    flight = thrown(x, y, vx, vy, shot)
    assert flight.ending == "in hub"
    assert math.dist(flight.path[-1][:2], (HUB.x, HUB.y)) < 0.08
    assert flight.duration == pytest.approx(shot.flight, abs=0.03)


@pytest.mark.parametrize("velocity", [(0, 0), (1.5, 0), (-1.5, 0), (0, 2)])
def test_the_predicted_misses_agree_with_numerical_derivatives(velocity):
    x, y = HUB.x - 4, HUB.y
    shot = aim(TABLE, 4, 0, *velocity, LIMITS, Trim())

    def miss_per(name, step):
        ends = [
            thrown(x, y, *velocity, shot, **{name: sign * step}).path[-1][:2] for sign in (1, -1)
        ]
        return math.dist(*ends) / (2 * step)

    assert shot.miss_per_yaw == pytest.approx(miss_per("yaw", 0.05), rel=0.25)
    assert shot.miss_per_rps == pytest.approx(miss_per("rps", 1.2), rel=0.25)
    assert shot.miss_per_hood == pytest.approx(miss_per("hood", 0.05), abs=0.8)


def test_driving_at_the_hub_takes_a_quicker_arc_when_the_hood_runs_out():
    standing, closing = (aim(TABLE, 1.5, 0, vx, 0, LIMITS, Trim()) for vx in (0, 0.7))
    assert closing.reachable and closing.flight < standing.flight
    assert closing.hood == pytest.approx(LIMITS.min_hood, abs=0.003)


@seeded
@given(st.floats(4.6, 16.0), st.floats(0.5, 7.5), speeds, speeds)
def test_an_allowed_pass_lands_in_our_zone_and_meets_no_hub(x, y, vx, vy):
    spot = pass_spot(FIELD, FIELD.blue, CONFIG.shot.pass_spot, y)
    shot = aim(PASSES, spot[0] - x, spot[1] - y, vx, vy, LIMITS, Trim())
    if shot.reachable and clears_hubs(FIELD, (x, y), spot):
        for yaw in (-0.04, 0.0, 0.04):
            assert thrown(x, y, vx, vy, shot, yaw=yaw).ending == "floor"
        assert math.dist(thrown(x, y, vx, vy, shot).path[-1][:2], spot) < 0.4


def test_a_pass_is_refused_only_from_behind_a_hub():
    assert not clears_hubs(FIELD, (6.5, 4.0), (2.3, 1.7))
    assert not clears_hubs(FIELD, (14.0, 3.9), (2.3, 1.7))
    assert clears_hubs(FIELD, (7.0, 2.0), (2.3, 1.7))


@pytest.mark.parametrize(
    ("arrival", "winner", "loser"),
    [
        (5, 1, 1),
        (10.9, 1, 1),
        (11.1, 0, 1),
        (34.9, 0, 1),
        (35, 1, 1),
        (37, 1, 0),
        (70, 0, 1),
        (100, 1, 0),
        (111, 1, 1),
    ],
)
def test_the_alliance_named_by_the_field_is_inactive_in_shifts_one_and_three(
    arrival, winner, loser
):
    first = hub_schedule.first_inactive("R")
    for ours, expected in ((Alliance.RED, winner), (Alliance.BLUE, loser)):
        assert (
            hub_schedule.will_count(arrival, hub_schedule.inactive_periods(ours, first)) == expected
        )


@pytest.mark.parametrize("junk", ["", "X", "RB", "Blue robot", "\0"])
def test_junk_game_data_means_always_active(junk):
    assert hub_schedule.inactive_periods(Alliance.RED, hub_schedule.first_inactive(junk)) == ()
