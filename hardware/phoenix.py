"""Builds the real devices. `robotpy sim` runs these same objects on the makers' simulations."""

import threading
import time
from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING, Any

import wpilib
from phoenix6 import CANBus, utils

from config import ServoHood, Spark, ThroughBore
from config.load import as_robot
from config.robot import RobotConfig
from hardware.device_list import motor_spec, starts_at_zero
from hardware.devices import Devices
from hardware.phoenix_motor import PhoenixMotor
from hardware.phoenix_sensors import PhoenixEncoder, PwmServos
from hardware.phoenix_shortcuts import SignalBatch
from hardware.phoenix_signal_log import PhoenixSignalLog
from hardware.phoenix_swerve import PhoenixSwerve
from hardware.rev_through_bore import DioEncoder, SparkEncoder
from hardware.storage import is_first_start_since_power_on

if TYPE_CHECKING:
    from hardware.rev_motor import RevMotor


class PhoenixHardware:
    def __init__(self, config: RobotConfig) -> None:
        config = as_robot(config)
        self.signal_log = PhoenixSignalLog()  # before any device, or it could start by itself
        self.swerve = PhoenixSwerve()
        self.motors: dict[str, PhoenixMotor] = {}
        self.sparks: dict[str, RevMotor] = {}
        self.encoders: dict[str, list[PhoenixEncoder | DioEncoder | SparkEncoder]] = {}
        self.switches = {
            s.channel: wpilib.DigitalInput(s.channel) for s in config.switches.values()
        }
        self.servos = PwmServos(config.hood) if isinstance(config.hood, ServoHood) else None

        # After a restart of the code alone, a mechanism may be anywhere.
        just_on = is_first_start_since_power_on()
        on_bus: dict[str, list[Any]] = defaultdict(list)
        for name, entry in config.mechanisms.items():
            bus = config.bus_of(entry.motor)
            at_zero = just_on and starts_at_zero(entry)
            encoders = config.encoders.get(name, ())
            if isinstance(entry.motor, Spark):
                from hardware import rev_motor  # only a robot with a SPARK needs robotpy-rev

                port = [e for e in encoders if isinstance(e, ThroughBore) and e.channel is None]
                self.sparks[name] = rev_motor.RevMotor(
                    motor_spec(entry), entry.motor, at_zero, *port
                )
            else:
                self.motors[name] = PhoenixMotor(motor_spec(entry), CANBus(bus), at_zero)
                on_bus[bus].append(self.motors[name])
            for encoder in encoders:
                built = self.encoders.setdefault(name, [])
                if not isinstance(encoder, ThroughBore):
                    bus = config.bus_of(entry.motor, encoder)
                    built.append(PhoenixEncoder(encoder.can_id, CANBus(bus)))
                    on_bus[bus].append(built[-1])
                elif encoder.channel is None:
                    built.append(SparkEncoder(self.sparks[name].leader))
                else:
                    built.append(DioEncoder(encoder.channel, encoder.version))

        self._batches = []
        self._motor_readings: list[tuple[PhoenixMotor, Any, Any, list[Any]]] = []
        self._encoder_readings: list[tuple[PhoenixEncoder, Any]] = []
        for devices in on_bus.values():
            self._batches.append(SignalBatch([each for d in devices for each in d.signals]))
            readings = iter(self._batches[-1].readings)
            for device in devices:
                own = [next(readings) for _ in device.signals]
                if isinstance(device, PhoenixMotor):
                    self._motor_readings.append((device, own[0], own[1], own[2:]))
                else:
                    self._encoder_readings.append((device, own[0]))
        waiting = [each for devices in on_bus.values() for each in devices if each.unconfigured]
        if waiting:
            threading.Thread(target=_keep_configuring, args=(waiting,), daemon=True).start()

    def devices(self) -> Devices:
        return Devices(
            self.swerve,
            {**self.motors, **self.sparks},
            self._refresh,
            {name: partial(_turns_of, each) for name, each in self.encoders.items()},
            {channel: switch.get for channel, switch in self.switches.items()},
            self.servos,
            signal_log=self.signal_log,
        )

    def _refresh(self) -> None:
        for batch in self._batches:
            batch.refresh()
        phoenix_time = utils.get_current_time_seconds()
        for motor, position, velocity, others in self._motor_readings:
            motor.take(position, velocity, phoenix_time, *others)
        for encoder, reading in self._encoder_readings:
            encoder.take(reading, phoenix_time)
        for spark in self.sparks.values():
            spark.refresh(phoenix_time)


def _turns_of(
    encoders: list[PhoenixEncoder | DioEncoder | SparkEncoder],
) -> tuple[float | None, ...]:
    return tuple(encoder.turns for encoder in encoders)


def _keep_configuring(waiting: list[Any]) -> None:
    """A device that was missing at start-up gets its settings when it appears."""
    while waiting := [device for device in waiting if device.unconfigured]:
        time.sleep(2.0)
        for device in waiting:
            device.configure()
