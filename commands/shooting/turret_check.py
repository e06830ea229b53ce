"""Checks the turret's angle against its camera: after power-on, and after its motor has been away.

The fused pose says where a tag should appear, so where it does appear shows how the turret is turned.
"""

import math
from collections import deque
from statistics import median

from constants import RobotConfig
from lib.maths import rotate, wrap
from subsystems.alerts import WARNING, Notice
from subsystems.parts import Parts

SAMPLES, AGREEMENT = 7, math.radians(2)
SETTLE = 4.0  # seconds after start-up, while a turret that is askew may still be swaying the pose
ROUTINE_PERIOD = 0.1  # seconds between samples while nothing waits on the answer
NOTICE_TIME = 20.0


class TurretCheck:
    def __init__(self, config: RobotConfig, parts: Parts) -> None:
        self._name = next((each.name for each in config.vision.cameras if each.on_turret), "")
        self._parts = parts
        self._errors: deque[float] = deque(maxlen=SAMPLES)
        self._due: float | None = None
        self._sampled_at = self._clear_at = 0.0
        self._was_known = True
        self._notice = Notice(WARNING)

    def update(self, now: float) -> None:
        turret = self._parts.turret
        if self._due is None:
            self._due = now + SETTLE
        if self._notice.text and now > self._clear_at:
            self._notice.show("")
        if turret.angle_known != self._was_known:
            self._was_known = turret.angle_known
            self._errors.clear()
        if turret.unchecked is None or (turret.angle_known and now < self._due):
            return
        self._due = now + ROUTINE_PERIOD
        if not self._parts.localization.online(self._name):
            turret.angle_known = True  # its last angle is the best there is, until a camera returns
            return
        self._sample()
        errors = self._errors
        if len(errors) < SAMPLES or max(errors) - min(errors) > AGREEMENT:
            return
        error = median(errors)
        errors.clear()
        if abs(error) > 3 * AGREEMENT:
            self._notice.show(
                f"Turret was {math.degrees(error):+.0f} degrees off: corrected by camera"
            )
            self._clear_at = now + NOTICE_TIME
        turret.take_measurement(error)

    def _sample(self) -> None:
        parts, turret = self._parts, self._parts.turret
        tags = parts.match.field.layout.tags
        seen = next(
            (each for each in parts.localization.sightings(self._name) if each.tag in tags), None
        )
        if seen is None or seen.time == self._sampled_at or not parts.drivetrain.pose.trusted:
            return
        self._sampled_at = seen.time
        x, y, heading = parts.localization.pose_at(seen.time)
        tag_x, tag_y = rotate(tags[seen.tag].x - x, tags[seen.tag].y - y, -heading)
        forward, left = turret.config.pivot
        error = math.atan2(tag_y - left, tag_x - forward) - math.atan2(
            seen.y - left, seen.x - forward
        )
        if not turret.angle_known:  # sightings are then given as if the turret were at zero
            error -= turret.history.at(seen.time)
        self._errors.append(wrap(error))
