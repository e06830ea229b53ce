"""No two devices may share a CAN id or a channel."""

from collections import defaultdict
from collections.abc import Iterator

from config import ServoHood, ThroughBore
from config.robot import RobotConfig
from config.swerve import MODULE_NAMES, device_types, module_constants, swerve_bus


def wiring_problems(config: RobotConfig) -> Iterator[str]:
    users: dict[str, list[str]] = defaultdict(list)
    for name, address in _addresses(config):
        users[address].append(name)
    for address, names in users.items():
        if len(names) > 1:
            yield f"{' and '.join(names)} share {address}"
    for name, place, entry in config.entries:
        for encoder in (None, *config.encoders.get(name, ())):
            bus = config.bus_of(entry.motor, encoder)
            if not (bus.isascii() and bus.isprintable() and bus == bus.strip() and len(bus) < 64):
                yield f"{place}: {bus!r} is no name for a bus: check its `bus` and can_bus"


def _can(bus: str, kind: str, can_id: int) -> str:
    """An id may be used again on another bus. A motor and an encoder may share one, as in many
    files from Tuner X. A TalonFX and a TalonFXS may not: a follower names its leader by id alone.
    """
    bus = "rio" if bus.lower() in ("", "rio", "roborio") else bus
    return f"CAN id {can_id} ({kind} on bus {bus!r})"


def _addresses(config: RobotConfig) -> Iterator[tuple[str, str]]:
    for name, place, entry in config.entries:
        motor = entry.motor
        bus = config.bus_of(motor)
        yield f"{place}.motor.can_id", _can(bus, motor.controller, motor.can_id)
        for i, follower in enumerate(motor.followers):
            yield (
                f"{place}.motor.followers[{i}].can_id",
                _can(bus, motor.controller, follower.can_id),
            )
        encoders = config.encoders.get(name, ())
        for part, encoder in zip(
            (".first", ".second") if encoders[1:] else ("",), encoders, strict=False
        ):
            if not isinstance(encoder, ThroughBore):
                address = _can(config.bus_of(motor, encoder), "CANcoder", encoder.can_id)
                yield f"{place}.zero{part}.can_id", address
            elif encoder.channel is None:
                yield f"{place}.zero{part}", f"the data port of {place}.motor: give one a `channel`"
            else:
                yield f"{place}.zero{part}.channel", f"DIO channel {encoder.channel}"
    for place, switch in config.switches.items():
        yield place, f"DIO channel {switch.channel}"
    if isinstance(config.hood, ServoHood):
        for i, channel in enumerate(config.hood.channels):
            yield f"hood.channels[{i}]", f"PWM channel {channel}"
    bus = swerve_bus()
    for name, module in zip(MODULE_NAMES, module_constants(), strict=True):
        sensor = device_types(module)[2].__name__
        yield f"Tuner's {name.lower()} drive motor", _can(bus, "Talon", module.drive_motor_id)
        yield f"Tuner's {name.lower()} steer motor", _can(bus, "Talon", module.steer_motor_id)
        if sensor != "TalonFXS":  # which would be the steer motor's own data port
            # One CANdi has two inputs, so it may serve two modules.
            kind = module.feedback_source.name[-10:] if sensor == "CANdi" else sensor
            yield f"Tuner's {name.lower()} encoder", _can(bus, kind, module.encoder_id)
