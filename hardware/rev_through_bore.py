"""REV's Through Bore Encoder. Like a CANcoder, it reads from -0.5 to 0.5 turns."""

from typing import TYPE_CHECKING

import wpilib

from lib.encoders import THROUGH_BORE_PULSES

if TYPE_CHECKING:
    from hardware.rev_device import SparkDevice


class SparkEncoder:
    """On a SPARK's data port. A SPARK does not report whether one is plugged in."""

    def __init__(self, device: "SparkDevice") -> None:
        self._device, self._encoder = device, device.spark.getAbsoluteEncoder()

    @property
    def turns(self) -> float | None:
        usable = self._device.connected and self._device.configured
        return (self._encoder.getPosition() + 0.5) % 1 - 0.5 if usable else None


class DioEncoder:
    """On one of the roboRIO's DIO channels. It needs no REV library."""

    def __init__(self, channel: int, version: int) -> None:
        self.encoder = wpilib.DutyCycleEncoder(channel)
        start, end, period = THROUGH_BORE_PULSES[version]
        self.encoder.setDutyCycleRange(start / period, 1 - end / period)

    @property
    def turns(self) -> float | None:
        """None while it sends no pulses."""
        return (self.encoder.get() + 0.5) % 1 - 0.5 if self.encoder.isConnected() else None
