"""The odometry's recent path, with its resets and glitches taken out."""

import math
from bisect import bisect

from ..maths import rotate, wrap
from ..pose import Odometry

KEEP = 100  # samples
TRACTION = 12.0  # m/s^2 at which a robot catches up with its wheels after a skid
# A step that differs by more than this from what the speeds explain is a reset, not driving.
RESET_METRES, RESET_RADIANS = 0.1, 0.05

Place = tuple[float, float, float, float]  # time, x, y, and heading unwrapped
Sample = tuple[float, float, float, float, float, float, float]  # a place, then vx, vy and omega


class Track:
    def __init__(self) -> None:
        self.latest = Odometry(-math.inf, 0, 0, 0, 0, 0, 0, 0)
        self.place: Place = (-math.inf, 0.0, 0.0, 0.0)
        self.resets = 0
        # While the wheels skid, the most m/s^2 at which the robot's velocity follows theirs.
        self.grip: float | None = None
        self._lagging = False
        self.velocity = (0.0, 0.0)  # in the track's frame
        self._samples: list[Sample] = []

    def add(self, odometry: Odometry) -> bool:
        """False if the sample was dropped, for being no newer than the last or not finite."""
        last = self.latest
        if not (odometry.time > last.time and math.hypot(*odometry[:9]) < 1e12):
            return False
        _, x, y, heading = self.place
        velocity = None
        if self._samples:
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
            if self.grip is not None or self._lagging:
                velocity = self._follow_wheels(rotate(odometry.vx, odometry.vy, heading + turn), dt)
                if self._lagging:
                    dx, dy = velocity[0] * dt, velocity[1] * dt
            x, y, heading = x + dx, y + dy, heading + turn
        self.latest, self.place = odometry, (odometry.time, x, y, heading)
        self.velocity = velocity or rotate(odometry.vx, odometry.vy, heading)
        self._samples.append((*self.place, *self.velocity, odometry.yaw_rate))
        if len(self._samples) > 2 * KEEP:
            del self._samples[:KEEP]
        return True

    def _follow_wheels(self, wheels: tuple[float, float], dt: float) -> tuple[float, float]:
        (vx, vy), most = self.velocity, (TRACTION if self.grip is None else self.grip) * dt
        gap = math.hypot(wheels[0] - vx, wheels[1] - vy)
        self._lagging = gap > most and dt < 0.5
        if not self._lagging:
            return wheels
        return vx + (wheels[0] - vx) * most / gap, vy + (wheels[1] - vy) * most / gap

    def at(self, time: float) -> Place:
        """Interpolated, and held beyond either end."""
        return self.sample_at(time)[:4]

    def sample_at(self, time: float) -> Sample:
        """As `at`, with the velocity and the rate of turn."""
        samples = self._samples
        if not time < self.place[0]:
            return samples[-1] if samples else (*self.place, 0.0, 0.0, 0.0)
        after = bisect(samples, (time,))
        if after == 0:
            return samples[0]
        t0, x0, y0, h0, vx0, vy0, _ = samples[after - 1]
        t1, x1, y1, h1, vx1, vy1, _ = samples[after]
        new = (time - t0) / (t1 - t0)
        old = 1 - new
        return (
            *(time, x0 * old + x1 * new, y0 * old + y1 * new, h0 * old + h1 * new),
            *(vx0 * old + vx1 * new, vy0 * old + vy1 * new, (h1 - h0) / (t1 - t0)),
        )
