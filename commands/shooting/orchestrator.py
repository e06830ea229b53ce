"""Keeps the turret, launcher and hood on the shot, and judges whether a ball would score."""

import math

from commands2 import Command

from commands.shooting.camera_pose import CameraPose
from commands.shooting.planner import ShotPlanner, ShotSolution
from constants import ShotConfig
from lib.maths import wrap
from subsystems.drivetrain import Drivetrain
from subsystems.hood import Hood
from subsystems.launcher import Launcher
from subsystems.match_state import MatchState
from subsystems.turret import Turret

SEARCH_RATE = 3.0  # rad/s
LAUNCHER_LAG = 0.035  # seconds by which the wheel trails a changing request
PASS_SLACK = 3.0  # a pass may miss by this many times what a hub shot may
OUT_OF_REACH = 0.25  # radians between the turret's nearest legal angle and the aim
OFF = "Shooter is off"


class ShooterOrchestrator(Command):
    """Runs until it is cancelled. It never feeds: ask `is_ready()` for that."""

    def __init__(
        self,
        config: ShotConfig,
        planner: ShotPlanner,
        camera: CameraPose,
        turret: Turret,
        launcher: Launcher,
        hood: Hood,
        drivetrain: Drivetrain,
        match: MatchState,
    ) -> None:
        super().__init__()
        self.running = False
        self.blocked_by = OFF  # the fire gate's verdict, in a driver's words; empty when open
        self.solution: ShotSolution | None = None
        self.firing = False  # while true, the turret uses its reserve rather than unwind
        self._config, self._planner, self._camera = config, planner, camera
        self._turret, self._launcher, self._hood = turret, launcher, hood
        self._drivetrain, self._match = drivetrain, match
        self._search_direction = 1.0
        self.addRequirements(turret, launcher, hood)

    def is_ready(self) -> bool:
        return not self.blocked_by

    def initialize(self) -> None:
        self.running = True

    def execute(self) -> None:
        self.solution = solution = self._planner.solution()
        if solution is None:
            self._search()
            self.blocked_by = "Looking for the hub"
            return
        lead, aim = self._planner.lead, solution.aim
        turret_goal = self._turret.legal_angle(
            solution.turret + solution.turret_rate * lead, keep_reserve=not self.firing
        )
        self._turret.aim(turret_goal, solution.turret_rate)
        self._hood.aim(aim.hood + solution.hood_rate * lead, solution.hood_rate)
        self._launcher.spin(aim.rps + solution.rps_rate * (lead + LAUNCHER_LAG))
        self.blocked_by = self._situation(solution) or self._mechanisms(solution, turret_goal)

    def end(self, interrupted: bool) -> None:
        self.running, self.blocked_by, self.solution = False, OFF, None
        self._turret.stop()
        self._launcher.stop()
        self._hood.stop()

    def _situation(self, solution: ShotSolution) -> str:
        config, pose, aim = self._config, solution.pose, solution.aim
        if self._hood.near_trench:
            return "Near a trench"
        if self._drivetrain.odometry.tilt > config.max_tilt:
            return "Robot is tilted"
        if solution.objection:
            return solution.objection
        if solution.at_hub and not self._match.hub_counts(config.feed_delay + aim.flight):
            return "Our hub is inactive"
        if not pose.trusted:
            return "" if self._camera.sees_hub else "Cannot see the hub"
        doubt = math.hypot(pose.position_sigma, pose.heading_sigma * aim.miss_per_yaw)
        if doubt > config.allowed_pose_miss * (1.0 if solution.at_hub else 2.0):
            return "Position is uncertain"
        return ""

    def _mechanisms(self, solution: ShotSolution, turret_goal: float) -> str:
        turret, launcher, hood, aim = self._turret, self._launcher, self._hood, solution.aim
        allowed = self._config.allowed_miss * (1.0 if solution.at_hub else PASS_SLACK)
        if not (launcher.working and hood.working):
            return (
                "Hood motor is not working" if launcher.working else "Launcher motor is not working"
            )
        if hood.homing:
            return "Hood is finding its stop"
        if not turret.angle_known:
            return "Turret angle is unsure"
        error = abs(wrap(solution.turret - turret.angle))
        if turret.can_turn:
            if abs(wrap(turret_goal - solution.turret)) > OUT_OF_REACH:
                return "Turret cannot reach: turn the robot"
            later = turret_goal + solution.turret_rate * self._planner.commit_time
            inside = turret.config.min_angle <= later <= turret.config.max_angle
            if not inside or abs(turret_goal - turret.angle) > math.pi:
                return "Turret is unwinding"
            if error * aim.miss_per_yaw > allowed:
                return "Turret is turning"
        elif (
            error + abs(solution.turret_rate) * self._config.feed_delay
        ) * aim.miss_per_yaw > allowed:
            return "Turret is stuck: turn the robot"
        rps_error = launcher.steady_error_rps + solution.rps_rate * LAUNCHER_LAG
        if abs(rps_error) * aim.miss_per_rps > allowed:
            return "Launcher is not at speed"
        # On the most forgiving arc the range hardly depends on the hood, but the rim still does.
        if abs(aim.hood - hood.angle) * max(aim.miss_per_hood, aim.distance) > allowed:
            return "Hood is moving"
        return ""

    def _search(self) -> None:
        """Sweeps the turret's camera round until it finds a hub tag."""
        turret = self._turret
        low = max(turret.config.min_angle + 0.2, -math.pi)
        high = min(turret.config.max_angle - 0.2, math.pi)
        if not low < turret.angle < high:
            self._search_direction = 1.0 if turret.angle <= low else -1.0
        rate = self._search_direction * SEARCH_RATE
        turret.aim(turret.angle + rate * self._planner.lead, rate)
        self._hood.stow()
        self._launcher.spin(self._launcher.target_rps or self._planner.table.lookup(3.0).rps)
