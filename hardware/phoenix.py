"""Builds the real devices. `robotpy sim` runs these same objects on CTRE's simulated firmware."""

import threading
import time

from phoenix6 import BaseStatusSignal, CANBus, utils

from constants import RobotConfig
from hardware.device_list import motor_specs
from hardware.interfaces import Devices
from hardware.phoenix_motor import PhoenixMotor
from hardware.phoenix_swerve import PhoenixSwerve

ROLLER_READ_PERIOD = 0.1  # nothing steers by the rollers' speed


class PhoenixHardware:
    def __init__(self, config: RobotConfig) -> None:
        bus = CANBus(config.can_bus)
        self.swerve = PhoenixSwerve()
        self.motors = {name: PhoenixMotor(spec, bus) for name, spec in motor_specs(config).items()}
        self._every_loop = _Batch([self.motors[name] for name in ("turret", "launcher", "hood")])
        self._all = _Batch(list(self.motors.values()))
        self._rollers_due = 0.0
        if not all(motor.configured for motor in self.motors.values()):
            threading.Thread(target=self._keep_configuring, daemon=True).start()

    def devices(self) -> Devices:
        motors = self.motors
        return Devices(
            self.swerve,
            turret=motors["turret"],
            launcher=motors["launcher"],
            hood=motors["hood"],
            feeder=motors["feeder"],
            intake=motors["intake"],
            refresh_motors=self._refresh_motors,
        )

    def _refresh_motors(self) -> None:
        phoenix_time = utils.get_current_time_seconds()
        batch = self._every_loop
        if phoenix_time >= self._rollers_due:
            batch, self._rollers_due = self._all, phoenix_time + ROLLER_READ_PERIOD
        BaseStatusSignal.refresh_all(batch.signals, report_error=False)
        for motor in batch.motors:
            motor.take_signals(phoenix_time)

    def _keep_configuring(self) -> None:
        """A motor that was missing at start-up gets its settings when it appears."""
        while waiting := [motor for motor in self.motors.values() if not motor.configured]:
            time.sleep(2.0)
            for motor in waiting:
                if motor.connected:
                    motor.configure()


class _Batch:
    def __init__(self, motors: list[PhoenixMotor]) -> None:
        self.motors = motors
        self.signals: list[BaseStatusSignal] = [motor.velocity_signal for motor in motors]
        self.signals += [motor.position_signal for motor in motors if motor.tracks_position]
