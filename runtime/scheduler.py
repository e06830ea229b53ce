"""WPILib's scheduler, except that one failing command or subsystem cannot stop the others."""

from collections.abc import Callable
from typing import Any, NamedTuple

from commands2 import Command, CommandScheduler, Subsystem
from wpilib.event import EventLoop

from runtime.faults import Faults

OUR_SUBSYSTEMS = tuple(
    f"subsystems.{name}." for name in ("drive", "gimbal", "mechanism", "shooter", "vision")
)
NO_WORK = Subsystem.periodic, Subsystem.simulationPeriodic


class _GuardedButtons(NamedTuple):
    """A Trigger whose condition fails must not keep the commands from running."""

    inner: EventLoop
    faults: Faults

    def poll(self) -> None:
        try:
            self.inner.poll()
        except Exception as error:
            self.faults.contain("a Trigger", error)


class _NoWatchdog:
    """The loop times its own stages, for far less than the scheduler's watchdog costs."""

    def _nothing(self, *_: object) -> None:
        pass

    reset = addEpoch = disable = isExpired = setTimeout = printEpochs = _nothing


class GuardedScheduler(CommandScheduler):
    faults: Faults

    @classmethod
    def install(cls, faults: Faults) -> "GuardedScheduler":
        """Call before any subsystem is built: they register with whichever scheduler exists."""
        CommandScheduler.resetInstance()
        scheduler = cls()
        scheduler.faults = faults
        scheduler._watchdog = _NoWatchdog()  # type: ignore[assignment]
        return scheduler

    def registerSubsystem(self, *subsystems: Subsystem) -> None:
        """Tagshot's own are updated by the loop, so they are visited only for a default command."""
        for subsystem in subsystems:
            kind = type(subsystem)
            has_work = (kind.periodic, kind.simulationPeriodic) != NO_WORK
            if has_work or not kind.__module__.startswith(OUR_SUBSYSTEMS):
                super().registerSubsystem(subsystem)
                self._guard(subsystem, "periodic", lambda: None)

    def run(self) -> None:
        loop = self._activeButtonLoop
        self._activeButtonLoop = guarded = _GuardedButtons(loop, self.faults)  # type: ignore[assignment]
        try:
            super().run()
        finally:
            if self._activeButtonLoop is guarded:
                self._activeButtonLoop = loop

    def getActiveButtonLoop(self) -> EventLoop:
        loop: Any = self._activeButtonLoop
        return loop.inner if isinstance(loop, _GuardedButtons) else loop

    def cancel_for_new_mode(self) -> None:
        """A command that runs when disabled carries on, as it does in any WPILib program."""
        self.cancel(*(each for each in self._scheduledCommands if not each.runsWhenDisabled()))

    def getDefaultCommand(self, subsystem: Subsystem) -> Command | None:
        return self._subsystems.get(subsystem)

    def _initCommand(self, command: Command, *requirements: Subsystem) -> None:
        if "end" not in vars(command):
            for method in ("initialize", "execute", "isFinished", "end"):
                self._guard(command, method, lambda: self._abandon(command))
        super()._initCommand(command, *requirements)

    def _guard(self, owner: Command | Subsystem, method: str, clean_up: Callable[[], None]) -> None:
        original = getattr(owner, method)

        def guarded(*args: object) -> Any:
            try:
                return original(*args)
            except Exception as error:
                self.faults.contain(owner.getName(), error)
                clean_up()

        setattr(owner, method, guarded)

    def _abandon(self, command: Command) -> None:
        self.cancel(command)
        for subsystem in command.getRequirements():
            if stop := getattr(subsystem, "stop", None):
                stop()
