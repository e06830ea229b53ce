"""Points the launcher, within the travel that its cables allow."""

import math

from constants import TurretConfig
from hardware.interfaces import Motor
from lib.history import History
from lib.maths import clamp
from subsystems.alerts import WARNING, Notice
from subsystems.mechanism import Mechanism, limited_voltage

LONG_MOVE = 0.35  # radians; nearer than this the motor's own loop finishes the move
JAM_ERROR, JAM_SPEED, JAM_TIME = 0.06, 0.1, 0.5  # this far off, this slow, for this long
JAM_REST, JAM_RETRY = 1.0, 0.2  # seconds at rest between tries, and for each try


class Turret(Mechanism):
    def __init__(self, config: TurretConfig, motor: Motor, has_camera: bool) -> None:
        super().__init__(motor)
        self.config = config
        self.jammed = False
        # False once it may have turned unmeasured, until its camera has found the angle again.
        self.angle_known = True
        self.history = History()
        self._has_camera = has_camera
        self._status = Notice(WARNING)
        self._now = self._moving_at = 0.0
        self._pushing = False
        self._was_connected, self._count_lost = True, False

    def update(self, now: float) -> None:
        super().update(now)
        motor = self._motor
        self._now = now
        if motor.rebooted or motor.connected != self._was_connected:
            # A motor that was only off the bus has kept counting, and is right again on its return.
            self._count_lost = self._count_lost or motor.rebooted
            self.angle_known = not self._has_camera or (motor.connected and not self._count_lost)
        self._was_connected = motor.connected
        self.history.add(now, motor.position)
        if abs(motor.velocity) > JAM_SPEED:
            self.jammed, self._moving_at = False, now
        elif self._pushing:
            self.jammed = self.jammed or now - self._moving_at > JAM_TIME
        elif not self.jammed:
            self._moving_at = now
        self._pushing = False
        if self.jammed:
            self._status.show("Turret is jammed: aim with AutoAim (left bumper)")
        elif not self.angle_known:
            self._status.show("Turret angle is unsure until its camera sees a tag")
        else:
            self._status.show("")

    @property
    def angle(self) -> float:
        return self._motor.position

    @property
    def can_turn(self) -> bool:
        return self.working and not self.jammed

    def angle_at(self, time: float) -> float | None:
        return self.history.at(time) if self.angle_known else None

    def correct_angle(self, error: float) -> None:
        """Adopt a measurement: the turret is really `error` from where it seems to be."""
        self._last_position = self._motor.position + error
        self._motor.set_position(self._last_position)
        self.history = History()
        self.history.add(self._now, self._last_position)
        self.angle_known = True
        self._count_lost = self._count_lost and not self._motor.connected

    def legal_angle(self, direction: float, keep_reserve: bool) -> float:
        """Of the angles that point in `direction`, the nearest within the limits.

        If none is, the limit that comes closest.
        """
        config, here = self.config, self._motor.position
        nearest = here + (direction - here + math.pi) % math.tau - math.pi
        for margin in (config.reserve, 0.0) if keep_reserve else (0.0,):
            low, high = config.min_angle + margin, config.max_angle - margin
            if low <= nearest <= high:
                return nearest
            other = nearest - math.tau if nearest > high else nearest + math.tau
            if low <= other <= high:
                return other
        return clamp(nearest, config.min_angle, config.max_angle)

    def aim(self, angle: float, rate: float = 0.0) -> None:
        """Go to `angle`, which is itself moving at `rate`."""
        config, here = self.config, self._motor.position
        goal = clamp(angle, config.min_angle, config.max_angle)
        error = goal - here
        if not self._may_drive(abs(error) > JAM_ERROR):
            return
        if abs(error) > LONG_MOVE:
            # As fast as it can go and still brake in time.
            speed = min(
                math.sqrt(2 * config.braking * (abs(error) - LONG_MOVE / 2)), config.max_speed
            )
            step = math.copysign(LONG_MOVE / 2, error)
            self._go_to(here + step, math.copysign(speed, error))
        else:
            rate = clamp(rate, -config.max_speed, config.max_speed) if goal == angle else 0.0
            self._go_to(goal, rate)

    def set_voltage(self, volts: float) -> None:
        config = self.config
        # Allow for how far it will coast.
        ahead = self.angle + self.velocity * abs(self.velocity) / (2 * config.braking)
        volts = limited_voltage(
            volts, config.motor.max_voltage, ahead, config.min_angle, config.max_angle
        )
        if self._may_drive(abs(volts) > 1.0):
            super().set_voltage(volts)

    def _may_drive(self, pushing: bool) -> bool:
        """A jammed turret rests, with a short try now and then to see whether it is free."""
        if self.jammed and (self._now - self._moving_at) % (JAM_REST + JAM_RETRY) > JAM_RETRY:
            self.stop()
            return False
        self._pushing = pushing and self.working
        return self.working
