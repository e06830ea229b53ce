"""Reads Choreo's trajectories, which are already timed.

PathPlannerLib's reader drops the last sample of each split, and the events beside it.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from lib.trajectory import State
from runtime.pathplanner.json_files import (
    BadFile,
    blaming,
    check_shape,
    find_file,
    number,
    read_json,
)
from runtime.pathplanner.nodes import Marker, read_marker

LARGEST_TRAJECTORY = 5_000_000  # bytes. Twenty seconds of driving take about 0.2 MB.
VERSIONS = ("1", "2", "3")  # a swerve's samples are the same in each
FARTHEST = 40.0  # metres
SAMPLE_KEYS = ("t", "x", "y", "heading", "vx", "vy", "omega")
SHAPE = {
    "trajectory": {"samples": [{}], "splits?": [float]},
    "events?": [{"from": {"targetTimestamp?": float, "offset": {"val": float}}}],
}


@dataclass(frozen=True)
class ChoreoFile:
    """A whole trajectory, or one of its splits, with its times counted from zero."""

    file_name: str
    states: list[State]
    markers: list[Marker]
    notes: tuple[str, ...] = ()  # what had to be left out


def find_trajectory(folder: Path, name: str) -> ChoreoFile:
    """ "Name.2" is split 2 of Name.traj, counted from 0. Raises BadFile."""
    if file := find_file(folder, name, ".traj"):
        return read_trajectory(file)
    stem, _, split = name.rpartition(".")
    if split.isdecimal() and (file := find_file(folder, stem, ".traj")):
        return read_trajectory(file, int(split))
    raise BadFile(f"{stem if split.isdecimal() and stem else name}.traj is missing")


def read_trajectory(file: Path, split: int | None = None) -> ChoreoFile:
    with blaming(file.name):
        data = read_json(file, LARGEST_TRAJECTORY)
        if str(data["version"]).removesuffix(".0") not in VERSIONS:
            raise ValueError(f"its version is {data['version']}: generate it in Choreo 2026")
        check_shape(data, SHAPE)
        states = _states(data["trajectory"])
        first, last = 0, len(states) - 1
        if split is not None:
            starts = sorted({0, *map(int, data["trajectory"].get("splits") or ())})
            if not 0 <= starts[0] <= starts[-1] <= last:
                raise ValueError("trajectory.splits points outside its samples")
            if split >= len(starts):
                raise ValueError(f"it has no split {split}, only 0 to {len(starts) - 1}")
            first, last = [*starts, last][split : split + 2]
        began, ended = states[first].time, states[last].time
        markers, notes = [], []
        for event in data.get("events") or ():
            name, place = event["name"], event["from"]
            if place.get("targetTimestamp") is None:
                notes.append(f'skips the event "{name}" in {file.name}: give it a waypoint')
                continue
            time = float(place["targetTimestamp"]) + float(place["offset"]["val"])
            time = min(max(time, states[0].time), states[-1].time)
            if began <= time <= ended:
                markers.append(read_marker(name, time - began, -1.0, event.get("event")))
        part = [state._replace(time=state.time - began) for state in states[first : last + 1]]
        return ChoreoFile(file.name, part, sorted(markers, key=lambda m: m.start), tuple(notes))


def _states(trajectory: dict[str, Any]) -> list[State]:
    if trajectory.get("sampleType") == "Differential":
        raise ValueError("it is for a differential drive, not a swerve")
    states = [
        State(*(number(sample.get(key), f"samples[{index}].{key}") for key in SAMPLE_KEYS))
        for index, sample in enumerate(trajectory["samples"])
    ]
    if len(states) < 2:
        raise ValueError("it has no samples: press Generate in Choreo")
    if any(after.time < before.time for before, after in pairwise(states)):
        raise ValueError("its samples are not in order of time")
    if any(math.hypot(*state[1:3], *state[4:]) > FARTHEST for state in states):
        raise ValueError("a sample is far off the field, or impossibly fast")
    return states
