"""Works out one shot solution per loop, for the turret, launcher, hood and feeder to share."""

import math
from typing import NamedTuple

from config import Shot
from lib.aiming import Aim, Limits, Trim, aim
from lib.game import HUB_RIM_HEIGHT, ZONE_DEPTH, clears_hubs, pass_spot
from lib.maths import wrap
from lib.passing import pass_table
from lib.pose import PoseEstimate
from lib.shot_table import ShotTable
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.shooter.camera_pose import CameraPose
from subsystems.shooter.hood import Hood

COMMAND_DELAY = 0.005  # seconds for a request to reach a motor
ZONE_MARGIN = 0.08  # metres of bumper that must be inside the line, beyond the pose's doubt
WHEEL_REACH = 0.7  # how far out the wheels are, as a share of the bumpers' reach
COMMIT_MARGIN = 0.12  # seconds beyond the feed delay: the feeder coasts, and loops are apart


class ShotSolution(NamedTuple):
    at_hub: bool  # otherwise a pass
    aim: Aim  # for a ball that leaves now
    turret: float  # the aim's direction from the robot's front
    # How fast the settings are changing, from a second aim for a ball that is fed now.
    turret_rate: float
    hood_rate: float
    rps_rate: float
    pose: PoseEstimate
    objection: str  # why no shot should be taken from here, or empty
    standing_hood: float = 0.0  # the table's own angle for this distance


class ShotPlanner:
    def __init__(
        self,
        shot: Shot,
        muzzle: tuple[float, float],
        max_rps: float,
        period: float,
        hood: Hood,
        camera: CameraPose,
        drivetrain: Drivetrain,
        state: RobotState,
    ) -> None:
        self.config, self.muzzle = shot, muzzle
        self.trim = Trim()
        self.table = ShotTable(shot.table, HUB_RIM_HEIGHT - shot.exit_height)
        self.commit_time = shot.feed_delay + COMMIT_MARGIN  # a fed ball has left by then
        # A request stands for a whole loop, so it should suit the middle of that loop.
        self.lead = COMMAND_DELAY + period / 2
        self._passes = pass_table(
            self.table, shot.exit_height, hood.config.max_angle, hood.config.min_angle
        )
        self._max_rps, self._hood, self._camera = max_rps, hood, camera
        self._drivetrain, self._state = drivetrain, state
        self._solved_at = -math.inf
        self._solution: ShotSolution | None = None
        self._velocity = self._acceleration = (0.0, 0.0)

    def solution(self) -> ShotSolution | None:
        """This loop's solution, or None while the turret must search for the hub."""
        now = self._state.now
        if now != self._solved_at:
            fused = self._state.pose
            pose = fused if fused.trusted else self._camera.estimate()
            from_start = self._state.known_start and self._state.field_confirmed
            if from_start and not (fused.trusted or self._camera.sees_hub):
                pose = fused._replace(trusted=True)  # the gate weighs its growing uncertainty
            if pose is None and not self._camera.can_search:
                pose = fused  # the gate stays shut, but an override fires at the best guess
            self._solution = None if pose is None else self._solve(pose, now - self._solved_at)
            self._solved_at = now
        return self._solution

    def _solve(self, pose: PoseEstimate, dt: float) -> ShotSolution:
        self._track_acceleration(pose, dt)
        side, field = self._state.side, self._state.field
        room = self._room_in_zone(pose, 0.0)
        later_room = self._room_in_zone(pose, self.commit_time)
        objection = ""
        # Tags in a workshop stand anywhere, so there the camera alone never asks for a pass.
        anywhere = not pose.trusted and not self._state.on_field
        at_hub = room > 0 or not pose.trusted
        if at_hub:
            table, target = self.table, self._camera.hub(pose)
            if min(room, later_room) <= 0 and not anywhere:
                objection = "Outside our zone"
        else:
            table = self._passes
            target = pass_spot(field, side, self.config.pass_spot, pose.y)
            if not self._state.field_confirmed:
                objection = "No pass until tags on two structures show that this is a field"
            elif later_room > 0:
                objection = "Entering our zone"
            elif not clears_hubs(field, (pose.x, pose.y), target):
                objection = "A hub is in the way of a pass"
        if not anywhere and self._meets_bump(pose):
            objection = "Crossing a bump"
        elif not anywhere and self._meets_wall(pose):
            objection = "About to hit the wall"
        elif not anywhere and (name := self._structure_ahead(pose)):
            objection = f"About to hit the {name}"
        age, step = self._state.now - pose.time, self.config.feed_delay + self.lead
        first, turret = self._aim(pose, table, target, age)
        second, next_turret = self._aim(pose, table, target, age + step)
        if not objection and not (first.reachable and second.reachable):
            objection = _why_unreachable(first, table)
        return ShotSolution(
            at_hub,
            first,
            turret,
            wrap(next_turret - turret) / step,
            (second.hood - first.hood) / step,
            (second.rps - first.rps) / step,
            pose,
            objection,
            math.radians(table.lookup(first.distance).hood_deg) + self.trim.hood,
        )

    def _aim(
        self, pose: PoseEstimate, table: ShotTable, target: tuple[float, float], ahead: float
    ) -> tuple[Aim, float]:
        """The aim `ahead` seconds after the pose, and the turret's direction for it."""
        ax, ay = self._acceleration
        heading = pose.heading + pose.omega * ahead
        cos, sin = math.cos(heading), math.sin(heading)
        forward, left = self.muzzle
        arm_x, arm_y = forward * cos - left * sin, forward * sin + left * cos
        result = aim(
            table,
            target[0] - pose.x - (pose.vx + ax * ahead / 2) * ahead - arm_x,
            target[1] - pose.y - (pose.vy + ay * ahead / 2) * ahead - arm_y,
            pose.vx + ax * ahead - pose.omega * arm_y,
            pose.vy + ay * ahead + pose.omega * arm_x,
            Limits(*self._hood.reach(ahead), self._max_rps),
            self.trim,
        )
        return result, wrap(result.yaw - heading)

    def _track_acceleration(self, pose: PoseEstimate, dt: float) -> None:
        if 0 < dt < 0.15:
            share = dt / (dt + 0.04)
            ax, ay = self._acceleration
            ax += ((pose.vx - self._velocity[0]) / dt - ax) * share
            ay += ((pose.vy - self._velocity[1]) / dt - ay) * share
            self._acceleration = (ax, ay)
        else:
            self._acceleration = (0.0, 0.0)
        self._velocity = (pose.vx, pose.vy)

    def _meets_bump(self, pose: PoseEstimate) -> bool:
        """Whether the robot will be on a bump when a ball that is fed now leaves."""
        if abs(pose.vx) < 0.3:
            return False
        x, y = pose.x + pose.vx * self.commit_time, pose.y + pose.vy * self.commit_time
        reach = self._drivetrain.reach_x(pose.heading) * WHEEL_REACH
        return any(bump.contains(x, y, reach) for bump in self._state.field.bumps)

    def _meets_wall(self, pose: PoseEstimate) -> bool:
        """Whether the robot will hit a wall before a ball that is fed now leaves."""
        field, reach = self._state.field, self._drivetrain.reach_x
        for place, speed, size, turn in (
            (pose.x, pose.vx, field.length, 0.0),
            (pose.y, pose.vy, field.width, math.pi / 2),
        ):
            gap = (size - place if speed > 0 else place) - abs(speed) * self.commit_time
            if abs(speed) > 0.3 and gap < 1.0 and gap < reach(pose.heading - turn):
                return True
        return False

    def _structure_ahead(self, pose: PoseEstimate) -> str:
        """What the robot will run into before a ball that is fed now leaves, if anything."""
        x, y = pose.x + pose.vx * self.commit_time, pose.y + pose.vy * self.commit_time
        for name, box_x, box_y, half_x, half_y in self._state.field.obstacles:
            gap_x = abs(box_x - x) - half_x
            if gap_x < 1.0 and (gap_y := abs(box_y - y) - half_y) < 1.0:
                reach = self._drivetrain.reach_x
                gap, closing = max(
                    (gap_x - reach(pose.heading), pose.vx if x < box_x else -pose.vx),
                    (gap_y - reach(pose.heading - math.pi / 2), pose.vy if y < box_y else -pose.vy),
                )
                if gap < 0 and closing > 0.3:
                    return name
        return ""

    def _room_in_zone(self, pose: PoseEstimate, ahead: float) -> float:
        """How much bumper is surely inside our alliance zone after `ahead` seconds."""
        depth = self._state.side.depth(pose.x + pose.vx * ahead)
        reach = self._drivetrain.reach_x(pose.heading + pose.omega * ahead)
        return ZONE_DEPTH + reach - depth - ZONE_MARGIN - min(2 * pose.position_sigma, 0.3)


def _why_unreachable(first: Aim, table: ShotTable) -> str:
    if first.distance > table.farthest - 0.3:
        return "Too far away"
    if first.distance < table.nearest + 0.1:
        return "Too close"
    return "Driving too fast for this shot"
