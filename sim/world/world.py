"""Everything that is true, whichever back end drives the motors."""

import math
import os
import random

import ntcore
from wpimath.geometry import Pose2d

from config.load import as_robot
from config.robot import RobotConfig
from lib.game import ZONE_DEPTH, Alliance
from lib.game.simulated.flight import Vector, fly
from lib.game.simulated.floor import Floor
from lib.game.simulated.referee import AUTO, PAUSE, TELEOP, Referee, Shot
from lib.layout import Layout
from sim.cameras.limelights import SimLimelights
from sim.gimbal.device import SimGimbal
from sim.opponents.opponents import Opponents
from sim.world.battery import Battery
from sim.world.chassis import Chassis, Shove
from sim.world.events import Events
from sim.world.shooter import CAPACITY, PRELOAD, TrueShooter
from sim.world.spec import PLAIN, WorldSpec
from sim.world.true_field import true_field
from sim.world.truth import Truth

BLUE_START = (3.5, 5.6, 0.0)  # where the robot stands until an auto asks for somewhere else
PLACING_ERROR = (0.02, math.radians(1))
OUTPOST, OUTPOST_REACH, OUTPOST_FUEL = (0.0, 0.666), 1.1, 24  # for blue
OUTPOST_INTERVAL = 0.125  # seconds between balls from the human player
SHOVES = 5


class World:
    def __init__(
        self,
        config: RobotConfig,
        seed: int = 0,
        rough: bool = False,
        time: float = 0.0,
        spec: WorldSpec = PLAIN,
    ):
        def rng(part: str) -> random.Random:
            """Each part has its own stream, so that one's draws never shift another's."""
            return random.Random(f"{seed} {part}")

        self.config = config = as_robot(config)
        self.time = time
        self.spec = spec
        self.field = true_field(Layout.official(config.layout), spec, seed)
        self.chassis = Chassis(config.drive, self.field, rng("chassis"), spec)
        self.floor = Floor(self.field, rng("floor"))
        self.shooter = TrueShooter(
            config, self.chassis, self.floor, rng("shooter"), self._launched, spec, seed
        )
        self.referee = Referee(rng("referee"))
        self.cameras = SimLimelights(config, self.field, seed, rough, spec=spec)
        names = [camera.name for camera in config.vision.cameras]
        self.events = Events(spec.events, time, self.chassis, self.shooter, self.cameras, names)
        self.cameras_on = os.environ.get("TAGSHOT_CAMERAS", "").lower() != "external"
        self.gimbal = SimGimbal(config.gimbal, seed) if config.gimbal else None
        self.in_flight: list[Shot] = []
        self.power = Battery(spec.battery, [*self.chassis.plants, *self.shooter.plants.values()])
        self._placing = rng("placing")
        self._outpost_fuel, self._outpost_due = OUTPOST_FUEL, 0.0
        table = ntcore.NetworkTableInstance.getDefault()
        self._true_pose = table.getStructTopic("/Sim/TruePose", Pose2d).publish()
        self._intent = table.getStringTopic("/Shooter/Target").subscribe("hub")
        self.place_for(Alliance.BLUE)
        self.chassis.gyro_angle = 0.0
        self.mode = "disabled"  # or "auto", "teleop" or "test", as the Driver Station has it
        self.opponents = Opponents(
            spec.opponents, self.field, self.floor, self.chassis, self.shooter, self.referee, seed
        )
        if rough:
            self._plan_shoves(rng("shoves"))

    def place_for(self, alliance: Alliance, pose: tuple[float, float, float] | None = None) -> None:
        """Sets the robot down by hand, so not quite where it should be."""
        self.referee.alliance = alliance
        if pose is None:
            heading = BLUE_START[2] + self.field.side(alliance).forward
            pose = (*self.field.from_blue(alliance, *BLUE_START[:2]), heading)
        gauss, (shift, turn) = self._placing.gauss, PLACING_ERROR
        self.chassis.place(gauss(pose[0], shift), gauss(pose[1], shift), gauss(pose[2], turn))

    def reset_field(self) -> None:
        """Readies everything for another match, with the robot still switched on."""
        self.floor.lay_out()
        self.referee.shots, self.referee.score, self.referee.fouls = [], 0, 0
        self.shooter.held, self._outpost_fuel = PRELOAD, OUTPOST_FUEL
        self.place_for(self.referee.alliance)
        self.opponents.reset()

    def advance(self, dt: float) -> None:
        """Physics, in steps of about 5 ms."""
        self.time += dt
        self.power.step(dt)
        self.chassis.step(self.time, dt)
        self.shooter.step(self.time, dt)

    @property
    def battery(self) -> float:
        """The volts that the roboRIO reads. Setting it sets the open-circuit voltage."""
        return self.power.reading

    @battery.setter
    def battery(self, volts: float) -> None:
        self.power.charge_to(volts)

    @property
    def truth(self) -> Truth:
        body = self.chassis
        turret = self.shooter.turret_angle
        return Truth(self.time, body.x, body.y, body.heading, body.z, body.pitch, body.roll, turret)

    def observe(self, truth: Truth) -> None:
        """Sensors, the field and the referee, once per robot loop."""
        if self.cameras_on:
            self.cameras.step(truth)
        if self.gimbal:
            self.gimbal.step(truth)
        self._true_pose.set(Pose2d(truth.x, truth.y, truth.heading), round(truth.time * 1e6))

    def officiate(self) -> None:
        if self.mode != "disabled":
            self.events.start(self.time)
        self.events.step(self.time)
        if self.opponents.robots:
            self.opponents.step(self.time, self.mode)
            self.cameras.robots = self.opponents.poses
        self.referee.step(self.time)
        for shot in [shot for shot in self.in_flight if shot.ends_at <= self.time]:
            self.in_flight.remove(shot)
            self._return_to_play(shot)
        self._work_outpost()
        if self.shooter.hood_angle > self.config.hood.trench_angle:
            x, y = self.shooter.muzzle()
            for trench in self.field.trenches:
                if trench.contains(x, y, margin=0.1):
                    self.chassis.touch(self.time, f"{trench.name} (hood)")

    @property
    def hard_stop_hits(self) -> int:
        return sum(plant.stop_hits for plant in self.shooter.plants.values())

    @property
    def turret_aim_error(self) -> float:
        """How far the barrel points from our hub's centre."""
        hub, (x, y) = self.field.side(self.referee.alliance).hub, self.shooter.muzzle()
        barrel = self.chassis.heading + self.shooter.turret_angle
        return math.remainder(barrel - math.atan2(hub.y - y, hub.x - x), math.tau)

    def close(self) -> None:
        self.cameras.close()
        if self.gimbal:
            self.gimbal.close()
        self._true_pose.close()
        self._intent.close()

    def _launched(self, time: float, position: Vector, velocity: Vector) -> None:
        body = self.chassis
        in_zone = self.field.side(self.referee.alliance).depth(body.x) - body.reach_x < ZONE_DEPTH
        flight = fly(self.field, position, velocity, self.spec.fuel.drag, self.spec.fuel.lift)
        speed = math.hypot(body.vx, body.vy)
        shot = self.referee.judge(
            time, position, velocity, flight, self._intent.get(), speed, in_zone
        )
        shot.robot_pose = body.x, body.y, math.remainder(body.heading, math.tau)
        shot.robot_velocity = body.vx, body.vy, body.omega
        self.in_flight.append(shot)

    def _return_to_play(self, shot: Shot) -> None:
        flight = shot.flight
        if flight.hub is not None:
            self.floor.roll_out_of(flight.hub)
        elif flight.ending == "floor":
            self.floor.drop(*flight.path[-1][:2], scatter=0.3)

    def _work_outpost(self) -> None:
        body, shooter = self.chassis, self.shooter
        if self.time < self._outpost_due or not self._outpost_fuel or shooter.held >= CAPACITY:
            return
        chute = self.field.from_blue(self.referee.alliance, *OUTPOST)
        if (
            math.dist(chute, (body.x, body.y)) < OUTPOST_REACH
            and math.hypot(body.vx, body.vy) < 0.3
        ):
            shooter.held += 1
            self._outpost_fuel -= 1
            self._outpost_due = self.time + OUTPOST_INTERVAL

    def _plan_shoves(self, rng: random.Random) -> None:
        """One in each fifth of teleop."""
        span = TELEOP / SHOVES
        for i in range(SHOVES):
            start = self.time + AUTO + PAUSE + span * (i + rng.uniform(0.15, 0.9))
            size, direction = rng.uniform(0.4, 0.9), rng.uniform(0, math.tau)
            self.chassis.shoves.append(
                Shove(start, size * math.cos(direction), size * math.sin(direction))
            )
