"""The Phoenix calls that every loop makes, without their Python overhead.

`get_state()`, `refresh_all()` and `set_control()` make these same native calls, but wrap them in
work that adds up to a quarter of the whole loop. This leans on phoenix6's internals, which is one
reason that its version is pinned; tests/phoenix exercises them all.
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
        keys: Any = [(device.device_hash, spn.value) for device, spn in signals]
        wanted = (native.SignalValues * count)(*keys)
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


def update_request(talon: Any, request: Any) -> None:
    """Sends new values of the request that `talon.set_control` was last given."""
    request._send_request(talon.network, talon.device_hash)


class FieldCentricDrive:
    """Sends new velocities for the FieldCentric request that `set_control` was last given."""

    def __init__(self, drivetrain: Any, request: Any) -> None:
        api = native.Native.api_instance()
        self._send = api.c_ctre_phoenix6_swerve_drivetrain_set_control_field_centric
        self._id = drivetrain._drivetrain_id
        self._settings = (
            *(request.deadband, request.rotational_deadband),
            *(request.center_of_rotation.x, request.center_of_rotation.y),
            *(request.drive_request_type.value, request.steer_request_type.value),
            *(request.desaturate_wheel_speeds, request.forward_perspective.value),
        )

    def update(self, vx: float, vy: float, omega: float) -> None:
        self._send(self._id, vx, vy, omega, *self._settings)


class DriveState:
    """`pose` has x, y and theta; `speeds` has vx, vy and omega; `modules` have an angle."""

    def __init__(self, drivetrain: Any) -> None:
        count = len(drivetrain.modules)
        self._state: Any = native.SwerveDriveState_t()
        self._state.moduleStates = (native.SwerveModuleState_t * count)()
        self._state.moduleTargets = (native.SwerveModuleState_t * count)()
        self._state.modulePositions = (native.SwerveModulePosition_t * count)()
        self.pose, self.speeds = self._state.pose, self._state.speeds
        self.modules = [self._state.moduleStates[i] for i in range(count)]
        self._arguments = (drivetrain._drivetrain_id, ctypes.byref(self._state))
        self._fetch = native.Native.api_instance().c_ctre_phoenix6_swerve_drivetrain_get_state

    def refresh(self) -> float:
        """Returns the time of the measurement, on Phoenix's clock."""
        self._fetch(*self._arguments)
        return float(self._state.timestamp)
