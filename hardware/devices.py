"""Every device of one robot, as a back end hands them to the robot's logic."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import compat
from hardware.interfaces import Motor, SerialPort, Servos, SignalLog, Swerve
from hardware.log_file import LogFile


@compat.keeps_old_attributes
@dataclass(frozen=True)
class Devices:
    swerve: Swerve
    motors: Mapping[str, Motor]  # by mechanism
    refresh: Callable[[], None]  # fetches every motor's and encoder's signals, a batch for each bus
    encoders: Mapping[str, Callable[[], tuple[float | None, ...]]] = field(default_factory=dict)
    switches: Mapping[int, Callable[[], bool]] = field(default_factory=dict)  # by DIO channel
    servos: Servos | None = None  # the hood's
    open_gimbal: Callable[[], SerialPort] | None = None  # None: the port named in constants.py
    signal_log: SignalLog | None = None
    log: LogFile | None = None
