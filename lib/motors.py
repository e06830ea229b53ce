"""Makers' figures for the motors that a Talon or a SPARK drives."""

from typing import NamedTuple

MOST_ROTOR_TURNS = 2000.0  # either side of its zero, that a positioned mechanism's count may go


class MotorModel(NamedTuple):
    free_speed: float  # rad/s at 12 V
    stall_torque: float
    stall_current: float


KRAKEN = MotorModel(607.4, 9.37, 483.0)
MINION = MotorModel(789.0, 3.1, 202.0)
REV = {
    "NEO": MotorModel(594.4, 2.6, 105.0),
    "NEO 550": MotorModel(1151.9, 0.97, 100.0),
    "Vortex": MotorModel(710.4, 3.6, 211.0),
}
OTHERS = {"NEO_JST": REV["NEO"], "NEO550_JST": REV["NEO 550"], "VORTEX_JST": REV["Vortex"]}


def model_of(fxs_motor: str) -> MotorModel:
    """A TalonFX's own motor is taken for a Kraken X60, and an unknown one for a Minion."""
    return OTHERS.get(fxs_motor, MINION) if fxs_motor else KRAKEN
