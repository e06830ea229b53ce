"""Joins the lockstep devices to the world."""

import math

from hardware.device_list import motor_specs
from hardware.interfaces import Devices
from sim.lockstep.motor import LockstepMotor
from sim.lockstep.swerve import LockstepSwerve
from sim.world.world import World

PHYSICS_STEP = 0.005
BROWNOUT = 6.75  # volts, below which the roboRIO turns every motor off


class LockstepBackend:
    def __init__(self, world: World) -> None:
        self.swerve = LockstepSwerve(world.chassis)
        self.motors = {
            name: LockstepMotor(spec, world.shooter.plants[name])
            for name, spec in motor_specs(world.config).items()
        }
        self._world = world

    def devices(self) -> Devices:
        gimbal = self._world.gimbal
        open_gimbal = gimbal.open if gimbal else None
        return Devices(
            self.swerve, refresh_motors=self._refresh, open_gimbal=open_gimbal, **self.motors
        )

    def advance(self, seconds: float, enabled: bool) -> None:
        world = self._world
        supply = world.battery if enabled and world.battery > BROWNOUT else 0.0
        steps = math.ceil(seconds / PHYSICS_STEP - 1e-6)
        dt = seconds / steps
        for _ in range(steps):
            self.swerve.control(dt, supply)
            for motor in self.motors.values():
                motor.control(dt, supply)
            world.advance(dt)

    def _refresh(self) -> None:
        for motor in self.motors.values():
            motor.refresh()
