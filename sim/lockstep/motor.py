"""A Talon's control loops, with the gains and limits that the real one is given."""

import math

from hardware.device_list import MotorSpec
from hardware.inputs import FollowerInputs, MotorInputs
from hardware.phoenix_motor import SILENCE
from sim.world.mechanisms import TrueEncoder
from sim.world.plant import Plant

NEUTRAL, VOLTAGE, POSITION, VELOCITY, HOMING = range(5)
VELOCITY_LAG = 0.012  # seconds by which a reported speed trails the truth, as on Phoenix's firmware


class LockstepMotor:
    """Requests and readings each take one physics step to cross the bus."""

    def __init__(self, spec: MotorSpec, plant: Plant, starts_at_zero: bool = True) -> None:
        self.position = self.velocity = 0.0
        self.connected = self.configured = True
        self.rebooted = self.zeroed = False
        self.plant = plant
        self.followers_unplugged: set[int] = set()
        self._config, self._limits = spec
        self._engaged = [False] * len(plant.followers)
        self._request = self._arriving = (NEUTRAL, 0.0, 0.0)
        self._count = self._zero = plant.rotor_position / self._config.ratio
        self._has_zero = self._may_assume_zero = starts_at_zero and self._limits is not None
        self._reported = (0.0, 0.0)
        self._on_bus = self._powered = True
        self._silent_for = 0.0

    def read(self) -> MotorInputs:
        plant, (volts, amps) = self.plant, self.plant.volts_and_amps()
        if not self._on_bus:
            volts = amps = 0.0
        followers = tuple(
            FollowerInputs(
                i not in self.followers_unplugged,
                plant.rotor_velocity(drive) / self._config.ratio,
                plant.volts_and_amps(drive)[1],
            )
            for i, drive in enumerate(plant.followers)
        )
        return MotorInputs(
            self.position,
            self.velocity,
            volts,
            amps,
            self.connected,
            self.configured,
            self.zeroed,
            followers,
        )

    def encoder_turns(self, encoder: TrueEncoder) -> float | None:
        """What the robot reads from one of this mechanism's absolute encoders."""
        return encoder.turns if encoder.plugged_in else None

    def set_voltage(self, volts: float, past_limits: bool = False) -> None:
        self._arriving = (HOMING if past_limits else VOLTAGE, volts, 0.0)

    def go_to(self, position: float, velocity: float = 0.0) -> None:
        self._arriving = (POSITION, position, velocity)

    def spin_at(self, velocity: float) -> None:
        self._arriving = (VELOCITY, 0.0, velocity)

    def stop(self) -> None:
        self._arriving = (NEUTRAL, 0.0, 0.0)

    def set_position(self, position: float) -> None:
        if self._on_bus:
            self._zero, self._has_zero = self._measure()[0] - position, True
        self.position, self._reported = position, (position, self.velocity)

    def engage_follower(self, index: int, engaged: bool) -> None:
        self._engaged[index] = engaged

    def unplug(self) -> None:
        """Off the CAN bus: it goes neutral, and keeps counting."""
        self._on_bus = False

    def cut_power(self) -> None:
        """It coasts, and will come back counting from wherever it is."""
        self._on_bus = self._powered = False

    def restore(self) -> None:
        if not self._powered:
            self._zero, self._has_zero = self._measure()[0], self._may_assume_zero
            self._reported = (0.0, 0.0)
        self._on_bus = self._powered = True

    def refresh(self) -> None:
        # The robot learns of a loss only from the silence, and sees stale values until then.
        self.connected = self._silent_for < SILENCE
        self.position, velocity = self._reported
        self.velocity = velocity if self.connected else 0.0
        was_zeroed = self.zeroed
        if self._on_bus:
            self.zeroed, self._may_assume_zero = self._has_zero, False
        self.rebooted = was_zeroed and not self.zeroed

    def control(self, dt: float, supply: float) -> None:
        """Sets the plant's voltage for the next step. `supply` is zero while disabled."""
        plant = self.plant
        request, self._request = self._request, self._arriving
        count, velocity = self._measure()
        position = count - self._zero
        if self._on_bus:
            reported = self._reported[1] + (velocity - self._reported[1]) * dt / (dt + VELOCITY_LAG)
            self._reported, self._silent_for = (position + reported * dt, reported), 0.0
        else:
            self._silent_for += dt
        if request[0] == NEUTRAL or not supply or not self._on_bus:
            plant.volts = 0.0 if self._config.brake and self._powered else None
        else:
            most = min(self._config.max_voltage, supply)
            plant.volts = max(-most, min(self._volts(request, position, velocity), most))
        for i, drive in enumerate(plant.followers):
            follows = self._engaged[i] and i not in self.followers_unplugged
            drive.volts = plant.volts if follows else None

    def _measure(self) -> tuple[float, float]:
        """What the rotor's encoder says, through the gear ratio as it was typed."""
        plant = self.plant
        if plant.encoder_dead:
            return self._count, 0.0
        self._count = plant.rotor_position / self._config.ratio
        return self._count, plant.velocity * plant.direction * plant.ratio / self._config.ratio

    def _volts(self, request: tuple[int, float, float], position: float, velocity: float) -> float:
        config, (mode, goal, goal_velocity) = self._config, request
        volts = goal
        if mode in (POSITION, VELOCITY):
            volts = config.kv * goal_velocity
            if mode == POSITION:
                volts += config.kp * (goal - position) + config.kd * (goal_velocity - velocity)
            else:
                volts += config.kp * (goal_velocity - velocity)
            volts = volts / math.tau + (
                math.copysign(config.ks, goal_velocity) if goal_velocity else 0.0
            )
        if self._limits is None or mode == HOMING:
            return volts
        if not self._has_zero:  # its count is thousands of turns below its limits, and any goal
            return config.max_voltage if mode == POSITION else max(volts, 0.0)
        at_limit = position >= self._limits[1] if volts > 0 else position <= self._limits[0]
        return 0.0 if at_limit else volts
