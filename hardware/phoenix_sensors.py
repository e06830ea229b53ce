"""A mechanism's CANcoders, and the hood's linear servos."""

from typing import Any

import wpilib
from phoenix6 import CANBus, configs, hardware
from phoenix6.spns.spn_value import SpnValue

from config import ServoHood
from hardware.phoenix_motor import CONFIG_ATTEMPTS, SILENCE
from hardware.phoenix_shortcuts import is_fresh


class PhoenixEncoder:
    """It keeps Phoenix's default settings: its offset and direction are applied by the program."""

    def __init__(self, can_id: int, bus: CANBus) -> None:
        self.cancoder: Any = hardware.CANcoder(can_id, bus)
        self.signals = [(self.cancoder, SpnValue.CANCODER_ABS_POSITION)]
        self.unconfigured = True
        self.turns: float | None = None
        self.configure()

    def configure(self) -> None:
        apply, settings = self.cancoder.configurator.apply, configs.CANcoderConfiguration()
        if any(apply(settings).is_ok() for _ in range(CONFIG_ATTEMPTS)):
            self.cancoder.get_absolute_position(False).set_update_frequency(100)
            self.unconfigured = False

    def take(self, reading: Any, phoenix_time: float) -> None:
        usable = not self.unconfigured and is_fresh(reading, phoenix_time, SILENCE)
        self.turns = reading.outValue if usable else None


class PwmServos:
    def __init__(self, config: ServoHood) -> None:
        self.servos = [wpilib.Servo(channel) for channel in config.channels]
        low, high = config.pulse_us
        middle = (low + high) // 2
        for servo in self.servos:
            servo.setBounds(high, middle + 1, middle, middle - 1, low)

    def set(self, share: float) -> None:
        for servo in self.servos:
            servo.set(share)
