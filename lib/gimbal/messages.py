"""What the frames carry. Angles here are the firmware's own, in degrees."""

import math
import struct
from typing import NamedTuple

from ..maths import clamp

BAUD = 921600

# Requests.
GET_IMU, MOVE, STOP, ENTER_TRACKING, GET_STATE, GET_INFO = 126, 133, 135, 137, 144, 610
# Replies. RECEIVED comes first for every good request, then one of the others.
RECEIVED, EXECUTED, NACK, IMU, STATE, INFO = 1, 2, 3, 1002, 1013, 2610

IDLE, TRACKING, CONFIG = 0, 1, 2
BAD_CRC, UNKNOWN_TYPE, NOT_ALLOWED, FAILED = 1, 2, 3, 4

REQUEST_NAMES = {
    GET_IMU: "an IMU request",
    MOVE: "a move",
    STOP: "a stop",
    ENTER_TRACKING: "tracking mode",
    GET_STATE: "a state request",
    GET_INFO: "a firmware request",
}
NACK_REASONS = {
    BAD_CRC: "bad CRC",
    UNKNOWN_TYPE: "unknown command",
    NOT_ALLOWED: "not allowed in its present state",
    FAILED: "the command failed",
}

# The firmware takes a pan of 180, but rounds it to one step past the servo's range.
MAX_PAN = 179.9
MIN_TILT, MAX_TILT = -90.0, 120.0
DEGREES_PER_STEP = 360 / 4095
SPEED, ACCELERATION = 3400, 100  # about 299 deg/s and 879 deg/s^2

# The device's own figures, in seconds. Every wait for it is worked out from these.
LONGEST_BOOT = 6.3  # it takes 3.9 to 6.3 s, and opening its port can restart it
BOOT_TIMEOUT = LONGEST_BOOT + 1.0
LONGEST_MOVE = 4095 / SPEED + SPEED / (100 * ACCELERATION)  # a full turn, from rest to rest
MOVE_TIMEOUT = 3 * LONGEST_MOVE  # a servo is slower under load, or on a low supply

IMU_LAYOUT = struct.Struct("<9f3h")  # the last 8 of the 50 bytes mean nothing
POSITION_LAYOUT = struct.Struct("<4h")


class BadPayload(ValueError):
    """A frame with a good CRC and contents that cannot be right."""


class Imu(NamedTuple):
    roll: float
    pitch: float
    yaw: float  # the summed turn rate since boot, not a compass heading
    acceleration: tuple[float, ...]  # milli-g
    turn_rate: tuple[float, ...]  # deg/s
    magnetometer: tuple[int, ...]


class Position(NamedTuple):
    """Measured as a move begins. An angle is None when that servo did not answer."""

    pan: float | None
    tilt: float | None
    pan_load: int
    tilt_load: int


class FirmwareInfo(NamedTuple):
    active_slot: str | None
    serial_number: int | None
    model_id: int | None
    version_a: str
    version_b: str

    @property
    def version(self) -> str:
        return {"A": self.version_a, "B": self.version_b}.get(self.active_slot or "", "unknown")


def pack_move(pan: float, tilt: float) -> bytes:
    """Angles are held within range. NaN is refused, since it passes the firmware's own clamp."""
    if not (math.isfinite(pan) and math.isfinite(tilt)):
        raise ValueError(f"cannot move to pan {pan}, tilt {tilt}")
    pan, tilt = clamp(pan, -MAX_PAN, MAX_PAN), clamp(tilt, MIN_TILT, MAX_TILT)
    return struct.pack("<ffHH", pan, tilt, SPEED, ACCELERATION)


def parse_imu(payload: bytes) -> Imu:
    if len(payload) < IMU_LAYOUT.size:
        raise BadPayload(f"an IMU reply of {len(payload)} bytes")
    values = IMU_LAYOUT.unpack_from(payload)
    if not math.isfinite(sum(values)):
        raise BadPayload("an IMU reply that is not a number")
    return Imu(values[0], values[1], values[2], values[3:6], values[6:9], values[9:])


def parse_position(payload: bytes) -> Position:
    if len(payload) < 8:
        raise BadPayload(f"a move reply of {len(payload)} bytes")
    pan_load, pan, tilt_load, tilt = POSITION_LAYOUT.unpack_from(payload)
    return Position(_angle(pan_load, pan, 1), _angle(tilt_load, tilt, -1), pan_load, tilt_load)


def _angle(load: int, steps: int, sign: int) -> float | None:
    failed = (load == 0 and steps == 0) or not 0 <= steps <= 4096
    return None if failed else sign * (steps - 2048) * DEGREES_PER_STEP


def parse_info(payload: bytes) -> FirmwareInfo:
    """70 bytes. Older firmware sends 69 (no model id) or 65 (no serial number either)."""
    size = len(payload)
    if size < 70 and size not in (65, 69):
        raise BadPayload(f"a firmware reply of {size} bytes")
    texts = min(size, 70) - 64

    def text(start: int) -> str:
        raw = payload[start : start + 32].split(b"\0")[0]
        return "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in raw)

    return FirmwareInfo(
        active_slot={0: "A", 1: "B"}.get(payload[0]),
        serial_number=int.from_bytes(payload[1:5], "little") if size >= 69 else None,
        model_id=payload[5] if size >= 70 else None,
        version_a=text(texts),
        version_b=text(texts + 32),
    )
