"""Joins CTRE's simulated firmware to the world: volts come out, sensor readings go in."""

import math
import random
from typing import Any

from phoenix6.sim import ChassisReference

from hardware.device_list import module_constants, motor_specs
from hardware.phoenix import PhoenixHardware
from sim.world.plant import Plant
from sim.world.world import World


def _orientation(inverted: bool) -> ChassisReference:
    return (
        ChassisReference.CLOCKWISE_POSITIVE
        if inverted
        else ChassisReference.COUNTER_CLOCKWISE_POSITIVE
    )


class _Talon:
    """The simulated robot is built the way that its constants say it is inverted."""

    def __init__(self, talon: Any, inverted: bool, plant: Plant, brake: bool = True) -> None:
        self.state, self.plant, self._brake = talon.sim_state, plant, brake
        name = "motor_orientation" if hasattr(self.state, "motor_orientation") else "orientation"
        setattr(self.state, name, _orientation(inverted))
        self.state.set_supply_voltage(12.0)
        self.phase = 0.0  # of the rotor at power-on, in turns

    def pull(self) -> None:
        self.plant.volts = self.state.motor_voltage or (0.0 if self._brake else None)

    def push(self, extra_turns: float = 0.0, extra_speed: float = 0.0) -> None:
        plant = self.plant
        scale = plant.ratio * plant.direction / math.tau
        self.state.set_raw_rotor_position(plant.position * scale + extra_turns + self.phase)
        self.state.set_rotor_velocity(plant.velocity * scale + extra_speed)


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

    def pull(self) -> None:
        self.drive.pull()
        self.steer.pull()

    def push(self) -> None:
        turns, speed = self.steer.plant.position / math.tau, self.steer.plant.velocity / math.tau
        self.steer.push()
        # Steering turns the drive motor too, through the module's coaxial gears.
        self.drive.push(turns * self._coupling, speed * self._coupling)
        self._encoder[0](turns)
        self._encoder[1](speed)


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
        for name, (motor, _) in motor_specs(world.config).items():
            talon, plant = hardware.motors[name].talon, world.shooter.plants[name]
            self._devices.append(device := _Talon(talon, motor.inverted, plant, motor.brake))
            # A real Talon does not start at zero, but wherever its rotor happens to lie.
            device.phase = random.Random(name).uniform(0.3, 0.9)
            device.push()

    def advance(self, seconds: float) -> None:
        for device in self._devices:
            device.pull()
        steps = math.ceil(seconds / 0.006)
        for _ in range(steps):
            self._world.advance(seconds / steps)
        for device in self._devices:
            device.push()
        chassis = self._world.chassis
        self._pigeon.set_raw_yaw(math.degrees(chassis.gyro_angle))
        self._pigeon.set_angular_velocity_z(math.degrees(chassis.gyro_rate))
        self._pigeon.set_pitch(math.degrees(chassis.pitch))
        self._pigeon.set_roll(math.degrees(chassis.roll))
