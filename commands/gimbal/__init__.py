"""The gimbal's commands. Bind them to buttons, or let GimbalControls run them for the page."""

from commands.gimbal.calibrate import CalibrateDistance, CalibrateFov, CalibrateNorth
from commands.gimbal.controls import GimbalControls
from commands.gimbal.scan import PointGimbal, ScanTags
from commands.gimbal.track import TrackTag

__all__ = [
    "CalibrateDistance",
    "CalibrateFov",
    "CalibrateNorth",
    "GimbalControls",
    "PointGimbal",
    "ScanTags",
    "TrackTag",
]
