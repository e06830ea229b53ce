"""The intake takes fuel off the floor, and the feeder lifts it to the launcher."""

from constants import RollerConfig
from hardware.interfaces import Motor
from subsystems.mechanism import Mechanism


class Roller(Mechanism):
    def __init__(self, config: RollerConfig, motor: Motor) -> None:
        super().__init__(motor)
        self.config = config

    def forward(self) -> None:
        self.set_voltage(self.config.voltage)

    def reverse(self) -> None:
        self.set_voltage(-self.config.voltage)


class Feeder(Roller):
    pass


class Intake(Roller):
    pass
