"""The shooter's commands, as drivers and autos use them: rev, shoot, idle, and the overrides."""

import math

from commands2 import Command, cmd

import compat
from commands.shooter.manual import ManualShot, ManualTurret
from commands.shooter.orchestrator import ShooterOrchestrator
from hardware.gamepad import Button
from runtime.dashboard import Dashboard
from runtime.gamepad import Gamepad
from runtime.state import RobotState
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.feeder import Feeder

LINGER = 0.5  # seconds that the aim outlasts the trigger, so the last ball leaves true
EMPTY_AFTER = 0.7  # seconds of feeding with no ball felt by the launcher or seen by a beam break


@compat.keeps_old_attributes
class Shooter:
    def __init__(
        self, aiming: Aiming, feeder: Feeder, operator: Gamepad, deadband: float, state: RobotState
    ) -> None:
        self.aiming, self.feeder, self.state = aiming, feeder, state
        self.planner, self.camera = aiming.planner, aiming.camera
        self.orchestrator = ShooterOrchestrator(aiming)
        middle = self.planner.table.lookup(3.0)
        self.manual = ManualShot(
            aiming.launcher, aiming.hood, middle.rps, math.radians(middle.hood_deg)
        )
        self.manual_turret = ManualTurret(aiming.turret, operator, deadband)
        self._operator = operator
        self._gate: tuple[str | None, bool, bool] = (None, True, False)  # as last published
        self._needed_until: float | None = None  # set while it aims only for another command's sake

    @property
    def blocked_by(self) -> str:
        if self.manual.running or self.manual_turret.running:
            return "Manual control: operator holds B to fire"
        if self.feeder.clearing and self.aiming.firing:
            return "Clearing a jam"
        return self.feeder.problem or self.aiming.blocked_by

    def update(self, now: float) -> None:
        if self._needed_until is not None and now > self._needed_until:
            self.turn_off()
        self.aiming.prepare(in_use=self.orchestrator.running or self.manual.running)

    def publish_gate(self, dashboard: Dashboard) -> None:
        # The last target stands once the shooter stops, since a ball may still be on its way out.
        solution = self.aiming.solution
        gate = (
            self.blocked_by,
            solution.at_hub if solution else self._gate[1] or self.manual.running,
            self.aiming.firing,
        )
        if gate != self._gate:
            self._gate = gate
            dashboard.show("/Shooter/Ready", not gate[0])
            dashboard.show("/Shooter/BlockedBy", gate[0])
            dashboard.show("/Shooter/Target", "hub" if gate[1] else "pass")
            dashboard.show("/Shooter/Firing", gate[2])

    def turn_on(self) -> None:
        self._needed_until = None
        self.orchestrator.schedule()

    def turn_off(self) -> None:
        self._needed_until = None
        self.orchestrator.cancel()

    def toggle(self) -> None:
        if self.orchestrator.running and self._needed_until is None:
            self.turn_off()
        else:
            self.turn_on()

    def keep_aiming(self) -> None:
        """Runs the orchestrator a little longer, unless the operator has taken over."""
        if not self.orchestrator.running:
            if self.manual.running or self.manual_turret.running:
                return
            self.orchestrator.schedule()
        elif self._needed_until is None:
            return
        self._needed_until = self.state.now + LINGER

    def may_feed(self) -> bool:
        """True if the fire gate is open or the operator overrides it.

        Even the override needs a spinning launcher, and a turret and hood that have their zeros.
        """
        if not self.blocked_by:
            return True
        aiming, launcher = self.aiming, self.aiming.launcher
        if self.orchestrator.running and aiming.solution is None:
            return False
        if not aiming.hood.zeroed or (aiming.turret and not aiming.turret.zeroed):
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
        """Ends when no balls are left. Give it a timeout: it cannot end while the gate is shut."""
        return Shoot(self, until_empty=True)


class Shoot(Command):
    """Requires only the feeder, so it can run beside a path or the driver."""

    def __init__(self, shooter: Shooter, until_empty: bool) -> None:
        super().__init__()
        self._shooter, self._until_empty = shooter, until_empty
        self._fed_nothing_for = 0.0
        self.addRequirements(shooter.feeder)

    def initialize(self) -> None:
        self._fed_nothing_for = 0.0
        self._shooter.aiming.firing = True
        self._shooter.keep_aiming()

    def execute(self) -> None:
        shooter, feeder, state = self._shooter, self._shooter.feeder, self._shooter.state
        shooter.keep_aiming()
        if shooter.may_feed():
            feeder.forward()
            shooter.aiming.fed_at = state.now
            self._fed_nothing_for += state.dt
        else:
            feeder.wait()
        launcher = shooter.aiming.launcher
        if self._until_empty and (launcher.feels_a_ball or feeder.ball_waiting or feeder.clearing):
            self._fed_nothing_for = 0.0

    def isFinished(self) -> bool:
        return self._until_empty and self._fed_nothing_for > EMPTY_AFTER

    def end(self, interrupted: bool) -> None:
        self._shooter.aiming.firing = False
        self._shooter.feeder.stop()
