"""Estimates one camera's noise from its recent residuals, and measures any trend in them."""

import math

from .observation import LEAST_VARIANCE, Noise, Residual

FIRST_FLICKER = 3.0  # cautious, until the camera has shown how steady it is
FLICKER_RATE, USUAL_RATE = 0.02, 0.08  # per picture
MOST_USUAL = 0.05  # metres


class Trend:
    def __init__(self) -> None:
        self.strength = 0.0  # of its errors, in sigmas, squared
        self.agreed_at = -math.inf
        self.refused_since = math.inf
        self.outvoted_until = -math.inf
        # Each is along the line of sight, then across it.
        self._usual = [0.0, 0.0]  # a small, steady error from the mount or the field
        self._means = [0.0, 0.0]  # of the rest, in sigmas
        # The change from one picture to the next, as a multiple of the modelled variance.
        self._flickers = [FIRST_FLICKER, FIRST_FLICKER]
        self._last = (0.0, 0.0)
        self._tag_count = 0

    def add(self, residual: Residual, noise: Noise, learn: bool) -> Noise:
        """Returns the picture's noise, widened if this camera flickers more than its model."""
        m, accepted, _, dx, dy = residual[:5]
        cos, sin, along, across, steady_along, steady_across = noise
        own = along - steady_along + LEAST_VARIANCE, across - steady_across + LEAST_VARIANCE
        flickers, means, usual = self._flickers, self._means, self._usual
        variances = steady_along + own[0] * flickers[0], steady_across + own[1] * flickers[1]
        if accepted:
            errors = dx * cos + dy * sin, dy * cos - dx * sin
            learn = learn and m.tag_count == self._tag_count and m.time - self.agreed_at < 0.3
            for axis, error in enumerate(errors):
                # Over about five pictures, scaled so that noise alone gives it a sigma of 1.
                surprise = error - usual[axis]
                means[axis] = 0.8 * means[axis] + 0.6 * surprise * variances[axis] ** -0.5
                if abs(settled := usual[axis] + USUAL_RATE * surprise) < MOST_USUAL:
                    usual[axis] = settled
                if learn:
                    change, flicker = (
                        (error - self._last[axis]) ** 2 / own[axis] / 2,
                        flickers[axis],
                    )
                    flicker += FLICKER_RATE * (min(change, 9 * flicker) - flicker)
                    flickers[axis] = flicker if flicker > 1 else 1.0
            self.strength = means[0] * means[0] + means[1] * means[1]
            self._last, self._tag_count = errors, m.tag_count
            self.agreed_at, self.refused_since = m.time, math.inf
        else:
            self.strength, self.refused_since = math.inf, min(self.refused_since, m.time)
        return cos, sin, *variances, steady_along, steady_across
