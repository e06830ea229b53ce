"""Drives toward a goal, one loop at a time, round the structures and never into them."""

import math
from itertools import pairwise

from config import Align
from lib.alignment.bumpers import Bumpers
from lib.alignment.route import Point, crosses, route
from lib.alignment.steering import Speeds, bearing, ramped, stopping_speed
from lib.alignment.targets import Goal
from lib.game import Target
from lib.maths import clamp, rotate, wrap
from lib.pose import PoseEstimate
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain

CLOSE_ENOUGH = 0.01, math.radians(0.3)  # within this the wheels rest, and do not twitch
SQUARE_UP_WITHIN = 0.4  # metres from the goal, where the camera stops following its tag
MAX_UNCERTAINTY = 0.08  # the most that an unsure pose adds to the clearance
IN_SIGHT = 1.5  # times `workshop_speed`, while a camera watches the tag that it drives to
TRENCH_MOUTH = 0.55  # metres before a trench by which the robot must be square


class Approach:
    """`profile`, `servo` and `arc` each propose speeds, and `drive` makes them safe."""

    def __init__(self, config: Align, drivetrain: Drivetrain, state: RobotState) -> None:
        drive = drivetrain.config
        self.bumpers = Bumpers(state.field, drive.bumper_length, drive.bumper_width)
        self._config, self._drivetrain, self._state = config, drivetrain, state
        self._slow_notice = Notice(WARNING)

    def speed_limit(self, wanted: float, scale: float = 1.0) -> float:
        """The fastest that the robot may drive itself. An alert says so if that slows it."""
        if self._state.field_confirmed:
            self._slow_notice.show("")
            return math.inf
        limit = scale * self._config.workshop_speed
        if wanted > limit:
            self._slow_notice.show(
                f"Driving at {limit:g} m/s, as this may not be a field: show the cameras tags on "
                "two structures, or raise align.workshop_speed"
            )
        return limit

    def finish(self) -> None:
        """Call it when the drive ends."""
        self._slow_notice.show("")

    def profile(self, pose: PoseEstimate, goal: Goal) -> Speeds:
        """As fast as the limits allow, while it can still stop at the goal."""
        pose = self._drivetrain.coasted(pose)
        config, here = self._config, (pose.x, pose.y)
        points = self.route(pose, goal)
        legs = list(pairwise((here, *points)))
        left = sum(math.dist(*leg) for leg in legs)
        speed = min(stopping_speed(left, config.braking), config.max_speed)
        if left < CLOSE_ENOUGH[0]:
            speed = 0.0
        direction = math.atan2(points[0][1] - pose.y, points[0][0] - pose.x)
        turn = wrap(goal.heading - pose.heading)
        trenches = self.bumpers.field.trenches
        if any(crosses(box, *leg, TRENCH_MOUTH, 0.0) for leg in legs for box in trenches):
            turn = -math.remainder(pose.heading, math.pi / 2)
        return Speeds(speed * math.cos(direction), speed * math.sin(direction), self._turn(turn))

    def servo(self, pose: PoseEstimate, goal: Goal, target: Target, via: Point) -> Speeds:
        """Three proportional loops. Facing the target keeps it in view until the goal is near."""
        config, top = self._config, self._drivetrain.max_speed
        pose = self._drivetrain.coasted(pose)
        at_target = math.atan2(target.y - pose.y, target.x - pose.x)
        nearness = max(1 - math.hypot(goal.x - pose.x, goal.y - pose.y) / SQUARE_UP_WITHIN, 0.0)
        turn = wrap(at_target - pose.heading) + nearness * wrap(goal.heading - at_target)
        ahead, left = rotate(via[0] - pose.x, via[1] - pose.y, -pose.heading)
        forward = _limited(ahead * config.forward_gain, config.forward_limit) * top
        strafe = _limited(left * config.strafe_gain, config.strafe_limit) * top
        rotation = _limited(math.degrees(turn) * config.rotation_gain, config.rotation_limit)
        omega = rotation * self._drivetrain.config.max_turn_rate
        return Speeds(*rotate(forward, strafe, pose.heading), omega)

    def arc(
        self, pose: PoseEstimate, target: Target, distance: float, left: float, facing: float = 0.0
    ) -> Speeds:
        """Round the target at this distance, facing it. `left` is in m/s, to the robot's left."""
        config, pose = self._config, self._drivetrain.coasted(pose)
        dx, dy = target.x - pose.x, target.y - pose.y
        direction, rate = bearing(dx, dy, pose.vx, pose.vy)
        now = max(math.hypot(dx, dy), 0.1)
        inward = stopping_speed(now - distance, config.braking)
        # No faster than the robot can turn to face the target, or than the tyres can hold the arc.
        left = _limited(left, min(config.max_turn_rate * now / 2, math.sqrt(config.braking * now)))
        scale = config.max_speed / max(math.hypot(inward, left), config.max_speed)
        turn = self._turn(wrap(direction - facing - pose.heading))
        omega = _limited(rate + turn, config.max_turn_rate)
        return Speeds(*rotate(inward * scale, left * scale, direction), omega)

    def has_arrived(self, pose: PoseEstimate, goal: Goal) -> bool:
        return (
            math.hypot(goal.x - pose.x, goal.y - pose.y) < self._config.position_tolerance
            and abs(wrap(goal.heading - pose.heading)) < self._config.heading_tolerance
        )

    def route(self, pose: PoseEstimate, goal: Goal) -> list[Point]:
        return route(self.bumpers.field, (pose.x, pose.y), (goal.x, goal.y), self.bumpers.radius)

    def drive(self, pose: PoseEstimate, wanted: Speeds, in_sight: bool = False) -> None:
        """`pose` may be a camera's own, whose idea of the field differs from the drivetrain's."""
        config, drivetrain, dt = self._config, self._drivetrain, self._state.dt
        offset = pose.heading - self._state.pose.heading
        vx, vy, omega = drivetrain.commanded
        last = (*rotate(vx, vy, offset), omega)
        speed = math.hypot(wanted.vx, wanted.vy)
        if speed > (limit := self.speed_limit(speed, IN_SIGHT if in_sight else 1.0)):
            wanted = Speeds(wanted.vx * limit / speed, wanted.vy * limit / speed, wanted.omega)
        speeds = ramped(last, wanted, config.acceleration * dt, config.turn_acceleration * dt)
        margin = config.clearance + min(pose.position_sigma, MAX_UNCERTAINTY)
        pose = drivetrain.coasted(pose)
        vx, vy, omega = self.bumpers.guard(
            pose.x, pose.y, pose.heading, speeds, margin, config.braking
        )
        drivetrain.drive(*rotate(vx, vy, -offset), omega)

    def _turn(self, error: float) -> float:
        config = self._config
        if abs(error) < CLOSE_ENOUGH[1]:
            return 0.0
        return _limited(stopping_speed(error, 0.8 * config.turn_acceleration), config.max_turn_rate)


def _limited(value: float, limit: float) -> float:
    return clamp(value, -limit, limit)
