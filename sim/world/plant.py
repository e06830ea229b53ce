"""A motor turning a load: inertia, friction, a current limit and hard stops."""

import math
from typing import NamedTuple


class MotorModel(NamedTuple):
    free_speed: float  # rad/s at 12 V
    stall_torque: float
    stall_current: float


KRAKEN = MotorModel(607.4, 9.37, 483.0)
MINION = MotorModel(789.0, 3.1, 202.0)


class Plant:
    """Position and velocity are the mechanism's own, in radians. A back end sets `volts`."""

    def __init__(
        self,
        model: MotorModel,
        ratio: float,
        inertia: float,
        current_limit: float,
        friction_volts: float = 0.15,
        stops: tuple[float, float] = (-math.inf, math.inf),
    ) -> None:
        self.ratio = ratio
        self.inertia = inertia
        self.position = self.velocity = 0.0
        self.volts: float | None = 0.0  # zero brakes it, and None lets it coast
        self.stop_hits = 0
        # Faults. A reversed motor's own encoder still agrees with it, as on a real robot.
        self.direction = 1.0
        self.dead = self.jammed = False
        self._stops = stops
        self._speed_per_volt = model.free_speed / 12 / ratio
        full = model.stall_torque * ratio / inertia
        self._time_constant = self._speed_per_volt * 12 / full
        self._max_acceleration = full * current_limit / model.stall_current
        self._friction = full * friction_volts / 12

    def step(self, dt: float) -> None:
        volts, before = self.volts, self.velocity
        if not volts and not before:
            return
        if self.jammed:
            self.velocity = 0.0
            return
        velocity = before
        if volts is None or self.dead:
            drag = self._friction * dt
        else:
            # Exact for a steady voltage, so that light loads stay stable at any step.
            share = -math.expm1(-dt / self._time_constant)
            change = (volts * self.direction * self._speed_per_volt - before) * share
            most = self._max_acceleration * dt
            velocity += most if change > most else -most if change < -most else change
            drag = self._friction * self._time_constant * share
        velocity = (
            velocity - drag if velocity > drag else velocity + drag if velocity < -drag else 0.0
        )
        position = self.position + (before + velocity) / 2 * dt
        low, high = self._stops
        if not low <= position <= high:
            self.stop_hits += low < self.position < high
            position, velocity = min(max(position, low), high), 0.0
        self.position, self.velocity = position, velocity
