"""Builds a subsystem for each entry of constants.py, and keeps the list of them all."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from config.mechanisms import Motorised, Positioned
from hardware.interfaces import Motor
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.mechanism.roller import Roller

M = TypeVar("M", bound=Mechanism)


class Mechanisms:
    def __init__(
        self, entries: Mapping[str, Motorised], motors: Mapping[str, Motor], state: RobotState
    ) -> None:
        self._entries, self._motors, self._state = entries, motors, state
        self._built: dict[str, Mechanism] = {}

    def build(self, name: str, kind: type[M]) -> M:
        """The entry of this name, as a subsystem of this class."""
        if name not in self._entries:
            raise KeyError(f"constants.py has no mechanism named {name!r}")
        self._built[name] = built = kind(name, self._entries[name], self._motors[name], self._state)
        return built

    def build_the_rest(self) -> None:
        """An entry with no class of its own is still watched, logged and checked in the pit."""
        for name, entry in self._entries.items():
            if name not in self._built:
                self.build(name, PositionedMechanism if isinstance(entry, Positioned) else Roller)

    def __getitem__(self, name: str) -> Mechanism:
        return self._built[name]

    def __iter__(self) -> Iterator[Mechanism]:
        return iter(self._built.values())

    def publish(self, now: float) -> None:
        for mechanism in self:
            mechanism.publish()

    def stop(self) -> None:
        for mechanism in self:
            mechanism.stop()
