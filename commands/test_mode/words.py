"""How a mechanism's positive direction is put to a person."""

import config as entry
from config.mechanisms import Positioned


def positive_way(config: Positioned) -> str:
    if isinstance(config, entry.Turret):
        return "anticlockwise, seen from above"
    if isinstance(config, entry.Hood):
        return "toward a flatter shot"
    return "the way that extends it" if isinstance(config, entry.Slide) else "toward its max_angle"
