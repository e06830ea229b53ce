"""The shooter as drivers and autos use it: rev, shoot, idle, and the operator's overrides."""

import math

from commands2 import Command, cmd

from commands.shooting.camera_pose import CameraPose
from commands.shooting.manual import ManualShot, ManualTurret
from commands.shooting.orchestrator import ShooterOrchestrator
from commands.shooting.planner import ShotPlanner
from commands.shooting.turret_check import TurretCheck
from constants import RobotConfig
from hardware.gamepad import Button, Gamepad
from lib.maths import rotate
from subsystems.parts import Parts

LINGER = 0.5  # seconds that the orchestrator outlasts the trigger, so the last ball leaves true
EMPTY_AFTER = 0.7  # seconds of feeding with no ball felt by the launcher
TRENCH_MARGIN = 0.15  # metres: the hood's own size
LOST = 0.7  # metres of doubt beyond which the pose cannot say where the trenches are


class Shooter:
    def __init__(self, config: RobotConfig, parts: Parts, operator: Gamepad) -> None:
        drivetrain, match, turret = parts.drivetrain, parts.match, parts.turret
        self.parts = parts
        self.camera = CameraPose(config, drivetrain, parts.localization, turret, match)
        self.planner = ShotPlanner(config, drivetrain, match, self.camera)
        self.orchestrator = ShooterOrchestrator(
            config.shot,
            self.planner,
            self.camera,
            turret,
            parts.launcher,
            parts.hood,
            drivetrain,
            match,
        )
        middle = self.planner.table.lookup(3.0)
        self.manual = ManualShot(
            parts.launcher, parts.hood, middle.rps, math.radians(middle.hood_deg)
        )
        self.manual_turret = ManualTurret(turret, operator, config.drive.deadband)
        self._turret_check = TurretCheck(config, parts)
        self._config, self._operator = config, operator
        self._borrowed_until: float | None = None  # set while it runs only because it was asked for

    @property
    def blocked_by(self) -> str:
        if self.manual.running or self.manual_turret.running:
            return "Manual control: operator holds B to fire"
        if not self.parts.feeder.working:
            return "Feeder motor is not working"
        return self.orchestrator.blocked_by

    def update(self, now: float) -> None:
        if self._borrowed_until is not None and now > self._borrowed_until:
            self.turn_off()
        self._turret_check.update(now)
        hood = self.parts.hood
        if self.orchestrator.running or self.manual.running:
            duck = hood.config.duck_time
            hood.near_trench = self._trench_within(duck + self.planner.commit_time)
            hood.ducking = hood.near_trench and self._trench_within(duck)
        else:
            hood.near_trench = hood.ducking = False

    def turn_on(self) -> None:
        self._borrowed_until = None
        self.orchestrator.schedule()

    def turn_off(self) -> None:
        self._borrowed_until = None
        self.orchestrator.cancel()

    def toggle(self) -> None:
        if self.orchestrator.running and self._borrowed_until is None:
            self.turn_off()
        else:
            self.turn_on()

    def borrow(self) -> None:
        """Keeps the orchestrator running a little longer, unless the operator has taken over."""
        if not self.orchestrator.running:
            if self.manual.running or self.manual_turret.running:
                return
            self.orchestrator.schedule()
        elif self._borrowed_until is None:
            return
        self._borrowed_until = self.parts.match.now + LINGER

    def may_feed(self) -> bool:
        """The gate, or the override. Neither feeds a stopped wheel or a searching turret."""
        if not self.blocked_by:
            return True
        launcher = self.parts.launcher
        if self.orchestrator.running and self.orchestrator.solution is None:
            return False
        return self._operator.held(Button.B) and 0 < launcher.target_rps < 1.5 * launcher.rps

    def rev(self) -> Command:
        """Starts aiming and spinning, and ends at once."""
        return cmd.runOnce(self.turn_on)

    def idle(self) -> Command:
        return cmd.runOnce(self.turn_off)

    def shoot(self) -> Command:
        """Feeds whenever the gate is open, until it is cancelled."""
        return Shoot(self, until_empty=False)

    def shoot_until_empty(self) -> Command:
        """It cannot end while the gate is shut, so give it a timeout."""
        return Shoot(self, until_empty=True)

    def _trench_within(self, seconds: float) -> bool:
        """Whether the turret could be under a trench that soon, even if the driver speeds up."""
        drivetrain = self.parts.drivetrain
        pose = drivetrain.pose
        if pose.position_sigma > LOST:
            return False
        arm_x, _ = rotate(*self._config.turret.pivot, pose.heading)
        speeding_up = drivetrain.config.shooting_acceleration * self._config.hood.duck_time**2 / 2
        margin = TRENCH_MARGIN + pose.position_sigma + speeding_up
        dx, dy = pose.vx * seconds / 2, pose.vy * seconds / 2
        for trench in self.parts.match.field.trenches:
            if abs(pose.x + arm_x + dx - trench.x) < trench.half_x + abs(dx) + margin and abs(
                pose.y + dy - trench.y
            ) < trench.half_y + abs(dy):
                return True
        return False


class Shoot(Command):
    """Requires only the feeder, so it can run beside a path or the driver."""

    def __init__(self, shooter: Shooter, until_empty: bool) -> None:
        super().__init__()
        self._shooter, self._until_empty = shooter, until_empty
        self._fed_nothing_for = 0.0
        self.addRequirements(shooter.parts.feeder)

    def initialize(self) -> None:
        self._fed_nothing_for = 0.0
        self._shooter.orchestrator.firing = True
        self._shooter.borrow()

    def execute(self) -> None:
        shooter, parts = self._shooter, self._shooter.parts
        shooter.borrow()
        if shooter.may_feed():
            parts.feeder.forward()
            self._fed_nothing_for += parts.match.dt
        else:
            parts.feeder.stop()
        if parts.launcher.last_ball_at == parts.match.now:
            self._fed_nothing_for = 0.0

    def isFinished(self) -> bool:
        return self._until_empty and self._fed_nothing_for > EMPTY_AFTER

    def end(self, interrupted: bool) -> None:
        self._shooter.orchestrator.firing = False
        self._shooter.parts.feeder.stop()
