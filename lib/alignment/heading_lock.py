"""Holds the robot's heading on a direction that may itself be turning."""

from ..maths import clamp, wrap
from .steering import stopping_speed

INTEGRAL_ZONE = 0.1  # radians


class HeadingLock:
    """A PID that takes the short way round, with feedforward and with rate and slew limits.

    WPILib's PIDController assumes a fixed time step, and has no use for a measured turn rate.
    """

    def __init__(
        self, gains: tuple[float, float, float], max_rate: float, slew_rate: float, rate: float
    ) -> None:
        """`rate` is how fast the robot is already turning. Make a new one for each lock."""
        self._gains, self._max_rate, self._slew_rate = gains, max_rate, slew_rate
        self._output = clamp(rate, -max_rate, max_rate)
        self._integral = 0.0

    def turn_rate(
        self, heading: float, rate: float, goal: float, goal_rate: float, dt: float
    ) -> float:
        kp, ki, kd = self._gains
        error = wrap(goal - heading)
        self._integral = self._integral + error * dt if abs(error) < INTEGRAL_ZONE else 0.0
        # Any faster, and the slew limit could not stop the turn in time.
        most = abs(stopping_speed(error, 0.9 * self._slew_rate, reaction=0.05))
        closing = clamp(kp * error, -most, most) + ki * self._integral + kd * (goal_rate - rate)
        wanted = clamp(goal_rate + closing, -self._max_rate, self._max_rate)
        step = self._slew_rate * dt
        self._output = clamp(wanted, self._output - step, self._output + step)
        return self._output
