"""The checks that an array must pass before any estimator sees it, in the order they run."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..camera import Camera
from ..layout import Layout
from ..maths import rotate, wrap
from ..pose import Odometry
from .frames import SAME_PICTURE, TAG_COUNT, Frame, Reason, defect
from .measurement import STEADY, Measurement, NoiseConfig, Pivot
from .rays import RayReader
from .survey import survey


@dataclass(frozen=True)
class GateConfig:
    max_age: float = 0.5
    max_lead: float = 0.02  # clocks that agree this well count as agreeing
    # For a practice robot with blurry cameras: ignore them unless it is nearly still.
    alpha_bot: bool = False
    alpha_max_speed: float = 2.0  # along either axis
    alpha_max_turn_rate: float = 0.2
    max_turn_rate: float = math.radians(360)  # of the camera
    max_tilt: float = math.radians(12)  # beyond what the gyro feels
    level: float = math.radians(3)
    max_height: float = 0.25  # a bump is 0.165 high
    field_margin: float = 0.5
    max_speed: float = 7.0  # implied by two poses from one camera and mode
    max_speed_defended: float = 12.0
    speed_memory: float = 1.0  # seconds after which an earlier pose implies nothing
    max_spread: float = 0.5  # RMS disagreement between the pose and each tag's own range
    max_ambiguity: float = 0.4  # of a lone tag in MegaTag1; nothing else can flip
    max_range_mt1: float = 2.0  # with one tag
    max_range_mt2: float = 7.0
    max_heading_gap: float = math.radians(15)  # MegaTag2's from a multi-tag MegaTag1's
    # Only for replaying a log with no MegaTag1, whose robot sent a heading of its own. On a robot
    # MegaTag2's heading is the estimate's echo, and believing it would freeze the error in place.
    sent_heading_sigma: float | None = None


@dataclass(frozen=True)
class Turret:
    """A camera on a turret is told that the turret is the robot, so its mount never changes."""

    pivot: tuple[float, float]
    angle_at: Callable[[float], float | None]


class CameraGates:
    """One camera's gates, with what they remember of it."""

    def __init__(
        self,
        layout: Layout,
        config: GateConfig,
        noise: NoiseConfig,
        turret: Turret | None = None,
        mount: Camera | None = None,
    ) -> None:
        self.mount = mount
        self._rays = RayReader(layout, mount) if mount else None
        self.noise = noise
        self._layout, self._config, self._turret = layout, config, turret
        self._used: deque[float] = deque(maxlen=8)
        self._accepted: dict[int, Measurement] = {}  # the latest of each mode
        self._previous: Sequence[float] | None = None
        self.repeats = 0  # frames in a row that were exactly the one before
        self._tilt = 0.0  # of the robot, by its gyro
        self._roll = self._pitch = 0.0  # MegaTag1's usual, while the robot is level

    @property
    def lean(self) -> float:
        """How far the camera seems to be tilted from the mount that it was given."""
        return math.hypot(self._roll, self._pitch)

    def remember(self, measurement: Measurement) -> None:
        """Only what the estimator believed: an outlier must not block the frames after it."""
        self._accepted[measurement.megatag] = measurement

    def check(
        self, frame: Frame, now: float, motion: Odometry, defended: bool
    ) -> tuple[Measurement | None, Reason | None, Reason | None]:
        """At most one measurement per picture, and why MegaTag1 and MegaTag2 were not it."""
        _, _, first, second = frame
        why1 = None if first is None else defect(first)
        if why1 and second == first:  # the usual picture with no tags
            self.repeats = 0
            return None, why1, why1
        why2 = None if second is None else defect(second)
        first, second = None if why1 else first, None if why2 else second
        if first is None and second is None:
            return None, why1, why2

        turret = self._turret_motion(frame.time)
        shared = self._check_picture(frame.time, first or second, now, motion, turret)
        if shared or turret is None:
            return None, shared if first else why1, shared if second else why2

        # Several tags fix MegaTag1 without help, so no error in heading or mount angle moves it.
        # One tag can flip it, and then MegaTag2 is the better, unless the robot is not level.
        several = first is not None and first[TAG_COUNT] > 1
        if first and several and motion.tilt < 0.02:
            self._note_lean(first)
        reasons = [None, why1, why2]
        found = None
        for megatag in (1, 2) if several or self._tilt > self._config.level else (2, 1):
            values = first if megatag == 1 else second
            if values is None:
                continue
            if found:
                reasons[megatag] = Reason.TWIN_USED
                continue
            result = self._check_pose(frame, megatag, values, first, turret, defended)
            if isinstance(result, Reason):
                reasons[megatag] = result
            else:
                found = result
                self._used.append(frame.time)
        return found, reasons[1], reasons[2]

    def _note_lean(self, megatag1: Sequence[float]) -> None:
        _, _, _, roll, pitch, _, _, count, _, distance = megatag1[:10]
        if (count > 2 or distance < 2.5) and abs(roll) + abs(pitch) < 45:
            self._roll += 0.03 * (math.radians(roll) - self._roll)
            self._pitch += 0.03 * (math.radians(pitch) - self._pitch)

    def _turret_motion(self, time: float) -> tuple[float, float] | None:
        if self._turret is None:
            return 0.0, 0.0
        angle, before = self._turret.angle_at(time), self._turret.angle_at(time - 0.02)
        if angle is None or before is None or not math.isfinite(angle + before):
            return None
        return angle, (angle - before) / 0.02

    def _check_picture(
        self,
        time: float,
        values: Sequence[float] | None,
        now: float,
        motion: Odometry,
        turret: tuple[float, float] | None,
    ) -> Reason | None:
        config = self._config
        self._tilt = motion.tilt
        self.repeats = self.repeats + 1 if values == self._previous else 0
        self._previous = values
        used = self._used
        if (
            used
            and time < max(used) + SAME_PICTURE
            and any(abs(time - other) < SAME_PICTURE for other in used)
        ):
            return Reason.STALE
        if time > now + config.max_lead:
            return Reason.FUTURE
        if time < now - config.max_age:
            return Reason.OLD
        if turret is None:
            return Reason.TURRET_UNKNOWN
        if config.alpha_bot and (
            max(abs(motion.vx), abs(motion.vy)) > config.alpha_max_speed
            or abs(motion.yaw_rate) > config.alpha_max_turn_rate
        ):
            return Reason.ALPHA_SPEED
        if abs(motion.yaw_rate + turret[1]) > config.max_turn_rate:
            return Reason.SPINNING
        if self.repeats and math.hypot(motion.vx, motion.vy, motion.yaw_rate) > 0.1:
            return Reason.IMPOSSIBLE  # the robot moved and the picture did not
        return None

    def _check_pose(
        self,
        frame: Frame,
        megatag: int,
        values: Sequence[float],
        megatag1: Sequence[float] | None,
        turret: tuple[float, float],
        defended: bool,
    ) -> Measurement | Reason:
        config, layout, noise = self._config, self._layout, self.noise
        x, y, _, _, _, yaw, _, count, span, distance = values[:10]
        heading = math.radians(yaw) - turret[0]
        if self._turret:
            dx, dy = rotate(*self._turret.pivot, heading)
            x, y = x - dx, y - dy
        last = self._accepted.get(megatag)
        if not self._upright(values) or (last and last.x == x and last.y == y):
            return Reason.IMPOSSIBLE
        if self._unsolved(values[0], values[1]):
            return Reason.NO_SOLUTION
        if not on_field(layout, x, y, config.field_margin):
            return Reason.OFF_FIELD
        if last and 0 < frame.time - last.time <= config.speed_memory:
            limit = config.max_speed_defended if defended else config.max_speed
            # At 60 frames a second, ordinary noise alone would look like speed.
            allowed = limit * (frame.time - last.time) + 4 * last.along_sigma
            if math.hypot(x - last.x, y - last.y) > allowed:
                return Reason.TOO_FAST
        tags = survey(layout, values)
        if tags is None or tags[0] > config.max_spread:
            return Reason.INCONSISTENT
        spread, harmonic, ambiguity, tags_x, tags_y, nearest = tags
        lone = count == 1
        # On a bump even a doubtful MegaTag1 has a truer range and bearing than MegaTag2.
        can_flip = lone and megatag == 1 and self._tilt <= config.level
        if (
            distance <= 0
            or (can_flip and ambiguity >= config.max_ambiguity)
            or (lone and distance > (config.max_range_mt1 if can_flip else config.max_range_mt2))
        ):
            return Reason.AMBIGUOUS

        seen_heading, heading_sigma = None, math.inf
        if megatag1 and ((megatag == 1 and not lone) or self._shows_heading(megatag1, ambiguity)):
            seen_heading = math.radians(megatag1[5]) - turret[0]
            heading_sigma = noise.heading_sigma(count, harmonic**-0.5, span, ambiguity)
            if not lone and abs(wrap(seen_heading - heading)) > config.max_heading_gap:
                return Reason.WRONG_HEADING
        elif config.sent_heading_sigma:
            seen_heading, heading_sigma = heading, config.sent_heading_sigma
        sigma = noise.xy_sigma(megatag, distance, harmonic, ambiguity if can_flip else 0.0)
        usual_spread = max(noise.spread_start, noise.spread_per_square_metre * distance**2)
        if spread > usual_spread:
            sigma *= (spread / usual_spread) ** 2
        across = sigma * max(noise.across_share, noise.across_share_mt1 if megatag == 1 else 0.0)
        misplaced = 0.0 if lone else noise.field_error * min(distance / max(span, 0.1), 10)
        # The gyro does not say which way the robot leans, so on a bump a ray cannot be levelled.
        rays = self._rays if self._tilt <= config.level else None
        return Measurement(
            frame.time,
            frame.camera,
            x,
            y,
            heading,
            tags_x,
            tags_y,
            math.hypot(sigma, noise.floor, misplaced),
            math.hypot(across, noise.floor),
            seen_heading,
            heading_sigma,
            int(count),
            megatag,
            ambiguity,
            turret[1],
            math.hypot(STEADY * noise.floor, misplaced),
            STEADY * noise.floor,
            nearest,
            self.mount,
            Pivot(*self._turret.pivot, turret[0]) if self._turret else None,
            rays.read(values, megatag, noise) if rays else None,
            self._tilt,
        )

    def _upright(self, values: Sequence[float]) -> bool:
        tilt = math.radians(max(abs(values[3]), abs(values[4]))) - self._tilt
        return tilt <= self._config.max_tilt and abs(values[2]) <= self._config.max_height

    def _unsolved(self, x: float, y: float) -> bool:
        """With no solution a Limelight reports the origin, or before 2026.1 the field's centre."""
        return (abs(x) < 1e-3 and abs(y) < 1e-3) or (
            abs(x - self._layout.length / 2) < 0.006 and abs(y - self._layout.width / 2) < 0.006
        )

    def _shows_heading(self, megatag1: Sequence[float], ambiguity: float) -> bool:
        """Whether a MegaTag1 pose that is not being used still tells which way the robot faces."""
        x, y = megatag1[0], megatag1[1]
        return (
            (megatag1[TAG_COUNT] > 1 or ambiguity < self._config.max_ambiguity)
            and self._upright(megatag1)
            and on_field(self._layout, x, y, self._config.field_margin)
            and not self._unsolved(x, y)
        )


def on_field(layout: Layout, x: float, y: float, margin: float) -> bool:
    return -margin <= x <= layout.length + margin and -margin <= y <= layout.width + margin
