"""A command written top to bottom as a generator. Each `yield` waits for the next loop."""

from collections.abc import Generator
from typing import TypeVar

import commands2

from lib.gimbal.messages import BOOT_TIMEOUT, MOVE_TIMEOUT
from lib.gimbal.tag_map import View
from subsystems.gimbal.gimbal import Activity, Gimbal

PICTURE_TIMEOUT = 8.0  # seconds; a replugged camera is back within that

T = TypeVar("T")
Steps = Generator[None, None, T]


class Failed(Exception):
    """Ends a routine, with a reason for the page. Nothing is saved."""


class Routine(commands2.Command):
    title = ""
    tag: int | None = None

    def __init__(self, gimbal: Gimbal) -> None:
        super().__init__()
        self.gimbal = gimbal
        self.addRequirements(gimbal)

    def steps(self) -> Steps[str]:
        """Does the work, and returns a sentence that gives the result."""
        raise NotImplementedError

    def initialize(self) -> None:
        self._steps = self.steps()
        self.report("Starting", 0.0)

    def execute(self) -> None:
        try:
            next(self._steps)
        except StopIteration as finished:
            self.report(finished.value, 1.0, "done")
        except Failed as reason:
            self.report(str(reason), self.gimbal.activity.progress, "failed")

    def isFinished(self) -> bool:
        return self.gimbal.activity.status != "running"

    def end(self, interrupted: bool) -> None:
        self.gimbal.head.hold()
        if interrupted:
            message = "Stopped" if self.gimbal.enabled else "Stopped: the robot was disabled"
            self.report(message, self.gimbal.activity.progress, "stopped")

    def report(self, message: str, progress: float | None, status: str = "running") -> None:
        self.gimbal.activity = Activity(self.title, status, message, progress, self.tag)

    def move_to(self, pan: float, pitch: float) -> Steps[None]:
        gimbal = self.gimbal
        start, timeout = gimbal.now, MOVE_TIMEOUT
        gimbal.aim(pan, pitch)
        while not gimbal.head.settled:
            if not gimbal.connected:
                timeout = MOVE_TIMEOUT + BOOT_TIMEOUT
            if gimbal.head.stuck or gimbal.now > start + timeout:
                reason = (
                    gimbal.hindrance or gimbal.link.complaint or "it is too slow. Check its power"
                )
                raise Failed(f"The gimbal did not arrive: {reason}")
            yield
            gimbal.aim(pan, pitch)

    def still_picture(self) -> Steps[View]:
        """The next picture that was taken after the gimbal came to rest."""
        gimbal = self.gimbal
        deadline = gimbal.now + PICTURE_TIMEOUT
        while gimbal.now < deadline:
            yield
            if gimbal.new_view and gimbal.new_view.time >= gimbal.head.still_since:
                return gimbal.new_view
        raise self.no_pictures()

    def no_pictures(self) -> Failed:
        problem = self.gimbal.camera.problem
        return Failed(
            f"Each frame is dropped: {problem}"
            if problem
            else "No pictures are coming from the camera"
        )
