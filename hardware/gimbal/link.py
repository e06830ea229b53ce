"""The conversation with the gimbal's firmware. No call waits, and it reconnects by itself.

Nothing is ever sent again as a retry: each request repeats on its own schedule instead.
"""

import math
from collections.abc import Callable

from hardware.gimbal.line import Reading, SerialLine
from hardware.interfaces import SerialPort
from lib.gimbal import messages as wire
from lib.gimbal.frames import Decoder, Frame, encode

IMU_PERIOD, STATE_PERIOD, INFO_PERIOD = 0.05, 1.0, 30.0
SLOW_IMU_PERIOD = 0.125  # enough to show that it is still there
RETRY_PERIOD = 0.5
HICCUP = 0.15  # seconds without an answer, after which it may have rebooted
SILENCE = 1.0  # and after which it counts as lost
FIRST_CONTACT = wire.BOOT_TIMEOUT  # opening the port may restart it
REOPEN_AFTER = wire.BOOT_TIMEOUT + SILENCE  # any sooner could interrupt every boot
REMEMBERED = 64  # requests whose replies are still recognised

STARTING = f"it is starting, which takes up to {wire.LONGEST_BOOT} s"
NO_ANSWER = "it does not answer. Check its power and its firmware"


class GimbalLink:
    is_open = False  # the port, as of the last update

    def __init__(self, open_port: Callable[[], SerialPort]) -> None:
        self.connected = False
        self.tracking = False  # in any other mode each move stalls the firmware for 75 ms
        self.problem = ""  # why it is not connected
        self.complaint, self.complaint_time = "", -math.inf  # the last thing that went wrong
        self.refused: dict[int, str] = {}  # by request type, until one succeeds
        self.info: wire.FirmwareInfo | None = None
        self.imu: wire.Imu | None = None
        self.imu_time = -math.inf
        self.imu_needed = True
        self.positions: list[tuple[float, wire.Position]] = []  # with times; the reader clears it
        self.decoder = Decoder(ignored=wire.RECEIVED)
        self.written = b""  # since the last update began
        self._line = SerialLine(open_port)
        self._seq = 0
        self._sent = [(0, 0, 0.0)] * REMEMBERED  # seq, type, time
        self._awaiting = self._expect_tracking = False
        self._now = self._heard = 0.0
        self._next_imu = self._next_mode = self._next_info = -math.inf

    def read(self, now: float) -> Reading:
        return self._line.read(now, self._awaiting)

    def update(self, now: float, reading: Reading | None = None) -> None:
        """Learns about the port from `reading` alone. Given None, it calls `read` for one."""
        is_open, failure, data = reading or self.read(now)
        self._now, self.written = now, b""
        if not is_open:
            self.is_open = self.connected = self.tracking = False
            self.problem = (
                f"{failure}. Check its USB cable and its port" if failure else self.problem
            )
            return
        if not self.is_open:
            self.is_open, self.decoder.pending = True, b""
            self._heard = self._next_imu = now
            if self.problem not in ("", NO_ANSWER):
                self.problem = STARTING
        if data or self.decoder.pending:
            self._receive(data)
        # A request is due half a millisecond early, so that rounding never skips a loop.
        if now + 0.0005 >= self._next_imu:
            period = IMU_PERIOD if self.imu_needed else SLOW_IMU_PERIOD
            self._next_imu = max(self._next_imu + period, now + 0.01)
            self._poll(now)

    def move(self, pan: float, tilt: float) -> bool:
        """Degrees. False if it was not sent. The reply is the only way to learn the position."""
        if not (self.tracking and math.isfinite(pan) and math.isfinite(tilt)):
            return False
        self._send(wire.MOVE, wire.pack_move(pan, tilt))
        return True

    def stop(self) -> None:
        """Cuts the servos' torque for half a second, which also ends tracking mode."""
        self._send(wire.STOP)
        self.tracking = self._expect_tracking = False
        self._next_mode = self._now + RETRY_PERIOD

    def close(self) -> None:
        self.is_open = self.connected = self.tracking = False
        self._line.close()

    def _poll(self, now: float) -> None:
        if not self._awaiting:
            self._heard = now  # time in which nothing was asked is not its silence
        silence = now - self._heard
        if silence > HICCUP and self.tracking:
            self.tracking, self._next_mode = False, now
        if silence > (SILENCE if self.connected else FIRST_CONTACT):
            self.connected, self.problem = False, NO_ANSWER
        if silence > REOPEN_AFTER:
            self.close()
        self._send(wire.GET_IMU)
        if now >= self._next_mode:
            self._next_mode = now + (STATE_PERIOD if self.tracking else RETRY_PERIOD)
            if self._expect_tracking:
                self._send(wire.GET_STATE)
            if not self.tracking:
                self._send(wire.ENTER_TRACKING)
        if now >= self._next_info:
            self._next_info = now + RETRY_PERIOD
            self._send(wire.GET_INFO)

    def _send(self, kind: int, payload: bytes = b"") -> None:
        if not self.is_open:
            return
        self._seq = seq = self._seq % 0xFFFF + 1  # never 0, which marks unasked frames
        self._sent[seq % REMEMBERED] = (seq, kind, self._now)
        self._awaiting = True
        data = encode(seq, kind, payload)
        self.written += data
        self._line.write(data)

    def _receive(self, data: bytes) -> None:
        decoder = self.decoder
        skipped = decoder.skipped
        for frame in decoder.feed(data) if data else decoder.line_is_quiet():
            try:
                self._take(frame)
            except wire.BadPayload as error:
                self._complain(f"it sent {error}")
        if decoder.skipped != skipped and self.tracking:
            self._complain("its serial line carried noise")
            self._next_mode = self._now  # that may have been boot text

    def _take(self, frame: Frame) -> None:
        seq, kind, payload = frame
        asked_seq, asked, asked_time = self._sent[seq % REMEMBERED]
        if seq != asked_seq or not seq or kind in wire.REQUEST_NAMES:
            return  # unasked, stale, or an echo of our own request
        if not self.connected:
            self.connected, self.problem = True, ""
            self._next_info = min(self._next_info, self._now + RETRY_PERIOD)
        self._heard = self._now
        self._awaiting = self._awaiting and seq != self._seq
        if kind == wire.NACK:
            self._take_refusal(asked, payload[0] if payload else 0)
            return
        self.refused.pop(asked, None)
        if kind == wire.IMU:
            self.imu, self.imu_time = wire.parse_imu(payload), asked_time
        elif kind == wire.EXECUTED and asked == wire.MOVE:
            self.positions.append((asked_time, wire.parse_position(payload)))
        elif kind == wire.EXECUTED and asked == wire.ENTER_TRACKING:
            self.tracking = self._expect_tracking = True
        elif kind == wire.INFO:
            self._next_info = self._now + INFO_PERIOD
            self.info = wire.parse_info(payload)
        elif kind == wire.STATE and payload and self._expect_tracking:
            self._take_state(payload[0])

    def _take_state(self, state: int) -> None:
        if state != wire.TRACKING:
            self._complain("it rebooted" if state == wire.IDLE else "it left tracking mode")
            if self.tracking:
                self._next_mode = self._now
            self.tracking = self._expect_tracking = False
            self._next_info = self._now

    def _take_refusal(self, asked: int, code: int) -> None:
        reason = wire.NACK_REASONS.get(code, f"code {code}")
        self._complain(f"it refused {wire.REQUEST_NAMES[asked]}: {reason} (NACK {code})")
        if code != wire.BAD_CRC:  # damage on the way there: the next one may well arrive
            self.refused[asked] = self.complaint
        if code == wire.NOT_ALLOWED and asked == wire.MOVE:
            self.tracking = self._expect_tracking = False

    def _complain(self, text: str) -> None:
        self.complaint, self.complaint_time = text, self._now
