"""Finds what answers a name in an auto: a named command, or a team's own EventTrigger."""

import re
from collections.abc import Mapping
from functools import cached_property

from pathplannerlib.auto import NamedCommands
from pathplannerlib.events import EventTrigger

from runtime.pathplanner.files import AutoFile


def folded(name: str) -> str:
    """Letter case, spaces, hyphens and underscores make no difference to a name."""
    return re.sub(r"[\s_-]", "", name).casefold()


def _match(name: str, known: Mapping[str, object]) -> str | None:
    alike = (each for each in known if folded(each) == folded(name))
    return name if name in known else next(alike, None)


class Names:
    """PathPlannerLib offers no list of its named commands or triggers, so this reads its tables."""

    def __init__(self, own: Mapping[str, str]) -> None:
        """`own` maps a team's names to named commands, or to "" for one that is to do nothing."""
        self._own = own

    @cached_property
    def _triggers(self) -> dict[str, bool]:
        """Copied before any auto runs, since every marker that is passed adds its name."""
        return dict(EventTrigger._eventConditions)

    def is_mapped(self, name: str) -> bool:
        return _match(name, self._own) is not None

    def command(self, name: str) -> str | None:
        """The name under which its command is registered."""
        key = _match(name, self._own)
        return _match(name if key is None else self._own[key], NamedCommands._namedCommands)

    def trigger(self, name: str) -> str | None:
        """The name as the team's EventTrigger spells it."""
        return _match(name, self._triggers)

    def complaints(self, auto: AutoFile) -> list[str]:
        """Each goes after the auto's name in an alert."""
        bare = (each.name for each in auto.markers() if not each.command)
        markers = [name for name in dict.fromkeys(bare) if self.trigger(name) is None]
        found = []
        for what, names in (
            ("the unknown named command", auto.named_commands()),
            ("the unanswered marker", markers),
        ):
            if unknown := [self._shown(name) for name in names if self._is_unknown(name)]:
                found.append(
                    f"skips {what} {', '.join(unknown)}: add it to auto.names in constants.py"
                )
        return found

    def _is_unknown(self, name: str) -> bool:
        key = _match(name, self._own)
        return self.command(name) is None and (key is None or bool(self._own[key]))

    def _shown(self, name: str) -> str:
        key = _match(name, self._own)
        return f'"{name}"' if key is None else f'"{name}" (there is no "{self._own[key]}")'
