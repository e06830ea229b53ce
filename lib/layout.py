"""Where a field's AprilTags are, in plain floats."""

from dataclasses import dataclass
from typing import NamedTuple

from robotpy_apriltag import AprilTagField, AprilTagFieldLayout

TAG_SIZE = 0.1651  # metres across the black square: 6.5 in


class Tag(NamedTuple):
    x: float
    y: float
    z: float
    yaw: float  # the way that its printed face points


@dataclass(frozen=True)
class Layout:
    length: float
    width: float
    tags: dict[int, Tag]

    @classmethod
    def of(cls, layout: AprilTagFieldLayout) -> "Layout":
        tags = {
            tag.ID: Tag(tag.pose.x, tag.pose.y, tag.pose.z, tag.pose.rotation().z)
            for tag in layout.getTags()
        }
        return cls(layout.getFieldLength(), layout.getFieldWidth(), tags)

    @classmethod
    def official(cls, field: AprilTagField) -> "Layout":
        return cls.of(AprilTagFieldLayout.loadField(field))
