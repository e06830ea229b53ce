"""Joins REV's simulated SPARKs to the world. Imported only for a robot that has one."""

import math

import rev
from wpimath.system.plant import DCMotor

from config import Spark
from hardware.rev_device import SparkDevice
from hardware.rev_motor import RevMotor
from sim.world.mechanisms import TrueEncoder
from sim.world.plant import Drive, Plant

PID_PERIOD = 0.001
MOTORS = {"NEO": DCMotor.NEO, "NEO 550": DCMotor.NEO550, "Vortex": DCMotor.neoVortex}


class _Spark:
    def __init__(self, device: SparkDevice, config: Spark, plant: Plant, drive: Drive) -> None:
        self.sim = rev.SparkSim(device.spark, MOTORS[config.kind](1))
        self.settings = device.spark.configAccessor
        self.plant, self.drive = plant, drive
        self._encoder = device.encoder
        self._rotor, self._count = self._rotor_turns(), 0.0  # a SPARK powers on reading 0

    def give_volts(self, volts: float) -> None:
        brakes = self.settings.getIdleMode() == rev.SparkBaseConfig.IdleMode.kBrake
        self.drive.volts = volts or (0.0 if brakes else None)
        # Its own figure is of an ideal motor, even while that coasts or is unplugged.
        self.sim.setMotorCurrent(abs(self.plant.volts_and_amps(self.drive)[1]))

    def run(self, seconds: float, battery: float) -> None:
        """Its control loop, over the time in which the plant has just moved."""
        # REV's simulation forgets a position that the robot sets, unless it is handed back.
        if abs((reported := self._encoder.getPosition()) - self._count) > 0.01:
            self._count = reported
        before, self._rotor = self._rotor, self._rotor_turns()
        is_dead = self.plant.encoder_dead and self.drive is self.plant
        turned = 0.0 if is_dead else self._rotor - before
        self.sim.setPosition(self._count)
        runs = max(1, round(seconds / PID_PERIOD))
        for _ in range(runs):
            self.sim.iterate(60 * turned / seconds, battery, seconds / runs)
        self._count += turned

    def _rotor_turns(self) -> float:
        return self.plant.rotor_position * self.plant.direction * self.drive.direction / math.tau


class SimulatedSparks:
    """One mechanism's. The simulated robot is built the way that its constants say."""

    def __init__(self, motor: RevMotor, config: Spark, plant: Plant) -> None:
        self.leader = _Spark(motor.leader, config, plant, plant)
        self._followers = [
            _Spark(device, config, plant, drive)
            for device, drive in zip(motor.followers, plant.followers, strict=True)
        ]
        self._config = config

    def run(self, seconds: float, battery: float, browned_out: bool) -> None:
        """Takes the plant's last step, and sets its volts for the next."""
        for spark in (self.leader, *self._followers):
            spark.run(seconds, battery)
        sim = self.leader.sim
        output = 0.0 if browned_out else sim.getAppliedOutput()
        self.leader.give_volts(output * sim.getBusVoltage())
        # REV's simulation does not follow, so this does what each follower's settings say.
        for follower, built in zip(self._followers, self._config.followers, strict=True):
            follows = follower.settings.getFollowerModeLeaderId() == self._config.can_id
            way = 1 if follower.settings.getFollowerModeInverted() == built.opposed else -1
            follower.sim.setAppliedOutput(output * way * follows)
            follower.give_volts(output * way * follows * sim.getBusVoltage())

    def write_encoder(self, encoder: TrueEncoder) -> None:
        """The one on the leader's data port."""
        if encoder.plugged_in:
            self.leader.sim.getAbsoluteEncoderSim().setPosition(encoder.turns % 1)
