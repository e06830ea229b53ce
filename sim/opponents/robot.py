"""Another robot's body: our mass and traction, on wheels that go the way they are asked."""

import math

import pymunk

from lib.game import Alliance, Field
from sim.world.arena import MASS, MAX_SPIN_UP, TRACTION, Arena
from sim.world.traffic import Point, next_waypoint

SIDE = 0.88  # of its square bumpers
TURN_GAIN, MAX_TURN_RATE = 5.0, 5.0  # 1/s, rad/s
BRAKING = 4.0  # m/s^2
BUMP_SPEED = 2.0


class OtherRobot:
    def __init__(self, arena: Arena, field: Field) -> None:
        self.alliance = Alliance.RED
        self.x = self.y = self.heading = 0.0  # as of the last `locate`
        self.body = body = arena.add_robot(SIDE, SIDE)
        self._field = field
        # The body is dragged after `_wheels`, with no more force than the carpet gives.
        self._wheels = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
        grip = pymunk.PivotJoint(self._wheels, body, (0, 0), (0, 0))
        twist = pymunk.GearJoint(self._wheels, body, 0.0, 1.0)
        grip.max_bias, grip.max_force = 0.0, MASS * TRACTION
        twist.max_bias, twist.max_force = 0.0, body.moment * MAX_SPIN_UP
        arena.space.add(self._wheels, grip, twist)

    @property
    def position(self) -> Point:
        return self.x, self.y

    def place(self, x: float, y: float, heading: float) -> None:
        body = self.body
        body.position, body.angle, body.velocity, body.angular_velocity = (x, y), heading, (0, 0), 0
        self.locate()

    def locate(self) -> None:
        (self.x, self.y), self.heading = self.body.position, self.body.angle

    def velocity_to(self, goal: Point, speed: float, stop: bool = True) -> Point:
        x, y = next_waypoint(self._field, self.position, goal)
        if stop:
            distance = math.dist(self.position, goal)
            speed = min(speed, math.sqrt(2 * BRAKING * distance), 5 * distance)
        if any(bump.contains(self.x, self.y, 0.3) for bump in self._field.bumps):
            speed = min(speed, BUMP_SPEED)
        scale = speed / max(math.hypot(x - self.x, y - self.y), 1e-6)
        return (x - self.x) * scale, (y - self.y) * scale

    def drive(self, velocity: Point, facing: float = 0.0) -> None:
        """It turns whichever side is nearest to `facing`."""
        turn = TURN_GAIN * math.remainder(facing - self.heading, math.pi / 2)
        self._wheels.velocity = velocity
        self._wheels.angular_velocity = max(-MAX_TURN_RATE, min(turn, MAX_TURN_RATE))

    def stop(self) -> None:
        self.drive((0.0, 0.0), self.heading)
