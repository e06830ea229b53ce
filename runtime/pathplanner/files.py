"""Reads and checks the PathPlanner app's files.

PathPlannerLib's own readers look in one fixed folder, cache for ever, take one encoding and stop at
the first fault. These hand the same data to its classes.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pathplannerlib import path as pp

from runtime.pathplanner.choreo import FARTHEST, ChoreoFile, find_trajectory, read_trajectory
from runtime.pathplanner.json_files import BadFile, blaming, check_shape, find_file, read_json
from runtime.pathplanner.nodes import Marker, Node, read_marker, read_node

FILE_VERSION = "2025"  # what the app has written since 2025
MOST_WAYPOINTS, MOST_PATHS = 100, 100  # in a path and in an auto. Each takes time to plan.
SAME_PLACE = 0.002  # in waypoints. PathPlannerLib divides by the gap between rotation targets.
SAME_HEADING = 1.0  # degrees

POINT = {"x": float, "y": float}
MOTION = {"velocity": float, "rotation": float}
ZONE = {"minWaypointRelativePos": float, "maxWaypointRelativePos": float}
LIMITS = dict.fromkeys(
    (
        "maxVelocity",
        "maxAcceleration",
        "maxAngularVelocity",
        "maxAngularAcceleration",
        "nominalVoltage",
    ),
    float,
)
PATH_SHAPE = {
    "waypoints": [{"anchor": POINT, "prevControl?": POINT, "nextControl?": POINT}],
    "globalConstraints": LIMITS,
    "idealStartingState": MOTION,
    "goalEndState": MOTION,
    "rotationTargets": [{"waypointRelativePos": float, "rotationDegrees": float}],
    "constraintZones": [{**ZONE, "constraints": LIMITS}],
    "pointTowardsZones?": [{**ZONE, "fieldPosition": POINT, "rotationOffset": float}],
    "eventMarkers": [{"waypointRelativePos": float, "endWaypointRelativePos?": float}],
}


@dataclass(frozen=True)
class PathFile:
    file_name: str
    arguments: dict[str, Any]  # for PathPlannerPath, apart from its markers
    markers: list[Marker]
    notes: tuple[str, ...] = ()  # what had to be left out


@dataclass(frozen=True)
class AutoFile:
    file_name: str
    root: Node
    resets_pose: bool
    paths: dict[str, PathFile | ChoreoFile]  # in the order of their first use

    def markers(self) -> list[Marker]:
        return [marker for path in self.paths.values() for marker in path.markers]

    def named_commands(self) -> list[str]:
        roots = [self.root, *(marker.command for marker in self.markers() if marker.command)]
        return list(dict.fromkeys(name for root in roots for name in root.names("named")))


def choreo_folder(pathplanner_folder: Path) -> Path:
    return pathplanner_folder.parent / "choreo"


def read_auto(file: Path) -> AutoFile:
    """An .auto file, or a .traj file as an auto of that one trajectory. Raises BadFile."""
    if file.suffix.lower() == ".traj":
        return AutoFile(
            file.name, Node("path", file.stem), True, {file.stem: read_trajectory(file)}
        )
    with blaming(file.name):
        data = _read_versioned(file)
        root = read_node(data["command"])
        if len(names := root.names("path")) > MOST_PATHS:
            raise ValueError(f"it has {len(names)} paths, and the limit is {MOST_PATHS}")
    folder = file.parent.parent
    paths: dict[str, PathFile | ChoreoFile] = {}
    for name in dict.fromkeys(names):
        if data.get("choreoAuto"):
            paths[name] = find_trajectory(choreo_folder(folder), name)
        elif path := find_file(folder / "paths", name, ".path"):
            paths[name] = _read_path(path)
        else:
            raise BadFile(f"{name}.path is missing")
    return AutoFile(file.name, root, bool(data.get("resetOdom")), paths)


def _read_path(file: Path) -> PathFile:
    with blaming(file.name):
        data = _read_versioned(file)
        check_shape(data, PATH_SHAPE)
        waypoints = [pp.Waypoint.fromJson(each) for each in data["waypoints"]]
        _check_waypoints(waypoints)
        zones = [pp.ConstraintsZone.fromJson(each) for each in data["constraintZones"]]
        constraints = pp.PathConstraints.fromJson(data["globalConstraints"])
        for each in (constraints, *(zone.constraints for zone in zones)):
            if min(each.maxVelocityMps, each.maxAccelerationMpsSq) <= 0 and not each.unlimited:
                raise ValueError("its speed and acceleration limits must be above zero")
        start = pp.IdealStartingState.fromJson(data["idealStartingState"])
        end = pp.GoalEndState.fromJson(data["goalEndState"])
        rotations, left_out = _rotation_targets(
            list(map(pp.RotationTarget.fromJson, data["rotationTargets"])),
            [
                pp.RotationTarget(0.0, start.rotation),
                pp.RotationTarget(len(waypoints) - 1, end.rotation),
            ],
        )
        arguments = {
            "waypoints": waypoints,
            "constraints": constraints,
            "ideal_starting_state": start,
            "goal_end_state": end,
            "holonomic_rotations": rotations,
            "point_towards_zones": [
                pp.PointTowardsZone.fromJson(each) for each in data.get("pointTowardsZones") or ()
            ],
            "constraint_zones": zones,
        }
        notes = tuple(
            f"skips the rotation target at {place:g} in {file.name}, "
            "where another heading is set: move it"
            for place in left_out
        )
        return PathFile(file.name, arguments, list(map(_marker, data["eventMarkers"])), notes)


def _rotation_targets(
    targets: list[pp.RotationTarget], ends: list[pp.RotationTarget]
) -> tuple[list[pp.RotationTarget], list[float]]:
    """Those with a place to themselves, and the places of any others that would have turned it."""
    kept: list[pp.RotationTarget] = []
    left_out = []
    for each in targets:
        place = each.waypointRelativePosition
        there = (o for o in (*ends, *kept) if abs(o.waypointRelativePosition - place) < SAME_PLACE)
        if (other := next(there, None)) is None:
            kept.append(each)
        elif abs((other.target - each.target).degrees()) > SAME_HEADING:
            left_out.append(place)
    return kept, left_out


def _check_waypoints(waypoints: list[pp.Waypoint]) -> None:
    if not 2 <= len(waypoints) <= MOST_WAYPOINTS:
        raise ValueError(f"it has {len(waypoints)} waypoints, and needs 2 to {MOST_WAYPOINTS}")
    points = [each.anchor for each in waypoints]
    points += [each.nextControl for each in waypoints[:-1]]
    points += [each.prevControl for each in waypoints[1:]]
    if any(point is None for point in points):
        raise ValueError("a waypoint lacks its prevControl or nextControl")
    # PathPlannerLib would take for ever over a point much beyond the field.
    if not all(point.norm() < FARTHEST for point in points):
        raise ValueError("a waypoint is far off the field")


def _marker(data: dict[str, Any]) -> Marker:
    start, end = float(data["waypointRelativePos"]), data.get("endWaypointRelativePos")
    return read_marker(
        data["name"], start, -1.0 if end is None else float(end), data.get("command")
    )


def _read_versioned(file: Path) -> dict[str, Any]:
    data = read_json(file)
    if str(data["version"]).split(".")[0] != FILE_VERSION:
        raise ValueError(f"its version is {data['version']}, not {FILE_VERSION}: save it again")
    return data
