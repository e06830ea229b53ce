"""`tagshot detect`: the tags in one picture, measured as the coprocessor would measure them."""

import argparse
import math
from pathlib import Path

import numpy as np

from coprocessor.detector import Detector, DetectorSettings
from coprocessor.pictures import read_grey
from lib.gimbal.calibration import MAX_SCALE, MIN_SCALE, Calibration
from lib.gimbal.camera_frame import Detection
from lib.layout import TAG_SIZE
from tools.gimbal.arguments import between
from tools.report import Report, table

MAX_PIXELS = 13e6  # the most that are searched for outlines, which bounds time and memory


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", type=Path, metavar="IMAGE", help="a PNG, JPEG or other picture")
    add("--json", action="store_true", help="print JSON")
    add("--fov", type=between(10, 150), default=66.0, metavar="DEG",
        help="the field of view across the picture (default: 66)")  # fmt: skip
    add("--tag-size", type=between(0.005, 5), default=TAG_SIZE, metavar="M",
        help=f"metres across the black square (default: {TAG_SIZE})")  # fmt: skip
    add("--scale", type=between(MIN_SCALE, MAX_SCALE), default=1.0,
        help="the calibrated distance scale (default: 1)")  # fmt: skip


def find_tags(image: np.ndarray, calibration: Calibration, tag_size: float) -> list[Detection]:
    """It looks at three scales: tiny tags need a fine one, and blurred tags a coarse one."""
    finest = math.ceil(math.sqrt(image.size / MAX_PIXELS))
    tags: list[Detection] = []
    for decimate, contrast in ((finest, 20), (2 * finest, 5), (4 * finest, 5)):
        settings = DetectorSettings(decimate, min_contrast=contrast, tag_size=tag_size)
        for tag in Detector(settings).detect(image, calibration):
            radius = math.dist(tag.center, tag.corners[0])
            if not any(
                t.id == tag.id and math.dist(t.center, tag.center) < radius / 2 for t in tags
            ):
                tags.append(tag)
    return sorted(tags)


def run(args: argparse.Namespace) -> Report:
    calibration = Calibration(math.radians(args.fov), args.scale)
    tags = find_tags(read_grey(args.image), calibration, args.tag_size)
    data = [
        {
            "id": tag.id,
            "center": [round(value, 2) for value in tag.center],
            "corners": [[round(value, 2) for value in corner] for corner in tag.corners],
            "bearing_deg": round(tag.azimuth, 3),
            "distance_m": round(tag.distance, 4),
        }
        for tag in tags
    ]
    header = ("Tag", "Centre (px)", "Bearing (deg, right +)", "Distance (m)")
    rows = [
        (
            tag.id,
            "{:.0f}, {:.0f}".format(*tag.center),
            f"{tag.azimuth:+z.1f}",
            f"{tag.distance:.2f}",
        )
        for tag in tags
    ]
    text = f"{table(header, rows)}\nWith a field of view of {args.fov:g} degrees (see --fov)."
    return Report(data, text if tags else "No 36h11 tags found.")
