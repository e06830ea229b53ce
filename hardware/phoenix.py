"""Builds the real devices. `robotpy sim` runs these same objects on CTRE's simulated firmware."""

import threading
import time

from phoenix6 import CANBus, utils
from phoenix6.spns.spn_value import SpnValue

from constants import RobotConfig
from hardware.device_list import motor_specs
from hardware.interfaces import Devices
from hardware.phoenix_motor import PhoenixMotor
from hardware.phoenix_shortcuts import SignalBatch
from hardware.phoenix_swerve import PhoenixSwerve

SIGNALS = (SpnValue.PRO_POS_AND_VEL_POSITION, SpnValue.PRO_POS_AND_VEL_VELOCITY)


class PhoenixHardware:
    def __init__(self, config: RobotConfig) -> None:
        bus = CANBus(config.can_bus)
        self.swerve = PhoenixSwerve()
        self.motors = {name: PhoenixMotor(spec, bus) for name, spec in motor_specs(config).items()}
        self._batch = SignalBatch(
            [(motor.talon, signal) for motor in self.motors.values() for signal in SIGNALS]
        )
        readings = self._batch.readings
        self._readings = list(zip(self.motors.values(), readings[::2], readings[1::2], strict=True))
        if not all(motor.has_settings for motor in self.motors.values()):
            threading.Thread(target=self._keep_configuring, daemon=True).start()

    def devices(self) -> Devices:
        return Devices(
            self.swerve, refresh_motors=self._refresh_motors, open_gimbal=None, **self.motors
        )

    def _refresh_motors(self) -> None:
        self._batch.refresh()
        phoenix_time = utils.get_current_time_seconds()
        for motor, position, velocity in self._readings:
            motor.take(position, velocity, phoenix_time)

    def _keep_configuring(self) -> None:
        """A motor that was missing at start-up gets its settings when it appears."""
        while waiting := [motor for motor in self.motors.values() if not motor.has_settings]:
            time.sleep(2.0)
            for motor in waiting:
                if motor.connected:
                    motor.configure()
