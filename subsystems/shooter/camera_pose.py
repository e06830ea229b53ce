"""One camera as a fallback: it finds the hub when the pose cannot be trusted."""

import math
from collections.abc import Sequence

from lib.camera import Camera
from lib.pose import PoseEstimate
from lib.tag_tracker import TagTracker
from runtime.state import RobotState
from subsystems.shooter.turret import Turret
from subsystems.vision.localization import Localization

REMEMBERED_FOR = 5.0  # seconds without a hub tag before the turret searches


class CameraPose:
    def __init__(
        self,
        cameras: Sequence[Camera],
        facing: float,
        localization: Localization,
        turret: Turret | None,
        state: RobotState,
    ) -> None:
        """With no camera on a turret, it uses the one that looks most nearly the way of
        `facing`."""
        cameras = sorted(
            cameras, key=lambda each: (not each.on_turret, -math.cos(each.yaw - facing))
        )
        self._name = cameras[0].name if cameras else ""
        self._turret = turret if cameras and cameras[0].on_turret else None
        self._localization, self._state = localization, state
        self._start_tracking()

    @property
    def sees_hub(self) -> bool:
        return self._tracker.in_view

    @property
    def can_search(self) -> bool:
        """Whether sweeping the turret could bring a hub tag into view."""
        return self._turret is not None and self._localization.online(self._name)

    def hub(self, pose: PoseEstimate) -> tuple[float, float]:
        """Where our hub's own tags put it. A pose from `estimate` already goes by them."""
        side = self._state.side
        dx, dy = self._localization.structure_offset(side.hub_tags[0]) if pose.trusted else (0, 0)
        return side.hub.x + dx, side.hub.y + dy

    def estimate(self) -> PoseEstimate | None:
        """A field pose worked back from the hub alone. Call it each loop while it is needed."""
        if self._side is not self._state.side:
            self._start_tracking()
        known = self._turret is None or self._turret.is_measured
        seen = self._localization.sightings(self._name) if known else []
        return self._tracker.update(self._state.odometry, seen)

    def _start_tracking(self) -> None:
        self._side, tags = self._state.side, self._state.field.layout.tags
        self._tracker = TagTracker({tag: tags[tag] for tag in self._side.hub_tags}, REMEMBERED_FOR)
