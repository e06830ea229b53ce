"""Follows a PathPlanner or Choreo trajectory and runs its event markers.

PathPlannerLib's own follower flips and often regenerates its trajectory as it starts, which stalls
a roboRIO. This one only looks up what was worked out while the robot was disabled.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from commands2 import Command

from commands.autos.plans import Markers, Plan
from config import Auto
from lib.alignment.response import USUAL
from lib.alignment.targets import Goal
from lib.game import Alliance, Field
from lib.maths import clamp, wrap
from lib.trajectory import State
from runtime.state import RobotState
from subsystems.drive.approach import Approach
from subsystems.drive.drivetrain import Drivetrain

DRIVE_LAG = 0.04  # seconds by which the robot's velocity trails a request
CHANGE_TIME = 0.1  # seconds over which the path's acceleration is measured
LONGEST_STEP = 0.1  # the path does not run ahead of a loop that stalls
OFF_PATH, REJOINED, TOO_FAR = 0.6, 0.15, 3.0  # metres
ARRIVED, STOPPED = 0.025, 0.3  # metres and m/s, at the end of a path that stops
LONGEST_SETTLING = 0.5  # seconds allowed for that
BEHIND = 0.08  # metres along the path
LONGEST_HOLD_UP = 4.0  # seconds in one path
LOST = 0.9  # metres of uncertainty, beyond which the pose cannot be steered by
SPEED_UP = 1.5  # per second: how soon a slowed path regains its pace
CATCH_UP = 0.1  # the share of a speed limit that is kept for correcting errors


def for_alliance(state: State, field: Field, alliance: Alliance) -> State:
    """Paths are drawn for blue."""
    return state.turned(field.length, field.width) if alliance is Alliance.RED else state


class PathDriver(NamedTuple):
    """What following any path takes."""

    config: Auto
    period: float
    drivetrain: Drivetrain
    approach: Approach  # for getting back to a path
    state: RobotState


class FollowPath(Command):
    def __init__(
        self,
        driver: PathDriver,
        plan: Plan,
        on_give_up: Callable[[], None],
        waits_for_markers: bool = False,
    ) -> None:
        """A marker's command ends with the path, unless the path `waits_for_markers`."""
        super().__init__()
        self.trajectory = plan.trajectory
        self.target: State | None = None  # where the robot should be, while this runs
        self.trouble = ""  # why it last gave up, and what to do
        self._config, period, self._drivetrain, self._approach, self._robot = driver
        self._plan, self._events = plan, Markers()
        self._lead = DRIVE_LAG + period / 2
        self._on_give_up, self._waits_for_markers = on_give_up, waits_for_markers
        self.addRequirements(self._drivetrain, *plan.requirements)

    def initialize(self) -> None:
        self._time, self._last_loop, self._held_up_for = 0.0, self._robot.now, 0.0
        self._given_up, self.trouble = False, ""
        self._pace = self._keeping_up = 1.0  # each is a share of the clock's usual rate
        # A path that begins at rest waits for the robot to get to its start.
        self._rejoining = not self._plan.starts_moving and self._is_off(
            self._state(0.0), self._config.start_tolerance
        )
        self._events.start(self._plan)

    def execute(self) -> None:
        dt, self._last_loop = self._robot.now - self._last_loop, self._robot.now
        if self._rejoining:
            self._held_up_for += dt
        else:
            self._time += min(dt, LONGEST_STEP) * self._pace * self._keeping_up
        self.target = target = self._state(self._time)
        lost = self._robot.pose.position_sigma > LOST
        self._rejoining = lost or self._is_off(target, REJOINED if self._rejoining else OFF_PATH)
        if lost:
            self._wait_for_pose()
        elif self._rejoining:
            self._rejoin(target)
        else:
            self._track(target)
        if not self._given_up:
            self._events.execute(self._time)

    def isFinished(self) -> bool:
        overtime = self._time - self.trajectory.duration
        if self._given_up or overtime < 0 or self._rejoining:
            return self._given_up
        if self._waits_for_markers and self._events.busy:
            return False
        return self._plan.ends_moving or overtime > LONGEST_SETTLING or self._has_stopped()

    def end(self, interrupted: bool) -> None:
        self.target = None
        if interrupted or self._given_up or not self._plan.ends_moving:
            self._drivetrain.stop()
        self._approach.finish()
        self._events.end()

    def _has_stopped(self) -> bool:
        pose, end = self._robot.pose, self._state(self._time)
        return not self._is_off(end, ARRIVED) and math.hypot(pose.vx, pose.vy) < STOPPED

    def _track(self, target: State) -> None:
        config, drivetrain, pose = self._config, self._drivetrain, self._robot.pose
        soon = self._state(self._time + self._lead)
        age = self._robot.now - pose.time
        dx, dy = target.x - pose.x - pose.vx * age, target.y - pose.y - pose.vy * age
        # Its clock slows for a robot that cannot keep up, which would otherwise cut the corners.
        behind = (dx * target.vx + dy * target.vy) / max(math.hypot(target.vx, target.vy), 1.0)
        self._keeping_up = clamp(2 - behind / BEHIND, 0.5, 1.0)
        top = self._keep_to_limit(math.hypot(soon.vx, soon.vy))
        pace, gain = self._pace, config.translation_kp
        vx, vy, omega = soon.vx * pace, soon.vy * pace, soon.omega * pace
        turn = wrap(target.heading - pose.heading)
        if lag := drivetrain.response.lag:
            lag += min(lag, USUAL - DRIVE_LAG)  # the lead covers less than the usual time
            # Ask early for each change of speed, and allow for the errors that are on their way.
            later, early = self._state(self._time + CHANGE_TIME), lag * pace**2 / CHANGE_TIME
            vx, vy = vx + (later.vx - target.vx) * early, vy + (later.vy - target.vy) * early
            omega += (later.omega - target.omega) * early
            dx, dy = (
                dx + (target.vx * pace - pose.vx) * lag,
                dy + (target.vy * pace - pose.vy) * lag,
            )
            turn += (target.omega * pace - pose.omega) * lag
        vx, vy = vx + gain * dx, vy + gain * dy
        scale = top / max(math.hypot(vx, vy), top)
        most = drivetrain.config.max_turn_rate
        drivetrain.drive(
            vx * scale, vy * scale, omega + clamp(config.rotation_kp * turn, -most, most)
        )

    def _keep_to_limit(self, speed: float) -> float:
        """Slows the path's clock to suit the top speed, which it returns."""
        robot, limit = self._robot, self._approach.speed_limit(speed)
        self._pace = min(
            self._pace + SPEED_UP * robot.dt, 1.0, (1 - CATCH_UP) * limit / (speed or 1e-9)
        )
        return min(limit, self._drivetrain.max_speed)

    def _wait_for_pose(self) -> None:
        self._drivetrain.stop()
        if self._held_up_for > LONGEST_HOLD_UP:
            self._give_up(
                "its position is unknown. Show it a tag, or tick Reset Odometry in the auto"
            )

    def _give_up(self, trouble: str) -> None:
        self._given_up, self.trouble = True, trouble
        self._on_give_up()

    def _rejoin(self, target: State) -> None:
        """The path's clock stands still, since a straight dash after it could hit something."""
        pose = self._robot.pose
        if self._is_off(target, TOO_FAR):
            self._give_up("the robot is too far off the path. Set it down at the auto's start")
        elif self._held_up_for > LONGEST_HOLD_UP:
            self._give_up("the robot could not get back to the path. Clear its way")
        else:
            goal = Goal(target.x, target.y, target.heading)
            self._approach.drive(pose, self._approach.profile(pose, goal))

    def _is_off(self, target: State, distance: float) -> bool:
        pose = self._robot.pose
        turned = abs(wrap(target.heading - pose.heading)) * self._approach.bumpers.radius / 2
        if self._drivetrain.turn_limits:  # the shot has the heading, not the path
            turned = 0.0
        return max(math.hypot(target.x - pose.x, target.y - pose.y), turned) > distance

    def _state(self, time: float) -> State:
        state = self.trajectory.at(time)
        if self._time > self.trajectory.duration and self._waits_for_markers:
            state = state._replace(vx=0.0, vy=0.0, omega=0.0)
        return for_alliance(state, self._robot.field, self._robot.side.alliance)
