"""An emulator of the gimbal's firmware and servos, faults and quirks included.

It shares only the frame encoder and the CRC with the driver, and both are tested against known
bytes. Its numbers and payloads are written out again here so that a mistake in the driver shows.
"""

import math
import random
import struct
from collections import deque

from lib.gimbal.frames import crc8, encode
from lib.maths import clamp

STEP = 360 / 4095  # degrees
IDLE, TRACKING, CONFIG = 0, 1, 2
BOOT_TIME = 6.3  # seconds: the slowest that a real one takes
BOOT_TEXT = b"rst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\r\n\x02\xe0\xffIMU ready\r\n"
COAST_DECELERATION = 6000.0  # deg/s^2, by the gearbox's friction with the torque off


class Servo:
    """Runs to its target at a limited speed and acceleration. Degrees."""

    def __init__(self) -> None:
        self.angle = self.velocity = self.target = 0.0
        self.speed, self.acceleration = 3400 * STEP, 100 * 100 * STEP
        self.jammed = False
        self.reach = (-180.0, 180.0)  # a snagged cable shortens this
        self.answers = True

    def advance(self, seconds: float, torque: bool) -> None:
        if self.jammed:
            self.velocity = 0.0
            return
        while seconds > 1e-9 and (self.velocity or (torque and self.angle != self.target)):
            dt = min(seconds, 0.002)
            seconds -= dt
            gap = self.target - self.angle
            change = (self.acceleration if torque else COAST_DECELERATION) * dt
            if torque and abs(gap) < 0.02 and abs(self.velocity) < 4 * change:
                self.angle, self.velocity = self.target, 0.0
                return
            can_stop = math.sqrt(change**2 / 4 + 2 * self.acceleration * abs(gap)) - change / 2
            wanted = math.copysign(min(self.speed, can_stop), gap) if torque else 0.0
            self.velocity = clamp(wanted, self.velocity - change, self.velocity + change)
            self.angle += self.velocity * dt
            if not self.reach[0] <= self.angle <= self.reach[1]:
                self.angle, self.velocity = clamp(self.angle, *self.reach), 0.0

    def feedback(self, sign: int) -> tuple[int, int]:
        """Load, and position in steps."""
        if not self.answers:
            return 0, 0
        load = 1000 if self.jammed or self.angle in self.reach else round(self.velocity)
        return load, min(round(2048 + sign * self.angle / STEP), 4095)


class Firmware:
    def __init__(self, seed: int = 0, info_size: int = 70) -> None:
        self.pan, self.tilt = Servo(), Servo()
        self.time = 0.0
        self.state = IDLE
        self.info_size = info_size
        self.base = (0.0, 0.0, 0.0)  # roll, pitch and unwrapped anticlockwise yaw, in degrees
        self.log: deque[tuple[float, int, bytes]] = deque(maxlen=2000)  # time, type, payload
        self.slow_moves = 0  # made outside tracking mode, each of which unlocks the EPROM
        self._random = random.Random(seed)
        self._gyro_bias = self._random.gauss(0, 0.05)  # deg/s
        self._input = b""
        self._output: deque[tuple[float, bytes]] = deque()
        self._busy_until = self._boot_until = self._last_move = -math.inf
        self._torque = True
        self._heartbeat = 0.0
        self._yaw = 0.0
        self._polled: tuple[float, float] | None = None  # time and true yaw

    def reboot(self) -> None:
        """It is deaf while it boots. The servos keep their targets."""
        self.state, self._input, self._heartbeat = IDLE, b"", 0.0
        self._yaw, self._polled = 0.0, None
        self._boot_until = self.time + BOOT_TIME
        self._output = deque([(self.time, BOOT_TEXT)])

    def receive(self, data: bytes) -> None:
        if self.time >= self._boot_until:
            self._input = (self._input + data)[:1024]
            self._serve()

    def advance(self, time: float) -> None:
        while self.time < time:
            until = self._busy_until if self.time < self._busy_until < time else time
            self.pan.advance(until - self.time, self._torque)
            self.tilt.advance(until - self.time, self._torque)
            self.time = until
            if self._heartbeat and self.time - self._last_move > self._heartbeat:
                self._reply(0, 1012, struct.pack("<BH", 0, round(self._heartbeat * 1000)))
                self._heartbeat, self._torque, self._last_move = 0.0, False, self.time
            self._torque = self._torque or self.time - self._last_move > 0.5
            self._serve()

    def take_output(self) -> bytes:
        data = b""
        while self._output and self._output[0][0] <= self.time:
            data += self._output.popleft()[1]
        return data

    def _serve(self) -> None:
        while self._input and self.time >= self._busy_until:
            data = self._input = self._input[max(self._input.find(2), 0) :]
            if data[0] == 2 and (
                len(data) < 2 or (4 <= data[1] <= 251 and len(data) < data[1] + 4)
            ):
                return
            if data[0] != 2 or not 4 <= data[1] <= 251 or data[data[1] + 3] != 3:
                self._input = b""  # it drops everything, good frames too, and says nothing
                return
            frame, self._input = data[: data[1] + 4], data[data[1] + 4 :]
            seq, kind = struct.unpack_from("<HH", frame, 2)
            if crc8(frame[1:-2]) != frame[-2]:
                self._reply(seq, 3, b"\x01")
                continue
            self.log.append((self.time, kind, frame[6:-2]))
            self._reply(seq, 1, b"")
            self._reply(seq, *self._execute(kind, frame[6:-2]))

    def _reply(self, seq: int, kind: int, payload: bytes) -> None:
        self._output.append((max(self.time, self._busy_until), encode(seq, kind, payload)))

    def _execute(self, kind: int, payload: bytes) -> tuple[int, bytes]:
        if kind == 126:
            return 1002, self._imu()
        if kind == 144:
            return 1013, bytes([self.state])
        if kind == 610:
            head = struct.pack("<BIB", 0, 20260001, 99)[: self.info_size - 64]
            return 2610, head + struct.pack("32s32s", b"1.0.9", b"1.0.8")
        if kind in (133, 137) and self.state == CONFIG:
            return 3, b"\x03"
        if len(payload) < {133: 12, 136: 2}.get(kind, 0):
            return 3, b"\x04"
        if kind == 133:
            return 2, self._move(*struct.unpack_from("<ffHH", payload))
        if kind == 135:
            self.state, self._torque = IDLE, False
        elif kind == 136:
            self._heartbeat = int.from_bytes(payload[:2], "little") / 1000
            self._last_move = self.time
        elif kind == 137:
            self.state, self._busy_until = TRACKING, self.time + 0.07
        else:
            return 3, b"\x02"
        return 2, b""

    def _move(self, pan: float, tilt: float, speed: int, acceleration: int) -> bytes:
        if self.state == IDLE:
            self.slow_moves += 1
            self._busy_until = self.time + 0.075
        self._torque, self._last_move = True, self.time
        for servo, angle in ((self.pan, clamp(pan, -180, 180)), (self.tilt, clamp(tilt, -90, 120))):
            # NaN passes the clamp, and +180 is a step too far: both end up at the far stop.
            wild = math.isnan(angle) or angle / STEP >= 2047.5
            servo.target = -180.0 if wild else round(angle / STEP) * STEP
            servo.speed = min(speed or 3400, 3400) * STEP
            servo.acceleration = (acceleration & 0xFF or 100) * 100 * STEP
        return struct.pack("<4h", *self.pan.feedback(1), *self.tilt.feedback(-1))

    def _imu(self) -> bytes:
        roll, pitch, yaw = self.base
        then, old_yaw = self._polled or (self.time, yaw)
        self._polled, dt = (self.time, yaw), self.time - then
        noise = self._random.gauss
        rate = ((yaw - old_yaw) / dt if dt > 0 else 0.0) + self._gyro_bias + noise(0, 0.1)
        # Each poll counts for a little more time than it took, so turns read about 5% long.
        self._yaw = (self._yaw + rate * (dt + 0.0025) + 180) % 360 - 180
        gravity = (-1000 * math.sin(math.radians(pitch)), 1000 * math.sin(math.radians(roll)), 1000)
        angles = (roll + noise(0, 0.05), pitch + noise(0, 0.05), self._yaw)
        values = struct.pack("<9f3hf", *angles, *gravity, 0, 0, rate, 10, -20, 30, 0)
        return values + self._random.randbytes(4)  # the firmware never sets the last four
