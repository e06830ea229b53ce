"""Measurements as rows of one Kalman update, and the gate that each must pass."""

import math
from typing import NamedTuple

from ..maths import wrap
from .filter_config import FilterConfig
from .measurement import STEADY, Measurement
from .motion import HEADING, LATENCY

LEAP = 100.0  # the squared Mahalanobis distance of a picture that is far from the pose
LEAST_VARIANCE = 1e-6
IGNORED = 1e12  # a variance that leaves a row with no effect
LEAST_SCALE, MOST_SCALE = 0.5, 25.0  # of a camera's learned variance, over the modelled


class Verdict(NamedTuple):
    """How a measurement compared with the pose at its capture time."""

    measurement: Measurement
    accepted: bool
    mahalanobis: float  # squared
    dx: float  # the measured position less the estimated one
    dy: float
    heading_error: float | None
    distance_weight: float


# The cosine and sine of a measurement's line of sight; its variances along and across that line;
# and the part of each variance that the next picture of the same tags will share.
Noise = tuple[float, float, float, float, float, float]


class Update:
    """A measurement adds rows for its range, its bearing (in metres) and perhaps its heading."""

    def __init__(
        self,
        config: FilterConfig,
        size: int,
        time: float,
        velocity: tuple[float, float, float],
        tilt: float,
        heading_doubt: float,
    ) -> None:
        self.rows: list[list[float]] = []  # the Jacobian
        self.errors: list[float] = []  # measured less expected
        self.variances: list[float] = []
        self.noises: list[Noise] = []  # one for each measurement
        self._config, self._size, self._time = config, size, time
        self._velocity, self._tilt, self._heading_doubt = velocity, tilt, heading_doubt
        self._pending: list[tuple] = []

    def add(
        self, m: Measurement, x: float, y: float, heading: float, mount: int, scales: list[float]
    ) -> None:
        """The pose is the estimate at capture time, with the camera's mount error added."""
        c, rows, errors, variances = self._config, self.rows, self.errors, self.variances
        time, _, solved_x, solved_y, solved_heading, tags_x, tags_y = m[:7]
        first, age = len(rows), self._time - time
        vx, vy, omega = self._velocity
        omega += m.turret_rate

        # All is measured along and across the line of sight that the camera reports, so the
        # errors stay exact however far out of place the estimate is.
        reach = math.hypot(tags_x - solved_x, tags_y - solved_y)
        bearing = math.atan2(tags_y - solved_y, tags_x - solved_x) - solved_heading
        cos, sin = math.cos(bearing + heading), math.sin(bearing + heading)
        dx, dy = tags_x - reach * cos - x, tags_y - reach * sin - y
        errors += (-cos * dx - sin * dy, sin * dx - cos * dy)

        # The rates at which range and bearing change turn an error in time into one in metres.
        closing, sweeping = cos * vx + sin * vy, cos * vy - sin * vx + reach * omega
        along, across = [0.0] * self._size, [0.0] * self._size
        along[:5] = -cos, -sin, 0.0, cos * age, sin * age
        across[:5] = sin, -cos, -reach, -sin * age, cos * age
        along[LATENCY], across[LATENCY], across[mount] = closing, sweeping, -reach
        ahead, aside = math.cos(bearing), math.sin(bearing)
        along[mount + 1], along[mount + 2] = -ahead, -aside
        across[mount + 1], across[mount + 2] = aside, -ahead
        rows += (along, across)

        # MegaTag2 assumes a level robot and the heading it was sent. Wrong, they bend its answer.
        bent = swung = 0.0
        usable = True
        if m.megatag == 2:
            bent = self._tilt * (
                c.vision_tilt_noise if m.tag_count == 1 else c.vision_tilt_spread * reach
            )
            gap = abs(wrap(solved_heading - heading))
            swung = 0.5 * reach * gap
            usable = gap < c.vision_max_heading_gap or self._heading_doubt > gap / 2
        weight = 1 + c.vision_distance_weight_gain * reach * reach
        widen, timing = weight * c.vision_noise_xy**2, c.vision_timing_noise
        along_scale, across_scale = widen * scales[0], widen * scales[1]
        late = (sweeping * timing) ** 2
        own = (
            m.along_sigma**2 * along_scale + (closing * timing) ** 2 + bent**2 + swung**2,
            m.across_sigma**2 * across_scale + late + bent**2,
        )
        variances += own
        steady_along = m.along_steady**2 * along_scale
        steady_across = m.across_steady**2 * across_scale + STEADY**2 * late
        if not usable:
            own = IGNORED, IGNORED
        self.noises.append((cos, sin, *own, steady_along, steady_across))

        heading_error = None
        if m.seen_heading is not None:
            heading_error = wrap(m.seen_heading - heading)
            sigma = m.heading_sigma * c.vision_noise_heading
            # One tag's heading errs the same way frame after frame: use it only to get started.
            if m.tag_count > 1 or self._heading_doubt > sigma / 4:
                row = [0.0] * self._size
                row[HEADING], row[LATENCY], row[mount] = 1.0, -omega, 1.0
                rows.append(row)
                errors.append(heading_error)
                variances.append(sigma * sigma * weight * scales[2] + (omega * timing) ** 2)
        count = len(rows) - first
        self._pending.append((m, first, count, usable, scales, dx, dy, heading_error, weight))

    def judge(self, doubt: list[list[float]]) -> list[Verdict]:
        """Gate each measurement, given H P H'. Refused rows are left with no effect."""
        errors, variances = self.errors, self.variances
        rate = self._config.vision_noise_learning_rate
        verdicts = []
        for m, first, count, usable, scales, dx, dy, heading_error, weight in self._pending:
            kept, distance = self._gate(first, count, doubt)
            kept *= usable
            for kind in range(count):
                i = first + kind
                if kind >= kept:
                    variances[i] = IGNORED
                    continue
                # Widen a camera's noise while its errors run larger than expected, and the reverse.
                surprise = errors[i] * errors[i] / (doubt[i][i] + variances[i])
                scale = scales[kind] * (1 + rate * (surprise - 0.8))
                if LEAST_SCALE < scale < MOST_SCALE:
                    scales[kind] = scale
            verdicts.append(Verdict(m, kept > 0, distance, dx, dy, heading_error, weight))
        return verdicts

    def _gate(self, i: int, count: int, s: list[list[float]]) -> tuple[int, float]:
        """How many of the rows from `i` to keep, and their squared Mahalanobis distance.

        Each row's error is taken given the rows before it (an LDL factorisation, by hand).
        """
        c, errors, variances = self._config, self.errors, self.variances
        j, k = i + 1, i + 2
        d0, e0 = s[i][i] + variances[i], errors[i]
        l10 = s[j][i] / d0
        d1, e1 = s[j][j] + variances[j] - l10 * l10 * d0, errors[j] - l10 * e0
        position = whole = e0 * e0 / d0 + e1 * e1 / d1
        if count == 3:
            l20 = s[k][i] / d0
            l21 = (s[k][j] - l20 * l10 * d0) / d1
            d2 = s[k][k] + variances[k] - l20 * l20 * d0 - l21 * l21 * d1
            whole += (errors[k] - l20 * e0 - l21 * e1) ** 2 / d2
        if not c.vision_gating or (count == 3 and whole <= c.vision_mahalanobis_gate):
            return count, whole
        return (2 if position <= c.vision_mahalanobis_gate_xy else 0), position
