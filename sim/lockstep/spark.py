"""A SPARK's control loops, with its coarse count, its late speed and its slow reports."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

from config import Spark
from hardware import rev_settings as settings
from hardware.device_list import MotorSpec
from hardware.inputs import FollowerInputs, MotorInputs
from sim.lockstep.motor import HOMING, NEUTRAL, POSITION, VELOCITY, LockstepMotor
from sim.world.mechanisms import TrueEncoder
from sim.world.plant import Plant

SETTING_TIME = 0.025  # seconds for a thread to send a new position or setting, and have it taken
CLOCK_ERROR = 1.01  # its reports drift against the robot's loop, so their age varies


class _Every:
    def __init__(self, period: float) -> None:
        self._period = self._waited = period

    def due(self, dt: float) -> bool:
        self._waited += dt
        if self._waited < self._period - 1e-9:
            return False
        self._waited = max(self._waited - self._period, 0.0) % self._period
        return True


class LockstepSpark(LockstepMotor):
    def __init__(self, spec: MotorSpec, motor: Spark, plant: Plant, starts_at_zero: bool) -> None:
        super().__init__(spec, plant, starts_at_zero)
        self._spark, self._time = motor, 0.0
        self._step = math.tau / settings.counts_per_turn(motor) / motor.ratio
        self._age = settings.encoder_period(motor) / 2
        self._sampling = _Every(settings.SPEED_PERIOD)
        self._encoder_reports = _Every(settings.encoder_period(motor) * CLOCK_ERROR)
        self._output_reports = _Every(settings.OUTPUT_PERIOD * CLOCK_ERROR)
        self._samples: deque[tuple[float, float]] = deque(
            maxlen=settings.speed_samples(spec, motor) + 1
        )
        self._speed = self._shaft_speed = 0.0
        self._output: tuple[float, ...] = (0.0, 0.0, *(0.0 for _ in plant.followers))
        self._copied: float | None = 0.0  # the leader's volts, as its followers last heard them
        self._limits_on = self._wants_limits = True
        self._settings: deque[tuple[float, Callable[[], None]]] = deque()
        self._told: float | None = None
        self._port: TrueEncoder | None = None  # the encoder on its data port
        self._port_turns: float | None = None

    def read(self) -> MotorInputs:
        volts, amps, *follower_amps = self._output
        if not self.connected:
            volts = amps = 0.0
        followers = tuple(
            FollowerInputs(i not in self.followers_unplugged, self._shaft_speed * d.direction, each)
            for i, (d, each) in enumerate(zip(self.plant.followers, follower_amps, strict=True))
        )
        position = self.position if self._told is None else self._told
        return MotorInputs(
            position,
            self.velocity,
            volts,
            amps,
            self.connected,
            self.configured,
            self.zeroed,
            followers,
        )

    def encoder_turns(self, encoder: TrueEncoder) -> float | None:
        if not encoder.on_spark:
            return super().encoder_turns(encoder)
        self._port = encoder
        if self._port_turns is None:
            self._read_port(encoder)
        return self._port_turns if self.connected else None

    def set_position(self, position: float) -> None:
        now_reads = self.position if self._told is None else None
        self._told = position
        self._later(partial(self._take_position, position, now_reads))

    def engage_follower(self, index: int, engaged: bool) -> None:
        self._later(partial(super().engage_follower, index, engaged))

    def restore(self) -> None:
        if not self._powered:
            self._samples.clear()
        super().restore()

    def control(self, dt: float, supply: float) -> None:
        plant = self.plant
        self._time += dt
        while self._settings and self._settings[0][0] <= self._time:
            self._settings.popleft()[1]()
        request, self._request = self._request, self._arriving
        if request[0] != NEUTRAL and (request[0] != HOMING) != self._wants_limits:
            self._wants_limits = not self._wants_limits
            self._later(partial(setattr, self, "_limits_on", self._wants_limits))
        self._report(dt)  # of the step before
        count = self._measure()[0]
        if self._sampling.due(dt):
            self._samples.append((self._time, count))
            then, before = self._samples[0]
            self._speed = (count - before) / (self._time - then) if then < self._time else 0.0
        if request[0] == NEUTRAL or not supply or not self._on_bus:
            plant.volts = 0.0 if self._config.brake and self._powered else None
        else:
            most = min(self._config.max_voltage, settings.FULL_VOLTS, supply)
            plant.volts = max(-most, min(self._drive(request, count - self._zero), most))
        for i, drive in enumerate(plant.followers):
            follows = self._engaged[i] and i not in self.followers_unplugged
            drive.volts = (
                (self._copied if supply and self._on_bus else plant.volts) if follows else None
            )

    def _report(self, dt: float) -> None:
        plant = self.plant
        self._silent_for = 0.0 if self._on_bus else self._silent_for + dt
        if self._encoder_reports.due(dt):
            # A follower has an encoder of its own, which is as slow.
            own = plant.velocity * plant.ratio / self._config.ratio
            self._shaft_speed = own if plant.encoder_dead else self._speed * plant.direction
            if self._on_bus:
                self._reported = self._count - self._zero + self._speed * self._age, self._speed
                if self._port:
                    self._read_port(self._port)
        if self._output_reports.due(dt) and self._on_bus:
            amps = (plant.volts_and_amps(drive)[1] for drive in plant.followers)
            self._output, self._copied = (*plant.volts_and_amps(), *amps), plant.volts

    def _read_port(self, encoder: TrueEncoder) -> None:
        """Unplugged, it goes on giving its last reading."""
        self._port_turns = encoder.turns if encoder.plugged_in else self._port_turns or 0.0

    def _later(self, change: Callable[[], None]) -> None:
        self._settings.append((self._time + SETTING_TIME, change))

    def _take_position(self, position: float, read: float | None) -> None:
        super().set_position(position + (0.0 if read is None else self._reported[0] - read))
        self._told = None

    def _measure(self) -> tuple[float, float]:
        if not self.plant.encoder_dead:
            turned = self.plant.rotor_position / self._config.ratio
            self._count = round(turned / self._step) * self._step
        return self._count, self._speed

    def _drive(self, request: tuple[int, float, float], position: float) -> float:
        motor, (mode, volts, velocity) = self._spark, request
        if mode == POSITION:
            goal = settings.position_goal(motor, *request[1:], self.velocity)
            volts = motor.kp * (goal - position) / math.tau
        elif mode == VELOCITY:
            volts = settings.feedforward(motor, velocity)
            volts += 0.0 if self._limits else motor.kp * (velocity - self._speed) / math.tau
        if self._limits is None:
            return volts
        if (
            not self._has_zero and mode == POSITION
        ):  # its count is thousands of turns below any goal
            return motor.max_voltage
        if not self._limits_on:
            return volts
        if not self._has_zero:
            return max(volts, 0.0)
        at_limit = position >= self._limits[1] if volts > 0 else position <= self._limits[0]
        return 0.0 if at_limit else volts
