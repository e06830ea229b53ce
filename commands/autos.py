"""The auto chooser: builds and previews the chosen routine while disabled, then starts it."""

import math

import ntcore
import wpilib
from commands2 import cmd
from pathplannerlib.auto import NamedCommands
from wpimath.geometry import Pose2d

from commands.routines.chaperone import Chaperone
from commands.routines.follow import for_alliance
from commands.routines.library import Library
from commands.routines.named import named_commands
from commands.routines.routine import Routine
from commands.shooting.shooter import Shooter
from constants import RobotConfig
from lib.field import Alliance
from lib.maths import wrap
from lib.trajectory import State
from runtime.alerts import WARNING, Notice
from subsystems.parts import Parts

DO_NOTHING = "Do Nothing"
BUILD_REST_AFTER = 8.0  # seconds of waiting for a match, after which unchosen autos are built too
PREVIEW_POSES = 80  # a dashboard draws this many as a line, and more slow it down


class Autos:
    def __init__(
        self, config: RobotConfig, parts: Parts, shooter: Shooter, field: wpilib.Field2d
    ) -> None:
        self._config, self._parts = config.auto, parts
        self._named = named_commands(config, parts, shooter)
        for name, command in self._named.items():
            NamedCommands.registerCommand(name, command)
        self.library = Library(config, parts)
        self.names = list(dict.fromkeys([DO_NOTHING, *self.library.names]))
        self.default = config.auto.default if config.auto.default in self.names else DO_NOTHING
        self._chaperone: Chaperone | None = None
        self._chooser = wpilib.SendableChooser()
        for name in self.names:
            self._chooser.addOption(name, name)
        self._chooser.setDefaultOption(self.default, self.default)
        wpilib.SmartDashboard.putData("Auto", self._chooser)

        self._default_notice, self._notice = Notice(), Notice(WARNING)
        if self.default != config.auto.default:
            self._default_notice.show(f"The default auto, {config.auto.default}.auto, is missing")
        self._preview = field.getObject("Auto")
        network = ntcore.NetworkTableInstance.getDefault()
        self._start_pose = network.getStructArrayTopic("/Auto/StartPose", Pose2d).publish()
        self._shown: tuple[Routine | None, Alliance] | None = None
        self._waiting_since: float | None = None
        self._has_played = False

    @property
    def running(self) -> Routine | None:
        chaperone = self._chaperone
        return chaperone.routine if chaperone and chaperone.isScheduled() else None

    def update(self, now: float) -> None:
        match = self._parts.match
        if match.enabled:
            self._has_played, self._waiting_since = True, None
            lost = ", ".join(self.running.abandoned) if self.running else ""
            self._notice.show(lost and f"Auto gave up on {lost}: the robot is too far off the path")
            if match.teleop and self._shown:
                self._shown = None
                self._preview.setPoses([])
            return
        if self._waiting_since is None:
            self._waiting_since = now
        waited = now - self._waiting_since > BUILD_REST_AFTER
        name = self._chooser.getSelected()
        routine = self.library.get(name)
        if self._shown != (routine, match.side.alliance):
            self._shown = (routine, match.side.alliance)
            self._show(routine)
        elif waited and self.library.unbuilt:
            self.library.get(next(iter(self.library.unbuilt)))
        if name is None:
            self._notice.show("The chosen auto is not on the robot: choose another")
        elif waited or not self._has_played:  # not in the pause between auto and teleop
            self._notice.show(self._misplacement(name, routine))

    def start(self) -> None:
        routine = self.library.get(self._chooser.getSelected())
        if routine is None:
            return
        if routine.start and routine.file.resets_pose:
            start = self._ours(routine.start)
            self._parts.localization.seed(start.x, start.y, start.heading)
            self._parts.drivetrain.pose = self._parts.localization.estimate
        routine.abandoned.clear()
        routine.command.schedule()
        self._chaperone = Chaperone(self._parts, routine)
        self._chaperone.schedule()

    def close(self) -> None:
        self._start_pose.close()
        for name in self._named:
            NamedCommands.registerCommand(name, cmd.none())  # lets go of this robot

    def _ours(self, state: State) -> State:
        match = self._parts.match
        return for_alliance(state, match.field, match.side.alliance)

    def _show(self, routine: Routine | None) -> None:
        paths = routine.paths if routine else []
        states = [self._ours(state) for path in paths for state in path.trajectory.states]
        some = states[: -1 : len(states) // PREVIEW_POSES + 1] + states[-1:]
        poses = [Pose2d(state.x, state.y, state.heading) for state in some]
        self._preview.setPoses(poses)
        self._start_pose.set(poses[:1])

    def _misplacement(self, name: str, routine: Routine | None) -> str:
        if routine is None or routine.start is None:
            return ""
        config, pose, start = self._config, self._parts.drivetrain.pose, self._ours(routine.start)
        if not pose.trusted:
            return ""
        gap = math.hypot(pose.x - start.x, pose.y - start.y)
        turn = abs(wrap(pose.heading - start.heading))
        if gap <= config.start_tolerance and turn <= config.start_heading_tolerance:
            return ""
        degrees = 5 * round(math.degrees(turn) / 5)
        return f'Robot is {gap:.1f} m and {degrees} degrees from the start of auto "{name}"'
