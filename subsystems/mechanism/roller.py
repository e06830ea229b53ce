"""A mechanism that only spins, at the voltage or the speed that its entry gives."""

import math

import config as entry
from subsystems.mechanism.base import Mechanism


class Roller(Mechanism):
    config: entry.Roller
    jam_advice = "reverse it with the driver's left trigger"

    def forward(self) -> None:
        self._run(1)

    def reverse(self) -> None:
        self._run(-1)

    def _run(self, direction: int) -> None:
        if self.config.rps:
            self._spin_at(direction * self.config.rps * math.tau)
        else:
            self.set_voltage(direction * self.config.voltage)
