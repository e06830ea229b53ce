"""Takes the robot to our hub, tower, outpost or trench, and says how that went."""

import math
from enum import Enum

import ntcore
from commands2 import Command, cmd

from commands.alignment.locator import Locator
from commands.alignment.pilot import Pilot
from commands.driving import Sticks, shaped
from constants import RobotConfig
from lib.alignment.targets import Goals, Structure, Target, targets
from lib.pose import PoseEstimate
from runtime.alerts import WARNING, Notice
from subsystems.parts import Parts

PATIENCE = 1.0  # seconds that it stands waiting for a tag
TAKE_OVER = 0.6  # stick travel that cancels
NOTICE_SECONDS = 5.0


class Outcome(Enum):
    ALIGNED = "aligned"
    CANCELLED = "cancelled"
    TIMED_OUT = "timed out"
    NO_TAG = "no tag in view"
    TOO_FAR = "too far away"
    NO_ROOM = "no room at that distance"


class LimelightMove(Command):
    def __init__(
        self, config: RobotConfig, parts: Parts, structure: Structure, sticks: Sticks | None = None
    ) -> None:
        """Autos give no `sticks`."""
        super().__init__()
        align = config.align
        self.outcome: Outcome | None = None  # None while it runs
        self._config, self._parts, self._structure, self._sticks = align, parts, structure, sticks
        self._distance = {
            Structure.HUB: align.hub_range,
            Structure.TOWER: align.tower_distance,
            Structure.OUTPOST: align.outpost_distance,
            Structure.TRENCH: align.trench_distance,
        }[structure]
        self._pilot = Pilot(config, parts)
        self._status = ntcore.NetworkTableInstance.getDefault().getEntry("/Align/Status")
        self._notice = notice = Notice(WARNING)
        self._clear_notice = cmd.waitSeconds(NOTICE_SECONDS).finallyDo(lambda _: notice.show(""))
        self.setName(f"Align to {structure.value}")
        self.addRequirements(parts.drivetrain)

    def initialize(self) -> None:
        match = self._parts.match
        candidates = targets(match.field, match.side, self._structure)
        self.locator = Locator(self._parts, self._config.camera, candidates)
        self.outcome = None
        self._goals: Goals | None = None
        self._started = self._located_at = self._outside_at = match.now
        self._strafe_sense = 0.0  # +1 or -1 while the driver strafes
        self._sticks_were_free = False
        self._clear_notice.cancel()
        self._status.setString(f"{self._structure.value}: aligning")

    def execute(self) -> None:
        now = self._parts.match.now
        if self._driver_takes_over():
            self.outcome = Outcome.CANCELLED
        elif (pose := self.locator.pose()) and self.locator.target:
            self._located_at = now
            self.outcome = self._steer(pose, self.locator.target)
        else:
            self._parts.drivetrain.stop()
            self._outside_at = now
            if now - self._located_at > PATIENCE:
                self.outcome = Outcome.NO_TAG
        if self.outcome is None and now - self._started >= self._config.timeout:
            self.outcome = Outcome.TIMED_OUT

    def isFinished(self) -> bool:
        return self.outcome is not None

    def end(self, interrupted: bool) -> None:
        self._parts.drivetrain.stop()
        self.locator.close()
        self.outcome = outcome = self.outcome or Outcome.CANCELLED
        self._status.setString(f"{self._structure.value}: {outcome.value}")
        failed = outcome not in (Outcome.ALIGNED, Outcome.CANCELLED)
        if failed:
            self._notice.show(f"Could not align to the {self._structure.value}: {outcome.value}")
            self._clear_notice.schedule()
        if self._sticks and outcome is not Outcome.CANCELLED:
            self._sticks.pad.rumble(*((1.0, 0.4) if failed else (0.25, 1.0)))

    def _steer(self, pose: PoseEstimate, target: Target) -> Outcome | None:
        config, pilot, now = self._config, self._pilot, self._parts.match.now
        self._goals = self._goals or Goals(pilot.bumpers, target, self._distance, config.clearance)
        was_strafing, strafe = bool(self._strafe_sense), self._strafe(pose, target)
        goal = self._goals.for_robot_at(pose.x, pose.y, afresh=was_strafing and not strafe)
        if goal is None:
            return Outcome.NO_ROOM
        if math.hypot(goal.x - pose.x, goal.y - pose.y) > config.max_distance:
            return Outcome.TOO_FAR
        if strafe:
            wanted = pilot.arc(pose, target, self._goals.distance, strafe)
        elif pose.trusted:
            wanted = pilot.profile(pose, goal)
        else:
            wanted = pilot.servo(pose, goal, target, pilot.route(pose, goal)[0])
        pilot.drive(pose, wanted)
        if strafe or not pilot.has_arrived(pose, goal):
            self._outside_at = now
        return Outcome.ALIGNED if now - self._outside_at > config.hold_time else None

    def _strafe(self, pose: PoseEstimate, target: Target) -> float:
        """In m/s to the robot's left. It sets off the way that the stick points, and keeps on."""
        sticks, drivetrain = self._sticks, self._parts.drivetrain
        share = shaped(-sticks.pad.left_x, drivetrain.config.deadband) if sticks else 0.0
        if not (sticks and share):
            self._strafe_sense = 0.0
        elif not self._strafe_sense:
            to_target = math.atan2(target.y - pose.y, target.x - pose.x)
            away = sticks.forward() + pose.heading - drivetrain.pose.heading
            self._strafe_sense = math.copysign(1.0, math.cos(to_target - away))
        return share * self._strafe_sense * self._config.driver_strafe * drivetrain.max_speed

    def _driver_takes_over(self) -> bool:
        """A stick that was still held from driving here does not count until it has been let go."""
        if self._sticks is None:
            return False
        pad = self._sticks.pad
        push = max(abs(pad.right_x), abs(pad.left_y) if abs(pad.left_y) > abs(pad.left_x) else 0.0)
        self._sticks_were_free = self._sticks_were_free or push < TAKE_OVER / 2
        return self._sticks_were_free and push > TAKE_OVER
