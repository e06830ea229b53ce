"""What Tagshot's aim is measured against."""

import math
import random

import ntcore
from commands2 import Command

from lib.game import HUB_RIM_HEIGHT, HUB_SIDE
from lib.game.simulated.flight import fly
from lib.maths import rotate
from lib.shot_table import ShotTable
from sim.match import Match
from sim.world.shooter import scatter

# The quickest gain that does not ring, given the camera's delay.
VOLTS_PER_DEGREE, TOLERANCE_DEGREES = 0.1, 2.0
CENTRED_TAGS = (2, 4, 5, 10, 18, 20, 21, 26)


class PlainShooter(Command):
    """Team 9771's method: turret volts in proportion to `tx`, and a table lookup by distance.

    It is given every help that keeps it that method: Tagshot's table, the nearest tag that is
    centred on a face of our hub, friction compensation, and a turret that starts on target.
    """

    def __init__(self, match: Match) -> None:
        super().__init__()
        self.ready = False
        self._robot, self._table = match.container, match.container.shooter.planner.table
        self._camera = next(camera for camera in match.config.vision.cameras if camera.on_turret)
        self._tags = ntcore.NetworkTableInstance.getDefault().getEntry(
            f"/{self._camera.name}/rawfiducials"
        )
        self._distance = 3.0
        self._turret = match.container.mechanisms["turret"]
        self.addRequirements(*match.container.mechanisms, match.container.feeder)

    def execute(self) -> None:
        robot, camera = self._robot, self._camera
        values = self._tags.getDoubleArray([])
        ours = [
            values[i : i + 7]
            for i in range(0, len(values), 7)
            if values[i] in CENTRED_TAGS and values[i] in robot.state.side.hub_tags
        ]
        tx = 0.0  # holding the last error instead would run the turret into its limit
        if ours:
            tag, tx, _, _, straight_line, *_ = max(ours, key=lambda seen: seen[3])
            rise = robot.state.field.layout.tags[int(tag)].z - camera.z
            self._distance = math.sqrt(max(straight_line**2 - rise**2, 0)) + camera.x + HUB_SIDE / 2
        shot = self._table.lookup(self._distance)
        friction = math.copysign(self._turret.config.motor.ks, tx) if abs(tx) > 0.3 else 0.0
        self._turret.set_voltage(-VOLTS_PER_DEGREE * tx - friction)
        robot.launcher.spin(shot.rps)
        robot.hood.aim(math.radians(shot.hood_deg))
        self.ready = (
            bool(ours)
            and abs(tx) <= TOLERANCE_DEGREES
            and abs(robot.launcher.steady_error_rps) <= robot.launcher.config.tolerance_rps
            and robot.hood.is_at(math.radians(shot.hood_deg))
        )
        if self.ready:
            robot.feeder.forward()
        else:
            robot.feeder.stop()

    def end(self, interrupted: bool) -> None:
        self._robot.stop()


def perfect_shot_scores(match: Match, table: ShotTable, rng: random.Random) -> bool:
    """One ball from where the robot truly is, aimed exactly, with only the scatter left."""
    world, body = match.world, match.world.chassis
    side = world.field.side(world.referee.alliance)
    x, y = world.shooter.muzzle()
    muzzle = body.vx - body.omega * (y - body.y), body.vy + body.omega * (x - body.x)
    shot = table.lookup(math.hypot(side.hub.x - x, side.hub.y - y))
    vx, vy = rotate(shot.level_speed, 0.0, math.atan2(side.hub.y - y, side.hub.x - x))
    vx, vy = vx - muzzle[0], vy - muzzle[1]
    level = math.hypot(vx, vy)
    vx, vy, vz = scatter(
        rng, math.hypot(level, shot.up_speed), math.atan2(vy, vx), math.atan2(level, shot.up_speed)
    )
    flight = fly(
        world.field, (x, y, HUB_RIM_HEIGHT - table.rise), (vx + muzzle[0], vy + muzzle[1], vz)
    )
    return flight.ending == "in hub" and flight.hub is side
