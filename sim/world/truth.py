"""Where the robot really is."""

from typing import NamedTuple


class Truth(NamedTuple):
    """Field frame, WPILib axes. Heading is unwrapped."""

    time: float
    x: float
    y: float
    heading: float
    z: float = 0.0
    pitch: float = 0.0  # positive is nose down
    roll: float = 0.0  # positive is left side up
    turret: float = 0.0  # anticlockwise from the robot's front
