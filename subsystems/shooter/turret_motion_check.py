"""Checks that the turret really turns the way, and as far, as its motor counts.

A tag stays where it is. If the turret's camera places it elsewhere after a move, the count is
wrong.
"""

import math
from typing import NamedTuple

from lib.camera import Sighting
from lib.maths import rotate, wrap
from runtime.state import RobotState
from subsystems.shooter.turret import Turret
from subsystems.vision.localization import Localization

SIGN_MOVE, RATIO_MOVE = math.radians(6), math.radians(20)  # the least that can show each
RATIO_ERROR = 0.25
SLOW = 1.0  # rad/s. Any faster, and a picture's age blurs how far it went
OLDER = 0.1  # seconds by which a picture may be older than it says
MEMORY = 1.5  # seconds for which odometry is trusted to hold a tag's place
# Reading tags is costly. They are watched while it moves, and otherwise only glanced at.
MOVED, WATCH_ON, GLANCE_PERIOD = math.radians(4), 0.12, 0.4  # and seconds
PATIENCE = 5  # loops that a glance waits for a tag


class View(NamedTuple):
    time: float
    angle: float  # the turret's, by its count
    bearing: float  # to the tag, in the odometry's frame
    x: float  # the tag's place in that frame
    y: float
    slow: bool
    blur: float  # radians by which the robot's own motion would spoil the bearing, if it is older


class TurretMotionCheck:
    """It runs until the turret has passed once."""

    def __init__(
        self, camera: str, turret: Turret, localization: Localization, state: RobotState
    ) -> None:
        self._camera, self._turret, self._localization, self._state = (
            camera,
            turret,
            localization,
            state,
        )
        self._passed = not camera
        self._seen_at = self._glance_at = self._glanced_from = self._watch_until = 0.0
        self._before: dict[int, View] = {}
        self._counted = turret.history
        self._reversed = self._misgeared = self._empty_looks = 0

    def update(self, now: float) -> None:
        turret, state = self._turret, self._state
        if self._passed or not state.enabled:
            return
        if abs(turret.angle - self._glanced_from) > MOVED:
            self._watch_until = now + WATCH_ON
        if self._watch_until < now < self._glance_at:
            return
        if not turret.is_measured or turret.history is not self._counted:  # zeroed anew
            self._before, self._counted, self._glance_at = {}, turret.history, now
            return
        if self._localization.sliding:  # odometry cannot hold a tag's place
            self._before = {}
            return
        sightings = self._localization.sightings(self._camera, 1.5 * state.dt)
        self._empty_looks = 0 if sightings else (self._empty_looks + 1) % PATIENCE
        if not self._empty_looks:
            self._glance_at, self._glanced_from = now + GLANCE_PERIOD, turret.angle
        if sightings and sightings[0].time > self._seen_at:
            self._seen_at = sightings[0].time
            shares = [share for seen in sightings if (share := self._share(seen))]
            if shares:
                self._judge(*sorted(shares)[len(shares) // 2])

    def _share(self, seen: Sighting) -> tuple[float, bool] | None:
        """How far it turned for each radian counted, and whether that is good for a ratio."""
        angle_at, (forward, left) = self._turret.history.at, self._turret.config.pivot
        x, y, heading = self._localization.odometry_at(seen.time)
        counted_only = heading - self._localization.turret_correction
        dx, dy = rotate(seen.x - forward, seen.y - left, counted_only)
        arm_x, arm_y = rotate(forward, left, heading)
        slow = abs(angle_at(seen.time + 0.03) - angle_at(seen.time - OLDER)) < OLDER * SLOW
        x0, y0, heading0 = self._localization.odometry_at(seen.time - OLDER)
        blur = abs(heading - heading0) + math.hypot(x - x0, y - y0) / max(math.hypot(dx, dy), 0.5)
        place = x + arm_x + dx, y + arm_y + dy
        view = View(seen.time, angle_at(seen.time), math.atan2(dy, dx), *place, slow, blur)
        before = self._before.get(seen.tag)
        if before is None or view.time - before.time > MEMORY:
            self._before[seen.tag] = view
            return None
        counted = view.angle - before.angle
        for_ratio = slow and before.slow and abs(counted) > RATIO_MOVE
        if for_ratio or (slow and not (before.slow and abs(counted) > SIGN_MOVE / 6)):
            self._before[seen.tag] = view
        if abs(counted) < SIGN_MOVE or not before.slow:
            return None
        expected = math.atan2(before.y - y - arm_y, before.x - x - arm_x)
        share = 1 - wrap(view.bearing - expected) / counted
        # Only what the blur cannot explain counts against the turret.
        excused = (view.blur + before.blur) / abs(counted)
        if abs(share - 1) > RATIO_ERROR > abs(share - 1) - excused:
            return None
        return share, for_ratio

    def _judge(self, share: float, for_ratio: bool) -> None:
        self._reversed = self._reversed + 1 if -1.6 < share < -0.4 else 0
        if self._reversed > 1:
            self._turret.halt("its camera turned the other way. Flip turret.motor.inverted")
        elif for_ratio and abs(share - 1) < RATIO_ERROR:
            self._passed = True
        elif for_ratio and share > 0.1:
            self._misgeared += 1  # once may be a slipped belt
            if self._misgeared > 1:
                ratio = self._turret.config.motor.ratio / share
                self._turret.halt(
                    f"its camera turned {share:.0%} as far. "
                    f"Is turret.motor.ratio nearer {ratio:.0f}?"
                )
