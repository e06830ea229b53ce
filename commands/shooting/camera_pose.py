"""The turret's camera as a fallback: it finds the hub, and the turret's own angle."""

import math
from collections import deque
from statistics import median

from constants import RobotConfig
from lib.history import History
from lib.hub_tracker import HubTracker
from lib.maths import rotate, wrap
from lib.pose import PoseEstimate
from subsystems.drivetrain import Drivetrain
from subsystems.localization import Localization
from subsystems.match_state import MatchState
from subsystems.turret import Turret

VISIBLE_FOR = 0.3  # seconds since the last frame with a hub tag
REMEMBERED_FOR = 5.0  # after this the turret searches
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
        self._name = cameras[0].name if cameras else None
        self._on_turret = bool(cameras) and cameras[0].on_turret
        self._drivetrain, self._localization = drivetrain, localization
        self._turret, self._match = turret, match
        self._tracker = HubTracker(match.field.layout, match.side)
        self._past = History(25), History(25), History(25)  # odometry x, y and unwrapped heading
        self._heading = 0.0
        self._angle_errors: deque[tuple[float, float]] = deque(maxlen=ANGLE_SAMPLES)

    @property
    def sees_hub(self) -> bool:
        return self._tracker.settled and self._match.now - self._tracker.seen_at < VISIBLE_FOR

    @property
    def can_search(self) -> bool:
        """Whether sweeping the turret could bring a hub tag into view."""
        return self._on_turret and self._localization.online(self._name or "")

    def estimate(self) -> PoseEstimate | None:
        """A field pose worked back from the hub alone. Call it each loop while it is needed."""
        match, odometry = self._match, self._drivetrain.odometry
        if self._tracker.side is not match.side:
            self._tracker = HubTracker(match.field.layout, match.side)
        tracker = self._tracker
        self._heading += wrap(odometry.heading - self._heading)
        for history, value in zip(self._past, (odometry.x, odometry.y, self._heading), strict=True):
            history.add(odometry.time, value)
        if (
            self._name
            and self._turret.angle_known
            and (seen := self._localization.sightings(self._name))
        ):
            tracker.observe(seen, *(history.at(seen[0].time) for history in self._past))
        if tracker.place is None or match.now - tracker.seen_at > REMEMBERED_FOR:
            return None
        dx, dy = rotate(odometry.x - tracker.place[0], odometry.y - tracker.place[1], -tracker.turn)
        heading = wrap(odometry.heading - tracker.turn)
        vx, vy = rotate(odometry.vx, odometry.vy, heading)
        x, y = match.side.hub.x + dx, match.side.hub.y + dy
        return PoseEstimate(
            odometry.time, x, y, heading, vx, vy, odometry.yaw_rate, 0.1, 0.0, False
        )

    def find_turret_angle(self) -> None:
        """After the turret's motor has been away: a known tag's bearing shows where it points."""
        turret, localization = self._turret, self._localization
        seen = localization.sightings(self._name) if self._name else []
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
