"""Follows one of PathPlanner's trajectories and runs its event markers.

PathPlannerLib's own follower flips and often regenerates its trajectory as it starts, which stalls
a roboRIO. This one only looks up what was worked out while the robot was disabled.
"""

import math

from commands2 import Command
from pathplannerlib.events import EventScheduler
from pathplannerlib.path import PathPlannerPath
from pathplannerlib.trajectory import PathPlannerTrajectory

from commands.routines.config import AUTO
from constants import RobotConfig
from lib.field import Alliance, Field
from lib.maths import wrap
from lib.trajectory import State, Trajectory
from subsystems.parts import Parts

DRIVE_LAG = 0.04  # seconds by which the robot's velocity trails a request


def for_alliance(state: State, field: Field, alliance: Alliance) -> State:
    """Paths are drawn for blue."""
    return state.turned(field.length, field.width) if alliance is Alliance.RED else state


class FollowPath(Command):
    def __init__(
        self, config: RobotConfig, parts: Parts, path: PathPlannerPath, plan: PathPlannerTrajectory
    ) -> None:
        super().__init__()
        self.trajectory = Trajectory(
            [
                State(
                    s.timeSeconds, s.pose.x, s.pose.y, s.pose.rotation().radians(), *s.fieldSpeeds
                )
                for s in plan.getStates()
            ]
        )
        self.target: State | None = None  # where the robot should be, while this runs
        self._config, self._drivetrain, self._match = AUTO, parts.drivetrain, parts.match
        self._plan, self._events = plan, EventScheduler()
        self._lead = DRIVE_LAG + config.period / 2
        self._ends_moving = path.getGoalEndState().velocity >= 0.1
        self._started = self._time = 0.0
        self.addRequirements(parts.drivetrain, *EventScheduler.getSchedulerRequirements(path))

    def initialize(self) -> None:
        self._started, self._time = self._match.now, 0.0
        self._events.initialize(self._plan)

    def execute(self) -> None:
        config, pose = self._config, self._drivetrain.pose
        self._time = self._match.now - self._started
        self.target = target = self._state(self._time)
        soon = self._state(self._time + self._lead)
        age = self._match.now - pose.time
        dx, dy = target.x - pose.x - pose.vx * age, target.y - pose.y - pose.vy * age
        vx, vy = soon.vx + config.translation_kp * dx, soon.vy + config.translation_kp * dy
        scale = min(1.0, self._drivetrain.max_speed / (math.hypot(vx, vy) or 1.0))
        omega = soon.omega + config.rotation_kp * wrap(target.heading - pose.heading)
        self._drivetrain.drive(vx * scale, vy * scale, omega)
        self._events.execute(self._time)

    def isFinished(self) -> bool:
        return self._time >= self.trajectory.duration

    def end(self, interrupted: bool) -> None:
        self.target = None
        if interrupted or not self._ends_moving:
            self._drivetrain.stop()
        self._events.end()

    def _state(self, time: float) -> State:
        return for_alliance(self.trajectory.at(time), self._match.field, self._match.side.alliance)
