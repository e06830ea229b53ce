"""What the page may ask for. The coprocessor and the robot each check it with this code."""

from typing import Any

from .camera_frame import MAX_TAG_ID
from .checks import number, whole_number

# Each action's values. Angles are degrees: pan to the right of the robot's front, tilt above level.
ACTIONS = {
    "stop": (),
    "move": ("pan", "tilt"),
    "scan": ("start", "end", "step"),
    "track": ("tag",),
    "calibrate-north": ("tag",),
    "calibrate-fov": (),
    "calibrate-distance": ("tag", "distance"),
    "reset-calibration": (),
}
RANGES = {
    "pan": (-180, 180),
    "tilt": (-90, 90),
    "start": (-180, 180),
    "end": (-180, 180),
    "step": (2, 45),
    "distance": (0.2, 20),
}
DEFAULTS = {"start": -180, "end": 180, "step": 15}


def check_request(action: Any, values: Any) -> dict[str, float]:
    """The action's values with defaults filled in. Raises ValueError with the reason."""
    if not isinstance(action, str) or action not in ACTIONS:
        raise ValueError("the action must be one of " + ", ".join(ACTIONS))
    names = ACTIONS[action]
    if not isinstance(values, dict) or not values.keys() <= set(names):
        raise ValueError(f"{action} takes " + (", ".join(names) or "no values"))
    values = DEFAULTS | values
    return {
        name: whole_number(values, name, 0, MAX_TAG_ID)
        if name == "tag"
        else number(values, name, *RANGES[name])
        for name in names
    }
