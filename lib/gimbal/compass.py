"""The one boundary between the two ways of giving a direction.

The program uses bearings: radians, anticlockwise, as WPILib does. People, the page and saved
files use azimuths: degrees, clockwise, as a compass does. Both are zero along the field's x axis.
"""

import math

from ..maths import wrap


def to_clockwise(angle: float) -> float:
    """A turn such as a pan, as signed degrees to the right."""
    return 0.0 - math.degrees(angle)


def from_clockwise(degrees: float) -> float:
    return 0.0 - math.radians(degrees)


def to_azimuth(bearing: float) -> float:
    """From 0 up to but not including 360."""
    return round(to_clockwise(bearing) % 360, 3) % 360


def from_azimuth(azimuth: float) -> float:
    return wrap(from_clockwise(azimuth))
