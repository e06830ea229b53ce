"""The gimbal's USB serial port. Opening and closing one can take seconds, so threads do both."""

import contextlib
import os
import sys
import threading
from concurrent.futures import Future

import serial

from hardware.interfaces import SerialPort
from lib.gimbal.messages import BAUD


class UsbPort:
    def __init__(self, name: str) -> None:
        self._port = serial.Serial(baudrate=BAUD, timeout=0, write_timeout=0, exclusive=True)
        self._closer = threading.Thread(target=self._close, daemon=True)
        self._port.port = name
        self._port.dtr = self._port.rts = False  # these lines can reset the ESP32
        try:
            self._port.open()
        except Exception as error:  # pyserial also lets ValueError and termios.error through
            code = getattr(error, "errno", None)
            reason = os.strerror(code) if code else str(error)
            if isinstance(error.__context__, BlockingIOError):
                reason = "another program is using it"
            elif "Could not configure port" in reason:
                reason = "it is not a serial port"
            raise OSError(f"cannot open {name}: {reason}") from error

    def read(self, size: int, /) -> bytes:
        if sys.platform == "win32":
            return self._port.read(size)
        try:  # a fraction of the cost of pyserial's read. An unplugging shows at the next write.
            return os.read(self._port.fileno(), size)
        except BlockingIOError:
            return b""

    def write(self, data: bytes, /) -> int | None:
        if sys.platform == "win32":
            return self._port.write(data)
        # pyserial's own write spins for ever on a full buffer, even with no timeout.
        return os.write(self._port.fileno(), data)

    def close(self) -> None:
        if self._closer.ident is None:
            self._closer.start()

    def wait_until_closed(self) -> None:
        self._closer.join(timeout=1)

    def _close(self) -> None:
        with contextlib.suppress(OSError):
            self._port.close()


class StillOpening(OSError):
    """Ask again on the next loop."""


class BackgroundOpener:
    """Call it to get the port. It raises StillOpening until its thread has the answer."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._attempt: Future[SerialPort] | None = None

    def __call__(self) -> SerialPort:
        if self._attempt is None:
            self._attempt = Future()
            threading.Thread(target=self._open, args=(self._attempt,), daemon=True).start()
        if not self._attempt.done():
            raise StillOpening
        attempt, self._attempt = self._attempt, None
        return attempt.result()

    def _open(self, attempt: Future[SerialPort]) -> None:
        try:
            attempt.set_result(UsbPort(self._name))
        except OSError as error:
            attempt.set_exception(error)
