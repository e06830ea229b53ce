"""Takes the robot to our hub, tower, outpost or trench, and says how that went."""

import math
from enum import Enum

import ntcore
from commands2 import Command, cmd

from config import Align
from lib.alignment.targets import Goal, Goals
from lib.game import HUB_SIDE, ZONE_DEPTH, Structure, Target, targets
from lib.pose import PoseEstimate
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.drive.approach import Approach
from subsystems.drive.drivetrain import Drivetrain
from subsystems.drive.sticks import Sticks, shaped
from subsystems.vision.localization import Localization
from subsystems.vision.locator import Locator

PATIENCE = 1.0  # seconds that it stands waiting for a tag
TAKE_OVER = 0.6  # stick travel that cancels
NOTICE_SECONDS = 5.0
IN_VIEW, JUST_SEEN = 0.3, 2.0  # seconds since a tag last corrected the pose


class Outcome(Enum):
    ALIGNED = "aligned"
    CANCELLED = "cancelled"
    TIMED_OUT = "timed out"
    NO_TAG = "no tag in view"
    TOO_FAR = "too far away"
    NO_ROOM = "no room at that distance"
    OUTSIDE_ZONE = "outside our zone"
    UNSEEN = "cannot see that it is there"


CURES = {
    Outcome.TIMED_OUT: "Clear its way, and let go of the sticks and the trigger",
    Outcome.NO_TAG: "Turn the robot to face its tags",
    Outcome.TOO_FAR: "Drive nearer",
    Outcome.NO_ROOM: "Change the distance under align in constants.py",
    Outcome.OUTSIDE_ZONE: "Drive into our zone first",
    Outcome.UNSEEN: "Check by eye, and uncover the cameras",
}


class LimelightMove(Command):
    def __init__(
        self,
        align: Align,
        structure: Structure,
        drivetrain: Drivetrain,
        localization: Localization,
        state: RobotState,
        sticks: Sticks | None = None,
        facing: float = 0.0,
    ) -> None:
        """Autos give no `sticks`. `facing` is the side of the robot to turn to the structure."""
        super().__init__()
        self.outcome: Outcome | None = None  # None while it runs
        self._config, self._structure, self._sticks, self._facing = align, structure, sticks, facing
        self._drivetrain, self._localization, self._state = drivetrain, localization, state
        self._distance = {
            Structure.HUB: align.hub_range,
            Structure.TOWER: align.tower_distance,
            Structure.OUTPOST: align.outpost_distance,
            Structure.TRENCH: align.trench_distance,
        }[structure]
        self._approach = Approach(align, drivetrain, state)
        self._status = ntcore.NetworkTableInstance.getDefault().getEntry("/Align/Status")
        self._notice = notice = Notice(WARNING)
        self._clear_notice = cmd.waitSeconds(NOTICE_SECONDS).finallyDo(lambda _: notice.show(""))
        self.setName(f"Align to {structure.value}")
        self.addRequirements(drivetrain)

    def initialize(self) -> None:
        state = self._state
        candidates = targets(state.field, state.side, self._structure)
        self.locator = Locator(self._localization, state, self._config.camera, candidates)
        self.outcome = None
        self._goals: Goals | None = None
        self._started = self._located_at = self._outside_at = state.now
        self._strafe_sense = 0.0  # +1 or -1 while the driver strafes
        self._sticks_were_free = False
        self._clear_notice.cancel()
        self._status.setString(f"{self._structure.value}: aligning")

    def execute(self) -> None:
        now = self._state.now
        if self._driver_takes_over():
            self.outcome = Outcome.CANCELLED
        elif (pose := self.locator.pose()) and self.locator.target:
            self._located_at = now
            self.outcome = self._steer(pose, self.locator.target)
        else:
            self._drivetrain.stop()
            self._outside_at = now
            if now - self._located_at > PATIENCE:
                self.outcome = Outcome.NO_TAG
        if self.outcome is None and now - self._started >= self._config.timeout:
            self.outcome = Outcome.TIMED_OUT

    def isFinished(self) -> bool:
        return self.outcome is not None

    def end(self, interrupted: bool) -> None:
        self._drivetrain.stop()
        self._approach.finish()
        self.locator.close()
        self.outcome = outcome = self.outcome or Outcome.CANCELLED
        self._status.setString(f"{self._structure.value}: {outcome.value}")
        failed = outcome in CURES
        if failed:
            self._notice.show(
                f"Could not align to the {self._structure.value}: {outcome.value}. {CURES[outcome]}"
            )
            self._clear_notice.schedule()
        if self._sticks and outcome is not Outcome.CANCELLED:
            self._sticks.pad.rumble(*((1.0, 0.4) if failed else (0.25, 1.0)))

    def _steer(self, pose: PoseEstimate, target: Target) -> Outcome | None:
        config, approach, now = self._config, self._approach, self._state.now
        facing = self._facing if pose.trusted else 0.0  # a camera alone must face the tags
        if self._goals is None or self._goals.facing != facing:
            self._goals = Goals(approach.bumpers, target, self._distance, config.clearance, facing)
        # The way home leads past the hub's tags, which in a workshop is through their wall.
        knows_the_way = pose.trusted and self._state.field_confirmed
        zone = target.zone
        if zone and not knows_the_way and zone.depth(pose.x) > ZONE_DEPTH + HUB_SIDE:
            return Outcome.OUTSIDE_ZONE
        was_strafing, strafe = bool(self._strafe_sense), self._strafe(pose, target)
        goal = self._goals.for_robot_at(pose.x, pose.y, afresh=was_strafing and not strafe)
        if goal is None:
            return Outcome.NO_ROOM
        if math.hypot(goal.x - pose.x, goal.y - pose.y) > config.max_distance:
            return Outcome.TOO_FAR
        if strafe:
            wanted = approach.arc(pose, target, self._goals.distance, strafe, facing)
        elif pose.trusted:
            wanted = approach.profile(pose, goal)
        else:
            wanted = approach.servo(pose, goal, target, approach.route(pose, goal)[0])
        approach.drive(pose, wanted, in_sight=not pose.trusted)
        if strafe or not approach.has_arrived(pose, goal):
            self._outside_at = now
        if now - self._outside_at <= config.hold_time:
            return None
        if self._is_sure(pose, goal):
            return Outcome.ALIGNED
        return Outcome.UNSEEN if now - self._outside_at > config.hold_time + PATIENCE else None

    def _is_sure(self, pose: PoseEstimate, goal: Goal) -> bool:
        """Whether tags bear out the arrival. The wheels alone may have slipped on the way."""
        if not pose.trusted:  # a camera's own pose lasts only while it sees the tags
            return True
        blind_for = self._localization.time_since_last_reading()
        doubt = pose.position_sigma * (1 if blind_for < IN_VIEW else 2)
        miss = math.hypot(goal.x - pose.x, goal.y - pose.y)
        return (
            blind_for < JUST_SEEN
            and miss + doubt < self._config.position_tolerance
            and pose.heading_sigma < self._config.heading_tolerance
        )

    def _strafe(self, pose: PoseEstimate, target: Target) -> float:
        """In m/s to the robot's left. It sets off the way that the stick points, and keeps on."""
        sticks, drivetrain = self._sticks, self._drivetrain
        share = shaped(-sticks.pad.left_x, drivetrain.config.deadband) if sticks else 0.0
        if not (sticks and share):
            self._strafe_sense = 0.0
        elif not self._strafe_sense:
            to_target = math.atan2(target.y - pose.y, target.x - pose.x)
            away = sticks.forward() + pose.heading - self._state.pose.heading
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
