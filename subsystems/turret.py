"""Points the launcher, within the travel that its cables allow."""

import math

from constants import TurretConfig
from hardware.interfaces import Motor
from lib.history import History
from lib.maths import clamp
from runtime.alerts import WARNING, Notice
from subsystems.jam import JamGuard
from subsystems.mechanism import Mechanism, limited_voltage

LONG_MOVE = 0.35  # radians; nearer than this the motor's own loop finishes the move
JAM_ERROR = 0.06  # radians
# At power-on a smaller disagreement than this is as likely to be the camera's mount as the turret.
ASKEW = math.radians(7)


class Turret(Mechanism):
    def __init__(self, config: TurretConfig, motor: Motor, has_camera: bool) -> None:
        super().__init__(motor)
        self.config = config
        # False once it may have turned unmeasured, until its camera has found the angle again.
        self.angle_known = True
        # While a check by camera is owed: the least error that it should correct.
        self.unchecked: float | None = ASKEW if has_camera else None
        self.camera_withheld = False  # from the pose, until the check after power-on
        self.history = History()
        self._has_camera = has_camera
        self._jam, self._status = JamGuard(), Notice(WARNING)
        self._now = 0.0
        self._was_connected = True
        self._unchecked_before = self.unchecked

    def update(self, now: float) -> None:
        super().update(now)
        motor = self._motor
        self._now = now
        if self._has_camera:
            if self._was_connected and not motor.connected:
                self._unchecked_before = self.unchecked
            if motor.rebooted or (self._was_connected and not motor.connected):
                self.angle_known, self.unchecked = False, 0.0
            elif motor.connected and not self._was_connected:
                # It was only off the bus, and has kept counting.
                self.angle_known, self.unchecked = True, self._unchecked_before
        self._was_connected = motor.connected
        self.history.add(now, motor.position)
        self._jam.update(now, motor.velocity)
        if self._jam.jammed:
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
        return self.working and not self._jam.jammed

    def angle_at(self, time: float) -> float | None:
        return self.history.at(time) if self.angle_known and not self.camera_withheld else None

    def take_measurement(self, error: float) -> None:
        """Its camera finds it really `error` from where it seems to be."""
        least, self.angle_known, self.unchecked = self.unchecked or 0.0, True, None
        if abs(error) > least:
            self._last_position = self._motor.position + error
            self._motor.set_position(self._last_position)
            self.history = History()
            self.history.add(self._now, self._last_position)
            if abs(error) > ASKEW:  # so far off that it may have swayed the pose: look again
                self.unchecked = ASKEW / 4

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
        if self._jam.may_drive(pushing and self.working):
            return True
        self.stop()
        return False
