"""Replay's summary of one camera, under its first name."""

from typing import Any

from tools.logs.summary import CameraReport


class CameraSummary(CameraReport):
    def add_verdict(self, verdict: Any, mount_shift: tuple[float, float] = (0.0, 0.0)) -> None:
        self.add_residual(verdict, mount_shift)
