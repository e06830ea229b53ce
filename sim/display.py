"""Draws the truth for the simulator's window, Elastic and AdvantageScope."""

import ntcore
import wpilib
from wpimath.geometry import Pose2d, Translation3d

from lib.game import Alliance
from lib.game.simulated.flight import STEP
from runtime.alerts import INFO, Notice
from sim.mechanism_view import MechanismView
from sim.world.world import World

# Seconds between redraws, of what moves and of the fuel on the floor.
LIVE_PERIODS, LOGGED_PERIODS = (0.04, 0.5), (0.1, 3.0)


class Display:
    def __init__(self, world: World, field: wpilib.Field2d, live: bool = False) -> None:
        """A `live` display also shows the score and the fire gate among the alerts."""
        self._world = world
        names = ("True pose", "Tags seen", "Fuel in flight", "Fuel on floor", "Barrel")
        self._true, self._tags, self._flying, self._lying, self._barrel = map(
            field.getObject, names
        )
        self._others = {
            alliance: field.getObject(f"{alliance.value.capitalize()} robots")
            for alliance in Alliance
            if world.opponents.robots
        }
        self._view = MechanismView(world)
        network = ntcore.NetworkTableInstance.getDefault()
        table = network.getTable("Sim")
        self._fuel = table.getStructArrayTopic("FuelInFlight", Translation3d).publish()
        self._counts = [
            table.getIntegerTopic(name).publish() for name in ("Score", "Fouls", "FuelHeld")
        ]
        self._captions = (Notice(INFO), Notice(INFO)) if live else None
        self._period, self._floor_period = LIVE_PERIODS if live else LOGGED_PERIODS
        self._gate = network.getStringTopic("/Shooter/BlockedBy").subscribe("")
        self._due, self._floor_due, self._floor_version = 0.0, 0.0, -1

    def update(self) -> bool:
        """Returns whether it was time to redraw."""
        world = self._world
        if world.time < self._due:
            return False
        self._due = world.time + self._period - 0.005
        body, shooter, tags = world.chassis, world.shooter, world.field.layout.tags
        self._true.setPose(Pose2d(body.x, body.y, body.heading))
        self._barrel.setPose(Pose2d(*shooter.muzzle(), body.heading + shooter.turret_angle))
        self._tags.setPoses(
            [Pose2d(tags[i].x, tags[i].y, tags[i].yaw) for i in sorted(world.cameras.tags_seen)]
        )
        for alliance, drawn in self._others.items():
            robots = [each for each in world.opponents.robots if each.alliance is alliance]
            drawn.setPoses([Pose2d(each.x, each.y, each.heading) for each in robots])
        balls = [
            shot.flight.path[min(int((world.time - shot.time) / STEP), len(shot.flight.path) - 1)]
            for shot in list(world.in_flight)
        ]
        self._flying.setPoses([Pose2d(x, y, 0.0) for x, y, _ in balls])
        self._fuel.set([Translation3d(*ball) for ball in balls])
        if world.floor.version != self._floor_version and world.time >= self._floor_due:
            self._floor_version, self._floor_due = (
                world.floor.version,
                world.time + self._floor_period,
            )
            self._lying.setPoses([Pose2d(x, y, 0.0) for x, y in world.floor])
        self._view.update()
        counts = (world.referee.score, world.referee.fouls, shooter.held)
        for publisher, count in zip(self._counts, counts, strict=True):
            publisher.set(count)
        if self._captions:
            self._captions[0].show("Score {}, fouls {}, fuel held {}".format(*counts))
            self._captions[1].show(f"Fire gate: {self._gate.get() or 'open'}")
        return True
