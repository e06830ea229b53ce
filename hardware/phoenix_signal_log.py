"""CTRE's SignalLogger, which writes .hoot files. It runs only between `start` and `stop`."""

from concurrent.futures import ThreadPoolExecutor

import wpilib
from phoenix6 import SignalLogger

from hardware.storage import data_directory


class PhoenixSignalLog:
    def __init__(self) -> None:
        # Left alone, it starts by itself on a roboRIO and fills the disk.
        SignalLogger.enable_auto_logging(False)
        # Opening and closing files can block. One worker keeps the requests in order.
        self._worker = ThreadPoolExecutor(1, "signal log")

    def start(self) -> None:
        self._worker.submit(_start)

    def mark(self, key: str, text: str) -> None:
        self._worker.submit(SignalLogger.write_string, key, text)

    def stop(self) -> None:
        self._worker.submit(SignalLogger.stop)


def _start() -> None:
    if not wpilib.RobotBase.isReal():  # its own choice is logs/, which a deploy would upload
        folder = data_directory() / "logs"
        folder.mkdir(parents=True, exist_ok=True)
        SignalLogger.set_path(str(folder))
    SignalLogger.start()
