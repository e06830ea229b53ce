"""Keeps odometry going on the wheels alone while the gyro is lost."""

from .maths import rotate, wrap
from .pose import Odometry

SETTLE = 0.3  # seconds; a gyro that returns may jump, having restarted at zero


class GyroFallback:
    """Passes odometry through until the gyro first fails. Its output never jumps after that."""

    def __init__(self) -> None:
        self._out: Odometry | None = None
        self._lost_at: float | None = None
        self._frame = (0.0, 0.0, 0.0)  # the drivetrain's frame within ours

    def update(self, raw: Odometry) -> Odometry:
        last = self._out
        if not raw.gyro_ok:
            self._lost_at = raw.time
        if self._lost_at is None or last is None:
            self._out = raw
        elif raw.time - self._lost_at < SETTLE:
            dt = raw.time - last.time
            turn = (raw.omega + last.omega) / 2 * dt
            dx, dy = rotate(
                (raw.vx + last.vx) / 2 * dt, (raw.vy + last.vy) / 2 * dt, last.heading + turn / 2
            )
            x, y, heading = last.x + dx, last.y + dy, wrap(last.heading + turn)
            raw_x, raw_y = rotate(raw.x, raw.y, heading - raw.heading)
            self._frame = (x - raw_x, y - raw_y, heading - raw.heading)
            self._out = raw._replace(x=x, y=y, heading=heading, yaw_rate=raw.omega, gyro_ok=False)
        else:
            shift_x, shift_y, turn = self._frame
            x, y = rotate(raw.x, raw.y, turn)
            self._out = raw._replace(x=x + shift_x, y=y + shift_y, heading=wrap(raw.heading + turn))
        return self._out
