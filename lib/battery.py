"""Learns a battery's resistance and resting voltage from how its volts fall as its amps rise."""

MEMORY = 20.0  # seconds
SMOOTHING = 0.2  # seconds. The volts and the amps are not measured at quite the same moment
DRIFT = 1.0  # seconds. Slower changes may be the battery running down
WORN_OHMS, MOST_OHMS = 0.025, 0.06
NOISE = 4.0  # amps^2: changes of current this small say nothing about the resistance


class BatteryFit:
    """A straight line through the recent volts and amps."""

    def __init__(self) -> None:
        self.ohms = 0.0  # with the wiring. Zero while the voltage has never moved
        self.resting_volts = 12.0
        self._volts = self._amps = self._mean_volts = self._mean_amps = 0.0
        self._covariance = self._variance = self._age = 0.0

    def observe(self, volts: float, amps: float, dt: float) -> None:
        if dt <= 0:
            return
        if not self._age:
            self._volts = self._mean_volts = volts
            self._amps = self._mean_amps = amps
        new = dt / (dt + SMOOTHING)
        self._volts += (volts - self._volts) * new
        self._amps += (amps - self._amps) * new
        self._age = min(self._age + dt, MEMORY)
        share = min(dt / self._age, 1.0)
        drift = max(share, dt / (dt + DRIFT))
        more_volts, more_amps = self._volts - self._mean_volts, self._amps - self._mean_amps
        self._mean_volts += drift * more_volts
        self._mean_amps += drift * more_amps
        self._covariance = (1 - share) * (self._covariance + share * more_volts * more_amps)
        self._variance = (1 - share) * (self._variance + share * more_amps * more_amps)
        if self._variance > NOISE:
            self.ohms = min(max(-self._covariance / self._variance, 0.0), MOST_OHMS)
        elif more_volts and not self.ohms:  # it sags, and by how much is not yet known
            self.ohms = WORN_OHMS
        self.resting_volts = self._volts + self.ohms * self._amps
