"""The operator's hands on the shooter. Each of these interrupts the orchestrator."""

from commands2 import Command

from commands.driving import shaped
from hardware.gamepad import Gamepad
from lib.maths import clamp
from subsystems.hood import Hood
from subsystems.launcher import Launcher
from subsystems.turret import Turret


class ManualShot(Command):
    """Holds the launcher and hood at settings that the operator steps up and down."""

    def __init__(self, launcher: Launcher, hood: Hood, rps: float, hood_angle: float) -> None:
        super().__init__()
        self.running = False
        self.rps, self.hood_angle = rps, hood_angle
        self._launcher, self._hood = launcher, hood
        self.addRequirements(launcher, hood)

    def step(self, rps: float, hood: float) -> None:
        limits = self._hood.config
        self.rps = clamp(self.rps + rps, 0.0, self._launcher.config.max_rps)
        self.hood_angle = clamp(self.hood_angle + hood, limits.min_angle, limits.max_angle)

    def initialize(self) -> None:
        self.running = True

    def execute(self) -> None:
        self._launcher.spin(self.rps)
        self._hood.aim(self.hood_angle)

    def end(self, interrupted: bool) -> None:
        self.running = False
        self._launcher.stop()
        self._hood.stop()


class ManualTurret(Command):
    """Stick right turns it clockwise."""

    def __init__(self, turret: Turret, pad: Gamepad, deadband: float) -> None:
        super().__init__()
        self.running = False
        self._turret, self._pad, self._deadband = turret, pad, deadband
        self.addRequirements(turret)

    def initialize(self) -> None:
        self.running = True

    def execute(self) -> None:
        push = shaped(self._pad.left_x, self._deadband)
        self._turret.set_voltage(-push * self._turret.config.manual_voltage)

    def end(self, interrupted: bool) -> None:
        self.running = False
        self._turret.stop()
