"""Motors turning a load: inertia, friction, a current limit and hard stops."""

import math
from typing import NamedTuple

from lib.motors import MotorModel


class SupplyLimit(NamedTuple):
    """A Talon's limit on the current from the battery, which drops once it has long been met."""

    amps: float = math.inf
    lower_amps: float = math.inf
    lower_after: float = 1.0  # seconds


class Drive:
    """One motor on a plant. A back end sets `volts`: zero brakes it, and None lets it coast."""

    def __init__(self) -> None:
        self.volts: float | None = 0.0
        self.most_volts = math.inf  # what the battery and the supply limit leave it
        self.limited_for = 0.0  # seconds at its supply limit
        # Faults. A reversed motor's own encoder still agrees with it, as on a real robot.
        self.direction = 1.0
        self.dead = False


class Plant(Drive):
    """The load, with its first motor. Position and velocity are the load's own, in radians."""

    def __init__(
        self,
        model: MotorModel,
        ratio: float,
        inertia: float,
        current_limit: float,
        friction_volts: float = 0.15,
        stops: tuple[float, float] = (-math.inf, math.inf),
        followers: int = 0,
    ) -> None:
        super().__init__()
        self.inertia, self.stops = inertia, stops
        self.followers = [Drive() for _ in range(followers)]
        self.position = self.velocity = 0.0
        self.stop_hits = 0
        self.supply_limit = SupplyLimit()
        self.jammed = self.encoder_dead = False
        self.slip = 0.0  # how far the load has moved without its motor, as when a belt jumps
        self._model, self._friction_volts = model, friction_volts
        self._current_limit = current_limit
        self._ohms = 12 / model.stall_current
        self.rebuild(ratio)

    def rebuild(self, ratio: float, kv: float = 1.0) -> None:
        """Gives it this gearing, and makes it need `kv` times the volts for a speed."""
        model, motors = self._model, 1 + len(self.followers)
        self.ratio = ratio
        self._speed_per_volt = model.free_speed / 12 / ratio / kv
        full = model.stall_torque * ratio / self.inertia  # one motor's acceleration from rest
        self._time_constant = self._speed_per_volt * 12 / full / motors
        self._max_acceleration = full * self._current_limit / model.stall_current
        self._friction = full * self._friction_volts / 12 * motors

    @property
    def rotor_position(self) -> float:
        return (self.position - self.slip) * self.ratio * self.direction

    def rotor_velocity(self, drive: Drive | None = None) -> float:
        return self.velocity * self.ratio * (drive or self).direction

    def volts_and_amps(self, drive: Drive | None = None) -> tuple[float, float]:
        """Across and through one motor. Its current limit acts by lowering the volts."""
        drive = drive or self
        if drive.volts is None or drive.dead:
            return drive.volts or 0.0, 0.0
        back = self.velocity * drive.direction / self._speed_per_volt
        volts = max(-drive.most_volts, min(drive.volts, drive.most_volts))
        amps = max(-self._current_limit, min((volts - back) / self._ohms, self._current_limit))
        return back + amps * self._ohms, amps

    def watts(self, drive: Drive, battery: float) -> float:
        """What one motor would take from a battery at this voltage. Braking gives some back."""
        if drive.dead or not drive.volts:
            return 0.0
        back, most = self.velocity * drive.direction / self._speed_per_volt, self._current_limit
        volts = drive.volts
        amps = (battery if volts > battery else -battery if volts < -battery else volts) - back
        amps /= self._ohms
        amps = most if amps > most else -most if amps < -most else amps
        limit = self.supply_limit
        supply = limit.lower_amps if drive.limited_for > limit.lower_after else limit.amps
        return min((back + amps * self._ohms) * amps, supply * battery)

    def take_supply(self, drive: Drive, battery: float, dt: float) -> None:
        """Holds one motor's volts to the battery's, and its supply current to its limit."""
        limit, watts = self.supply_limit, self.watts(drive, battery)
        drive.most_volts = battery
        if watts < limit.lower_amps * battery:
            drive.limited_for = 0.0
        elif drive.limited_for > limit.lower_after or watts >= limit.amps * battery:
            drive.limited_for += dt
            back = self.velocity * drive.direction / self._speed_per_volt
            back *= math.copysign(1.0, drive.volts or 0.0)
            # The volts at which volts * (volts - back) / ohms comes to those watts.
            volts = (back + math.sqrt(back * back + 4 * self._ohms * watts)) / 2
            drive.most_volts = min(volts, battery)

    def step(self, dt: float) -> None:
        before = velocity = self.velocity
        if not (self.volts or before or self.followers):
            return
        if self.jammed:
            self.velocity = 0.0
            return
        # Exact for a steady voltage, so that light loads stay stable at any step.
        share = -math.expm1(-dt / self._time_constant)
        drag, most = self._friction * dt, self._max_acceleration * dt
        drives = (self, *self.followers)
        for drive in drives:
            if drive.volts is not None and not drive.dead:
                volts, top = drive.volts, drive.most_volts
                volts = top if volts > top else -top if volts < -top else volts
                goal = volts * drive.direction * self._speed_per_volt
                change = (goal - before) * share / len(drives)
                velocity += most if change > most else -most if change < -most else change
                drag = self._friction * self._time_constant * share
        velocity = (
            velocity - drag if velocity > drag else velocity + drag if velocity < -drag else 0.0
        )
        position = self.position + (before + velocity) / 2 * dt
        low, high = self.stops
        if not low <= position <= high:
            self.stop_hits += low < self.position < high
            position, velocity = min(max(position, low), high), 0.0
        self.position, self.velocity = position, velocity
