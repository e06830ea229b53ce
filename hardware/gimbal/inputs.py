"""All that the gimbal's code learns from outside in one loop."""

from typing import NamedTuple


class GimbalInputs(NamedTuple):
    """Plain data, so that it can be logged and fed back."""

    port_open: bool = False
    port_failure: str = ""  # why an open, a read or a write failed since the last loop
    serial_bytes: bytes = b""
    coprocessor: bool = False  # one is connected, with or without a working camera
    frame: tuple[float, ...] | None = None  # the newest camera frame, unchecked, if one arrived
    requests: tuple[bytes, ...] = ()  # from the page, unchecked
    file_problem: str = ""  # why a saved file could not be read or written
    # What the saved files held. Only the first record has these.
    saved_calibration: tuple[float, ...] = ()  # the fields of a Calibration
    saved_map: tuple[tuple[float, ...], ...] = ()  # each tag's id, then the fields of its Place
