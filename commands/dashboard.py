"""What the drivers see. Only the fire gate is published every loop, and only when it changes."""

import math

import ntcore
import wpilib
from wpimath.geometry import Pose2d

from commands.shooting.shooter import Shooter
from subsystems.parts import Parts

NUMBERS = (
    "/Shooter/DistanceM",
    "/Shooter/TargetRps",
    "/Shooter/Rps",
    "/Shooter/HoodDeg",
    "/Shooter/TrimRps",
    "/Shooter/TrimHoodDeg",
    "/Turret/AngleDeg",
    "/Match/TimeLeft",
    "/Match/NextShiftIn",
)


class Dashboard:
    def __init__(self, parts: Parts, shooter: Shooter) -> None:
        self.field = wpilib.Field2d()
        wpilib.SmartDashboard.putData("Field", self.field)
        self._parts, self._shooter = parts, shooter
        network = ntcore.NetworkTableInstance.getDefault()
        self._ready = network.getBooleanTopic("/Shooter/Ready").publish()
        self._blocked_by = network.getStringTopic("/Shooter/BlockedBy").publish()
        self._target = network.getStringTopic("/Shooter/Target").publish()
        self._hub_active = network.getBooleanTopic("/Match/HubActive").publish()
        self._numbers = [network.getDoubleTopic(name).publish() for name in NUMBERS]
        self._shown: list[float | None] = [None] * len(NUMBERS)
        self._gate: tuple[str | None, bool] = (None, True)

    def publish_gate(self, now: float) -> None:
        shooter = self._shooter
        solution = shooter.orchestrator.solution
        # The last target stands once the shooter stops, since a ball may still be on its way out.
        at_hub = solution.at_hub if solution else self._gate[1] or shooter.manual.running
        gate = (shooter.blocked_by, at_hub)
        if gate != self._gate:
            self._gate = gate
            self._ready.set(not gate[0])
            self._blocked_by.set(gate[0])
            self._target.set("hub" if at_hub else "pass")

    def publish_field(self, now: float) -> None:
        pose = self._parts.drivetrain.pose
        self.field.setRobotPose(Pose2d(pose.x, pose.y, pose.heading))

    def publish_shooter(self, now: float) -> None:
        parts, planner, match = self._parts, self._shooter.planner, self._parts.match
        solution, elapsed = planner.solution(), match.teleop_time
        changes = [
            time - elapsed for period in match.inactive_periods for time in period if time > elapsed
        ]
        values = (
            round(solution.aim.distance, 2) if solution else 0.0,
            round(parts.launcher.target_rps, 1),
            round(parts.launcher.rps, 1),
            round(math.degrees(parts.hood.angle), 1),
            planner.trim.rps,
            round(math.degrees(planner.trim.hood), 1),
            round(math.degrees(parts.turret.angle), 1),
            float(math.ceil(wpilib.DriverStation.getMatchTime())),
            float(math.ceil(changes[0])) if changes else 0.0,
        )
        for i, value in enumerate(values):
            if value != self._shown[i]:
                self._shown[i] = value
                self._numbers[i].set(value)
        self._hub_active.set(len(changes) % 2 == 0)
