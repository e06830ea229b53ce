"""The measured field, in the formats that other programs read."""

import math
from typing import Any

from lib.layout import TAG_SIZE, Layout


def wpilib_layout(layout: Layout) -> dict[str, Any]:
    """For WPILib's AprilTagFieldLayout, and PhotonVision."""
    tags = [
        {
            "ID": number,
            "pose": {
                "translation": {"x": x, "y": y, "z": z},
                "rotation": {
                    "quaternion": {"W": math.cos(yaw / 2), "X": 0, "Y": 0, "Z": math.sin(yaw / 2)}
                },
            },
        }
        for number, (x, y, z, yaw) in sorted(layout.tags.items())
    ]
    return {"tags": tags, "field": {"length": layout.length, "width": layout.width}}


def limelight_map(layout: Layout) -> dict[str, Any]:
    """A .fmap: a 4 x 4 matrix for each tag, row by row, from the middle of the field."""
    fiducials = [
        {
            "family": "apriltag3_36h11_classic",
            "id": number,
            "size": round(TAG_SIZE * 1000, 1),
            "transform": [
                *(math.cos(yaw), -math.sin(yaw), 0, x - layout.length / 2),
                *(math.sin(yaw), math.cos(yaw), 0, y - layout.width / 2),
                *(0, 0, 1, z),
                *(0, 0, 0, 1),
            ],
            "unique": True,
        }
        for number, (x, y, z, yaw) in sorted(layout.tags.items())
    ]
    return {
        "type": "frc",
        "fieldlength": layout.length,
        "fieldwidth": layout.width,
        "fiducials": fiducials,
    }
