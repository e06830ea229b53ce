"""One auto, built into a command. Building is slow, so it is done while the robot is disabled."""

import math
from collections.abc import Iterator
from functools import partial

from commands2 import Command, cmd
from pathplannerlib.auto import NamedCommands
from pathplannerlib.config import RobotConfig as PlannedRobot
from pathplannerlib.path import EventMarker

from commands.autos.follow import FollowPath, PathDriver
from commands.autos.names import Names
from commands.autos.plans import plan_choreo, plan_path
from lib.game import HUB_SIDE, ZONE_DEPTH
from lib.trajectory import State
from runtime.pathplanner.choreo import ChoreoFile
from runtime.pathplanner.files import AutoFile, PathFile
from runtime.pathplanner.json_files import blaming
from runtime.pathplanner.nodes import Marker, Node

RED_END = (
    ZONE_DEPTH + HUB_SIDE + 0.5
)  # metres from red's wall. A start within it was drawn for red.
TOUCHING = 0.03  # metres. A path may be drawn to press this far into something.
TOO_FAST = 1.02  # times the robot's top speed


class Routine:
    def __init__(
        self, file: AutoFile, driver: PathDriver, robot: PlannedRobot, names: Names | None = None
    ) -> None:
        """Raises BadFile."""
        self.file = file
        self.paths: list[FollowPath] = []
        self.abandoned: list[str] = []  # paths that the robot could not get to, in the latest run
        self._driver, self._robot = driver, robot
        self._names = names or Names(driver.config.names)
        self._drawn_for_red = False
        with blaming(file.file_name):
            self.command = self._command(file.root)
        self.complaints = list(self._misfits())  # each goes after the auto's name in an alert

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
            self.paths.append(self._follow(self.file.paths[node.name], node is self.file.root))
            return self.paths[-1]
        if node.kind == "wait":
            return cmd.waitSeconds(node.seconds)
        if node.kind == "named" and (name := self._names.command(node.name)) is not None:
            return NamedCommands.getCommand(name)
        commands = list(map(self._command, node.children))
        if not commands:
            return cmd.none()
        if node.kind in ("race", "deadline"):
            return self._cut_short(node, commands)
        return (cmd.sequence if node.kind == "sequential" else cmd.parallel)(*commands)

    def _cut_short(self, node: Node, commands: list[Command]) -> Command:
        """A race or a deadline group. A command that is unknown, or only stands in for the team's
        own, does not last as long as theirs did. So it is never what cuts a path short."""
        drives = [bool(child.names("path")) for child in node.children]

        def may_end_it(index: int) -> bool:
            names = node.children[index].names("named")
            unknown = any(self._names.command(name) is None for name in names)
            stands_in = any(drives) and any(map(self._names.is_mapped, names))
            return drives[index] or not (unknown or stands_in)

        everyone = range(len(commands))
        enders = list(filter(may_end_it, everyone if node.kind == "race" else [0]))
        if enders:
            first = cmd.race(*(commands[index] for index in enders))
        else:
            enders = [index for index in everyone if drives[index] or not any(drives)]
            first = cmd.parallel(*(commands[index] for index in enders))
        return cmd.deadline(first, *(commands[index] for index in everyone if index not in enders))

    def _follow(self, file: PathFile | ChoreoFile, is_whole_auto: bool) -> FollowPath:
        field = self._driver.state.field
        with blaming(file.file_name):
            markers = list(map(self._marker, file.markers))
            if isinstance(file, ChoreoFile):
                plan = plan_choreo(file, markers)
            else:
                plan = plan_path(file, markers, self._robot)
            if not self.paths:
                self._drawn_for_red = field.red.depth(plan.trajectory.states[0].x) < RED_END
            if self._drawn_for_red:
                plan = plan._replace(trajectory=plan.trajectory.turned(field.length, field.width))
            give_up = partial(self.abandoned.append, file.file_name)
            return FollowPath(self._driver, plan, give_up, waits_for_markers=is_whole_auto)

    def _marker(self, marker: Marker) -> EventMarker:
        """With only a name, it is for the team's trigger if there is one, or else a command's."""
        name, start, end, node = marker
        trigger = self._names.trigger(name)
        if node is None and trigger is None:
            node = Node("named", name)
        command = node and self._command(node)
        if command and command.hasRequirement(self._driver.drivetrain):
            raise ValueError(f"its marker {name!r} needs the drivetrain")
        return EventMarker(trigger or name, start, end, command)

    def _misfits(self) -> Iterator[str]:
        """The ways in which paths that were drawn for another robot do not suit this one."""
        states = [state for path in self.paths for state in path.trajectory.states]
        if not states:
            return
        overlap = self._driver.approach.bumpers.overlap
        overlaps = [overlap(state.x, state.y, state.heading) for state in states]
        at_start = overlaps[0][0] > TOUCHING
        depth, name = overlaps[0] if at_start else max(overlaps)
        if depth > TOUCHING:
            yield (
                f"{'starts' if at_start else 'runs'} {depth * 100:.0f} cm inside the "
                f"{name.removeprefix('blue ')}, with our bumpers: move its path"
            )
        top, fastest = (
            self._driver.drivetrain.max_speed,
            max(math.hypot(s.vx, s.vy) for s in states),
        )
        if fastest > TOO_FAST * top:
            yield (
                f"asks for {fastest:.1f} m/s, and the robot has {top:.1f}: "
                "generate it for this robot"
            )
