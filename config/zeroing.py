"""The ways in which a mechanism learns where it is. An encoder by itself is another.

Each `at` is an angle, or metres for a Slide. Left out, it is a hood's `rest_angle`, and
otherwise 0.
"""

from dataclasses import dataclass

from config.devices import AnyEncoder, Switch


@dataclass(frozen=True)
class KnownStart:
    """Somebody puts it at `at` before every power-on."""

    at: float | None = None


@dataclass(frozen=True)
class HomeOnStop:
    """It drives gently into a hard stop, which is at `at`. The sign of `volts` picks the stop."""

    volts: float = -1.5
    at: float | None = None


@dataclass(frozen=True)
class HomeOnSwitch:
    """A limit switch or Hall sensor, which trips at `at` when driven the way of `volts`."""

    switch: Switch
    volts: float = -1.5
    at: float | None = None


@dataclass(frozen=True)
class TwoEncoders:
    """Absolute encoders on gears with different tooth counts, which together span more than one
    turn.

    Each one's `ratio` is the mechanism's teeth over its own gear's. Read both at this `at`.
    """

    first: AnyEncoder
    second: AnyEncoder
    at: float | None = None


Zeroing = KnownStart | HomeOnStop | HomeOnSwitch | AnyEncoder | TwoEncoders


def encoders_of(zero: Zeroing) -> tuple[AnyEncoder, ...]:
    if isinstance(zero, TwoEncoders):
        return zero.first, zero.second
    return (zero,) if isinstance(zero, AnyEncoder) else ()
