"""Profiled PID controllers on the field pose: the alignment that a good team would write."""

import math
from dataclasses import dataclass
from itertools import pairwise

from commands2 import Command
from wpimath.controller import ProfiledPIDController
from wpimath.trajectory import TrapezoidProfile

from lib.alignment.steering import Speeds, ramped
from lib.alignment.targets import Goals
from lib.game import Structure, targets
from lib.maths import clamp, rotate, wrap
from sim.match import Match
from subsystems.drive.approach import Approach
from subsystems.vision.locator import Locator
from tools.bench.align.rig import Start, Trial, watch


@dataclass(frozen=True)
class Gains:
    """`python -m tools.bench.tune align` found these."""

    # The profiles', which brake as hard as they speed up. Neither may exceed Tagshot's limit.
    acceleration: float = 6.0
    turn_acceleration: float = 14.0
    kp: float = 4.0
    kd: float = 0.1
    ka: float = 0.06  # seconds: asks early for each change in a profile's speed
    turn_kp: float = 6.0
    turn_kd: float = 0.1


class ProfiledMove(Command):
    """One controller on the distance that is left and one on the heading, each with feedforward.

    It has Tagshot's pose, goals, way round the structures, and limits.
    """

    def __init__(self, match: Match, structure: Structure, gains: Gains) -> None:
        super().__init__()
        self._robot, self._config, self._gains = match.container, match.config.align, gains
        config, state, period = self._config, self._robot.state, match.config.period
        candidates = targets(state.field, state.side, structure)
        self._locator = Locator(self._robot.localization, state, config.camera, candidates)
        self._approach = Approach(config, self._robot.drivetrain, state)
        at_hub = structure is Structure.HUB
        self._distance = getattr(config, "hub_range" if at_hub else f"{structure.value}_distance")
        self._facing = match.config.launcher.facing if at_hub else 0.0
        self._goals: Goals | None = None
        limits = TrapezoidProfile.Constraints
        drive = limits(config.max_speed, min(gains.acceleration, config.acceleration))
        turn = limits(config.max_turn_rate, min(gains.turn_acceleration, config.turn_acceleration))
        self._drive = ProfiledPIDController(gains.kp, 0.0, gains.kd, drive, period)
        self._turn = ProfiledPIDController(gains.turn_kp, 0.0, gains.turn_kd, turn, period)
        self._under_way = False
        self.addRequirements(self._robot.drivetrain)

    def initialize(self) -> None:
        self._started = self._outside_at = self._robot.state.now

    def execute(self) -> None:
        config, drivetrain, state = self._config, self._robot.drivetrain, self._robot.state
        pose, target, goal = self._locator.pose(), self._locator.target, None
        if pose and target:
            self._goals = self._goals or Goals(
                self._approach.bumpers, target, self._distance, config.clearance, self._facing
            )
            goal = self._goals.for_robot_at(pose.x, pose.y)
        if not (pose and goal):
            self._outside_at, self._under_way = state.now, False
            drivetrain.stop()
            return
        points = self._approach.route(pose, goal)
        left = sum(math.dist(*leg) for leg in pairwise(((pose.x, pose.y), *points)))
        direction = math.atan2(points[0][1] - pose.y, points[0][0] - pose.x)
        turned = wrap(pose.heading - goal.heading)
        if not self._under_way:
            self._under_way = True
            self._drive.reset(-left, rotate(pose.vx, pose.vy, -direction)[0])
            self._turn.reset(turned, pose.omega)
        speed = clamp(self._output(self._drive, -left), -config.max_speed, config.max_speed)
        omega = clamp(self._output(self._turn, turned), -config.max_turn_rate, config.max_turn_rate)
        # Until the fused pose is trusted, a camera's own heading stands in for it.
        wanted = Speeds(*rotate(speed, 0.0, direction + state.pose.heading - pose.heading), omega)
        steps = config.acceleration * state.dt, config.turn_acceleration * state.dt
        drivetrain.drive(*ramped(drivetrain.commanded, wanted, *steps))
        if not self._approach.has_arrived(pose, goal):
            self._outside_at = state.now

    def isFinished(self) -> bool:
        config, now = self._config, self._robot.state.now
        return now - self._outside_at > config.hold_time or now - self._started >= config.timeout

    def end(self, interrupted: bool) -> None:
        self._robot.drivetrain.stop()
        self._locator.close()

    def _output(self, controller: ProfiledPIDController, measured: float) -> float:
        before = controller.getSetpoint().velocity
        feedback = controller.calculate(measured, 0.0)
        velocity = controller.getSetpoint().velocity
        return feedback + velocity + self._gains.ka * (velocity - before) / controller.getPeriod()


def run_profiled(match: Match, start: Start, gains: Gains | None = None) -> Trial:
    command = ProfiledMove(match, start.structure, gains or Gains())
    command.schedule()
    return watch(match, start, command)
