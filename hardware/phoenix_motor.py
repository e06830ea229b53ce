"""A mechanism's motor on a TalonFX or TalonFXS. Phoenix counts in turns; nothing above does."""

import math
from typing import Any

from phoenix6 import CANBus, configs, controls, hardware, signals

from hardware.device_list import MotorSpec
from hardware.phoenix_shortcuts import is_fresh, update_request

CONFIG_ATTEMPTS = 5
SILENCE = 0.15  # seconds without a frame before a motor counts as off the bus
REZERO_WAIT = 0.3  # seconds to wait for a new position to show in the motor's reports
# A Talon powers on reading its rotor's phase, less than one turn. We call a mechanism's zero five
# turns, so its own count tells whether it has been zeroed, even across a restart of our code.
ZERO_TURNS, UNZEROED_TURNS = 5.0, 2.0


def build_configuration(spec: MotorSpec) -> Any:
    motor = spec.config
    config: Any
    if motor.fxs_motor:
        config = configs.TalonFXSConfiguration()
        config.commutation.motor_arrangement = signals.MotorArrangementValue[motor.fxs_motor]
        config.external_feedback.sensor_to_mechanism_ratio = motor.ratio
    else:
        config = configs.TalonFXConfiguration()
        config.feedback.sensor_to_mechanism_ratio = motor.ratio
    direction, neutral = signals.InvertedValue, signals.NeutralModeValue
    config.motor_output.inverted = (
        direction.CLOCKWISE_POSITIVE if motor.inverted else direction.COUNTER_CLOCKWISE_POSITIVE
    )
    config.motor_output.neutral_mode = neutral.BRAKE if motor.brake else neutral.COAST
    config.voltage.peak_forward_voltage = motor.max_voltage
    config.voltage.peak_reverse_voltage = -motor.max_voltage
    current = config.current_limits
    current.stator_current_limit, current.stator_current_limit_enable = motor.stator_limit, True
    current.supply_current_limit, current.supply_current_limit_enable = motor.supply_limit, True
    config.slot0.with_k_p(motor.kp).with_k_d(motor.kd).with_k_s(motor.ks).with_k_v(motor.kv)
    if spec.limits:
        soft = config.software_limit_switch
        soft.reverse_soft_limit_threshold = ZERO_TURNS + spec.limits[0] / math.tau
        soft.forward_soft_limit_threshold = ZERO_TURNS + spec.limits[1] / math.tau
        soft.reverse_soft_limit_enable = soft.forward_soft_limit_enable = True
    return config


class PhoenixMotor:
    def __init__(self, spec: MotorSpec, bus: CANBus) -> None:
        kind = hardware.TalonFXS if spec.config.fxs_motor else hardware.TalonFX
        self.talon: Any = kind(spec.config.can_id, bus)
        self._configuration = build_configuration(spec)
        self.has_settings = self.configured = False
        self.configure()
        for signal in (self.talon.get_velocity(False), self.talon.get_position(False)):
            signal.set_update_frequency(100)
        self._tracks_position = spec.limits is not None
        self.position = self.velocity = 0.0
        self.connected, self.rebooted = True, False
        self._zeroed = False  # as of its last report
        self._now, self._rezeroed_at = 0.0, -math.inf
        self._voltage = controls.VoltageOut(0)
        self._to_position = controls.PositionVoltage(0)
        self._to_velocity = controls.VelocityVoltage(0)
        self._neutral = controls.NeutralOut()
        # Phoenix repeats the latest request by itself, so an unchanged one is not sent again.
        self._sent: tuple[object, ...] = (None,)

    def configure(self) -> None:
        """Blocks for up to half a second: never call it from the loop."""
        apply = self.talon.configurator.apply
        self.has_settings = any(apply(self._configuration).is_ok() for _ in range(CONFIG_ATTEMPTS))

    def take(self, position_reading: Any, velocity_reading: Any, phoenix_time: float) -> None:
        """Adopt the readings that a batch has just fetched."""
        self.connected = is_fresh(velocity_reading, phoenix_time, SILENCE)
        self.velocity = velocity_reading.outValue * math.tau if self.connected else 0.0
        self.rebooted, self._now = False, phoenix_time
        if self.connected and self._tracks_position and self.has_settings:
            self._take_position(position_reading.outValue, position_reading.swtimestampseconds)
        self.configured = self.has_settings and (self._zeroed or not self._tracks_position)

    def _take_position(self, turns: float, stamp: float) -> None:
        was_zeroed, self._zeroed = self._zeroed, turns > UNZEROED_TURNS
        waiting = self._now < self._rezeroed_at + REZERO_WAIT
        position = (turns - ZERO_TURNS) * math.tau + self.velocity * (self._now - stamp)
        if self._zeroed:
            if not waiting or abs(position - self.position) < 0.02:
                self.position, self._rezeroed_at = position, -math.inf
        elif was_zeroed:
            self.rebooted = True
        elif not waiting:  # at power-on this is zero; later, it repeats a request that was lost
            self.set_position(self.position)

    def set_voltage(self, volts: float) -> None:
        self._voltage.output = volts
        self._send(self._voltage, volts)

    def go_to(self, position: float, velocity: float = 0.0) -> None:
        self._to_position.position = ZERO_TURNS + position / math.tau
        self._to_position.velocity = velocity / math.tau
        self._send(self._to_position, position, velocity)

    def spin_at(self, velocity: float) -> None:
        self._to_velocity.velocity = velocity / math.tau
        self._send(self._to_velocity, velocity)

    def stop(self) -> None:
        self._send(self._neutral)

    def set_position(self, position: float) -> None:
        self.talon.set_position(ZERO_TURNS + position / math.tau, timeout_seconds=0)
        self.position, self._rezeroed_at = position, self._now

    def _send(self, *request: object) -> None:
        if request == self._sent:
            return
        if request[0] is self._sent[0]:
            update_request(self.talon, request[0])
        else:
            self.talon.set_control(request[0])
        self._sent = request
