"""The turret's camera as a fallback: it finds the hub, and the turret's own angle."""

import math
from collections import deque
from statistics import median

from constants import RobotConfig
from lib.maths import rotate, wrap
from lib.pose import PoseEstimate
from lib.tag_tracker import TagTracker
from subsystems.drivetrain import Drivetrain
from subsystems.localization import Localization
from subsystems.match_state import MatchState
from subsystems.turret import Turret

REMEMBERED_FOR = 5.0  # seconds without a hub tag before the turret searches
ANGLE_SAMPLES = 7


class CameraPose:
    def __init__(
        self,
        config: RobotConfig,
        drivetrain: Drivetrain,
        localization: Localization,
        turret: Turret,
        match: MatchState,
    ) -> None:
        cameras = sorted(config.vision.cameras, key=lambda camera: not camera.on_turret)
        self._name = cameras[0].name if cameras else ""
        self._on_turret = bool(cameras) and cameras[0].on_turret
        self._drivetrain, self._localization = drivetrain, localization
        self._turret, self._match = turret, match
        self._start_tracking()
        self._angle_errors: deque[tuple[float, float]] = deque(maxlen=ANGLE_SAMPLES)

    @property
    def sees_hub(self) -> bool:
        return self._tracker.in_view

    @property
    def can_search(self) -> bool:
        """Whether sweeping the turret could bring a hub tag into view."""
        return self._on_turret and self._localization.online(self._name)

    def estimate(self) -> PoseEstimate | None:
        """A field pose worked back from the hub alone. Call it each loop while it is needed."""
        if self._side is not self._match.side:
            self._start_tracking()
        seen = self._localization.sightings(self._name) if self._turret.angle_known else []
        return self._tracker.update(self._drivetrain.odometry, seen)

    def find_turret_angle(self) -> None:
        """After the turret's motor has been away: a known tag's bearing shows where it points."""
        turret, localization = self._turret, self._localization
        seen = localization.sightings(self._name)
        tags = self._match.field.layout.tags
        errors = self._angle_errors
        if not (seen and seen[0].tag in tags and self._drivetrain.pose.trusted):
            return
        first = seen[0]
        if errors and first.time == errors[-1][0]:
            return
        x, y, heading = localization.pose_at(first.time)
        tag_x, tag_y = rotate(tags[first.tag].x - x, tags[first.tag].y - y, -heading)
        forward, left = turret.config.pivot
        # While the angle is unknown, sightings are given as if the turret were at zero.
        angle = math.atan2(tag_y - left, tag_x - forward) - math.atan2(
            first.y - left, first.x - forward
        )
        errors.append((first.time, wrap(angle - turret.history.at(first.time))))
        values = [error for _, error in errors]
        if len(values) == ANGLE_SAMPLES and max(values) - min(values) < math.radians(2):
            turret.correct_angle(median(values))
            errors.clear()

    def _start_tracking(self) -> None:
        self._side, tags = self._match.side, self._match.field.layout.tags
        self._tracker = TagTracker({tag: tags[tag] for tag in self._side.hub_tags}, REMEMBERED_FOR)
