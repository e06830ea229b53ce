"""Joins the lockstep devices to the world."""

import math
from functools import partial

from config import Spark
from config.mechanisms import Motorised
from hardware.device_list import motor_spec, starts_at_zero
from hardware.devices import Devices
from sim.late_swerve import LateSwerve
from sim.lockstep.motor import LockstepMotor
from sim.lockstep.spark import LockstepSpark
from sim.lockstep.swerve import LockstepSwerve
from sim.world.mechanisms import TrueEncoder
from sim.world.plant import Plant
from sim.world.world import World

PHYSICS_STEP = 0.005


class LockstepServos:
    share: float | None = None

    def set(self, share: float) -> None:
        self.share = round(share, 3)  # a pulse is a whole number of microseconds


def _turns_of(encoders: list[TrueEncoder], motor: LockstepMotor) -> tuple[float | None, ...]:
    return tuple(motor.encoder_turns(each) for each in encoders)


def _motor(entry: Motorised, plant: Plant) -> LockstepMotor:
    if isinstance(entry.motor, Spark):
        return LockstepSpark(motor_spec(entry), entry.motor, plant, starts_at_zero(entry))
    return LockstepMotor(motor_spec(entry), plant, starts_at_zero(entry))


class LockstepBackend:
    def __init__(self, world: World) -> None:
        self.swerve = LockstepSwerve(world.chassis, world.power)
        self.motors = {
            name: _motor(entry, world.shooter.plants[name])
            for name, entry in world.config.mechanisms.items()
        }
        self.servos = LockstepServos()
        self._world = world
        lag = world.spec.build.drive_lag_s
        self._late = LateSwerve(self.swerve, lag) if lag else None

    def devices(self) -> Devices:
        gimbal, true = self._world.gimbal, self._world.shooter
        return Devices(
            self._late or self.swerve,
            self.motors,
            self._refresh,
            {
                name: partial(_turns_of, each, self.motors[name])
                for name, each in true.encoders.items()
            },
            {channel: partial(getattr, each, "level") for channel, each in true.switches.items()},
            self.servos if true.servos else None,
            gimbal.open if gimbal else None,
        )

    def advance(self, seconds: float, enabled: bool) -> None:
        world = self._world
        steps = math.ceil(seconds / PHYSICS_STEP - 1e-6)
        dt = seconds / steps
        for _ in range(steps):
            # The battery's sag is applied by the world, which knows every motor's load.
            supply = world.power.open_circuit if enabled and not world.power.browned_out else 0.0
            if world.shooter.servos:
                world.shooter.servos.asked = self.servos.share if supply else None
            if self._late:
                self._late.step(dt)
            self.swerve.control(dt, supply)
            for motor in self.motors.values():
                motor.control(dt, supply)
            world.advance(dt)

    def _refresh(self) -> None:
        for motor in self.motors.values():
            motor.refresh()
