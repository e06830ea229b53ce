"""What replay chose from a log by itself, and the words in a key that it goes by."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

ARRAYS, NUMBERS = ("double[]", "float[]"), ("double", "float")
VISION = {"vision", "camera", "cam", "limelight", "ll", "photon", "photonvision", "megatag", "mt"}
# A key with one of these holds a wish, a simulation's truth, or something that is not the robot.
NOT_MEASURED = {
    *("target", "targets", "setpoint", "setpoints", "goal", "desired", "commanded", "requested"),
    *("wanted", "optimized", "trajectory", "path", "planner", "choreo", "error", "offset"),
    *("sim", "simulation", "simulated", "true", "replay", "rejected", "start", "starting"),
    *("turret", "aim", "shot", "tag", "tags", "fuel", "note", "piece", "object", "reset"),
}


@dataclass(frozen=True)
class Choice:
    what: str  # "odometry", "heading", "camera" or "field"
    chosen: str
    trust: str  # "high", "medium" or "low"
    why: str
    others: tuple[str, ...] = ()  # the flag for each other candidate


def words(key: str) -> set[str]:
    """NT:/Robot/m_drive/getPose2d has robot, m, drive, get, pose and d."""
    key = re.sub("MegaTag|LimeLight|AprilTag(?=Vision)", lambda word: word[0].title(), key)
    found = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", key.removeprefix("NT:"))
    return {word.lower() for word in found}


def flag(name: str, value: str) -> str:
    """As it would be typed."""
    return f"{name} {value}" if value == shlex.quote(value) else f'{name} "{value}"'


def candidates(keys: Iterable[str]) -> str:
    names = sorted(keys)
    more = f" and {len(names) - 20} more" if len(names) > 20 else ""
    return f"Candidates: {', '.join(names[:20])}{more}" if names else "It has no candidates."
