"""The fire gate: whether a ball fed now would score, and if not, why, in a driver's words."""

import math

from config import Shot
from lib.maths import wrap
from runtime.state import RobotState
from subsystems.shooter.camera_pose import CameraPose
from subsystems.shooter.hood import Hood
from subsystems.shooter.launcher import LAG, Launcher
from subsystems.shooter.planner import COMMIT_MARGIN, ShotSolution
from subsystems.shooter.turret import Turret

PASS_SLACK = 3.0  # a pass may miss by this many times what a hub shot may
OUT_OF_REACH = 0.25  # radians between the turret's nearest legal angle and the aim
SLOW_HOOD_SLACK = math.radians(6)  # from the table's angle, within which another arc is as safe


class FireGate:
    def __init__(
        self,
        config: Shot,
        turret: Turret | None,
        launcher: Launcher,
        hood: Hood,
        camera: CameraPose,
        state: RobotState,
    ) -> None:
        self._config, self._camera, self._state = config, camera, state
        self._turret, self._launcher, self._hood = turret, launcher, hood

    def objection(self, solution: ShotSolution, turret_goal: float, steering: bool) -> str:
        """Empty when it is open. `steering`: the drivetrain is helping to aim."""
        allowed = self._config.allowed_miss * (1.0 if solution.at_hub else PASS_SLACK)
        return (
            self._situation(solution)
            or self._health()
            or self._direction(solution, turret_goal, allowed, steering)
            or self._range(solution, allowed)
        )

    def _situation(self, solution: ShotSolution) -> str:
        config, pose, aim = self._config, solution.pose, solution.aim
        if self._hood.near_trench:
            return "Near a trench"
        if self._state.odometry.tilt > config.max_tilt:
            return "Robot is tilted"
        if solution.objection:
            return solution.objection
        if solution.at_hub and not self._state.hub_counts(config.feed_delay + aim.flight):
            return "Our hub is inactive"
        if not pose.trusted:
            return (
                ""
                if self._camera.sees_hub and not self._state.inputs.odometry.stalled
                else "Cannot see the hub"
            )
        allowed = config.allowed_pose_miss * (1.0 if solution.at_hub else 2.0)
        if math.hypot(pose.position_sigma, pose.heading_sigma * aim.miss_per_yaw) > allowed:
            return "Position is uncertain"
        return "Robot is being pushed" if pose.velocity_sigma * aim.flight > allowed else ""

    def _health(self) -> str:
        turret, hood = self._turret, self._hood
        if not self._launcher.working:
            return "Launcher motor is not working"
        if not hood.working:
            return "Hood motor is not working"
        if not hood.zeroed:
            return (
                "Hood is finding its stop"
                if getattr(hood, "homing", False)
                else "Hood has no zero yet"
            )
        if turret and (turret.in_doubt or not turret.is_measured):
            return (
                "Turret has no zero yet"
                if turret.working and not turret.zeroed
                else "Turret angle is unsure"
            )
        return ""

    def _direction(
        self, solution: ShotSolution, goal: float, allowed: float, steering: bool
    ) -> str:
        turret, delay = self._turret, self._config.feed_delay
        most = allowed / solution.aim.miss_per_yaw
        error = wrap(solution.turret - (turret.angle if turret else self._launcher.config.facing))
        if not (turret and turret.can_turn):
            # Nothing but the drivetrain will take up a drift before the ball leaves.
            if max(abs(error), abs(error + solution.turret_rate * delay)) <= most:
                return ""
            if steering:
                return "Robot is turning to aim"
            return (
                "Turret is stuck: turn the robot"
                if turret
                else "Pull the trigger, and the robot turns to aim"
            )
        if abs(wrap(goal - solution.turret)) > OUT_OF_REACH:
            return "Robot is turning to aim" if steering else "Turret cannot reach: turn the robot"
        later = goal + solution.turret_rate * (delay + COMMIT_MARGIN)
        if not turret.low <= later <= turret.high or abs(goal - turret.angle) > math.pi:
            return "Turret is unwinding"
        return "Turret is turning" if abs(error) > most else ""

    def _range(self, solution: ShotSolution, allowed: float) -> str:
        aim, hood = solution.aim, self._hood
        if (
            abs(self._launcher.steady_error_rps + solution.rps_rate * LAG) * aim.miss_per_rps
            > allowed
        ):
            return "Launcher is not at speed"
        # On the most forgiving arc the range hardly depends on the hood, but the rim still does.
        if abs(aim.hood - hood.angle) * max(aim.miss_per_hood, aim.distance) > allowed:
            return "Hood is moving"
        low, high = hood.reach(0.0)
        is_far = not low - SLOW_HOOD_SLACK < solution.standing_hood < high + SLOW_HOOD_SLACK
        return "Hood is moving" if is_far and low == high and solution.at_hub else ""
