"""The people at the field's edge, who set the robot down and follow the Driver Station."""

import ntcore
from wpilib import DriverStation
from wpimath.geometry import Pose2d

from lib.game import Alliance
from sim.world.world import World


class DriveTeam:
    def __init__(self, world: World) -> None:
        self.places_robot = True
        self._world = world
        topic = ntcore.NetworkTableInstance.getDefault().getStructArrayTopic(
            "/Auto/StartPose", Pose2d
        )
        self._start = topic.subscribe([])
        self._placed: tuple[Alliance, list[Pose2d]] = (Alliance.BLUE, [])
        self._was_teleop = self._was_enabled = False

    def step(self) -> None:
        world, referee = self._world, self._world.referee
        enabled = DriverStation.isEnabled()
        teleop = enabled and DriverStation.isTeleop()
        world.mode = "teleop" if teleop else "disabled"
        if enabled and not teleop:
            world.mode = "test" if DriverStation.isTest() else "auto"
        if teleop and not self._was_teleop:
            referee.teleop_start = world.time
        elif enabled and not teleop:
            referee.teleop_start = None
        if teleop:
            letter = DriverStation.getGameSpecificMessage()
            referee.first_inactive = {"R": Alliance.RED, "B": Alliance.BLUE}.get(letter)
        if not self._was_enabled:
            red = DriverStation.getAlliance() == DriverStation.Alliance.kRed
            referee.alliance = Alliance.RED if red else Alliance.BLUE
            wanted = (referee.alliance, self._start.get())
            if wanted != self._placed and self.places_robot:
                poses = [(pose.x, pose.y, pose.rotation().radians()) for pose in wanted[1]]
                world.place_for(referee.alliance, poses[0] if poses else None)
            self._placed = wanted
        self._was_teleop, self._was_enabled = teleop, enabled

    def close(self) -> None:
        self._start.close()
