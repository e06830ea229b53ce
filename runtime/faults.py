"""What happens to an exception: contained on the field, raised everywhere else."""

import traceback

import wpilib

from runtime.alerts import Notice

SHOWN_FOR = 8.5  # seconds after its last occurrence


class Faults:
    def __init__(self) -> None:
        self._notice = Notice()
        self._logged: set[tuple[str, type]] = set()
        self._happened, self._clear_at = False, 0.0

    def contain(self, where: str, error: Exception) -> None:
        """A crash loses a match, but in the workshop a hidden bug costs more than a crash."""
        if not wpilib.DriverStation.isFMSAttached():
            raise error
        self._notice.show(f"Code error in {where}: {type(error).__name__}: {error}")
        self._happened = True
        if (where, type(error)) not in self._logged:
            self._logged.add((where, type(error)))
            wpilib.reportError("".join(traceback.format_exception(error)), False)

    def update(self, now: float) -> None:
        if self._happened:
            self._happened, self._clear_at = False, now + SHOWN_FOR
        elif now > self._clear_at:
            self._notice.show("")
