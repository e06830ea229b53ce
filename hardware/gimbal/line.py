"""Keeps a serial port open. It never raises: the next read says what went wrong."""

import contextlib
import math
from collections.abc import Callable

from hardware.gimbal.port import StillOpening
from hardware.interfaces import SerialPort

REOPEN_DELAY = 1.0  # seconds

Reading = tuple[bool, str, bytes]  # whether the port is open, why it failed, and what arrived


class SerialLine:
    def __init__(self, open_port: Callable[[], SerialPort]) -> None:
        self._open_port = open_port
        self._port: SerialPort | None = None
        self._write_failure = ""
        self._next_open: float | None = -math.inf  # None: counted from the next read

    def read(self, now: float, expecting: bool) -> Reading:
        """The port is left alone unless the caller is `expecting` bytes, which saves CPU."""
        if self._port is None:
            return self._open(now)
        try:
            return True, "", self._port.read(1024) if expecting else b""
        except OSError as error:
            self.close()
            return False, _failed(error), b""

    def write(self, data: bytes) -> None:
        if self._port is not None:
            try:
                self._port.write(data)
            except OSError as error:
                self.close()
                self._write_failure = _failed(error)

    def close(self) -> None:
        """Later reads open it again."""
        port, self._port = self._port, None
        if port is not None:
            self._next_open = None
            with contextlib.suppress(OSError):
                port.close()

    def _open(self, now: float) -> Reading:
        failure, self._write_failure = self._write_failure, ""
        if self._next_open is None:
            self._next_open = now + REOPEN_DELAY
        if now >= self._next_open:
            try:
                self._port = self._open_port()
            except StillOpening:
                pass
            except OSError as error:
                failure, self._next_open = str(error), now + REOPEN_DELAY
        return self._port is not None, failure, b""


def _failed(error: OSError) -> str:
    return f"its port failed ({error})"
