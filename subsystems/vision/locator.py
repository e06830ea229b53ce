"""Where the robot is beside a target: by the fused pose if it is trusted, else by one camera."""

import math

from lib.alignment.targets import nearest
from lib.game import Target
from lib.pose import PoseEstimate
from lib.tag_tracker import TagTracker
from runtime.state import RobotState
from subsystems.vision.localization import Localization


class Locator:
    """It picks one of the candidates as soon as it can, and keeps it."""

    def __init__(
        self,
        localization: Localization,
        state: RobotState,
        camera: str | None,
        candidates: list[Target],
    ) -> None:
        self.target: Target | None = None
        self._localization, self._state = localization, state
        self._camera, self._candidates = localization.camera_or_front(camera), candidates
        self._tracker: TagTracker | None = None
        self._preferred: int | None = None

    def pose(self) -> PoseEstimate | None:
        """Call every loop. None while there is no telling."""
        fused = self._state.pose
        if self._state.inputs.odometry.stalled:  # a camera's own pose rests on it too
            return None
        if not fused.trusted:
            return self.by_camera()
        self.target = self.target or nearest(self._candidates, fused.x, fused.y)
        return fused

    def by_camera(self) -> PoseEstimate | None:
        sightings = self._localization.sightings(self._camera)
        wanted = [self.target] if self.target else self._candidates
        in_view = [
            (math.hypot(seen.x, seen.y), seen.tag, target)
            for seen in sightings
            for target in wanted
            if seen.tag in target.tags
        ]
        if in_view:
            _, tag, self.target = min(in_view)
            if all(self._preferred != each for _, each, _ in in_view):
                self._prefer(tag)  # a Limelight gives the yaw of one tag only
        if self.target is None:
            return None
        if self._tracker is None:
            tags = self._state.field.layout.tags
            self._tracker = TagTracker({tag: tags[tag] for tag in self.target.tags})
        return self._tracker.update(self._state.odometry, sightings)

    def close(self) -> None:
        if self._preferred is not None:
            self._prefer(None)

    def _prefer(self, tag: int | None) -> None:
        self._preferred = tag
        self._localization.prefer_tag(self._camera, tag)
