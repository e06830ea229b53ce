"""A mechanism's motor and its followers, on TalonFX or TalonFXS.

A Talon is left to count turns of its rotor, and the gear ratio is applied here. So an edit to
`ratio` cannot change the meaning of a count that the Talon already holds.
"""

import math
from typing import Any, cast

from phoenix6 import CANBus, configs, controls, hardware, signals
from phoenix6.spns.spn_value import SpnValue

from config import Talon
from hardware.device_list import MotorSpec
from hardware.inputs import FollowerInputs, MotorInputs
from hardware.phoenix_shortcuts import is_fresh, update_request
from lib.motors import MOST_ROTOR_TURNS

CONFIG_ATTEMPTS = 5
SILENCE = 0.15  # seconds without a frame before a motor counts as off the bus
REZERO_WAIT = 0.3  # seconds to wait for a new position to show in the motor's reports
# A Talon powers on reading less than one turn. A mechanism's zero is called 4000 turns, so the
# count itself tells whether it has been zeroed, even across a restart of our code. An edit to
# `inverted` negates the count, which then reads as neither.
ZERO_TURNS, UNZEROED_TURNS = 2 * MOST_ROTOR_TURNS, 2.0

POSITION, VELOCITY = SpnValue.PRO_POS_AND_VEL_POSITION, SpnValue.PRO_POS_AND_VEL_VELOCITY
VOLTS, AMPS = SpnValue.PRO_MOTOR_OUTPUT_MOTOR_VOLTAGE, SpnValue.PRO_MOTOR_OUTPUT_TORQUE_CURRENT


def build_configuration(spec: MotorSpec, opposed: bool = False) -> Any:
    motor = cast(Talon, spec.config)
    config: Any = (
        configs.TalonFXSConfiguration() if motor.fxs_motor else configs.TalonFXConfiguration()
    )
    if motor.fxs_motor:
        config.commutation.motor_arrangement = signals.MotorArrangementValue[motor.fxs_motor]
    direction, neutral = signals.InvertedValue, signals.NeutralModeValue
    config.motor_output.inverted = (
        direction.CLOCKWISE_POSITIVE
        if motor.inverted != opposed
        else direction.COUNTER_CLOCKWISE_POSITIVE
    )
    config.motor_output.neutral_mode = neutral.BRAKE if motor.brake else neutral.COAST
    config.voltage.peak_forward_voltage = motor.max_voltage
    config.voltage.peak_reverse_voltage = -motor.max_voltage
    current = config.current_limits
    current.stator_current_limit, current.stator_current_limit_enable = motor.stator_limit, True
    current.supply_current_limit, current.supply_current_limit_enable = motor.supply_limit, True
    config.slot0.with_k_p(motor.kp / motor.ratio).with_k_d(motor.kd / motor.ratio)
    config.slot0.with_k_s(motor.ks).with_k_v(motor.kv / motor.ratio)
    if spec.limits:
        soft = config.software_limit_switch
        low, high = (ZERO_TURNS + limit * motor.ratio / math.tau for limit in spec.limits)
        soft.reverse_soft_limit_threshold, soft.forward_soft_limit_threshold = low, high
        soft.reverse_soft_limit_enable = soft.forward_soft_limit_enable = True
    return config


class PhoenixMotor:
    def __init__(self, spec: MotorSpec, bus: CANBus, starts_at_zero: bool = True) -> None:
        motor = cast(Talon, spec.config)
        kind = hardware.TalonFXS if motor.fxs_motor else hardware.TalonFX
        self.talon: Any = kind(motor.can_id, bus)
        self.followers: list[Any] = [kind(each.can_id, bus) for each in motor.followers]
        self.engaged = [False] * len(self.followers)
        # Each is dropped from here once it has taken its settings.
        self.unconfigured = {self.talon: build_configuration(spec)} | {
            talon: build_configuration(MotorSpec(motor), each.opposed)
            for talon, each in zip(self.followers, motor.followers, strict=True)
        }
        self.configure()
        for index in range(len(self.followers)):
            self.engage_follower(index, False)
        # What a batch must fetch for `take`.
        self.signals = [(self.talon, signal) for signal in (POSITION, VELOCITY, VOLTS, AMPS)]
        self.signals += [(talon, signal) for talon in self.followers for signal in (VELOCITY, AMPS)]

        self.position = self.velocity = 0.0
        self.connected, self.configured, self.zeroed, self.rebooted = True, False, False, False
        self._turns = motor.ratio / math.tau  # of the rotor, for a radian of the mechanism
        self._tracks_position = spec.limits is not None
        self._may_assume_zero = starts_at_zero
        self._inputs = MotorInputs()
        self._now, self._rezeroed_at = 0.0, -math.inf
        self._told: float | None = None  # a position that has yet to show in its reports
        self._voltage = controls.VoltageOut(0)
        self._to_position = controls.PositionVoltage(0)
        self._to_velocity = controls.VelocityVoltage(0)
        self._neutral = controls.NeutralOut()
        # Phoenix repeats the latest request by itself, so an unchanged one is not sent again.
        self._sent: tuple[object, ...] = (None,)

    @property
    def has_settings(self) -> bool:
        return self.talon not in self.unconfigured

    def configure(self) -> None:
        """Blocks for up to half a second for each Talon: never call it from the loop."""
        for talon, settings in list(self.unconfigured.items()):
            if any(talon.configurator.apply(settings).is_ok() for _ in range(CONFIG_ATTEMPTS)):
                for signal in (talon.get_velocity, talon.get_position, talon.get_torque_current):
                    signal(False).set_update_frequency(100)
                del self.unconfigured[talon]

    def take(
        self, position_reading: Any, velocity_reading: Any, phoenix_time: float, *others: Any
    ) -> None:
        """Adopt the readings of `signals` that a batch has just fetched."""
        self.connected = connected = is_fresh(velocity_reading, phoenix_time, SILENCE)
        self.velocity = velocity_reading.outValue / self._turns if connected else 0.0
        self.configured, self.rebooted, self._now = self.has_settings, False, phoenix_time
        if connected and self._tracks_position and self.configured:
            self._take_position(position_reading.outValue, position_reading.swtimestampseconds)
        volts, amps = (
            (others[0].outValue, others[1].outValue) if others and connected else (0.0, 0.0)
        )
        followers = self._followers(others[2:]) if self.followers else ()
        self._inputs = MotorInputs(
            self.position,
            self.velocity,
            volts,
            amps,
            connected,
            self.configured,
            self.zeroed,
            followers,
        )

    def read(self) -> MotorInputs:
        return self._inputs

    def set_voltage(self, volts: float, past_limits: bool = False) -> None:
        self._voltage.output, self._voltage.ignore_software_limits = volts, past_limits
        self._send(self._voltage, volts, past_limits)

    def go_to(self, position: float, velocity: float = 0.0) -> None:
        self._to_position.position = ZERO_TURNS + position * self._turns
        self._to_position.velocity = velocity * self._turns
        self._send(self._to_position, position, velocity)

    def spin_at(self, velocity: float) -> None:
        self._to_velocity.velocity = velocity * self._turns
        self._send(self._to_velocity, velocity)

    def stop(self) -> None:
        self._send(self._neutral)

    def set_position(self, position: float) -> None:
        self.talon.set_position(ZERO_TURNS + position * self._turns, timeout_seconds=0)
        self.position, self._told, self._rezeroed_at = position, position, self._now

    def engage_follower(self, index: int, engaged: bool) -> None:
        talon = self.followers[index]
        self.engaged[index] = engaged = engaged and talon not in self.unconfigured
        # A strict follower goes by its own inversion, so its speed reads in the mechanism's sense.
        talon.set_control(
            controls.StrictFollower(self.talon.device_id) if engaged else controls.CoastOut()
        )

    def _followers(self, readings: tuple[Any, ...]) -> tuple[FollowerInputs, ...]:
        return tuple(
            FollowerInputs(
                is_fresh(velocity, self._now, SILENCE) and talon not in self.unconfigured,
                velocity.outValue / self._turns,
                amps.outValue,
            )
            for talon, velocity, amps in zip(
                self.followers, readings[::2], readings[1::2], strict=False
            )
        )

    def _take_position(self, turns: float, stamp: float) -> None:
        was_zeroed, self.zeroed = self.zeroed, abs(turns - ZERO_TURNS) < MOST_ROTOR_TURNS
        self.rebooted = was_zeroed and not self.zeroed
        position = (turns - ZERO_TURNS * self.zeroed) / self._turns
        position += self.velocity * (self._now - stamp)
        if self._may_assume_zero and abs(turns) < UNZEROED_TURNS:
            self.set_position(0.0)
        self._may_assume_zero = False
        if self._told is not None:
            overdue = self._now > self._rezeroed_at + REZERO_WAIT
            if self.zeroed and (overdue or abs(position - self._told) < 0.02):
                self._told = None
            elif overdue:  # the request was lost
                self.set_position(self._told)
        if self._told is None:
            self.position = position

    def _send(self, *request: object) -> None:
        if request == self._sent:
            return
        if request[0] is self._sent[0]:
            update_request(self.talon, request[0])
        else:
            self.talon.set_control(request[0])
        self._sent = request
