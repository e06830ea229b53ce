"""Manual control of the launcher, hood and turret. Each command interrupts automatic aiming."""

from commands2 import Command

from lib.maths import clamp
from runtime.gamepad import Gamepad
from subsystems.drive.sticks import shaped
from subsystems.shooter.hood import Hood
from subsystems.shooter.launcher import Launcher
from subsystems.shooter.turret import Turret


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
    """Stick right turns it clockwise. Without a turret it does nothing."""

    def __init__(self, turret: Turret | None, pad: Gamepad, deadband: float) -> None:
        super().__init__()
        self.running = False
        self._turret, self._pad, self._deadband = turret, pad, deadband
        self.addRequirements(*filter(None, [turret]))

    def initialize(self) -> None:
        self.running = self._turret is not None

    def execute(self) -> None:
        if turret := self._turret:
            turret.set_voltage(
                -shaped(self._pad.left_x, self._deadband) * turret.config.manual_voltage
            )

    def end(self, interrupted: bool) -> None:
        self.running = False
        if self._turret:
            self._turret.stop()
