"""How each loop's inputs and outputs are stored in the log, for `tagshot rerun`.

A record is a pickle of (version, kind, data) that holds no classes, packed by zlib, which adds a
checksum. Each NamedTuple is stored as a plain tuple, so a new field goes last and has a default. A
camera's arrays and packets are already in the log under their topics, so only their times are here.
"""

import io
import pickle
import zlib
from collections.abc import Callable, Sequence
from typing import Any

from hardware.gimbal.inputs import GimbalInputs
from hardware.inputs import (
    CameraInputs,
    FollowerInputs,
    GamepadInputs,
    Inputs,
    ModuleReading,
    MotorInputs,
    StationInputs,
)
from lib.game import Alliance
from lib.pose import Odometry

VERSION = 1
START, LOOPS = "start", "loops"  # the kinds of record
LARGEST = 20_000_000  # bytes of one record, unpacked
PLAIN = {kind.__name__: kind for kind in (bool, float, str)}

# Given a camera, a field of CameraInputs and some times, it finds what was logged at them.
FindSamples = Callable[[str, str, Sequence[float]], list[Any]]


class _Writer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Called for whatever is not a plain value, such as one of numpy's numbers."""
        if isinstance(value, type):
            return NotImplemented
        return (float, (float(value),)) if hasattr(value, "__float__") else (str, (str(value),))


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        """A log is data: it cannot name code to run."""
        if module != "builtins" or name not in PLAIN:
            raise ValueError("it is not plain data")
        return PLAIN[name]


def encode(kind: str, data: object) -> bytes:
    file = io.BytesIO()
    _Writer(file, protocol=4).dump((VERSION, kind, data))
    return zlib.compress(file.getvalue(), level=1)


def decode(record: bytes) -> tuple[int, str, Any]:
    """The version, the kind and the data. Raises ValueError if it is damaged."""
    try:
        unpacker = zlib.decompressobj()
        body = unpacker.decompress(record, LARGEST)
        if not unpacker.eof:
            raise ValueError("it is cut short, or too large")
        version, kind, data = _Reader(io.BytesIO(body)).load()
    except Exception as error:
        raise ValueError(str(error)) from None
    return version, kind, data


def flatten(inputs: Inputs) -> tuple[Any, ...]:
    time, station, pads, battery, odometry, modules, missing, motors = inputs[:8]
    encoders, switches, cameras, gimbal = inputs[8:12]
    return (
        time,
        (*station[:3], station.alliance and station.alliance.value, *station[4:]),
        (pads[0][:], pads[1][:]),
        battery,
        odometry[:],
        modules and [each[:] for each in modules],
        missing,
        {name: _flat_motor(each) if each.followers else each[:] for name, each in motors.items()},
        encoders,
        switches,
        cameras and {name: _flat_camera(each) for name, each in cameras.items()},
        gimbal and gimbal[:],
        *inputs[12:],
    )


def restore(flat: tuple[Any, ...], find: FindSamples) -> Inputs:
    time, station, pads, battery, odometry, modules, missing, motors = flat[:8]
    encoders, switches, cameras, gimbal = flat[8:12]
    return Inputs(
        time,
        StationInputs._make((*station[:3], station[3] and Alliance(station[3]), *station[4:])),
        (GamepadInputs(*pads[0]), GamepadInputs(*pads[1])),
        battery,
        Odometry(*odometry),
        modules and [ModuleReading(*each) for each in modules],
        missing,
        {name: _motor(each) for name, each in motors.items()},
        encoders,
        switches,
        {name: _camera(name, each, find) for name, each in cameras.items()},
        gimbal and GimbalInputs(*gimbal),
        *flat[12:],
    )


def _flat_motor(motor: MotorInputs) -> tuple[Any, ...]:
    return (*motor[:7], [each[:] for each in motor.followers], *motor[8:])


def _motor(flat: tuple[Any, ...]) -> MotorInputs:
    motor = MotorInputs(*flat)
    if not motor.followers:
        return motor
    return motor._replace(followers=tuple(FollowerInputs(*each) for each in motor.followers))


def _flat_camera(camera: CameraInputs) -> tuple[Any, ...]:
    heartbeat, megatag1, megatag2, tags, packets, newest = camera[:6]
    return (
        heartbeat,
        megatag1 and [time for time, _ in megatag1],
        megatag2 and [time for time, _ in megatag2],
        tags,
        packets and [time for time, _ in packets],
        newest and newest[0],
        *camera[6:],
    )


def _camera(name: str, flat: tuple[Any, ...], find: FindSamples) -> CameraInputs:
    heartbeat, megatag1, megatag2, tags, packets, newest = flat[:6]
    packets = packets and find(name, "packets", packets)
    if newest is not None:
        newest = (find(name, "packets", [newest]) or [(newest, b"")])[0]
    return CameraInputs(
        heartbeat,
        megatag1 and find(name, "megatag1", megatag1),
        megatag2 and find(name, "megatag2", megatag2),
        tags,
        packets,
        newest,
        *flat[6:],
    )
