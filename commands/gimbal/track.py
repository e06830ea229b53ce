"""Keeping one tag in view while the robot moves, and searching for it when it is lost."""

import math

from commands.gimbal.routine import Routine, Steps
from lib.gimbal.tag_map import View
from lib.gimbal.tracking import reachable_pan, search_offsets, smooth
from lib.maths import wrap
from subsystems.gimbal.gimbal import Gimbal

LOST_AFTER = 0.6  # seconds of looking straight at where the tag should be
SEARCH_DWELL = 0.11
LONGEST_GAP = 0.1  # the most that one picture counts for
ON_TARGET = math.radians(15)
SERVO_LAG = 0.05  # aim for the heading that the robot will have this much later
RATE_WINDOW = 0.06


class Follower:
    """Smooths the tag's bearing on the field, not the pan, so the robot's turns add no lag."""

    def __init__(self, gimbal: Gimbal, tag: int) -> None:
        self._gimbal, self._tag = gimbal, tag
        self._time = self._view_time = gimbal.now
        self._bearing = wrap(gimbal.heading_at(gimbal.now) + gimbal.head.pan)
        self._pitch = gimbal.head.target[1]
        place = gimbal.known.get(tag)
        self._expected = place.bearing if place else self._bearing
        self._goal = (self._expected, place.elevation if place else gimbal.config.search_pitch)
        self._offsets = search_offsets()
        self._looked_for = 0.0
        self.found = self.searching = False

    def step(self) -> None:
        gimbal, head, now = self._gimbal, self._gimbal.head, self._gimbal.now
        dt, self._time = now - self._time, now
        if gimbal.new_view:
            self._see(gimbal.new_view)
        heading = gimbal.heading_at(now)
        turn_rate = wrap(heading - gimbal.heading_at(now - RATE_WINDOW)) / RATE_WINDOW
        self._bearing = smooth(self._bearing, self._goal[0], dt)
        self._pitch = smooth(self._pitch, self._goal[1], dt)
        wanted = self._bearing - heading - turn_rate * SERVO_LAG
        slack = gimbal.store.calibration.fov / 3
        gimbal.aim(reachable_pan(wanted, head.target[0], *head.pan_range, slack), self._pitch)

    def _see(self, view: View) -> None:
        """Only pictures can show that the tag is lost, so a dead camera starts no search."""
        head = self._gimbal.head
        gap, self._view_time = min(view.time - self._view_time, LONGEST_GAP), view.time
        if place := view.places.get(self._tag):
            if self.searching:
                self._offsets = search_offsets()
            self._expected, self._goal = place.bearing, (place.bearing, place.elevation)
            self.found, self.searching, self._looked_for = True, False, 0.0
        elif abs(head.pan - head.target[0]) < ON_TARGET:
            self._looked_for += max(gap, 0.0)
        if self._looked_for > (SEARCH_DWELL if self.searching else LOST_AFTER):
            self.found, self.searching, self._looked_for = False, True, 0.0
            self._goal = (self._expected + next(self._offsets), self._gimbal.config.search_pitch)


class TrackTag(Routine):
    """Runs until it is interrupted, and carries on after the gimbal or its camera comes back."""

    title = "Track"

    def __init__(self, gimbal: Gimbal, tag: int) -> None:
        super().__init__(gimbal)
        self.tag = self._tag = tag

    def steps(self) -> Steps[str]:
        gimbal = self.gimbal
        follower = Follower(gimbal, self._tag)
        while True:
            follower.step()
            if not gimbal.connected:
                message = "Waiting for the gimbal"
            elif hindrance := gimbal.hindrance:
                message = f"Cannot follow tag {self._tag}: {hindrance}"
            elif not gimbal.can_see:
                message = "Waiting for the camera"
            else:
                message = f"{'Tracking' if follower.found else 'Searching for'} tag {self._tag}"
            if message != gimbal.activity.message:
                self.report(message, None)
            yield
