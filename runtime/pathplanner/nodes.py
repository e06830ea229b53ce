"""The tree of commands in an auto or an event marker. Both apps write it the same way."""

from typing import Any, NamedTuple

from runtime.pathplanner.json_files import number

GROUPS = ("sequential", "parallel", "race", "deadline")


class Node(NamedTuple):
    """One command of an auto: a group, or a "path", "named" or "wait"."""

    kind: str
    name: str = ""
    seconds: float = 0.0
    children: tuple["Node", ...] = ()

    def names(self, kind: str) -> list[str]:
        """Of every command of this kind, in order."""
        below = [name for child in self.children for name in child.names(kind)]
        return [self.name] if self.kind == kind else below


class Marker(NamedTuple):
    name: str
    start: float  # in waypoints along a path, or in seconds along a Choreo trajectory
    end: float  # negative unless it is a zone
    command: Node | None


def read_node(command: dict[str, Any]) -> Node:
    kind, data = command["type"], command["data"]
    if kind in GROUPS:
        return Node(kind, children=tuple(map(read_node, data["commands"])))
    if kind == "wait":
        wait = data["waitTime"]  # Choreo keeps it as an expression and its value
        return Node(
            kind, seconds=number(wait["val"] if isinstance(wait, dict) else wait, "waitTime")
        )
    if kind not in ("path", "named"):
        raise ValueError(f"it has a command of the unknown type {kind!r}")
    name = data["pathName" if kind == "path" else "name"]
    if name is None and kind == "path":
        raise ValueError("a path command has no path chosen")
    return Node(kind, "" if name is None else str(name))


def read_marker(name: Any, start: float, end: float, command: dict[str, Any] | None) -> Marker:
    """An empty group, or a named command with no name chosen, counts as no command."""
    node = None if command is None else read_node(command)
    if node and node.names("path"):
        raise ValueError("an event marker cannot follow a path")
    does_something = node and (any(node.names("named")) or node.names("wait"))
    return Marker("" if name is None else str(name), start, end, node if does_something else None)
