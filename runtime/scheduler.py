"""WPILib's scheduler, except that one failing command or subsystem cannot stop the others."""

from collections.abc import Callable
from typing import Any

from commands2 import Command, CommandScheduler, Subsystem

from runtime.faults import Faults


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
        """Only one with periodic work is visited each loop. Requirements work either way."""
        for subsystem in subsystems:
            kind = type(subsystem)
            if (
                kind.periodic is not Subsystem.periodic
                or kind.simulationPeriodic is not Subsystem.simulationPeriodic
            ):
                super().registerSubsystem(subsystem)
                self._guard(subsystem, "periodic", lambda: None)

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
