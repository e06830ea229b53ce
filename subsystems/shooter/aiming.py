"""Puts the turret or the drivetrain, the launcher and the hood on this loop's shot."""

import math

from commands2 import Subsystem

from config.mechanisms import TRAVEL_IN_HAND
from lib.alignment.steering import stopping_speed
from lib.game import TRENCH_OPENING
from lib.maths import clamp, rotate, wrap
from runtime.alerts import WARNING, Notice
from runtime.dashboard import Dashboard
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.shooter.camera_pose import CameraPose
from subsystems.shooter.gate import FireGate
from subsystems.shooter.hood import Hood
from subsystems.shooter.launcher import LAG, Launcher
from subsystems.shooter.planner import ShotPlanner, ShotSolution
from subsystems.shooter.turret import Turret

SEARCH_RATE = 3.0  # rad/s
TRENCH_MARGIN = 0.15  # metres: the hood's own size
LOST = 0.7  # metres of uncertainty beyond which the pose cannot say where the trenches are
TABLE_AGREEMENT = 0.06  # between the speed that a row needs and the speed that the wheel gives
TABLE_ANGLE_AGREEMENT = math.radians(5)  # and between those two angles
OFF = "Shooter is off"


class Aiming(Subsystem):
    def __init__(
        self,
        turret: Turret | None,
        launcher: Launcher,
        hood: Hood,
        planner: ShotPlanner,
        camera: CameraPose,
        drivetrain: Drivetrain,
        state: RobotState,
    ) -> None:
        super().__init__()
        self.turret, self.launcher, self.hood = turret, launcher, hood
        self.planner, self.camera = planner, camera
        self.solution: ShotSolution | None = None  # while it aims
        self.blocked_by = OFF  # the fire gate's objection; empty when it is open
        # A trigger is held: the drivetrain may turn, and the turret uses its reserve.
        self.firing = False
        self.fed_at = -math.inf  # a ball that was fed then is still aimed, even after the trigger
        self._drivetrain, self._state = drivetrain, state
        self._gate = FireGate(planner.config, turret, launcher, hood, camera, state)
        self._search_direction = 1.0
        self._trench_y = state.field.width / 2 - TRENCH_OPENING  # from the middle of the field
        self._table_notice = Notice(WARNING)
        self._table_notice.show(self._table_mismatch())

    @property
    def barrel_angle(self) -> float:
        """The way that a ball would leave, from the robot's front."""
        return self.turret.angle if self.turret else self.launcher.config.facing

    @property
    def turret_can_turn(self) -> bool:
        return self.turret is not None and self.turret.can_turn

    def prepare(self, in_use: bool) -> None:
        """Before the commands run: whether the hood must duck, and how the drivetrain may turn."""
        hood = self.hood
        self._drivetrain.turn_limits = None
        duck = hood.config.duck_time
        hood.near_trench = in_use and self._trench_within(duck + self.planner.commit_time)
        hood.ducking = hood.near_trench and self._trench_within(duck)
        # A robot that turned on its way under a trench could catch a corner.
        in_feed = self._state.now < self.fed_at + self.planner.commit_time
        if (self.firing or in_feed) and self.solution and not hood.near_trench:
            self._drivetrain.turn_limits = self._turn_limits()

    def aim(self) -> None:
        """One loop of aiming. It never feeds."""
        self.solution = solution = self.planner.solution()
        if solution is None:
            self._search()
            self.blocked_by = "Looking for the hub"
            return
        lead, aim = self.planner.lead, solution.aim
        turret_goal = self.barrel_angle
        if turret := self.turret:
            direction = solution.turret + solution.turret_rate * lead
            turret_goal = turret.legal_angle(direction, keep_reserve=not self.firing)
            turret.aim(turret_goal, solution.turret_rate)
        low, high = self.hood.reach(0.0)
        if low < high:
            self.hood.aim(aim.hood + solution.hood_rate * lead, solution.hood_rate)
        else:
            self.hood.aim(solution.standing_hood)
        self.launcher.spin(aim.rps + solution.rps_rate * (lead + LAG), solution.rps_rate)
        steering = self._drivetrain.turn_limits is not None
        self.blocked_by = self._gate.objection(solution, turret_goal, steering)

    def stop(self) -> None:
        self.blocked_by, self.solution = OFF, None
        for part in (self.turret, self.launcher, self.hood):
            if part:
                part.stop()

    def publish(self, dashboard: Dashboard) -> None:
        solution, trim, show = self.planner.solution(), self.planner.trim, dashboard.show
        show("/Shooter/DistanceM", round(solution.aim.distance, 2) if solution else 0.0)
        show("/Shooter/TargetRps", round(float(self.launcher.target_rps), 1))
        show("/Shooter/Rps", round(self.launcher.rps, 1))
        show("/Shooter/HoodDeg", round(math.degrees(self.hood.angle), 1))
        show("/Shooter/TrimRps", float(trim.rps))
        show("/Shooter/TrimHoodDeg", round(math.degrees(trim.hood), 1))
        show("/Turret/AngleDeg", round(math.degrees(self.barrel_angle), 1))

    def _turn_limits(self) -> tuple[float, float] | None:
        """The turn rates that bring the aim within the barrel's travel, and keep it there.

        With no travel the two are the same, and the drivetrain does all the aiming.
        """
        turret, middle, half = self.turret, self.barrel_angle, 0.0
        if turret and turret.can_turn:
            travel = turret.high - turret.low
            if travel >= math.tau:
                return None
            middle, half = turret.low + travel / 2, max(travel / 2 - TRAVEL_IN_HAND, 0.0)
        solution = self.planner.solution()
        if solution is None or (turret and not turret.is_measured):
            return None
        if not (solution.pose.trusted or self.camera.sees_hub):
            return None
        omega, config = solution.pose.omega, self._drivetrain.config
        rate = solution.turret_rate + omega  # of the aim, over the ground
        # Turning swings the muzzle sideways, which moves the aim. Steer for the aim as it will be
        # once the robot has caught up, or the two would chase each other.
        along, _ = rotate(*self.planner.muzzle, -solution.turret)
        swing = (omega - rate) * along * solution.aim.flight / solution.aim.miss_per_yaw
        coasting = (omega - rate) * self._drivetrain.response.lag
        error = wrap(solution.turret + swing - middle) - coasting
        low, high = (
            rate + stopping_speed(gap, config.aim_braking, reaction=1 / config.aim_kp)
            for gap in (error - half, error + half)
        )
        most = config.aim_turn_rate
        return clamp(low, -most, most), clamp(high, -most, most)

    def _table_mismatch(self) -> str:
        launcher, table = self.launcher.config, self.planner.table
        row = table.lookup((table.nearest + table.farthest) / 2)
        given = row.rps * math.pi * launcher.wheel_diameter * launcher.exit_ratio
        offset = math.atan2(row.level_speed, row.up_speed) - math.radians(row.hood_deg)
        if abs(given / math.hypot(row.level_speed, row.up_speed) - 1) >= TABLE_AGREEMENT:
            values = "launcher.wheel_diameter, exit_ratio and shot.exit_height"
        elif abs(offset - launcher.exit_offset) >= TABLE_ANGLE_AGREEMENT:
            values = "launcher.exit_offset and shot.exit_height"
        else:
            return ""
        return f"shot.table does not suit {values}: run `tagshot shot-table`"

    def _search(self) -> None:
        """Sweeps the turret's camera round until it finds a hub tag."""
        if turret := self.turret:
            middle = (turret.low + turret.high) / 2
            reach = min((turret.high - turret.low) / 2 - 0.2, math.pi)
            if abs(turret.angle - middle) >= reach:
                self._search_direction = math.copysign(1.0, middle - turret.angle)
            rate = self._search_direction * SEARCH_RATE
            turret.aim(turret.angle + rate * self.planner.lead, rate)
        self.hood.stow()
        self.launcher.spin(self.launcher.target_rps or self.planner.table.lookup(3.0).rps)

    def _trench_within(self, seconds: float) -> bool:
        """Whether the muzzle could be under a trench that soon, even if the driver speeds up."""
        pose = self._state.pose
        if pose.position_sigma > LOST:
            return False
        if abs(pose.y - self._state.field.width / 2) + abs(pose.vy) * seconds < self._trench_y:
            return False
        arm_x, _ = rotate(*self.planner.muzzle, pose.heading)
        duck_time = min(self.hood.config.duck_time, 0.5)
        speeding_up = self._drivetrain.config.shooting_acceleration * duck_time**2 / 2
        margin = TRENCH_MARGIN + pose.position_sigma + speeding_up
        dx, dy = pose.vx * seconds / 2, pose.vy * seconds / 2
        for trench in self._state.field.trenches:
            is_level = abs(pose.y + dy - trench.y) < trench.half_y + abs(dy)
            if is_level and abs(pose.x + arm_x + dx - trench.x) < trench.half_x + abs(dx) + margin:
                return True
        return False
