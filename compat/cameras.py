"""Release 0.1's names for the simulated cameras' errors, which a world file sets."""

import math

from sim.world.spec import PLAIN

MOUNT_ANGLE_ERROR = math.radians(PLAIN.cameras.mount_deg)
MOUNT_PLACE_ERROR = PLAIN.cameras.mount_m
TAG_PLACE_ERROR = PLAIN.field.tag_m
