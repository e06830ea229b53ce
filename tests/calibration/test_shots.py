"""The shot's fit, on volleys that the simulated world's own flight model lands."""

import cmath
import math

import numpy as np
import pytest

from config.load import load_robot
from lib.game import HUB_RIM_HEIGHT, Field
from lib.game.simulated.flight import fly
from lib.layout import Layout
from lib.shot_table import ShotTable
from tools.calibrate.balls import Volley
from tools.calibrate.flight import ShotModel, shot_table
from tools.calibrate.shots import fit_shots, typed_model

CONFIG = load_robot()
FIELD = Field(Layout.official(CONFIG.layout))
TABLE = ShotTable(CONFIG.shot.table, HUB_RIM_HEIGHT - CONFIG.shot.exit_height)
HUB = complex(FIELD.blue.hub.x, FIELD.blue.hub.y)


def carry(true, rps, hood, config=CONFIG):
    speed = rps * math.pi * config.launcher.wheel_diameter * true.exit_ratio
    angle = hood + true.exit_offset
    velocity = speed * math.sin(angle), 0.0, speed * math.cos(angle)
    path = fly(FIELD, (0.1, 0.3, config.shot.exit_height), velocity, true.drag, true.lift).path
    return [x for x, _, z in path if z >= HUB_RIM_HEIGHT][-1] - 0.1


def volleys(true, seed, wrong=0.1):
    luck, found = np.random.default_rng(seed), []
    for distance in np.linspace(1.6, 4.1, 44):
        shot = TABLE.lookup(distance)
        hood = math.radians(shot.hood_deg)
        miss = carry(true, shot.rps, hood) * cmath.exp(1j * true.side) - distance
        miss += complex(*luck.normal(0, 0.13, 2))
        if luck.random() < wrong:
            miss *= luck.choice([-1, 1j, -1j, 0])
        arrays = (np.full(3, each) for each in (HUB - distance, 0j, 0.0, shot.rps, hood))
        found.append(Volley(HUB.real, miss, *arrays, 0.0, math.nan, math.nan))
    return found


@pytest.mark.parametrize("seed", range(4))
def test_a_sound_launcher_is_left_as_typed(seed):
    typed = typed_model(CONFIG)
    assert fit_shots(CONFIG, FIELD, volleys(typed, seed)).model == typed


@pytest.mark.parametrize("seed", range(3))
def test_wrong_buttons_do_not_spoil_the_fit(seed):
    true = ShotModel(0.495, math.radians(-1.5), math.radians(-2.5), 0.0237, 0.0)
    model = fit_shots(CONFIG, FIELD, volleys(true, seed)).model
    assert model.side == pytest.approx(true.side, abs=math.radians(1))
    for distance in (2.0, 3.0, 4.0):  # 44 verdicts fix each end of the line to about 4 cm
        shot = TABLE.lookup(distance)
        settings = shot.rps, math.radians(shot.hood_deg)
        assert carry(model, *settings) == pytest.approx(carry(true, *settings), abs=0.12)


def test_too_few_verdicts_fit_nothing():
    assert fit_shots(CONFIG, FIELD, volleys(typed_model(CONFIG), 0)[:7]) is None


@pytest.mark.parametrize("robot", ["full", "fixed-shooter"])
def test_the_table_lands_a_ball_with_backspin_in_the_middle(robot):
    config, true = load_robot(robot), ShotModel(0.44, math.radians(2), 0.0, 0.03, 0.015)
    table = shot_table(config, true)
    assert len(table) > 8
    for distance, rps, hood, _ in table:
        assert carry(true, rps, math.radians(hood), config) == pytest.approx(distance, abs=0.03)
