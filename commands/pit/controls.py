"""Test mode: nothing moves until a button asks for a routine."""

from collections.abc import Callable
from functools import partial

import ntcore
from commands2 import Command
from subsystems.parts import Parts
from wpilib import DriverStation

from commands.pit.check import pit_check
from commands.pit.results import Results
from commands.pit.routine import Routine
from commands.pit.sysid import sysid
from commands.pit.sysid_rigs import RIGS
from commands.pit.wheel_radius import measure_wheel_radius
from config.robot import RobotConfig
from hardware.gamepad import Button

PIT_CHECK = "Pit check"
IDLE = "In test mode, press a button here, or Start on a gamepad"


class PitTools(Command):
    """Schedule it when test mode starts. At any other time it does no work at all."""

    def __init__(self, config: RobotConfig, parts: Parts) -> None:
        super().__init__()
        self.addRequirements(parts.drivetrain, *parts.mechanisms)
        self.results = Results()
        self.running = ""
        self._parts = parts
        table = ntcore.NetworkTableInstance.getDefault().getTable("Pit")
        self._status = table.getStringTopic("Status").publish()
        self._radius = table.getDoubleTopic("WheelRadiusM").publish()
        self._routines: dict[str, Callable[[], Routine[str]]] = {
            PIT_CHECK: partial(pit_check, parts, config.vision.cameras, self.results),
            "Wheel radius": partial(measure_wheel_radius, parts, self._radius.set),
            **{f"SysId {name}": partial(self._sysid, name) for name in RIGS},
        }
        self._buttons = {
            name: table.getBooleanTopic(f"Run/{name}").getEntry(False) for name in self._routines
        }
        self._routine: Routine[str] | None = None
        self._held = 0
        self._light_only("")
        self._status.set(IDLE)

    def initialize(self) -> None:
        # A button that was pressed earlier must not set the robot moving as it is enabled.
        self._light_only("")
        self._held = ~0

    def execute(self) -> None:
        held = DriverStation.getStickButtons(0) | DriverStation.getStickButtons(1)
        pressed, self._held = held & ~self._held, held
        lit = [name for name, button in self._buttons.items() if button.get()]
        if self.running and (pressed or lit != [self.running]):
            self._finish("stopped")
        elif not self.running and (lit or pressed & Button.START):
            self.running = lit[0] if lit else PIT_CHECK
            self._routine = self._routines[self.running]()
            self._light_only(self.running)
            self._status.set(f"{self.running}: running. Any button stops it")
        if self._routine:
            try:
                next(self._routine)
            except StopIteration as finished:
                self._finish(finished.value)

    def end(self, interrupted: bool) -> None:
        if self.running:
            self._finish("stopped")

    def close(self) -> None:
        self.end(True)
        self.results.close()
        self._status.close()
        self._radius.close()
        for button in self._buttons.values():
            button.close()

    def _sysid(self, name: str) -> Routine[str]:
        return sysid(self._parts, name, RIGS[name](self._parts))

    def _finish(self, outcome: str) -> None:
        self._parts.stop()
        if self._routine:
            self._routine.close()
        self._status.set(f"{self.running}: {outcome}")
        self.running, self._routine = "", None
        self._light_only("")

    def _light_only(self, chosen: str) -> None:
        for name, button in self._buttons.items():
            button.set(name == chosen)
