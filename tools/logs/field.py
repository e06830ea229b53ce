"""Works out which field a log was made on, and loads a field's tags."""

import json
import math
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from statistics import fmean, median

from robotpy_apriltag import AprilTagField

from lib.files import MB, read_limited
from lib.layout import Layout, Tag
from runtime.pathplanner.json_files import number
from tools.logs.cameras.base import LoggedCamera, View
from tools.logs.choice import Choice, candidates, flag
from tools.logs.poses import yaw_of
from tools.logs.reader import Log, is_called
from tools.report import UsageError

DEFAULT_FIELD = "k2026RebuiltWelded"
FIELDS = {key: value for key, value in AprilTagField.__members__.items() if key[1].isdigit()}
MAX_LAYOUT = 1 * MB
CLOCKS = ("systemTime", "SystemStats/EpochTimeMicros")  # DataLogManager's and AdvantageKit's
TAG_POSES = "TagPoses"  # AdvantageKit's vision template: where the tags in view are on the field
FITS = 0.8  # metres; a range may be from the camera and the pose from the robot's middle


def wanted(key: str, kind: str) -> bool:
    return any(is_called(key, name) for name in (*CLOCKS, TAG_POSES))


def choose(log: Log, cameras: Sequence[LoggedCamera]) -> Choice:
    """By what the cameras saw. Among fields that fit alike, by the log's date, then the newest."""
    layouts = {name: Layout.official(field) for name, field in FIELDS.items()}
    places = _tag_places(log)
    # Every tenth, so that they are from more than one spot.
    views = [view for camera in cameras for view in islice(camera.views(), 0, 3000, 10)]
    misfit = {}
    if places:
        misfit = {name: _place_error(layout, places) for name, layout in layouts.items()}
    if views and min(misfit.values(), default=math.inf) > FITS:
        misfit = {name: median(_range_error(it, v) for v in views) for name, it in layouts.items()}
    best, year = min(misfit.values(), default=math.inf), _year(log)
    if best <= FITS:
        likely = [name for name in FIELDS if misfit[name] <= 1.5 * best + 0.003]
        why = f"the tags that were seen fit it within {100 * best:.1f} cm"
        trust = "high" if len(likely) == 1 else "medium"
    else:
        likely = [name for name in FIELDS if name[1:5] == year] or list(FIELDS)
        dated = len(likely) < len(FIELDS)
        why = f"the log is dated {year}" if dated else "the log does not say, so the newest"
        why += ", but its tags fit no official field" if misfit else ""
        trust = "medium" if dated and not misfit else "low"
    likely.sort(key=lambda name: (name[1:5] == year, name[1:5], "Welded" in name), reverse=True)
    return Choice("field", likely[0], trust, why, tuple(flag("--field", n) for n in likely[1:]))


def _range_error(layout: Layout, view: View) -> float:
    if not all(tag in layout.tags for tag in view.tags):
        return math.inf
    ranges = [math.dist(view.place, layout.tags[tag][:3]) for tag in view.tags]
    return abs(fmean(ranges) - view.mean_range)


def _place_error(layout: Layout, places: Iterable[tuple[float, ...]]) -> float:
    return median(min(math.dist(p, tag[:3]) for tag in layout.tags.values()) for p in places)


def _tag_places(log: Log) -> set[tuple[float, ...]]:
    places: set[tuple[float, ...]] = set()
    for channel in log.of_kind("struct:Pose3d[]"):
        if is_called(channel.key, TAG_POSES):
            for _, v in islice(channel, 2000):
                if len(places) < 100 and math.hypot(*v) < 1e6:
                    places.update(v[i : i + 3] for i in range(0, len(v) - 6, 7))
    return places


def _year(log: Log) -> str | None:
    """A roboRIO's clock is wrong until the Driver Station sets it, so the latest time counts."""
    clocks = [log.find(name, ("int64", "double")) for name in CLOCKS]
    times = (v[0] / 1e6 for clock in clocks for _, v in clock or () if v)
    if latest := max((time for time in times if 1.6e9 < time < 4e9), default=None):
        return str(datetime.fromtimestamp(latest, UTC).year)
    named = re.match(r"(?:FRC_20|akit_|Log_)(\d\d)(?:\d{4}_|-\d\d-)", log.path.name)
    return f"20{named[1]}" if named else None


def load_layout(name: str) -> Layout:
    """An AprilTagField member in any letter case, or a WPILib layout file."""
    for key, value in FIELDS.items():
        if name.lower() in (key.lower(), key[1:].lower()):
            return Layout.official(value)
    if not Path(name).is_file():
        raise UsageError(f"no field or layout file called {name}. {candidates(FIELDS)}")
    content = read_limited(Path(name), MAX_LAYOUT, "a field layout")
    try:
        data = json.loads(content, object_hook=_lower_keys)
        tags = {int(tag["id"]): _tag(tag["pose"]) for tag in data["tags"]}
        length, width = (number(data["field"][key], key) for key in ("length", "width"))
        layout = Layout(length, width, tags)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else error
        raise UsageError(f"{name} is not a WPILib AprilTag layout: {problem}") from error
    numbers = [value for tag in tags.values() for value in tag]
    sized = 0 < layout.length < 1e3 and 0 < layout.width < 1e3
    if not (tags and sized and math.hypot(*numbers) < 1e6):
        raise UsageError(f"{name} needs a field with a size, and tags with finite poses")
    return layout


def _lower_keys(entries: dict) -> dict:
    return {key.lower(): value for key, value in entries.items()}


def _tag(pose: dict) -> Tag:
    x, y, z = (number(pose["translation"][axis], f"a tag's {axis}") for axis in "xyz")
    turn = pose["rotation"]["quaternion"]
    return Tag(x, y, z, yaw_of(*(number(turn[part], f"a quaternion's {part}") for part in "wxyz")))
