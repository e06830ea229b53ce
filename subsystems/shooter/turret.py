"""Points the launcher, within the travel that its cables allow."""

import math

import config as entry
from config.zeroing import encoders_of
from hardware.interfaces import Motor
from lib.history import History
from lib.maths import clamp, wrap
from runtime.state import RobotState
from subsystems.mechanism.jam import STILL
from subsystems.mechanism.positioned import PositionedMechanism

LONG_MOVE = 0.35  # radians; nearer than this the motor's own loop finishes the move
REACTION = 0.04  # seconds from a reading until a request that it prompts takes effect
ASKEW = math.radians(7)  # a larger offset than this is put into the motor's own count


class Turret(PositionedMechanism):
    config: entry.Turret
    homes_when_enabled = True
    jam_advice = (
        "the drivetrain aims instead. If nothing is in its way, check `inverted`, `ratio` and `kp`"
    )

    def __init__(self, name: str, config: entry.Turret, motor: Motor, state: RobotState) -> None:
        super().__init__(name, config, motor, state)
        self.has_camera = False
        # False once it may have turned unmeasured, until its camera has found the angle again.
        self.angle_known = True
        self.in_doubt = False  # its camera has just found it pointing somewhere else
        self.offset = 0.0  # what its camera has shown must be added to its sensor's reading
        self.zeroings = 0  # how often that reading has been given a new meaning
        self.history = History()  # of that reading
        self._zeroed_at = -math.inf
        self._offset_in_motor = 0.0  # the part of `offset` that the motor's own count now holds

    def update(self, now: float) -> None:
        was_unverified = self.unverified
        super().update(now)
        no_zero = self.zero_problem and not self.zeroed
        if self.has_camera and (
            (self.unverified and not was_unverified) or (no_zero and self.angle_known)
        ):
            self.angle_known = False
            self.zeroings += 1
        self.history.add(now, self.angle - self.offset)

    @property
    def angle(self) -> float:
        return self._origin + self.inputs.position

    @property
    def is_measured(self) -> bool:
        """Whether `angle` is where it points now."""
        return self.zeroed and self.angle_known and self.inputs.connected and not self.fault

    @property
    def can_turn(self) -> bool:
        return self.ready and not self.jammed

    def angle_at(self, time: float) -> float | None:
        """By its sensor alone, without `offset`. None while that is dead or finding its zero."""
        counting = self.inputs.connected and (self.zeroed or self.zero_problem) and not self.fault
        return self.history.at(time) if counting and time >= self._zeroed_at else None

    def set_zero(self, position: float) -> None:
        super().set_zero(position)
        self._set_offset(0.0, 0.0)
        self.angle_known, self.zeroings = True, self.zeroings + 1
        self.history, self._zeroed_at = History(), self._state.now
        self.history.add(self._state.now, self.angle)

    def take_measurement(self, error: float, sure: bool = True) -> None:
        """Corrects its angle by `error`, which its camera has measured."""
        self.angle_known, self.unverified = True, False
        offset = self.offset + error
        moved = offset - self._offset_in_motor
        is_far = sure and abs(moved) > ASKEW and not encoders_of(self.config.zero)
        if is_far or not self.zeroed:  # the motor enforces the limits too, by its own count
            super().set_zero(self.position + moved * self._scale)
            self._set_offset(offset, offset)
        else:
            self._set_offset(offset, self._offset_in_motor)

    def legal_angle(self, direction: float, keep_reserve: bool) -> float:
        """Of the angles that point in `direction`, the nearest within the limits.

        If none is, the limit that comes closest.
        """
        nearest = self.angle + wrap(direction - self.angle)
        for margin in (self.config.reserve, 0.0) if keep_reserve else (0.0,):
            low, high = self.low + margin, self.high - margin
            if low <= nearest <= high:
                return nearest
            other = nearest - math.tau if nearest > high else nearest + math.tau
            if low <= other <= high:
                return other
        middle = (self.low + self.high) / 2
        return clamp(middle + wrap(direction - middle), self.low, self.high)

    def aim(self, angle: float, rate: float = 0.0) -> None:
        """Go to `angle`, which is itself moving at `rate`."""
        config, here = self.config, self.angle
        error = clamp(angle, self.low, self.high) - here
        if abs(error) > LONG_MOVE:
            # As fast as it can go and still brake in time.
            speed = math.sqrt(2 * config.braking * (abs(error) - LONG_MOVE / 2))
            angle, rate = here + math.copysign(LONG_MOVE / 2, error), math.copysign(speed, error)
        self.go_to(angle, clamp(rate, -config.max_speed, config.max_speed))

    def _set_offset(self, offset: float, in_motor: float) -> None:
        self.offset, self._offset_in_motor = offset, in_motor
        self._origin = self.config.origin + offset - in_motor

    def _take_reboot(self, now: float) -> None:
        offsets = self.offset, self._offset_in_motor
        super()._take_reboot(now)
        if self.unverified:  # it has carried on from its last count
            self._set_offset(*offsets)

    def _stopping_place(self) -> float:
        return self.angle + self.velocity * (
            REACTION + abs(self.velocity) / (2 * self.config.braking)
        )

    def _can_resume(self) -> bool:
        """Whether it may go on from its last angle: it was still, or a camera will check it."""
        return self.has_camera or abs(self._last.velocity) < STILL

    def _warning(self, now: float) -> str:
        if not self.angle_known and not self.jammed:
            return "Turret angle is unsure until its camera sees a tag"
        return super()._warning(now)
