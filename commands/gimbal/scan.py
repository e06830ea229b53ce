"""Pointing the gimbal by hand, and scanning all round to map the tags."""

import math

from commands.gimbal.routine import Failed, Routine, Steps
from lib.gimbal.compass import to_clockwise
from lib.gimbal.lens import MAX_SCATTER, best_crossing, fit_fov
from lib.gimbal.tag_map import Sweep
from lib.gimbal.tracking import stops_between
from lib.maths import clamp
from subsystems.gimbal.gimbal import Gimbal
from subsystems.gimbal.snag import ARRIVED

SCAN_STEP = math.radians(15)
FOV_TOLERANCE = math.radians(1)


class PointGimbal(Routine):
    """Radians: anticlockwise from the robot's front, and above level."""

    title = "Move"

    def __init__(self, gimbal: Gimbal, pan: float, pitch: float) -> None:
        super().__init__(gimbal)
        self._pan, self._pitch = pan, pitch

    def steps(self) -> Steps[str]:
        if not math.isfinite(self._pan + self._pitch):
            raise Failed("The pan and the tilt must be numbers")
        self.report("Moving", None)
        yield from self.move_to(self._pan, self._pitch)
        head = self.gimbal.head
        place = (
            f"At pan {to_clockwise(head.pan):z.1f}, tilt {math.degrees(head.pitch):z.1f} degrees"
        )
        short = math.dist(head.target, (self._pan, self._pitch)) > ARRIVED
        return place + (", which is as far as pan_limit and the servos allow" if short else "")


class ScanTags(Routine):
    """Pans in steps and saves which way each tag lies. The robot should stay where it is."""

    title = "Scan"

    def __init__(
        self, gimbal: Gimbal, start: float = math.pi, end: float = -math.pi, step: float = SCAN_STEP
    ) -> None:
        super().__init__(gimbal)
        reach = gimbal.head.pan_range
        self._stops = stops_between(clamp(start, *reach), clamp(end, *reach), step)

    def steps(self) -> Steps[str]:
        gimbal, sweep = self.gimbal, Sweep()
        for done, pan in enumerate(self._stops):
            self.report(f"Tags so far: {len(sweep.rays)}", done / len(self._stops))
            yield from self.move_to(pan, gimbal.config.search_pitch)
            sweep.add((yield from self.still_picture()))
        if not sweep.rays:
            raise Failed("No tags were seen, so the old map is kept")

        # A scan shows the field of view too. With that, an uncalibrated camera still maps well.
        fov = calibrated = gimbal.store.calibration.fov
        if rays := best_crossing(sweep.rays.values()):
            fitted, scatter = fit_fov(rays, calibrated, gimbal.config.lens_forward)
            if scatter < MAX_SCATTER and abs(fitted - calibrated) > FOV_TOLERANCE:
                fov = fitted
        gimbal.save_map(sweep.tag_map(fov, gimbal.config.lens_forward))
        advice = "" if fov == calibrated else ". Calibrate the field of view for true distances"
        return f"Tags mapped: {len(sweep.rays)}{advice}"
