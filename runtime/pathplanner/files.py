"""Reads and checks the PathPlanner app's files.

PathPlannerLib's own readers look in one fixed folder, cache for ever, take one encoding and stop at
the first fault. These hand the same data to its classes.
"""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pathplannerlib import path as pp

GROUPS = ("sequential", "parallel", "race", "deadline")
FILE_VERSION = "2025"  # what the app has written since 2025
FARTHEST = 40.0  # metres. PathPlannerLib would take for ever over a point much beyond the field.


class BadFile(Exception):
    """The message names the file and says what is wrong with it."""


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
    start: float
    end: float  # negative unless it is a zone
    command: Node | None


@dataclass(frozen=True)
class PathFile:
    file_name: str
    arguments: dict[str, Any]  # for PathPlannerPath, apart from its markers
    markers: list[Marker]


@dataclass(frozen=True)
class AutoFile:
    file_name: str
    root: Node
    resets_pose: bool
    paths: dict[str, PathFile]  # in the order of their first use

    def named_commands(self) -> list[str]:
        markers = (marker for path in self.paths.values() for marker in path.markers)
        roots = [self.root, *(marker.command for marker in markers if marker.command)]
        return list(dict.fromkeys(name for root in roots for name in root.names("named")))


@contextmanager
def blaming(file_name: str) -> Iterator[None]:
    """Turns whatever goes wrong inside into a BadFile."""
    try:
        yield
    except BadFile:
        raise
    except FileNotFoundError:
        raise BadFile(f"{file_name} is missing") from None
    except KeyError as error:
        raise BadFile(f"{file_name} has no {error}") from None
    except Exception as error:
        raise BadFile(f"{file_name} is broken: {error}") from None


def files_in(folder: Path, suffix: str) -> dict[str, Path]:
    """By name without the suffix. Hidden files, such as macOS leaves, are passed over."""
    found = (file for file in sorted(folder.glob("*")) if not file.name.startswith("."))
    return {file.stem: file for file in found if file.suffix.lower() == suffix}


def read_json(file: Path) -> dict[str, Any]:
    raw = file.read_bytes()
    try:
        data = json.loads(raw, parse_float=_finite, parse_constant=_finite)  # any Unicode form
    except UnicodeDecodeError:
        data = json.loads(raw.decode("cp1252"), parse_float=_finite, parse_constant=_finite)
    if not isinstance(data, dict):
        raise ValueError("it is not a file from the PathPlanner app")
    return data


def read_auto(file: Path) -> AutoFile:
    with blaming(file.name):
        data = _read_versioned(file)
        if data.get("choreoAuto"):
            raise ValueError("Choreo trajectories are not supported")
        root = _node(data["command"])
    folder = file.parent.parent / "paths"
    on_disk = files_in(folder, ".path")
    # Windows ignores letter case and the roboRIO does not.
    folded = {name.casefold(): path for name, path in on_disk.items()}
    paths = {}
    for name in root.names("path"):
        path = on_disk.get(name) or folded.get(name.casefold())
        if path is None:
            raise BadFile(f"{name}.path is missing")
        paths[name] = _read_path(path)
    return AutoFile(file.name, root, bool(data.get("resetOdom")), paths)


def _read_path(file: Path) -> PathFile:
    with blaming(file.name):
        data = _read_versioned(file)
        waypoints = [pp.Waypoint.fromJson(each) for each in data["waypoints"]]
        _check_waypoints(waypoints)
        zones = [pp.ConstraintsZone.fromJson(each) for each in data["constraintZones"]]
        constraints = pp.PathConstraints.fromJson(data["globalConstraints"])
        for each in (constraints, *(zone.constraints for zone in zones)):
            if min(each.maxVelocityMps, each.maxAccelerationMpsSq) <= 0 and not each.unlimited:
                raise ValueError("its speed and acceleration limits must be above zero")
        arguments = {
            "waypoints": waypoints,
            "constraints": constraints,
            "ideal_starting_state": pp.IdealStartingState.fromJson(data["idealStartingState"]),
            "goal_end_state": pp.GoalEndState.fromJson(data["goalEndState"]),
            "holonomic_rotations": list(map(pp.RotationTarget.fromJson, data["rotationTargets"])),
            "point_towards_zones": [
                pp.PointTowardsZone.fromJson(each) for each in data.get("pointTowardsZones", ())
            ],
            "constraint_zones": zones,
        }
        return PathFile(file.name, arguments, [_marker(each) for each in data["eventMarkers"]])


def _check_waypoints(waypoints: list[pp.Waypoint]) -> None:
    if len(waypoints) < 2:
        raise ValueError("it needs two waypoints or more")
    points = [each.anchor for each in waypoints]
    points += [each.nextControl for each in waypoints[:-1]]
    points += [each.prevControl for each in waypoints[1:]]
    if any(point is None for point in points):
        raise ValueError("a waypoint lacks a control point")
    if not all(point.norm() < FARTHEST for point in points):
        raise ValueError("a waypoint is far off the field")


def _marker(data: dict[str, Any]) -> Marker:
    end, command = data.get("endWaypointRelativePos"), data.get("command")
    node = None if command is None else _node(command)
    if node and node.names("path"):
        raise ValueError("an event marker cannot follow a path")
    start = float(data["waypointRelativePos"])
    return Marker(str(data["name"]), start, -1.0 if end is None else float(end), node)


def _node(command: dict[str, Any]) -> Node:
    kind, data = command["type"], command["data"]
    if kind in GROUPS:
        return Node(kind, children=tuple(map(_node, data["commands"])))
    if kind == "wait":
        return Node(kind, seconds=float(data["waitTime"]))
    if kind not in ("path", "named"):
        raise ValueError(f"it has a command of the unknown type {kind!r}")
    name = data["pathName" if kind == "path" else "name"]
    if name is None and kind == "path":
        raise ValueError("a path command has no path chosen")
    return Node(kind, "" if name is None else str(name))


def _read_versioned(file: Path) -> dict[str, Any]:
    data = read_json(file)
    if str(data["version"]).split(".")[0] != FILE_VERSION:
        raise ValueError(f"its version is {data['version']}, not {FILE_VERSION}: save it again")
    return data


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a usable number")
    return number
