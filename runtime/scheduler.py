"""WPILib's scheduler, except that one failing command or subsystem cannot stop the others."""

from collections.abc import Callable

from commands2 import Command, CommandScheduler, Subsystem
from wpilib import DriverStation, RobotBase
from wpilib.event import EventLoop

from runtime.faults import Faults

OUR_SUBSYSTEMS = tuple(
    f"subsystems.{name}." for name in ("drive", "gimbal", "mechanism", "shooter", "vision")
)
NO_WORK = Subsystem.periodic, Subsystem.simulationPeriodic
SIMULATED = RobotBase.isSimulation()


class ButtonLoop(EventLoop):
    """Calls its bindings from Python, which is several times quicker than from WPILib's C++."""

    def __init__(self) -> None:
        super().__init__()
        self._actions: list[Callable[[], None]] = []

    def bind(self, action: Callable[[], None]) -> None:
        self._actions.append(action)

    def clear(self) -> None:
        self._actions.clear()
        super().clear()

    def poll(self) -> None:
        super().poll()  # a BooleanEvent binds itself in C++
        for action in self._actions:
            action()


class GuardedScheduler(CommandScheduler):
    faults: Faults

    @classmethod
    def install(cls, faults: Faults) -> "GuardedScheduler":
        """Call before any subsystem is built: they register with whichever scheduler exists."""
        CommandScheduler.resetInstance()
        scheduler = cls()
        scheduler.faults = faults
        scheduler._defaultButtonLoop = scheduler._activeButtonLoop = ButtonLoop()
        return scheduler

    def registerSubsystem(self, *subsystems: Subsystem) -> None:
        """Tagshot's own are updated by the loop, so they are visited only for a default command."""
        for subsystem in subsystems:
            kind = type(subsystem)
            has_work = (kind.periodic, kind.simulationPeriodic) != NO_WORK
            if has_work or not kind.__module__.startswith(OUR_SUBSYSTEMS):
                super().registerSubsystem(subsystem)

    def run(self) -> None:
        """WPILib's steps in WPILib's order. Its watchdog is left out: the loop times itself."""
        if self._disabled:
            return
        for subsystem in self._subsystems:
            try:
                subsystem.periodic()
                if SIMULATED:
                    subsystem.simulationPeriodic()
            except Exception as error:
                self.faults.contain(subsystem.getName(), error)
        try:
            self._activeButtonLoop.poll()
        except Exception as error:
            self.faults.contain("a Trigger", error)

        self._inRunLoop = True  # whatever a command schedules or cancels waits until all have run
        try:
            self._run_commands(DriverStation.isDisabled())
        finally:
            self._inRunLoop = False
        if self._toSchedule or self._toCancel:
            starting, stopping = self._toSchedule, self._toCancel
            self._toSchedule, self._toCancel = {}, {}
            for command in starting:
                self._schedule(command)
            for command, interruptor in stopping.items():
                self._cancel(command, interruptor)
        for subsystem, default in self._subsystems.items():
            if default is not None and subsystem not in self._requirements:
                self._schedule(default)

    def isScheduled(self, *commands: Command) -> bool:
        return self._scheduledCommands.keys() >= set(commands)

    def cancel_for_new_mode(self) -> None:
        """A command that runs when disabled carries on, as it does in any WPILib program."""
        self.cancel(*(each for each in self._scheduledCommands if not each.runsWhenDisabled()))

    def getDefaultCommand(self, subsystem: Subsystem) -> Command | None:
        return self._subsystems.get(subsystem)

    def _run_commands(self, disabled: bool) -> None:
        for command in tuple(self._scheduledCommands):
            if disabled and not command.runsWhenDisabled():
                self.cancel(command)
                continue
            try:
                command.execute()
                for action in self._executeActions:
                    action(command)
                if command.isFinished():
                    self._finish(command)
            except Exception as error:
                self._abandon(command, error)

    def _finish(self, command: Command) -> None:
        self._endingCommands.add(command)
        try:
            command.end(False)
            for action in self._finishActions:
                action(command)
        finally:
            self._endingCommands.discard(command)
            del self._scheduledCommands[command]
            for subsystem in command.getRequirements():
                self._requirements.pop(subsystem, None)

    def _initCommand(self, command: Command, *requirements: Subsystem) -> None:
        if "end" not in vars(command):
            self._guard(command, "initialize")
            self._guard(command, "end")
        super()._initCommand(command, *requirements)

    def _guard(self, command: Command, method: str) -> None:
        original = getattr(command, method)

        def guarded(*args: object) -> None:
            try:
                original(*args)
            except Exception as error:
                self._abandon(command, error)

        setattr(command, method, guarded)

    def _abandon(self, command: Command, error: Exception) -> None:
        self.faults.contain(command.getName(), error)
        self.cancel(command)
        for subsystem in command.getRequirements():
            if stop := getattr(subsystem, "stop", None):
                stop()
