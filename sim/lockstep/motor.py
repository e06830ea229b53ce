"""A Talon's control loops, with the gains and limits that the real one is given."""

import math

from hardware.device_list import MotorSpec
from hardware.phoenix_motor import SILENCE
from sim.world.plant import Plant

NEUTRAL, VOLTAGE, POSITION, VELOCITY = range(4)
VELOCITY_LAG = 0.012  # seconds by which a reported speed trails the truth, as on Phoenix's firmware


class LockstepMotor:
    """Requests and readings each take one physics step to cross the bus."""

    def __init__(self, spec: MotorSpec, plant: Plant) -> None:
        self.position = self.velocity = 0.0
        self.connected = self.configured = True
        self.rebooted = False
        self.plant = plant
        self._config, self._limits = spec
        self._request = self._arriving = (NEUTRAL, 0.0, 0.0)
        self._zero = 0.0
        self._reported = (0.0, 0.0)
        self._on_bus = self._powered = True
        self._was_reset = False
        self._silent_for = 0.0

    def set_voltage(self, volts: float) -> None:
        self._arriving = (VOLTAGE, volts, 0.0)

    def go_to(self, position: float, velocity: float = 0.0) -> None:
        self._arriving = (POSITION, position, velocity)

    def spin_at(self, velocity: float) -> None:
        self._arriving = (VELOCITY, 0.0, velocity)

    def stop(self) -> None:
        self._arriving = (NEUTRAL, 0.0, 0.0)

    def set_position(self, position: float) -> None:
        if self._on_bus:
            self._zero = self.plant.position * self.plant.direction - position
        self.position, self._reported = position, (position, self.velocity)

    def unplug(self) -> None:
        """Off the CAN bus: it goes neutral, and keeps counting."""
        self._on_bus = False

    def cut_power(self) -> None:
        """It coasts, and will come back believing that it is at zero."""
        self._on_bus = self._powered = False

    def restore(self) -> None:
        if not self._powered:
            self._zero, self._was_reset = self.plant.position * self.plant.direction, True
        self._on_bus = self._powered = True

    def refresh(self) -> None:
        # The robot learns of a loss only from the silence, and sees stale values until then.
        self.connected = self._silent_for < SILENCE
        self.position, velocity = self._reported
        self.velocity = velocity if self.connected else 0.0
        self.rebooted = self._was_reset and self._silent_for == 0 and self._limits is not None
        self._was_reset = self._was_reset and self._silent_for > 0

    def control(self, dt: float, supply: float) -> None:
        """Sets the plant's voltage for the next step. `supply` is zero while disabled."""
        plant, config = self.plant, self._config
        (mode, goal, goal_velocity), self._request = self._request, self._arriving
        position, velocity = (
            plant.position * plant.direction - self._zero,
            plant.velocity * plant.direction,
        )
        if self._on_bus:
            reported = self._reported[1] + (velocity - self._reported[1]) * dt / (dt + VELOCITY_LAG)
            self._reported, self._silent_for = (position + reported * dt, reported), 0.0
        else:
            self._silent_for += dt
        if mode == NEUTRAL or not supply or not self._on_bus:
            plant.volts = 0.0 if config.brake and self._powered else None
            return
        volts = goal
        if mode != VOLTAGE:
            volts = config.kv * goal_velocity
            if mode == POSITION:
                volts += config.kp * (goal - position) + config.kd * (goal_velocity - velocity)
            else:
                volts += config.kp * (goal_velocity - velocity)
            volts = volts / math.tau + (
                math.copysign(config.ks, goal_velocity) if goal_velocity else 0.0
            )
        if self._limits and (
            position >= self._limits[1] if volts > 0 else position <= self._limits[0]
        ):
            volts = 0.0
        most = min(config.max_voltage, supply)
        plant.volts = max(-most, min(volts, most))
