"""The odometry's recent path, with its resets and glitches taken out."""

import math
from bisect import bisect

from ..maths import rotate, wrap
from ..pose import Odometry

KEEP = 100  # samples
# A step that differs by more than this from what the speeds explain is a reset, not driving.
RESET_METRES, RESET_RADIANS = 0.1, 0.05

Place = tuple[float, float, float, float]  # time, x, y, and heading unwrapped


class Track:
    def __init__(self) -> None:
        self.latest = Odometry(-math.inf, 0, 0, 0, 0, 0, 0, 0)
        self.place: Place = (-math.inf, 0.0, 0.0, 0.0)
        self.resets = 0
        self._places: list[Place] = []

    def add(self, odometry: Odometry) -> bool:
        """False if the sample was dropped, for being no newer than the last or not finite."""
        last = self.latest
        if not (odometry.time > last.time and math.hypot(*odometry[:9]) < 1e12):
            return False
        _, x, y, heading = self.place
        if self._places:
            dt = odometry.time - last.time
            dx, dy = odometry.x - last.x, odometry.y - last.y
            turn = wrap(odometry.heading - last.heading)
            stuck = turn == 0 and abs(odometry.omega) > 0.2  # lost, but not yet known to be
            if stuck or not (odometry.gyro_ok and last.gyro_ok):
                turn = (last.omega + odometry.omega) / 2 * min(dt, 0.5)
            speed = max(math.hypot(last.vx, last.vy), math.hypot(odometry.vx, odometry.vy))
            rate = max(abs(last.yaw_rate), abs(odometry.yaw_rate), abs(odometry.omega))
            unseen = 2 * dt + 5 * dt * dt  # speeds may have been higher between the samples
            if (
                math.hypot(dx, dy) > RESET_METRES + 1.5 * speed * dt + unseen
                or abs(turn) > RESET_RADIANS + 2 * rate * dt + unseen
            ):
                self.resets += 1
                coast = min(dt, 0.1)
                dx, dy = rotate(last.vx * coast, last.vy * coast, last.heading)
                turn = last.yaw_rate * coast
            dx, dy = rotate(dx, dy, heading - last.heading)
            x, y, heading = x + dx, y + dy, heading + turn
        self.latest, self.place = odometry, (odometry.time, x, y, heading)
        self._places.append(self.place)
        if len(self._places) > 2 * KEEP:
            del self._places[:KEEP]
        return True

    def at(self, time: float) -> Place:
        """Interpolated, and held beyond either end."""
        places = self._places
        after = bisect(places, (time,))
        if after == len(places):
            return self.place
        if after == 0:
            return places[0]
        t0, x0, y0, h0 = places[after - 1]
        t1, x1, y1, h1 = places[after]
        share = (time - t0) / (t1 - t0)
        return time, x0 + (x1 - x0) * share, y0 + (y1 - y0) * share, h0 + (h1 - h0) * share
