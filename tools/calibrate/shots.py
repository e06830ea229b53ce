"""Fits the launcher, and the air, to where the operator saw each volley come down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from config.robot import RobotConfig
from lib.ballistics import DRAG
from lib.game import HUB_RIM_HEIGHT, Field
from lib.practice_log import MOST_STEPS, STEP
from tools.calibrate.balls import Volley
from tools.calibrate.flight import ShotModel, carry

FEWEST_VOLLEYS = 8
# One sigma in metres: of a verdict, of one ball's scatter, and more for each metre of a miss.
EYE, SCATTER, PER_METRE = 0.11, 0.12, 0.15
OUTLIER = 2.5  # sigmas at which a verdict counts half: it was probably the wrong button
# The gain in chi-squared that a sound launcher shows by chance once in a hundred times.
BY_CHANCE = 11.3
SCATTERED = 0.4  # metres: the median error beyond which the verdicts fit no launcher


@dataclass
class ShotFit:
    model: ShotModel
    sigma: ShotModel  # infinite for what the volleys do not show
    distance: np.ndarray  # of each volley
    # Each verdict less its prediction, as long + i left: by the typed model, and the fitted one.
    before: np.ndarray
    after: np.ndarray

    @property
    def explains(self) -> bool:
        return bool(np.median(np.abs(self.after)) < SCATTERED)


class Landings:
    """Predicts each volley's miss."""

    def __init__(self, config: RobotConfig, field: Field, volleys: Sequence[Volley]) -> None:
        def joined(name: str) -> np.ndarray:
            return np.concatenate([getattr(volley, name) for volley in volleys])

        self.balls = np.array([len(volley.rps) for volley in volleys])
        self._volley = np.repeat(np.arange(len(volleys)), self.balls)
        sides = [field.blue if each.hub_x < field.length / 2 else field.red for each in volleys]
        hubs = np.array([complex(side.hub.x, side.hub.y) for side in sides])
        self._to_hub = hubs[self._volley] - joined("place")
        self._surface = joined("rps") * math.pi * config.launcher.wheel_diameter
        self._hood, self._direction = joined("hood"), joined("direction")
        self._velocity, self._rise = joined("velocity"), HUB_RIM_HEIGHT - config.shot.exit_height
        self.distance = self._mean(np.abs(self._to_hub))

    def misses(self, model: ShotModel) -> np.ndarray:
        speed, angle = self._surface * model.exit_ratio, self._hood + model.exit_offset
        level = speed * np.sin(angle) * np.exp(1j * (self._direction + model.side)) + self._velocity
        along, _ = carry(np.abs(level), speed * np.cos(angle), self._rise, model)
        miss = along * np.exp(1j * np.angle(level / self._to_hub)) - np.abs(self._to_hub)
        return self._mean(miss.real) + 1j * self._mean(miss.imag)

    def _mean(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._volley, values) / self.balls


def typed_model(config: RobotConfig) -> ShotModel:
    return ShotModel(config.launcher.exit_ratio, config.launcher.exit_offset, 0.0, DRAG, 0.0)


def fit_shots(config: RobotConfig, field: Field, volleys: Sequence[Volley]) -> ShotFit | None:
    """None if too few volleys were judged."""
    volleys = [volley for volley in volleys if not np.isnan(volley.miss)]
    if len(volleys) < FEWEST_VOLLEYS:
        return None
    launcher, landings = config.launcher, Landings(config, field, volleys)
    typed = np.array(typed_model(config))
    spread = np.array([0.1 * launcher.exit_ratio, math.radians(2.5), math.radians(3), 0.005, 0.005])
    said = np.array([volley.miss for volley in volleys]).view(float)
    noise = np.sqrt(EYE**2 + SCATTER**2 / landings.balls).repeat(2)
    at_the_limit = np.abs(said) > (MOST_STEPS - 0.5) * STEP  # which means that far or farther

    def errors(steps: np.ndarray) -> np.ndarray:
        error = said - landings.misses(ShotModel(*typed + steps * spread)).view(float)
        return np.where(at_the_limit & (error * said < 0), 0.0, error)

    def solve(
        start: np.ndarray, free: np.ndarray, loss: str
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """Values are in units of `spread` from the typed ones. Also their sigmas, and the cost."""
        sigma = np.hypot(noise, PER_METRE * (said - errors(start)).clip(-1, 1))
        result = least_squares(
            lambda steps: np.concatenate((errors(steps * free) / sigma, steps)),
            start * free,
            bounds=(-9, 9),
            loss=loss,
            f_scale=OUTLIER,
        )
        doubt = np.sqrt(np.diag(np.linalg.pinv(result.jac.T @ result.jac)))
        as_typed = np.log1p((errors(0 * start) / sigma / OUTLIER) ** 2).sum() * OUTLIER**2
        return result.x * free, doubt, as_typed - 2 * result.cost

    everything, launcher_only = np.ones(5, bool), np.arange(5) < 3
    steps, *_ = solve(np.zeros(5), launcher_only, "soft_l1")
    steps, doubt, _ = solve(steps, everything, "cauchy")
    shown = (doubt < 0.6) | (np.abs(steps) > 2.5 * doubt)
    shown[0] = True  # the exit speed takes up whatever the others cannot show
    steps, _, gain = solve(steps, shown, "cauchy")
    if gain < BY_CHANCE:
        steps = np.zeros(5)
    return ShotFit(
        ShotModel(*(typed + steps * spread).tolist()),
        ShotModel(*np.where(shown, doubt * spread, np.inf).tolist()),
        landings.distance,
        errors(np.zeros(5)).view(complex),
        errors(steps).view(complex),
    )


def fit_feed_delay(volleys: Sequence[Volley]) -> tuple[float, float] | None:
    """The delay and its sigma, or None if the launcher felt too few balls.

    A ball is committed at some moment while the feeder runs, and leaves one delay later. So no
    first ball comes sooner than that after the start, and no last ball later after the stop.
    """
    pairs = np.array([(each.first_delay, each.last_delay) for each in volleys]).reshape(-1, 2)
    first, last = pairs[np.isfinite(pairs).all(1)].T
    if len(first) < FEWEST_VOLLEYS:
        return None
    most, least = np.quantile(first, 0.15), np.quantile(last, 0.85)
    sigma = max(abs(most - least) / 4, 0.005) + 0.02 / math.sqrt(len(first))
    return max(float(most + least) / 2, 0.0), float(sigma)
