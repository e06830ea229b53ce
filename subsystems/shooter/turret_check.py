"""Checks the turret's angle against its camera: after power-on, and after its motor has been away.

The fused pose says where a tag should appear. Where it does appear shows the turret's angle.
"""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median

from lib.camera import Camera
from lib.maths import rotate, wrap
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.shooter.turret import ASKEW, Turret
from subsystems.vision.localization import Localization

SAMPLES, AGREEMENT = 7, math.radians(2)
SURE_HEADING = math.radians(1.5)
PATIENCE = 1.5  # seconds that the turret's camera is kept out of a pose that needs it
ROUTINE_PERIOD = 0.1  # seconds between samples while nothing waits on the answer
NOTICE_TIME = 20.0


class TurretCheck:
    def __init__(
        self,
        cameras: Sequence[Camera],
        turret: Turret,
        localization: Localization,
        state: RobotState,
    ) -> None:
        self._name = next((each.name for each in cameras if each.on_turret), "")
        self._turret, self._localization, self._state = turret, localization, state
        turret.has_camera, turret.unchecked = bool(self._name), ASKEW if self._name else None
        self._errors: deque[float] = deque(maxlen=SAMPLES)
        self._due = self._sampled_at = self._clear_at = 0.0
        self._needed_since: float | None = None
        # A turret that is askew would pull the pose round to agree with it.
        turret.camera_withheld = bool(self._name) and len(cameras) > 1
        self._was_known = True
        self._notice = Notice(WARNING)

    def update(self, now: float) -> None:
        turret = self._turret
        if turret.camera_withheld:
            turret.camera_withheld = self._still_withheld(now)
        if self._notice.text and now > self._clear_at:
            self._notice.show("")
        if turret.angle_known != self._was_known:
            self._was_known = turret.angle_known
            self._errors.clear()
        if turret.unchecked is None or not turret.inputs.connected or turret.fault:
            return
        if turret.is_measured and now < self._due:
            return
        if not (turret.zeroed or turret.zero_problem):
            return  # it will find its own zero
        self._due = now + ROUTINE_PERIOD
        if not self._localization.online(self._name):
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

    def _still_withheld(self, now: float) -> bool:
        if self._state.pose.trusted or not self._localization.sightings(self._name):
            self._needed_since = None
        elif self._needed_since is None:
            self._needed_since = now
        needed = self._needed_since is not None and now - self._needed_since > PATIENCE
        return not (needed or self._state.enabled or self._turret.unchecked is None)

    def _sample(self) -> None:
        turret = self._turret
        tags = self._state.field.layout.tags
        seen = next(
            (each for each in self._localization.sightings(self._name) if each.tag in tags), None
        )
        pose = self._state.pose
        if seen is None or seen.time == self._sampled_at:
            return
        if not pose.trusted or pose.heading_sigma > SURE_HEADING:
            return
        self._sampled_at = seen.time
        x, y, heading = self._localization.pose_at(seen.time)
        tag_x, tag_y = rotate(tags[seen.tag].x - x, tags[seen.tag].y - y, -heading)
        forward, left = turret.config.pivot
        error = math.atan2(tag_y - left, tag_x - forward) - math.atan2(
            seen.y - left, seen.x - forward
        )
        if turret.angle_at(seen.time) is None:  # sightings then take the turret to be at zero
            error -= turret.history.at(seen.time)
        self._errors.append(wrap(error))
