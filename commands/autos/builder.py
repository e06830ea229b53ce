"""Configures PathPlannerLib's AutoBuilder for a team's own commands. Unused, it costs nothing."""

import math

import wpilib
from pathplannerlib import auto, path, pathfinders
from pathplannerlib.auto import AutoBuilder, NamedCommands
from pathplannerlib.config import PIDConstants
from pathplannerlib.controller import PPHolonomicDriveController
from pathplannerlib.events import EventScheduler, EventTrigger
from pathplannerlib.pathfinding import Pathfinding
from pathplannerlib.util import FlippingUtil
from wpimath.geometry import Pose2d
from wpimath.kinematics import ChassisSpeeds

from commands.autos.follow import LOST, PathDriver
from commands.autos.library import PROJECT
from commands.autos.pathfinder import RoutePathfinder
from lib.game import Alliance
from lib.maths import rotate
from runtime.alerts import WARNING, Notice
from runtime.pathplanner.settings import load_settings
from runtime.state import RobotState
from subsystems.vision.localization import Localization


def start_at(
    localization: Localization, state: RobotState, x: float, y: float, heading: float
) -> None:
    """Takes the robot to have been set down here, unless the cameras know better."""
    state.known_start = state.autonomous and not state.pose.trusted
    localization.seed(x, y, heading)
    state.set_pose(localization.estimate, state.odometry)


class PathPlannerLink:
    """The library keeps everything in globals, so only one of these can be open at a time."""

    def __init__(self, driver: PathDriver, localization: Localization) -> None:
        config, period, self._drivetrain, self._approach, state = driver
        self._state, self._localization = state, localization
        self._notice, self._drove_at = Notice(WARNING), math.inf
        folder = PROJECT / config.folder
        if wpilib.RobotBase.isSimulation():  # where it would look beside whichever script was run
            for module in (auto, path, pathfinders):
                module.getDeployDirectory = lambda: str(folder.parent)
        FlippingUtil.fieldSizeX, FlippingUtil.fieldSizeY = state.field.length, state.field.width
        Pathfinding.setPathfinder(RoutePathfinder(self._approach.bumpers))
        gains = PIDConstants(config.translation_kp), PIDConstants(config.rotation_kp)
        AutoBuilder._configured = False
        AutoBuilder.configure(
            self._pose,
            self._reset,
            self._speeds,
            lambda speeds, feedforwards: self._drive(speeds),
            PPHolonomicDriveController(*gains, period),
            load_settings(folder / "settings.json", self._drivetrain.config)[0],
            lambda: state.side.alliance is Alliance.RED,
            self._drivetrain,
        )

    def update(self, now: float) -> None:
        """The library does not say when a command is interrupted, so its alerts end here."""
        if now - self._drove_at > 0.1:
            self._drove_at = math.inf
            self._approach.finish()
            self._notice.show("")

    def close(self) -> None:
        """Lets go of this robot."""
        AutoBuilder._configured = False
        for name in (
            "_getPose",
            "_resetPose",
            "_shouldFlipPath",
            "_pathFollowingCommandBuilder",
            "_pathfindToPoseCommandBuilder",
            "_pathfindThenFollowPathCommandBuilder",
        ):
            setattr(AutoBuilder, name, None)
        AutoBuilder._pathfindingConfigured = False
        Pathfinding.setPathfinder(None)
        EventScheduler.getEventLoop().clear()
        EventTrigger._eventConditions.clear()
        NamedCommands._namedCommands.clear()
        path.PathPlannerPath._pathCache.clear()
        path.PathPlannerPath._choreoPathCache.clear()

    def _pose(self) -> Pose2d:
        pose = self._drivetrain.coasted(self._state.pose)
        return Pose2d(pose.x, pose.y, pose.heading)

    def _reset(self, pose: Pose2d) -> None:
        start_at(self._localization, self._state, pose.x, pose.y, pose.rotation().radians())

    def _speeds(self) -> ChassisSpeeds:
        pose = self._state.pose
        return ChassisSpeeds(*rotate(pose.vx, pose.vy, -pose.heading), pose.omega)

    def _drive(self, speeds: ChassisSpeeds) -> None:
        drivetrain, pose = self._drivetrain, self._state.pose
        self._drove_at, lost = self._state.now, pose.position_sigma > LOST
        self._notice.show("PathPlanner cannot drive: the position is unknown. Show it a tag" * lost)
        if lost:
            drivetrain.stop()
            return
        speed = math.hypot(speeds.vx, speeds.vy)
        top = min(self._approach.speed_limit(speed), drivetrain.max_speed)
        share, heading = top / max(speed, top), drivetrain.coasted(pose).heading
        drivetrain.drive(*rotate(speeds.vx * share, speeds.vy * share, heading), speeds.omega)
