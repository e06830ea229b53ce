"""Which way each tag lies from the gimbal: from one picture, from a whole scan, and as saved."""

import math
from collections.abc import Iterable
from statistics import fmean
from typing import Any, NamedTuple

from .camera_frame import MAX_TAG_ID, CameraFrame
from .checks import number, whole_number
from .compass import from_azimuth, to_azimuth
from .lens import Ray


class Place(NamedTuple):
    bearing: float  # in the field's frame
    elevation: float
    distance: float
    width: float  # pixels across


class View(NamedTuple):
    """One picture, put together with the heading and the measured pan of its moment."""

    time: float
    distance_scale: float
    places: dict[int, Place]
    rays: dict[int, Ray]

    @classmethod
    def of(
        cls, frame: CameraFrame, bearing: float, pitch: float, fov: float, lens_forward: float
    ) -> "View":
        view = cls(frame.time, frame.distance_scale, {}, {})
        half = frame.width / 2
        for tag in frame.tags:
            if tag.id in view.places and view.places[tag.id].distance <= tag.distance:
                continue  # of two copies of a tag, the nearer counts
            x, y = tag.center
            ray = Ray(x / half - 1, (y - frame.height / 2) / half, tag.distance, bearing, pitch)
            view.rays[tag.id] = ray
            view.places[tag.id] = Place(*ray.direction(fov, lens_forward), tag.distance, tag.width)
        return view


class Sweep:
    """Every sighting of every tag, as the gimbal pans."""

    def __init__(self) -> None:
        self.rays: dict[int, list[Ray]] = {}
        self._widths: dict[int, float] = {}

    def add(self, view: View) -> None:
        for tag_id, ray in view.rays.items():
            self.rays.setdefault(tag_id, []).append(ray)
            # A tag looks narrowest in the middle of the picture.
            width = view.places[tag_id].width
            self._widths[tag_id] = min(self._widths.get(tag_id, width), width)

    def tag_map(self, fov: float, lens_forward: float) -> dict[int, Place]:
        """Bearings are averaged as vectors, so 359 and 1 degree give 0."""
        places = {}
        for tag_id, rays in self.rays.items():
            # Lens distortion does least harm in the middle of the picture.
            weights = [max(1 - ray.right**2, 0.01) for ray in rays]
            bearings, elevations = zip(
                *(ray.direction(fov, lens_forward) for ray in rays), strict=True
            )
            sin, cos = (fmean(map(part, bearings), weights) for part in (math.sin, math.cos))
            distance = fmean([ray.distance for ray in rays], weights)
            places[tag_id] = Place(
                math.atan2(sin, cos), fmean(elevations, weights), distance, self._widths[tag_id]
            )
        return places


def places_to_json(places: Iterable[tuple[int, Place]]) -> list[dict[str, Any]]:
    return [
        {
            "id": tag_id,
            "azimuth_deg": to_azimuth(place.bearing),
            "elevation_deg": round(math.degrees(place.elevation), 2),
            "distance_m": round(place.distance, 3),
            "width_px": round(place.width, 1),
        }
        for tag_id, place in sorted(places)
    ]


def map_from_json(data: dict[str, Any]) -> dict[int, Place]:
    if not isinstance(data.get("tags"), list):
        raise ValueError("it has no list of tags")
    return {
        whole_number(tag, "id", 0, MAX_TAG_ID): Place(
            from_azimuth(number(tag, "azimuth_deg", -360, 360)),
            math.radians(number(tag, "elevation_deg", -90, 90)),
            number(tag, "distance_m", 0, 1000),
            number(tag, "width_px", 0, 2e5),
        )
        for tag in data["tags"]
    }
