"""The battery that every motor draws on, and the roboRIO's brownout."""

import math
from collections.abc import Iterable

from sim.world.plant import Drive, Plant
from sim.world.spec import BatterySpec

BROWNOUT, RECOVERY = 6.75, 7.5  # volts at which the roboRIO cuts its outputs, and restores them
SHORTEST_BROWNOUT = 0.1  # seconds
RIDE_THROUGH = 0.02  # time constant with which the roboRIO's reading follows the terminals
ELECTRONICS = 4.0  # amps: the roboRIO, radio and cameras
LOWEST = 4.0  # volts, below which a motor controller draws nothing
HALVINGS = 9


class Battery:
    def __init__(self, spec: BatterySpec, plants: Iterable[Plant]) -> None:
        self.ohms = spec.ohms
        self.brownouts, self.browned_out = 0, False
        self._motors = [(plant, drive) for plant in plants for drive in (plant, *plant.followers)]
        self._cut_for = 0.0
        self.charge_to(spec.volts)

    def charge_to(self, volts: float) -> None:
        """Sets the open-circuit voltage, with immediate effect."""
        self.open_circuit = volts
        self.volts = self.reading = volts - ELECTRONICS * self.ohms  # terminals, and the roboRIO's
        self._watch(0.0)

    def step(self, dt: float) -> None:
        """Finds the voltage under the motors' load, and holds each motor to its share."""
        working = [motor for motor in self._motors if motor[1].volts]
        self.volts = volts = self._settle(working) if self.ohms else self.open_circuit
        for plant, drive in working:
            plant.take_supply(drive, volts, dt)
        self.reading += (volts - self.reading) * -math.expm1(-dt / RIDE_THROUGH)
        self._watch(dt)

    def _settle(self, working: list[tuple[Plant, Drive]]) -> float:
        """The voltage at which the battery gives just what the motors take."""
        rest, ohms = self.open_circuit - ELECTRONICS * self.ohms, self.ohms

        def watts(volts: float) -> float:
            return sum(plant.watts(drive, volts) for plant, drive in working)

        # A motor controller takes the same power at any voltage, until it meets a limit.
        wanted = watts(rest)
        if (square := rest * rest - 4 * ohms * wanted) > 0:
            volts = (rest + math.sqrt(square)) / 2
            if abs(watts(volts) - wanted) < 1.0:
                return volts
        low, high = min(LOWEST, rest), rest + 4.0 * (wanted < 0)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            if rest - ohms * watts(middle) / middle > middle:
                low = middle
            else:
                high = middle
        return (low + high) / 2

    def _watch(self, dt: float) -> None:
        if self.browned_out:
            self._cut_for += dt
            self.browned_out = self.reading <= RECOVERY or self._cut_for < SHORTEST_BROWNOUT
        elif self.reading < BROWNOUT:
            self.browned_out, self._cut_for = True, 0.0
            self.brownouts += 1
