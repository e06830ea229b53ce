"""Joins CTRE's simulated firmware to the world: volts come out, sensor readings go in."""

import math
import random
from collections.abc import Callable
from functools import partial
from typing import Any

from phoenix6.sim import ChassisReference
from wpilib import DriverStation
from wpilib.simulation import DIOSim, DutyCycleEncoderSim, PWMSim, RoboRioSim

from config import Spark
from config.swerve import module_constants
from hardware.phoenix import PhoenixHardware
from hardware.phoenix_motor import PhoenixMotor
from hardware.phoenix_sensors import PhoenixEncoder
from hardware.rev_through_bore import DioEncoder
from sim.world.mechanisms import TrueEncoder
from sim.world.plant import Drive, Plant
from sim.world.world import World

VOLTS_STEP = 0.05  # the firmware is told of no smaller change in the battery


def _orientation(inverted: bool) -> ChassisReference:
    return (
        ChassisReference.CLOCKWISE_POSITIVE
        if inverted
        else ChassisReference.COUNTER_CLOCKWISE_POSITIVE
    )


class _Talon:
    """The simulated robot is built the way that its constants say it is inverted."""

    def __init__(
        self,
        talon: Any,
        inverted: bool,
        plant: Plant,
        brake: bool = True,
        drive: Drive | None = None,
    ) -> None:
        self.state, self.plant, self.drive = talon.sim_state, plant, drive or plant
        self.brakes: Callable[[], bool] = lambda: brake
        name = "motor_orientation" if hasattr(self.state, "motor_orientation") else "orientation"
        setattr(self.state, name, _orientation(inverted))
        self.state.set_supply_voltage(12.0)
        self.phase = 0.0  # added to the rotor's turns

    def pull(self, browned_out: bool = False) -> None:
        volts = 0.0 if browned_out else self.state.motor_voltage
        self.drive.volts = volts or (0.0 if self.brakes() else None)

    def push(self, extra_turns: float = 0.0, extra_speed: float = 0.0) -> None:
        plant = self.plant
        if plant.encoder_dead and self.drive is plant:
            self.state.set_rotor_velocity(0.0)
            return
        turns = plant.rotor_position * plant.direction * self.drive.direction / math.tau
        self.state.set_raw_rotor_position(turns + extra_turns + self.phase)
        self.state.set_rotor_velocity(plant.rotor_velocity(self.drive) / math.tau + extra_speed)


class _Module:
    def __init__(self, module: Any, constants: Any, drive: Plant, steer: Plant) -> None:
        self.drive = _Talon(module.drive_motor, constants.drive_motor_inverted, drive)
        self.steer = _Talon(module.steer_motor, constants.steer_motor_inverted, steer)
        self._coupling = constants.coupling_gear_ratio
        source, encoder = constants.feedback_source.name, module.encoder.sim_state
        orientation = _orientation(constants.encoder_inverted)
        if "CANCODER" in source:
            encoder.orientation, encoder.sensor_offset = orientation, constants.encoder_offset
            self._encoder = encoder.set_raw_position, encoder.set_velocity
        elif "CANDI" in source:
            pwm = source[-4:].lower()
            setattr(encoder, f"{pwm}_orientation", orientation)
            setattr(encoder, f"{pwm}_sensor_offset", constants.encoder_offset)
            getattr(encoder, f"set_{pwm}_connected")(True)
            self._encoder = (
                getattr(encoder, f"set_{pwm}_position"),
                getattr(encoder, f"set_{pwm}_velocity"),
            )
        else:
            encoder = self.steer.state
            encoder.ext_sensor_orientation = _orientation(
                constants.steer_motor_inverted != constants.encoder_inverted
            )
            encoder.pulse_width_sensor_offset = constants.encoder_offset
            self._encoder = encoder.set_pulse_width_position, encoder.set_pulse_width_velocity

    def pull(self, browned_out: bool = False) -> None:
        self.drive.pull(browned_out)
        self.steer.pull(browned_out)

    def push(self) -> None:
        turns, speed = self.steer.plant.position / math.tau, self.steer.plant.velocity / math.tau
        self.steer.push()
        # Steering turns the drive motor too, through the module's coaxial gears.
        self.drive.push(turns * self._coupling, speed * self._coupling)
        self._encoder[0](turns)
        self._encoder[1](speed)


def _follower_brakes(motor: PhoenixMotor, index: int, brake: bool) -> bool:
    return brake and motor.engaged[index]


def _write_cancoder(state: Any, encoder: TrueEncoder) -> None:
    state.set_supply_voltage(12.0 * encoder.plugged_in)
    state.set_raw_position(encoder.turns)


def _write_dio_encoder(state: DutyCycleEncoderSim, encoder: TrueEncoder) -> None:
    state.setConnected(encoder.plugged_in)
    state.set(encoder.turns % 1)


class PhoenixBackend:
    def __init__(self, world: World, hardware: PhoenixHardware) -> None:
        drivetrain = hardware.swerve.drivetrain
        self._world = world
        self._pigeon = drivetrain.pigeon2.sim_state
        self._devices: list[_Module | _Talon] = [
            _Module(module, constants, true.drive, true.steer)
            for module, constants, true in zip(
                drivetrain.modules, module_constants(), world.chassis.modules, strict=True
            )
        ]
        true = world.shooter
        self._sparks = {}
        for name, entry in world.config.mechanisms.items():
            if isinstance(entry.motor, Spark):
                from sim.phoenix.rev import SimulatedSparks

                spark = hardware.sparks[name]
                self._sparks[name] = SimulatedSparks(spark, entry.motor, true.plants[name])
                continue
            motor, plant, typed = hardware.motors[name], true.plants[name], entry.motor
            self._devices.append(leader := _Talon(motor.talon, typed.inverted, plant, typed.brake))
            # A real Talon does not start at zero, but wherever its rotor happens to lie.
            leader.phase = random.Random(name).uniform(0.3, 0.9) - plant.rotor_position / math.tau
            for i, each in enumerate(typed.followers):
                inverted = typed.inverted != each.opposed
                follower = _Talon(motor.followers[i], inverted, plant, drive=plant.followers[i])
                follower.brakes = partial(_follower_brakes, motor, i, typed.brake)
                self._devices.append(follower)
        self._encoders = [
            (self._encoder_writer(name, real), encoder)
            for name, encoders in true.encoders.items()
            for real, encoder in zip(hardware.encoders[name], encoders, strict=True)
        ]
        self._switches = [(DIOSim(channel), each) for channel, each in true.switches.items()]
        self._servo = PWMSim(hardware.servos.servos[0]) if hardware.servos else None
        self._talons = [
            talon
            for each in self._devices
            for talon in ((each.drive, each.steer) if isinstance(each, _Module) else (each,))
        ]
        self._volts = 12.0
        self._push()

    def advance(self, seconds: float) -> None:
        browned_out = self._world.power.browned_out
        for device in self._devices:
            device.pull(browned_out)
        if self._servo and (servos := self._world.shooter.servos):
            pulsing = DriverStation.isEnabled() and self._servo.getPulseMicrosecond()
            servos.asked = self._servo.getPosition() if pulsing and not browned_out else None
        steps = math.ceil(seconds / 0.006)
        for _ in range(steps):
            self._world.advance(seconds / steps)
            for sparks in self._sparks.values():  # their loops run in our time, not their own
                sparks.run(seconds / steps, self._world.battery, browned_out)
        self._push()

    def _encoder_writer(self, mechanism: str, real: Any) -> Callable[[TrueEncoder], None]:
        if isinstance(real, PhoenixEncoder):
            return partial(_write_cancoder, real.cancoder.sim_state)
        if isinstance(real, DioEncoder):
            return partial(_write_dio_encoder, DutyCycleEncoderSim(real.encoder))
        return self._sparks[mechanism].write_encoder

    def _push(self) -> None:
        if abs(self._world.battery - self._volts) > VOLTS_STEP:
            self._volts = self._world.battery
            RoboRioSim.setVInVoltage(self._volts)
            for talon in self._talons:
                talon.state.set_supply_voltage(self._volts)
        for device in self._devices:
            device.push()
        for write, encoder in self._encoders:
            write(encoder)
        for pin, switch in self._switches:
            pin.setValue(switch.level)
        chassis = self._world.chassis
        self._pigeon.set_raw_yaw(math.degrees(chassis.gyro_angle))
        self._pigeon.set_angular_velocity_z(math.degrees(chassis.gyro_rate))
        self._pigeon.set_pitch(math.degrees(chassis.gyro_pitch))
        self._pigeon.set_roll(math.degrees(chassis.roll))
