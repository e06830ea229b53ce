"""What happens to an exception: contained on the field, raised everywhere else."""

import traceback

import wpilib

from runtime.alerts import Notice

SHOWN_FOR = 10.0  # seconds after its last occurrence


class Faults:
    def __init__(self) -> None:
        self._notice = Notice()
        self._logged: set[tuple[str, type]] = set()
        self._clear_at = 0.0

    def contain(self, where: str, error: Exception) -> None:
        """A crash loses a match, but in the workshop a hidden bug costs more than a crash."""
        if not wpilib.DriverStation.isFMSAttached():
            raise error
        self._notice.show(f"Code error in {where}: {type(error).__name__}: {error}")
        self._clear_at = wpilib.Timer.getFPGATimestamp() + SHOWN_FOR
        if (where, type(error)) not in self._logged:
            self._logged.add((where, type(error)))
            wpilib.reportError("".join(traceback.format_exception(error)), False)

    def update(self, now: float) -> None:
        if now > self._clear_at:
            self._notice.show("")
