"""The three calibrations. Keep the robot still for each. Do the field of view first."""

import math
import statistics
from dataclasses import replace

from commands.gimbal.routine import Failed, Routine, Steps
from commands.gimbal.track import Follower
from lib.gimbal.calibration import MAX_SCALE, MIN_SCALE
from lib.gimbal.compass import to_azimuth
from lib.gimbal.lens import MAX_SCATTER, best_crossing, fit_fov
from lib.gimbal.tag_map import Sweep, View
from lib.gimbal.tracking import blend_angle, stops_between
from lib.maths import clamp
from subsystems.gimbal.gimbal import Gimbal

FOV_SWEEP, FOV_STEP = math.radians(50), math.radians(5)

NORTH_BLEND = 0.12
PICTURES = 20
CENTRED = 0.06  # half-widths from the middle of the picture
SEARCH_TIMEOUT = 20.0


class CalibrateFov(Routine):
    """Pans past a tag and fits the focal length. Point the camera roughly at one first."""

    title = "Field of view"

    def steps(self) -> Steps[str]:
        gimbal = self.gimbal
        (pan, pitch), reach = gimbal.head.target, gimbal.head.pan_range
        ends = clamp(pan + FOV_SWEEP, *reach), clamp(pan - FOV_SWEEP, *reach)
        stops = stops_between(*ends, FOV_STEP)
        sweep = Sweep()
        for done, stop in enumerate(stops):
            self.report("Panning past the tags", done / len(stops))
            yield from self.move_to(stop, pitch)
            sweep.add((yield from self.still_picture()))
        yield from self.move_to(pan, pitch)

        rays = best_crossing(sweep.rays.values())
        if not rays:
            raise Failed("No tag crossed the picture. Point the camera at one and try again")
        old = gimbal.store.calibration
        fov, scatter = fit_fov(rays, old.fov, gimbal.config.lens_forward)
        if scatter > MAX_SCATTER:
            raise Failed("The tag did not keep one bearing. Keep the robot still; check pan_sign")
        # A distance scale found under the old field of view was partly making up for it.
        gimbal.store.save_calibration(replace(old, fov=fov, distance_scale=1.0))
        return f"The field of view is {math.degrees(fov):.2f} degrees"


class TagCalibration(Routine):
    def __init__(self, gimbal: Gimbal, tag: int) -> None:
        super().__init__(gimbal)
        self.tag = self._tag = tag

    def centred_views(self) -> Steps[list[View]]:
        """Finds the tag, and takes pictures with it in the middle."""
        gimbal, tag = self.gimbal, self._tag
        follower = Follower(gimbal, tag)
        deadline = gimbal.now + SEARCH_TIMEOUT
        views: list[View] = []
        while len(views) < PICTURES:
            if gimbal.now > deadline:
                if gimbal.hindrance:
                    raise Failed(f"The gimbal cannot turn to tag {tag}: {gimbal.hindrance}")
                if not gimbal.can_see:
                    raise self.no_pictures()
                raise Failed(
                    f"Tag {tag} " + ("cannot be centred" if follower.found else "not found")
                )
            follower.step()
            view = gimbal.new_view
            if view and tag in view.rays and abs(view.rays[tag].right) < CENTRED:
                views.append(view)
            doing = "Measuring" if follower.found else "Searching for"
            self.report(f"{doing} tag {tag}", len(views) / PICTURES)
            yield
        return views


class CalibrateNorth(TagCalibration):
    """Turns the radar so that the marker tag is at its top. The robot's heading is not changed."""

    title = "North"

    def __init__(self, gimbal: Gimbal, tag: int | None = None) -> None:
        super().__init__(gimbal, gimbal.config.north_tag if tag is None else tag)

    def steps(self) -> Steps[str]:
        views = yield from self.centred_views()
        north = views[0].places[self._tag].bearing
        for view in views:
            north = blend_angle(north, view.places[self._tag].bearing, NORTH_BLEND)
        store = self.gimbal.store
        store.save_calibration(replace(store.calibration, north=north))
        return f"North is tag {self._tag}, at a field azimuth of {to_azimuth(north):.1f} degrees"


class CalibrateDistance(TagCalibration):
    """`distance` is by tape measure, in metres, from the lens to the middle of the tag."""

    title = "Distance"

    def __init__(self, gimbal: Gimbal, tag: int, distance: float) -> None:
        super().__init__(gimbal, tag)
        self._distance = distance

    def steps(self) -> Steps[str]:
        views = yield from self.centred_views()
        seen = statistics.median(v.places[self._tag].distance / v.distance_scale for v in views)
        scale = self._distance / seen
        if not MIN_SCALE <= scale <= MAX_SCALE:
            raise Failed(f"Tag {self._tag} looks {seen:.2f} m away. Is the distance in metres?")
        store = self.gimbal.store
        store.save_calibration(replace(store.calibration, distance_scale=scale))
        return f"The distance scale is {scale:.3f}"
