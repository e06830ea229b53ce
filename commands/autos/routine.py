"""One auto, built into a command. Building is slow, so it is done while the robot is disabled."""

from functools import partial

from commands2 import Command, cmd
from pathplannerlib.auto import NamedCommands
from pathplannerlib.config import RobotConfig as PlannedRobot
from pathplannerlib.path import EventMarker, PathPlannerPath
from wpimath.geometry import Translation2d
from wpimath.kinematics import ChassisSpeeds

from commands.autos.follow import FollowPath, PathDriver
from lib.trajectory import State
from runtime.pathplanner.files import AutoFile, Node, PathFile, blaming

GROUPS = {
    "sequential": cmd.sequence,
    "parallel": cmd.parallel,
    "race": cmd.race,
    "deadline": cmd.deadline,
}


class Routine:
    def __init__(self, file: AutoFile, driver: PathDriver, robot: PlannedRobot) -> None:
        """Raises BadFile."""
        self.file = file
        self.paths: list[FollowPath] = []
        self.abandoned: list[str] = []  # paths that the robot could not get to, in the latest run
        self._driver, self._robot = driver, robot
        with blaming(file.file_name):
            self.command = self._command(file.root)

    @property
    def start(self) -> State | None:
        """For blue. An auto with no path may start anywhere."""
        return self.paths[0].trajectory.states[0] if self.paths else None

    @property
    def target(self) -> State | None:
        """Where the robot should be now, while a path is running."""
        return next((path.target for path in self.paths if path.target), None)

    @property
    def trouble(self) -> str:
        """An alert's text if a path was given up in the latest run, or nothing."""
        why = next((path.trouble for path in self.paths if path.trouble), "")
        return f"Auto gave up on {', '.join(self.abandoned)}: {why}" if self.abandoned else ""

    def _command(self, node: Node) -> Command:
        if node.kind == "path":
            self.paths.append(self._follow(self.file.paths[node.name]))
            return self.paths[-1]
        if node.kind == "wait":
            return cmd.waitSeconds(node.seconds)
        if node.kind == "named" and NamedCommands.hasCommand(node.name):
            return NamedCommands.getCommand(node.name)
        if not node.children:
            return cmd.none()
        return GROUPS[node.kind](*map(self._command, node.children))  # type: ignore[operator]

    def _follow(self, file: PathFile) -> FollowPath:
        with blaming(file.file_name):
            markers = [
                EventMarker(name, start, end, node and self._command(node))
                for name, start, end, node in file.markers
            ]
            for marker in markers:
                if marker.command and marker.command.hasRequirement(self._driver.drivetrain):
                    raise ValueError(f"its marker {marker.triggerName!r} needs the drivetrain")
            path = PathPlannerPath(**file.arguments, event_markers=markers)
            # getIdealTrajectory would take the starting velocity to be straight ahead of the robot.
            start = path.getIdealStartingState()
            velocity = Translation2d(start.velocity, path.getInitialHeading() - start.rotation)
            speeds = ChassisSpeeds(velocity.x, velocity.y, 0.0)
            plan = path.generateTrajectory(speeds, start.rotation, self._robot)
            give_up = partial(self._give_up, file.file_name)
            return FollowPath(self._driver, path, plan, give_up)

    def _give_up(self, file_name: str) -> None:
        self.abandoned.append(file_name)
