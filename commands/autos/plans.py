"""Turns a PathPlanner path or a Choreo trajectory into one kind of plan for the follower."""

import math
from typing import NamedTuple

from commands2 import Subsystem
from pathplannerlib.config import RobotConfig as PlannedRobot
from pathplannerlib.events import Event, EventScheduler, OneShotTriggerEvent, ScheduleCommandEvent
from pathplannerlib.path import EventMarker, PathPlannerPath
from pathplannerlib.trajectory import PathPlannerTrajectory
from wpimath.geometry import Translation2d
from wpimath.kinematics import ChassisSpeeds

from lib.trajectory import SampledTrajectory, State, Trajectory
from runtime.pathplanner.choreo import ChoreoFile
from runtime.pathplanner.files import PathFile

MOVING = 0.1  # m/s


class Plan(NamedTuple):
    trajectory: Trajectory
    events: list[Event]  # in order of time
    requirements: set[Subsystem]  # of its markers' commands
    starts_moving: bool
    ends_moving: bool


def plan_path(file: PathFile, markers: list[EventMarker], robot: PlannedRobot) -> Plan:
    path = PathPlannerPath(**file.arguments, event_markers=markers)
    # getIdealTrajectory would take the starting velocity to be straight ahead of the robot.
    start = path.getIdealStartingState()
    velocity = Translation2d(start.velocity, path.getInitialHeading() - start.rotation)
    speeds = ChassisSpeeds(velocity.x, velocity.y, 0.0)
    return from_generated(path, path.generateTrajectory(speeds, start.rotation, robot))


def from_generated(path: PathPlannerPath, generated: PathPlannerTrajectory) -> Plan:
    states = [
        State(s.timeSeconds, s.pose.x, s.pose.y, s.pose.rotation().radians(), *s.fieldSpeeds)
        for s in generated.getStates()
    ]
    return Plan(
        Trajectory(states),
        generated.getEvents(),
        EventScheduler.getSchedulerRequirements(path),
        path.getIdealStartingState().velocity >= MOVING,
        path.getGoalEndState().velocity >= MOVING,
    )


def plan_choreo(file: ChoreoFile, markers: list[EventMarker]) -> Plan:
    """Here a marker's position is its time."""
    events: list[Event] = []
    requirements: set[Subsystem] = set()
    for marker in markers:
        events.append(OneShotTriggerEvent(marker.waypointRelativePos, marker.triggerName))
        if marker.command:
            events.append(ScheduleCommandEvent(marker.waypointRelativePos, marker.command))
            requirements |= marker.command.getRequirements()
    first, last = (math.hypot(s.vx, s.vy) >= MOVING for s in (file.states[0], file.states[-1]))
    return Plan(SampledTrajectory(file.states), events, requirements, first, last)


class Markers(EventScheduler):
    """Runs a plan's events."""

    @property
    def busy(self) -> bool:
        return any(self._eventCommands.values())

    def start(self, plan: Plan) -> None:
        self._eventCommands.clear()
        self._upcomingEvents = list(plan.events)

    def end(self) -> None:
        super().end()
        self.getEventLoop().poll()  # or a trigger would not see its zone cut short
