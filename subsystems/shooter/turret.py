"""Points the launcher, within the travel that its cables allow."""

import math

import config as entry
from hardware.interfaces import Motor
from lib.history import History
from lib.maths import clamp, wrap
from runtime.state import RobotState
from subsystems.mechanism.jam import STILL
from subsystems.mechanism.positioned import PositionedMechanism

LONG_MOVE = 0.35  # radians; nearer than this the motor's own loop finishes the move
REACTION = 0.04  # seconds from a reading until a request that it prompts takes effect
# At power-on a smaller disagreement than this is as likely to be the camera's mount as the turret.
ASKEW = math.radians(7)


class Turret(PositionedMechanism):
    config: entry.Turret
    homes_when_enabled = True
    jam_advice = (
        "the drivetrain aims instead. If nothing is in its way, check `inverted` and `ratio`"
    )

    def __init__(self, name: str, config: entry.Turret, motor: Motor, state: RobotState) -> None:
        super().__init__(name, config, motor, state)
        self.has_camera = False
        # False once it may have turned unmeasured, until its camera has found the angle again.
        self.angle_known = True
        # While a check by camera is owed: the least error that it should correct.
        self.unchecked: float | None = None
        self.camera_withheld = False  # from the pose, until the check after power-on
        self.history = History()

    def update(self, now: float) -> None:
        was_unverified = self.unverified
        super().update(now)
        if self.has_camera and self.unverified and not was_unverified:
            self.angle_known, self.unchecked = False, 0.0
        self.history.add(now, self.angle)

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
        return self.history.at(time) if self.is_measured and not self.camera_withheld else None

    def set_zero(self, position: float) -> None:
        super().set_zero(position)
        self.history = History()
        self.history.add(self._state.now, self.angle)

    def take_measurement(self, error: float) -> None:
        """Its camera finds it really `error` from where it seems to be."""
        least, self.angle_known, self.unchecked = self.unchecked or 0.0, True, None
        self.unverified = False
        if abs(error) > least or not self.zeroed:
            self.set_zero(self.position + error)
            if abs(error) > ASKEW:  # so far off that it may have swayed the pose: look again
                self.unchecked = ASKEW / 4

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

    def _stopping_place(self) -> float:
        return self.angle + self.velocity * (
            REACTION + abs(self.velocity) / (2 * self.config.braking)
        )

    def _can_resume(self) -> bool:
        """Gravity does not turn it, and its camera will find what else has."""
        return self.has_camera or abs(self._last.velocity) < STILL

    def _warning(self, now: float) -> str:
        if not self.angle_known and not self.jammed:
            return "Turret angle is unsure until its camera sees a tag"
        return super()._warning(now)
