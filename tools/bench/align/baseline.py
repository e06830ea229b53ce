"""Team 8041's three proportional loops, the alignment's second baseline."""

import math

from commands2 import Command

from lib.alignment.targets import Goals
from lib.game import Structure, targets
from sim.match import Match
from subsystems.drive.approach import Approach
from subsystems.vision.locator import Locator
from tools.bench.align.rig import Start, Trial, watch


class ThreeLoops(Command):
    """Their gains and speed limits, with every help that it needs to arrive at all.

    As published it zeroes one bearing twice, so it never squares up. Here it has Tagshot's goals
    and its filtered camera pose, already settled, and no limit on its acceleration.
    """

    def __init__(self, match: Match, structure: Structure) -> None:
        super().__init__()
        self._robot, self._config = match.container, match.config.align
        state = self._robot.state
        candidates = targets(state.field, state.side, structure)
        self.locator = Locator(self._robot.localization, state, self._config.camera, candidates)
        self._approach = Approach(self._config, self._robot.drivetrain, state)
        name = "hub_range" if structure is Structure.HUB else f"{structure.value}_distance"
        self._distance = getattr(self._config, name)
        self._goals: Goals | None = None
        self.addRequirements(self._robot.drivetrain)

    def initialize(self) -> None:
        self._started = self._seen_at = self._outside_at = self._robot.state.now

    def execute(self) -> None:
        config, drivetrain, now = self._config, self._robot.drivetrain, self._robot.state.now
        pose, target = self.locator.by_camera(), self.locator.target
        goal = None
        if pose and target:
            self._goals = self._goals or Goals(
                self._approach.bumpers, target, self._distance, config.clearance
            )
            goal = self._goals.for_robot_at(pose.x, pose.y)
        if not (pose and target and goal):
            self._outside_at = now
            drivetrain.stop()
            return
        self._seen_at = now
        vx, vy, omega = self._approach.servo(pose, goal, target, (goal.x, goal.y))
        cos, sin = math.cos(pose.heading), math.sin(pose.heading)
        drivetrain.drive_relative(vx * cos + vy * sin, vy * cos - vx * sin, omega)
        if not self._approach.has_arrived(pose, goal):
            self._outside_at = now

    def isFinished(self) -> bool:
        config, now = self._config, self._robot.state.now
        return (
            now - self._outside_at > config.hold_time
            or now - self._started >= config.timeout
            or now - self._seen_at > 1.0  # standing still, it will not see the tag again
        )

    def end(self, interrupted: bool) -> None:
        self._robot.drivetrain.stop()
        self.locator.close()


def run_baseline(match: Match, start: Start) -> Trial:
    """It needs only to get there, and only its own camera: the others cost time to simulate."""
    for camera in match.config.vision.cameras:
        if camera.name != match.container.localization.camera_or_front(match.config.align.camera):
            match.world.cameras.unplug(camera.name)
    match.network.getEntry("/vision/disablevision").setBoolean(True)
    match.place(*start.pose)
    match.run(0.1)  # until the pictures from before it was moved have gone
    command = ThreeLoops(match, start.structure)
    match.run(0.3, command.locator.by_camera)
    command.schedule()
    return watch(match, start, command, until_there=True)
