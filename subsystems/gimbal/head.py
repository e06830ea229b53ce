"""The gimbal's two servos, in the robot's terms: pan anticlockwise from its front, pitch up."""

import math

from constants import GimbalConfig
from hardware.gimbal.link import GimbalLink
from lib.gimbal import messages as wire
from lib.gimbal.compass import from_clockwise, to_clockwise
from lib.history import History
from lib.maths import clamp

MOVING = math.radians(0.13)  # more than one of the servo's steps
ARRIVED = math.radians(2)
SETTLE_TIME, STUCK_TIME = 0.055, 1.0
COAST_TIME = 0.025  # how long it runs on at its present speed once the torque is cut


class Head:
    """The firmware gives a position only in reply to a move, so each repeats until it is done."""

    def __init__(self, config: GimbalConfig, link: GimbalLink) -> None:
        self._config, self._link = config, link
        left, right = sorted(map(self._pan_of, (-wire.MAX_PAN, wire.MAX_PAN)), reverse=True)
        self.pan_range = max(right, -config.pan_limit), min(left, config.pan_limit)
        low, high = sorted(map(self._pitch_of, (wire.MIN_TILT, wire.MAX_TILT)))
        self.pitch_range = max(low, -math.pi / 2), min(high, math.pi / 2)
        self.target = (0.0, config.search_pitch)
        self.pan = self.pitch = 0.0  # as last measured
        self.measured = False  # false until the first move, and after losing touch with it
        self.measured_time = -math.inf
        self.pans, self.pitches = History(200), History(200)
        self.settled = False  # at rest on its target
        self.still_since = 0.0
        self.moving = False  # a move is under way
        self.problem = ""
        self._rest = (0.0, 0.0)
        self._now = 0.0
        self._enabled = self._aimed = False

    def aim(self, pan: float, pitch: float) -> None:
        """Held within the stops. Does nothing while disabled, or for NaN."""
        if not (self._enabled and math.isfinite(pan) and math.isfinite(pitch)):
            return
        target = clamp(pan, *self.pan_range), clamp(pitch, *self.pitch_range)
        if target != self.target:
            if self.settled or not self.moving:
                self.still_since = self._now
            self.target, self.settled = target, False
        if not self.settled and not self._aimed:
            self._aimed = True
            self._send()

    def hold(self) -> None:
        """Give up the present move, and stay about here."""
        if self.moving and self.measured:
            self.target = self._stopping_place()

    def update(self, now: float, enabled: bool) -> None:
        self._now = now
        link = self._link
        if link.positions:
            for time, position in link.positions:
                self._measure(time, position)
            link.positions.clear()
        if not link.tracking:
            self.measured = self.measured and link.connected and not self.moving
            self.settled = self.moving = False
        if enabled:
            if not self.settled and not self._aimed:
                self._send()
        elif self.moving:
            self._halt()
        self._enabled, self._aimed = enabled, False

    def _halt(self) -> None:
        # The torque comes back by itself after a stop, so the old target must go first.
        if self.measured:
            self.hold()
            self._send()
        elif self._enabled:
            return  # the reply that says where it is comes on the next loop
        self._link.stop()
        self.moving = False

    def _stopping_place(self) -> tuple[float, float]:
        ahead = min(self._now - self.measured_time, 0.1) + COAST_TIME
        earlier = self.measured_time - 0.02
        pan = self.pan + (self.pan - self.pans.at(earlier)) / 0.02 * ahead
        pitch = self.pitch + (self.pitch - self.pitches.at(earlier)) / 0.02 * ahead
        return clamp(pan, *self.pan_range), clamp(pitch, *self.pitch_range)

    def _send(self) -> None:
        config, (pan, pitch) = self._config, self.target
        sent = self._link.move(
            math.degrees(config.forward_pan) + config.pan_sign * to_clockwise(pan),
            math.degrees(config.level_tilt + config.tilt_sign * pitch),
        )
        if sent and not self.moving:
            self.moving, self.still_since = True, self._now

    def _measure(self, time: float, position: wire.Position) -> None:
        if position.pan is None or position.tilt is None:
            self.problem = f"its {'pan' if position.pan is None else 'tilt'} servo does not answer"
            return
        self.pan, self.pitch = here = self._pan_of(position.pan), self._pitch_of(position.tilt)
        self.pans.add(time, self.pan)
        self.pitches.add(time, self.pitch)
        self.measured, self.measured_time = True, time
        if math.dist(here, self._rest) > MOVING:
            self._rest, self.still_since = here, time
        still_for, arrived = time - self.still_since, math.dist(here, self.target) < ARRIVED
        if arrived and still_for > SETTLE_TIME:
            self.settled, self.moving = True, False
        stuck = not arrived and still_for > STUCK_TIME
        self.problem = "it is stuck short of its target" if stuck else ""

    def _pan_of(self, degrees: float) -> float:
        config = self._config
        return from_clockwise(config.pan_sign * (degrees - math.degrees(config.forward_pan)))

    def _pitch_of(self, degrees: float) -> float:
        return self._config.tilt_sign * (math.radians(degrees) - self._config.level_tilt)
