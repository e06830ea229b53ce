"""The auto chooser: builds and previews the chosen routine while disabled, then starts it."""

import math

import ntcore
import wpilib
from commands2 import Command, Subsystem
from pathplannerlib.auto import NamedCommands
from wpimath.geometry import Pose2d

from commands.autos.builder import start_at
from commands.autos.follow import PathDriver, for_alliance
from commands.autos.library import Library
from commands.autos.names import Names
from commands.autos.path_guard import PathGuard
from commands.autos.routine import Routine
from hardware.dashboard import AUTO_CHOICE
from lib.game import Alliance
from lib.maths import wrap
from lib.trajectory import State
from runtime.alerts import WARNING, Notice
from runtime.pathplanner.deploy import DO_NOTHING
from runtime.pathplanner.files import AutoFile
from runtime.pathplanner.nodes import Node
from subsystems.vision.localization import Localization

BUILD_REST_AFTER = 8.0  # seconds of waiting for a match, after which unchosen autos are built too
SET_DOWN_TIME = 1.0  # seconds after a new choice before a robot away from its start is remarked on
PREVIEW_POSES = 80  # a dashboard draws this many as a line, and more slow it down


class Autos:
    def __init__(
        self,
        driver: PathDriver,
        named_commands: dict[str, Command],
        intake: Subsystem,
        localization: Localization,
        field: wpilib.Field2d,
    ) -> None:
        self._config, self._drivetrain, self._state = driver.config, driver.drivetrain, driver.state
        self._intake, self._localization = intake, localization
        for name, command in named_commands.items():
            NamedCommands.registerCommand(name, command)
        names = Names(self._config.names)
        for name in self._config.names:  # for a team's own PathPlannerAuto
            if not NamedCommands.hasCommand(name) and (meant := names.command(name)):
                NamedCommands.registerCommand(name, NamedCommands.getCommand(meant))
        self.library = Library(driver)
        self.names = list(dict.fromkeys([DO_NOTHING, *self.library.names]))
        self.default = self._config.default if self._config.default in self.names else DO_NOTHING
        self._guard: PathGuard | None = None
        self._chooser = wpilib.SendableChooser()
        for name in self.names:
            self._chooser.addOption(name, name)
        self._chooser.setDefaultOption(self.default, self.default)
        wpilib.SmartDashboard.putData("Auto", self._chooser)

        self._default_notice, self._notice = Notice(), Notice(WARNING)
        if self.default != self._config.default:
            self._default_notice.show(f"The default auto, {self._config.default}.auto, is missing")
        self._preview = field.getObject("Auto")
        network = ntcore.NetworkTableInstance.getDefault()
        self._start_pose = network.getStructArrayTopic("/Auto/StartPose", Pose2d).publish()
        self._shown: tuple[Routine | None, Alliance] | None = None
        self._waiting_since: float | None = None
        self._has_played, self._shown_at = False, 0.0

    @property
    def running(self) -> Routine | None:
        guard = self._guard
        return guard.routine if guard and guard.isScheduled() else None

    @property
    def selected(self) -> str | None:
        """None if the dashboard asks for an auto that is not here."""
        name = self._state.inputs.dashboard.get(AUTO_CHOICE)
        if not (name and isinstance(name, str)):
            return self.default
        return name if name in self.names else None

    def add(self, name: str, command: Command) -> None:
        """Offers a command of your own in the chooser."""
        key = f"Auto: {name}"
        NamedCommands.registerCommand(key, command)
        self.library.unbuilt[name] = AutoFile(name, Node("named", key), False, {})
        self.names.append(name)
        self._chooser.addOption(name, name)
        if name == self._config.default:
            self.default = name
            self._chooser.setDefaultOption(name, name)
            self._default_notice.show("")

    def update(self, now: float) -> None:
        robot = self._state
        if robot.enabled:
            self._has_played, self._waiting_since = True, None
            self._notice.show(
                self._guard.routine.trouble if self._guard and robot.autonomous else ""
            )
            if robot.teleop and self._shown:
                self._shown = None
                self._preview.setPoses([])
            return
        if self._waiting_since is None:
            self._waiting_since = now
        waited = now - self._waiting_since > BUILD_REST_AFTER
        name = self.selected
        routine = self.library.get(name)
        if self._shown != (routine, robot.side.alliance):
            self._shown, self._shown_at = (routine, robot.side.alliance), now
            self._show(routine)
        elif waited and self.library.unbuilt:
            self.library.get(next(iter(self.library.unbuilt)))
        self.library.report(name)
        if name is None:
            self._notice.show("The chosen auto is not on the robot: choose another")
        elif waited or not self._has_played:  # not in the pause between auto and teleop
            settled = now - self._shown_at > SET_DOWN_TIME
            self._notice.show(self._misplacement(name, routine) if settled else "")

    def start(self) -> None:
        routine, self._guard = self.library.get(self.selected), None
        self.library.report(self.selected)
        if routine is None:
            return
        if routine.start and routine.file.resets_pose:
            start = self._ours(routine.start)
            start_at(self._localization, self._state, start.x, start.y, start.heading)
        routine.abandoned.clear()
        routine.command.schedule()
        self._guard = PathGuard(routine, self._drivetrain, self._intake, self._state)
        self._guard.schedule()

    def close(self) -> None:
        self._start_pose.close()

    def _ours(self, state: State) -> State:
        robot = self._state
        return for_alliance(state, robot.field, robot.side.alliance)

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
        config, pose, start = self._config, self._state.pose, self._ours(routine.start)
        if not pose.trusted:
            return ""
        gap = math.hypot(pose.x - start.x, pose.y - start.y)
        turn = abs(wrap(pose.heading - start.heading))
        if gap <= config.start_tolerance and turn <= config.start_heading_tolerance:
            return ""
        degrees = 5 * round(math.degrees(turn) / 5)
        return f'Robot is {gap:.1f} m and {degrees} degrees from the start of auto "{name}"'
