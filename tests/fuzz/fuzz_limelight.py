"""Fuzzes the Limelight parser, and the gates and filter behind it. It needs atheris.

python -m tests.fuzz.fuzz_limelight -max_total_time=600
"""

import math
import sys

import atheris
from robotpy_apriltag import AprilTagField

with atheris.instrument_imports(include=["lib"]):
    from lib.camera import Camera
    from lib.layout import Layout
    from lib.localization.frames import pair
    from lib.localization.gates import Turret
    from lib.localization.localizer import Localizer
    from lib.localization.sightings import sightings
    from lib.pose import Odometry

LAYOUT = Layout.official(AprilTagField.k2026RebuiltWelded)
CAMERA = Camera("fixed", 0.3, -0.3, 0.27, math.radians(-20))
CAMERAS = {"fixed": None, "turret": Turret((-0.12, 0.1), lambda time: 0.0)}
AWKWARD = (0.0, -0.0, 1.0, -1.0, 0.5, 5e-324, 1e-160, 1e-9, 9e5, -9e5, 1e308, math.inf, math.nan)


def good_botpose(x, y, tags):
    ranges = [math.dist(LAYOUT.tags[tag][:3], (x, y, 0)) for tag in tags]
    values = [x, y, 0, 0, 0, 0, 25, len(tags), 0.35, sum(ranges) / len(ranges), 0.4]
    for tag, distance in zip(tags, ranges, strict=True):
        values += [tag, 3, 5, 0.4, distance, distance, 0.05]
    return values


def spoil(source, values):
    """Random numbers rarely pass the first check, so it starts from an array that passes all."""
    values = [float(value) for value in values]
    for _ in range(source.ConsumeUInt(1) % 4):
        index, how = source.ConsumeUInt(1) % max(len(values), 1), source.ConsumeUInt(1) % 8
        if how == 0 or not values:
            values = values[:index] if index % 2 else values + [1.0] * index
        elif how == 1:
            values[index] = source.ConsumeFloat()
        elif how < 5:
            values[index] += source.ConsumeInt(1) / 32
        else:
            values[index] = AWKWARD[source.ConsumeUInt(1) % len(AWKWARD)]
    return values


def check(data):
    source, localizer = atheris.FuzzedDataProvider(data), Localizer(LAYOUT, CAMERAS)
    fiducials = spoil(source, good_botpose(2.5, 4, (25, 26))[11:])
    for seen in sightings(CAMERA, 1.0, fiducials, spoil(source, (0.1, -0.17, 2, 5, 10, 0))):
        assert all(math.isfinite(value) for value in seen if value is not None), seen
    now, enabled = 1.0, source.ConsumeBool()
    while source.remaining_bytes():
        now += 0.04
        localizer.add_odometry(Odometry(now, 0, 0, 0, 0, 0, 0, 0))
        choice = source.ConsumeUInt(1)
        good = good_botpose(2.5 + now / 1e3, 4, (25, 26) if choice & 1 else (26,))
        first = [(now, spoil(source, good))] * (choice >> 1 & 3 != 3)
        second = [(now + (choice >> 3 & 1) * 0.005, spoil(source, good))] * (choice >> 4 & 3 != 3)
        localizer.fuse(pair("turret" if choice & 64 else "fixed", first, second), now, enabled)
        estimate = localizer.estimator.estimate()
        assert all(map(math.isfinite, estimate[:7])), estimate
        assert not math.isnan(estimate.position_sigma + estimate.heading_sigma), estimate
        assert max(abs(estimate.x), abs(estimate.y)) < 100, estimate


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
