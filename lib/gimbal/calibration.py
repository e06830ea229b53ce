"""What the three calibrations find, and its saved form."""

import math
from dataclasses import dataclass
from typing import Any

from .checks import number
from .compass import from_azimuth, to_azimuth
from .lens import DEFAULT_FOV, MAX_FOV, MIN_FOV

MIN_SCALE, MAX_SCALE = 0.5, 2.0


@dataclass(frozen=True)
class Calibration:
    fov: float = DEFAULT_FOV
    distance_scale: float = 1.0
    north: float = 0.0  # the bearing that the radar shows at its top

    def to_json(self) -> dict[str, Any]:
        return {
            "fov_deg": round(math.degrees(self.fov), 3),
            "distance_scale": round(self.distance_scale, 5),
            # Added to an azimuth to show it: minus the marker's, so that the marker reads zero.
            "north_offset_deg": to_azimuth(-self.north),
        }

    @classmethod
    def from_json(cls, data: Any) -> "Calibration":
        limits = round(math.degrees(MIN_FOV)), round(math.degrees(MAX_FOV))
        return cls(
            math.radians(number(data, "fov_deg", *limits)),
            number(data, "distance_scale", MIN_SCALE, MAX_SCALE),
            -from_azimuth(number(data, "north_offset_deg", -360, 360)),
        )
