"""What replay needs from any kind of logged camera."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from lib.camera import Camera
from lib.layout import Layout
from lib.localization.frames import Frame


class View(NamedTuple):
    """A place on the field and its range to some tags. Only the right field agrees with it."""

    place: tuple[float, ...]  # x, y, z
    tags: tuple[int, ...]
    mean_range: float


class LoggedCamera(ABC):
    name: str  # as its frames give it
    key: str  # where it is in the log
    trust: str  # "high", "medium" or "low"
    why: str
    sees_heading = True  # False if its only heading is the one that the robot sent it
    noise_floor: float | None = None  # metres, if it is rougher than the robot's own cameras
    needs_mount = False  # True if it sends no robot poses, only what its lens saw
    given_mount: Camera | None = None  # from the robot's constants or a calibration file

    @abstractmethod
    def frames(self, layout: Layout) -> Iterator[tuple[float, Frame]]:
        """Every picture with the time that it arrived, in that order."""

    def with_heading(self, frame: Frame, heading: float) -> Frame:
        """One of its frames, once the heading at that time is known. Most kinds have no need."""
        return frame

    def mount(self, layout: Layout, on_turret: bool) -> Camera | None:
        """Where the camera was said to be on the robot, if that is known."""
        return None

    def views(self) -> Iterator[View]:
        """Evidence of which field this is."""
        return iter(())
