"""The gimbal's two servos, in the robot's terms: pan anticlockwise from its front, pitch up."""

import math

from config import Gimbal as GimbalConfig
from hardware.gimbal.link import GimbalLink
from lib.gimbal import messages as wire
from lib.gimbal.compass import from_clockwise, to_clockwise
from lib.history import History
from lib.maths import clamp
from subsystems.gimbal.snag import ARRIVED, REST_TIME, SnagGuard

MOVING = math.radians(0.13)  # more than one of the servo's steps
SETTLE_TIME = 0.055
STALE = 0.1  # seconds after which a measured position is no guide to where it is
REQUEST_LIFE = wire.BOOT_TIMEOUT + wire.MOVE_TIMEOUT
COAST_TIME = 0.025  # how long it runs on at its present speed once the torque is cut

STUCK = (
    "it is stuck short of its target, and has stopped pushing."
    f" Free its cables, leave it for {REST_TIME:g} s and ask again"
)
LAPSED = "a move was given up, since it did not finish in time. Ask again"


class Head:
    """The firmware gives a position only in reply to a move, so each repeats until it is done.

    It moves only for `aim`. That request ends when it arrives, meets a snag, is held, is disabled
    or runs out of time, and nothing starts it again.
    """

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
        self.settled = False  # at rest where it was asked to be
        self.stuck = False  # a snag keeps it from there
        self.still_since = 0.0
        self.moving = False  # a move is under way
        self.problem = ""
        self._rest = (0.0, 0.0)
        self._now = 0.0
        self._snags = SnagGuard(), SnagGuard()
        self._asked_until: float | None = None  # None while nothing is asked of it
        self._enabled = self._aimed = self._at_rest = self._holding = False

    def aim(self, pan: float, pitch: float) -> None:
        """Held within the stops. Does nothing while disabled, or for NaN."""
        if not (self._enabled and math.isfinite(pan) and math.isfinite(pitch)):
            return
        now, asked = self._now, (clamp(pan, *self.pan_range), clamp(pitch, *self.pitch_range))
        target = self._snags[0].allowed(now, asked[0]), self._snags[1].allowed(now, asked[1])
        if self.stuck != (target != asked):
            self.stuck = not self.stuck
            self.problem, self._at_rest = STUCK if self.stuck else "", False
        if target != self.target:
            if not self.moving:
                self.still_since = now
            self.target, self._at_rest = target, False
        if not self._at_rest:
            self._asked_until, self.settled, self._holding = now + REQUEST_LIFE, False, False
            if not self._aimed:
                self._aimed = True
                self._send()

    def hold(self) -> None:
        """Give up the present move, and stay about here."""
        if not self.moving:
            self._asked_until = None
        elif self.measured:
            self.target = self._stopping_place()
        else:
            self._holding = True  # the reply that says where it is has yet to come

    def update(self, now: float, enabled: bool) -> None:
        self._now = now
        link = self._link
        if link.positions:
            for time, position in link.positions:
                self._measure(time, position)
            link.positions.clear()
        if not link.tracking:
            self.measured = self.measured and link.connected and not self.moving
            self.settled = self.moving = self._at_rest = False
        if self._asked_until is not None:
            if not enabled or now > self._asked_until:
                self._halt(lapsed=enabled)
            elif not self._aimed:
                self._send()
        self._enabled, self._aimed = enabled, False

    def _halt(self, lapsed: bool) -> None:
        if self.moving:
            # The torque comes back by itself after a stop, so the old target must go first.
            if self.measured:
                self.hold()
                self._send()
            elif self._enabled and not lapsed:
                return  # the reply that says where it is comes on the next loop
            self._link.stop()
        self._asked_until, self.moving = None, False
        if lapsed:
            self.problem = self.problem or LAPSED

    def _stopping_place(self) -> tuple[float, float]:
        ahead = min(self._now - self.measured_time, STALE) + COAST_TIME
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
            for snag in self._snags:
                snag.start()

    def _measure(self, time: float, position: wire.Position) -> None:
        pan = None if position.pan is None else self._pan_of(position.pan)
        pitch = None if position.tilt is None else self._pitch_of(position.tilt)
        if self.moving:
            self._let_off(time, pan, pitch)
        if pan is None or pitch is None:
            name = "pan" if pan is None else "tilt"
            self.problem = f"its {name} servo does not answer. Check that servo's lead"
            self.measured = self.measured and time - self.measured_time < STALE
            return
        self.pan, self.pitch = here = pan, pitch
        self.pans.add(time, pan)
        self.pitches.add(time, pitch)
        self.measured, self.measured_time = True, time
        self.problem = STUCK if self.stuck else ""
        if self._holding:
            self.target, self._holding = here, False
        if math.dist(here, self._rest) > MOVING:
            self._rest, self.still_since = here, time
        elif self.moving and time - self.still_since > SETTLE_TIME and self._is_on_target():
            self._asked_until, self._at_rest = None, True
            self.settled, self.moving = not self.stuck, False

    def _is_on_target(self) -> bool:
        return max(abs(self.pan - self.target[0]), abs(self.pitch - self.target[1])) < ARRIVED

    def _let_off(self, time: float, pan: float | None, pitch: float | None) -> None:
        """A servo pushes for as long as its target is elsewhere, so a stuck one's is moved."""
        if pan is not None and self._snags[0].is_stuck(time, pan, self.target[0]):
            self.target, self.stuck, self.still_since = (pan, self.target[1]), True, self._now
        if pitch is not None and self._snags[1].is_stuck(time, pitch, self.target[1]):
            self.target, self.stuck, self.still_since = (self.target[0], pitch), True, self._now

    def _pan_of(self, degrees: float) -> float:
        config = self._config
        return from_clockwise(config.pan_sign * (degrees - math.degrees(config.forward_pan)))

    def _pitch_of(self, degrees: float) -> float:
        return self._config.tilt_sign * (math.radians(degrees) - self._config.level_tilt)
