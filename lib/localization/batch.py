"""Measurements as rows of one Kalman update, and the gate that each must pass."""

import math

import numpy as np

from ..maths import rotate, wrap
from .filter_config import FilterConfig
from .measurement import STEADY, Measurement
from .motion import HEADING, LATENCY, SLIDE_X, SLIDE_Y, WHEEL_LEAD, X, Y
from .observation import IGNORED, LEAST_SCALE, MOST_SCALE, Moment, Noise, Residual, compare
from .sight import Sight
from .states import StateMap

HEIGHT_GATE = 12.0  # squared sigmas
REPEATED = 15.0  # widens an error that is the same in hundreds of pictures, so it never adds up
# A row has a value for each of these states, then the turret, one camera, structure and face.
SHARED = (X, Y, HEADING, SLIDE_X, SLIDE_Y, WHEEL_LEAD, LATENCY)


class Batch:
    """A measurement adds rows for its range and bearing, in metres, and perhaps its heading.

    The first ray from each camera adds one for its tags' height, which shows the camera's tilt.
    """

    def __init__(
        self, config: FilterConfig, states: StateMap, state: list[float], tilt: float
    ) -> None:
        self.errors: list[float] = []  # measured less expected
        self.variances: list[float] = []
        self.noises: list[Noise] = []  # one for each measurement
        self._config, self._states, self._state, self._tilt = config, states, state, tilt
        self._cells: list[float] = []
        self._columns: list[int] = []
        self._pending: list[tuple] = []
        self._heights: set[str] = set()

    def jacobian(self) -> np.ndarray:
        count = len(self.errors)
        rows = np.zeros((count, len(self._state)))
        columns = np.array(self._columns).reshape(count, -1)
        rows[np.arange(count)[:, None], columns] = np.array(self._cells).reshape(count, -1)
        rows[:, self._states.play] = rows[:, self._states.turret]
        return rows

    def add(
        self,
        m: Measurement,
        then: Moment,
        scales: list[float],
        aim_sigma: float,
        widening: float = 1.0,
    ) -> None:
        """`aim_sigma` is the filter's uncertainty about which way this camera points.

        `widening` multiplies the variances in the update, but not in the gate.
        """
        c, state, states, ray = self._config, self._state, self._states, m.ray
        errors, variances, first = self.errors, self.variances, len(self.errors)
        at, turning = states.cameras[m.camera], 1.0 if m.turret else 0.0
        structure, face = states.of_tag((ray or m).tag)

        # All is measured along and across the line of sight that the camera reports, so the
        # errors stay exact however far out of place the estimate is.
        dx, dy, line = compare(m, then, state, states)
        arm_x, arm_y, reach, direction, base, height, pitch, roll, focal = line
        cos, sin = math.cos(direction), math.sin(direction)
        along, across = -cos * dx - sin * dy, sin * dx - cos * dy
        errors += (along, across)

        # The levers, along and across, by which the turret and the robot swing the line's end.
        arm_along, arm_across = reach + cos * arm_x + sin * arm_y, cos * arm_y - sin * arm_x
        lever_along, lever_across = arm_along, arm_across
        if m.turret:
            pivot = rotate(m.turret.x, m.turret.y, then.heading - direction)
            lever_along, lever_across = lever_along + pivot[0], lever_across + pivot[1]
        # The rates at which range and bearing change turn an error in time into one in metres.
        _, _, heading, vx, vy, omega, age, gained_x, gained_y = then
        closing = cos * vx + sin * vy - omega * lever_across - m.turret_rate * arm_across
        sweeping = cos * vy - sin * vx + omega * lever_along + m.turret_rate * arm_along
        true_reach = reach
        if ray and along * along + across * across < reach * reach / 16:
            # To the middle of the face, whichever of its tags are in view. Otherwise two tags that
            # are 1 cm out of line would be taken to show that the whole field is turned 2 degrees.
            true_reach -= lever_along
            to_x, to_y = ray.face[0] - state[X], ray.face[1] - state[Y]
            lever_along, lever_across = cos * to_x + sin * to_y, cos * to_y - sin * to_x
            true_reach += lever_along
        ahead, aside = math.cos(direction - base), math.sin(direction - base)
        true_share = true_reach / reach
        self._cells += (
            *(-cos, -sin, lever_across, cos * age, sin * age, -cos * gained_x - sin * gained_y),
            *(closing, turning * arm_across, 0.0, -ahead, -aside, 0.0, -pitch[0], -roll[0]),
            *(-focal[0] * true_share, closing, cos, sin, 0.0, cos, sin),
            *(sin, -cos, -lever_along, -sin * age, cos * age, sin * gained_x - cos * gained_y),
            *(
                sweeping,
                -turning * (arm_along - reach + true_reach),
                -true_reach,
                aside,
                -ahead,
                0.0,
                -pitch[1],
                -roll[1],
            ),
            *(-focal[1], sweeping, -sin, cos, 0.0, -sin, cos),
        )

        heading += state[at.yaw] + (base - heading - m.turret.angle if m.turret else 0.0)
        weight = 1 + c.vision_distance_weight_gain * reach * reach
        usable = self._add_noise(m, line, heading, aim_sigma, closing, sweeping, weight, scales)

        heading_error = None
        if m.seen_heading is not None:
            heading_error = wrap(m.seen_heading - heading)
            sigma, rate = m.heading_sigma * c.vision_noise_heading, omega + m.turret_rate
            # Tags give the same wrong heading frame after frame: use it only to get started.
            least = sigma / 4 if m.tag_count == 1 else c.least_heading_sigma if m.mount else 0.0
            if aim_sigma >= least:
                self._cells += (0.0, 0.0, 1.0, 0.0, 0.0, 0.0, -rate, turning, 1.0)
                self._cells += (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -rate, 0.0, 0.0, 0.0, 0.0, 0.0)
                errors.append(heading_error)
                late = rate * c.vision_timing_noise
                variances.append(sigma * sigma * weight * scales[2] + late * late)
        count = len(errors) - first

        has_height = ray is not None and m.camera not in self._heights
        if ray and has_height:
            self._heights.add(m.camera)
            self._cells += (0.0,) * 11
            self._cells += (
                -1.0,
                -pitch[2],
                -roll[2],
                -focal[2] * true_share,
                0.0,
                0.0,
                0.0,
                1.0,
                0.0,
                0.0,
            )
            errors.append(height - ray.tags_z - state[structure + 2])
            rocking, slope = reach * (c.rocking + m.tilt), math.hypot(*pitch[:2]) / reach
            variances.append(rocking**2 + (ray.along_sigma * slope) ** 2 + c.height_noise**2)
        columns = (
            *SHARED,
            states.turret,
            *at,
            structure,
            structure + 1,
            structure + 2,
            face,
            face + 1,
        )
        self._columns += columns * (count + has_height)
        # A turn of the camera moves the line's end round a circle, so the range stays right.
        true_along, turn = reach - along, None
        range_error = math.hypot(true_along, across) - reach
        if range_error * range_error < 9 * variances[first] + (0.1 * across) ** 2:
            turn = math.atan2(-across, true_along)
        found = dx, dy, heading_error, weight, turn
        self._pending.append((m, first, count, usable, has_height, reach, scales, widening, found))

    def _add_noise(
        self,
        m: Measurement,
        line: Sight,
        heading: float,
        aim_sigma: float,
        closing: float,
        sweeping: float,
        weight: float,
        scales: list[float],
    ) -> bool:
        """The variances of the range and the bearing. False if they cannot be used at all."""
        c, reach, ray = self._config, line.reach, m.ray
        bent = swung = 0.0
        usable = True
        if ray:
            along, across, steady_along = ray.along_sigma, ray.across_sigma, STEADY * ray.floor
            steady_across = steady_along
            along = math.hypot(along, REPEATED * ray.misplaced)
            bent = m.tilt * math.hypot(*line.by_pitch[:2])
            # While the camera's direction is unsure, a straight line is a poor model of its turn.
            bent = math.hypot(bent, min(1.5 * reach * aim_sigma * aim_sigma, 0.2))
        else:
            along, across = m.along_sigma, m.across_sigma
            steady_along, steady_across = m.along_steady, m.across_steady
            if m.mount:  # rays are this camera's usual measurements, and are far better
                rough = c.solved_pose_noise * (1 + reach)
                along, steady_along = math.hypot(along, rough), math.hypot(steady_along, rough)
                rough *= c.solved_pose_across_share
                across, steady_across = math.hypot(across, rough), math.hypot(steady_across, rough)
            if m.megatag == 2:  # it assumes a level robot, and the heading that it was sent
                lever = c.vision_tilt_noise if m.tag_count == 1 else c.vision_tilt_spread * reach
                gap = abs(wrap(m.heading - heading))
                bent, swung = self._tilt * lever, 0.5 * reach * gap
                usable = gap < c.vision_max_heading_gap or aim_sigma > gap / 2
        widen, timing = weight * c.vision_noise_xy**2, c.vision_timing_noise
        along_scale, across_scale = widen * scales[0], widen * scales[1]
        late = (sweeping * timing) ** 2
        own = (
            along * along * along_scale + (closing * timing) ** 2 + bent * bent + swung * swung,
            across * across * across_scale + late + bent * bent,
        )
        self.variances += own
        steady = steady_along**2 * along_scale, steady_across**2 * across_scale + STEADY**2 * late
        cos, sin = math.cos(line.direction), math.sin(line.direction)
        self.noises.append((cos, sin, *(own if usable else (IGNORED, IGNORED)), *steady))
        return usable

    def gate(self, predicted: list[list[float]]) -> list[Residual]:
        """Gate each measurement, given H P H'. Refused rows are left with no effect."""
        errors, variances = self.errors, self.variances
        rate = self._config.vision_noise_learning_rate
        residuals: list[Residual] = []
        for m, first, count, usable, has_height, reach, scales, widening, found in self._pending:
            kept, distance = self._test(first, count, predicted)
            kept *= usable
            for kind in range(count):
                i = first + kind
                if kind >= kept:
                    variances[i] = IGNORED
                    continue
                # Widen a camera's noise while its errors run larger than expected, and the reverse.
                surprise = errors[i] * errors[i] / (predicted[i][i] + variances[i])
                scale = scales[kind] * (1 + rate * (surprise - 0.8))
                if LEAST_SCALE < scale < MOST_SCALE:
                    scales[kind] = scale
                variances[i] *= widening
            tilt = None
            if has_height:
                i, tilt = first + count, 0.0
                if errors[i] * errors[i] > HEIGHT_GATE * (predicted[i][i] + variances[i]):
                    variances[i], tilt = IGNORED, errors[i] / reach
                variances[i] *= widening
            if m.ray:  # what is still unknown about the mount and the structure is steady too
                n = len(residuals)
                cos, sin, along, across, steady_along, steady_across = self.noises[n]
                a, b = predicted[first][first], predicted[first + 1][first + 1]
                self.noises[n] = (
                    cos,
                    sin,
                    along + a,
                    across + b,
                    steady_along + a,
                    steady_across + b,
                )
            residuals.append(Residual._make((m, kept > 0, distance, *found, tilt)))
        return residuals

    def _test(self, i: int, count: int, s: list[list[float]]) -> tuple[int, float]:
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
