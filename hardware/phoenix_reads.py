"""Phoenix's two hot reads, with their buffers made once.

`get_state()` and `refresh_all()` make these same native calls, but build dozens of objects around
each: together a fifth of the whole loop. This leans on phoenix6's internals, which is one reason
that its version is pinned; tests/phoenix compares both with the public calls.
"""

import ctypes
from collections.abc import Sequence
from typing import Any

from phoenix6 import phoenix_native as native
from phoenix6.spns.spn_value import SpnValue


class SignalBatch:
    """Signals of devices on one CAN bus."""

    def __init__(self, signals: Sequence[tuple[Any, SpnValue]]) -> None:
        count = len(signals)
        wanted = (native.SignalValues * count)(
            *((each.device_hash, spn.value) for each, spn in signals)
        )
        results = (native.ReturnValues * count)()
        # Each has `outValue`, `error` and `swtimestampseconds`, which `refresh` rewrites.
        self.readings: list[Any] = list(results)
        bus = ctypes.c_char_p(signals[0][0].network.name.encode())
        self._arguments = (count, wanted, results, bus, True, 0)
        self._fetch = native.Native.instance().c_ctre_phoenix6_get_signal

    def refresh(self) -> None:
        self._fetch(*self._arguments)


def is_fresh(reading: Any, phoenix_time: float, silence: float) -> bool:
    return bool(reading.error >= 0 and phoenix_time - reading.swtimestampseconds < silence)


class DriveState:
    """`pose` has x, y and theta; `speeds` has vx, vy and omega."""

    def __init__(self, drivetrain: Any) -> None:
        count = len(drivetrain.modules)
        self._state: Any = native.SwerveDriveState_t()
        self._state.moduleStates = (native.SwerveModuleState_t * count)()
        self._state.moduleTargets = (native.SwerveModuleState_t * count)()
        self._state.modulePositions = (native.SwerveModulePosition_t * count)()
        self.pose, self.speeds = self._state.pose, self._state.speeds
        self._arguments = (drivetrain._drivetrain_id, ctypes.byref(self._state))
        self._fetch = native.Native.api_instance().c_ctre_phoenix6_swerve_drivetrain_get_state

    def refresh(self) -> float:
        """Returns the time of the measurement, on Phoenix's clock."""
        self._fetch(*self._arguments)
        return float(self._state.timestamp)
