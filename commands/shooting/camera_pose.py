"""The turret's camera as a fallback: it finds the hub when the pose cannot be trusted."""

from constants import RobotConfig
from lib.pose import PoseEstimate
from lib.tag_tracker import TagTracker
from subsystems.drivetrain import Drivetrain
from subsystems.localization import Localization
from subsystems.match_state import MatchState
from subsystems.turret import Turret

REMEMBERED_FOR = 5.0  # seconds without a hub tag before the turret searches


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
        known = self._turret.angle_at(self._match.now) is not None
        seen = self._localization.sightings(self._name) if known else []
        return self._tracker.update(self._drivetrain.odometry, seen)

    def _start_tracking(self) -> None:
        self._side, tags = self._match.side, self._match.field.layout.tags
        self._tracker = TagTracker({tag: tags[tag] for tag in self._side.hub_tags}, REMEMBERED_FOR)
