"""Reads and writes a calibration file. docs/calibration.md describes each key."""

import difflib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lib.shot_table import ShotRow, table_problems
from lib.text import decode

VERSION = 1
LARGEST_FILE = 1_000_000  # bytes
SECTIONS = ("made", "made_for", "cameras", "drive", "turret", "shot", "field")

Values = dict[str, float]
Ranges = dict[str, tuple[float, float]]

# The keys of each section, and the values that make sense. A key that is left out stays as typed.
CAMERA: Ranges = {
    "x": (-1.5, 1.5),
    "y": (-1.5, 1.5),
    "z": (0.0, 2.0),
    "roll_deg": (-360, 360),
    "pitch_deg": (-90, 90),
    "yaw_deg": (-360, 360),
    "latency_s": (-0.1, 0.3),
}
DRIVE: Ranges = {"wheel_scale": (0.85, 1.15), "gyro_scale": (0.95, 1.05)}
TURRET: Ranges = {"pivot_x": (-1.0, 1.0), "pivot_y": (-1.0, 1.0), "zero_deg": (-30, 30)}
SHOT: Ranges = {
    "exit_ratio": (0.05, 1.5),
    "exit_offset_deg": (-30, 30),
    "side_deg": (-30, 30),
    "feed_delay_s": (0.0, 1.0),
    "drag": (0.0, 0.2),
    "lift": (-0.2, 0.2),
}
ROW: Ranges = {
    "distance_m": (0.1, 20),
    "rps": (1, 500),
    "hood_deg": (0.1, 89),
    "flight_s": (0.1, 5),
}
TAG: Ranges = {"x": (-5, 50), "y": (-5, 50), "z": (0, 10)}


class CalibrationError(ValueError):
    """The message is one line that names the cause."""


@dataclass
class Calibration:
    made: str = ""  # when
    made_for: dict[str, Any] = field(default_factory=dict)  # the constants that it corrects
    cameras: dict[str, Values] = field(default_factory=dict)
    drive: Values = field(default_factory=dict)
    turret: Values = field(default_factory=dict)
    shot: Values = field(default_factory=dict)
    table: tuple[ShotRow, ...] = ()
    layout: str = ""  # the name of the official layout that `tags` corrects
    at_event: bool = False  # whether the field system was attached while they were measured
    tags: dict[int, Values] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        table = {"table": [row._asdict() for row in self.table]} if self.table else {}
        tags = {str(number): place for number, place in sorted(self.tags.items())}
        field_map = {"layout": self.layout, "at_event": self.at_event, "tags": tags}
        sections = {
            "version": VERSION,
            "made": self.made,
            "cameras": self.cameras,
            "drive": self.drive,
            "turret": self.turret,
            "shot": self.shot | table,
            "field": field_map if tags else None,
            "made_for": self.made_for,
        }
        return {name: section for name, section in sections.items() if section}


def read_calibration(path: Path) -> Calibration:
    """Raises CalibrationError, whatever is wrong."""
    try:
        if not path.is_file():
            raise CalibrationError("there is no such file")
        if path.stat().st_size > LARGEST_FILE:
            raise CalibrationError("it is over 1 MB")
        data = json.loads(decode(path.read_bytes()), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise CalibrationError(f"it cannot be read ({error.strerror})") from None
    except json.JSONDecodeError as error:
        raise CalibrationError(f"line {error.lineno} is not JSON ({error.msg})") from None
    except CalibrationError:
        raise
    except (ValueError, RecursionError):
        raise CalibrationError("it is not JSON") from None
    return from_json(data)


def from_json(data: Any) -> Calibration:
    """Other sections, such as `uncertainty`, are for people to read."""
    data = _object(data, "the file")
    if data.get("version") != VERSION or data["version"] is True:
        raise CalibrationError(f'it needs "version": {VERSION}')
    for name in data.keys() - SECTIONS:
        if meant := difflib.get_close_matches(name.strip().lower(), SECTIONS, 1, 0.8):
            raise CalibrationError(f"it has a section {name[:30]!r}: did you mean {meant[0]!r}?")
    shot, field_map = _object(data.get("shot"), "shot"), _object(data.get("field"), "field")
    tags = _object(field_map.get("tags"), "field.tags")
    if field_map and not (tags and isinstance(field_map.get("layout"), str)):
        raise CalibrationError("field needs a layout and tags")
    if not all(number.isdecimal() and len(number) < 5 for number in tags):
        raise CalibrationError("field.tags must be listed by their numbers")
    return Calibration(
        made=" ".join(str(data.get("made") or "").encode(errors="replace").decode().split())[:40],
        made_for=_object(data.get("made_for"), "made_for"),
        cameras={
            name: _values(values, f"cameras.{name}", CAMERA)
            for name, values in _object(data.get("cameras"), "cameras").items()
        },
        drive=_values(data.get("drive"), "drive", DRIVE),
        turret=_values(data.get("turret"), "turret", TURRET),
        shot=_values({key: shot[key] for key in shot if key != "table"}, "shot", SHOT),
        table=_table(shot["table"]) if "table" in shot else (),
        layout=field_map.get("layout", ""),
        at_event=field_map.get("at_event") is True,
        tags={int(n): _values(place, f"field.tags.{n}", TAG, True) for n, place in tags.items()},
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise CalibrationError(f"it has {key[:30]!r} twice")
        found[key] = value
    return found


def _object(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict | None):
        raise CalibrationError(f"{where} must be names and values between {{ and }}")
    return value or {}


def _values(section: Any, where: str, ranges: Ranges, needs_all: bool = False) -> Values:
    values = _object(section, where)
    for key, value in values.items():
        if key not in ranges:
            raise CalibrationError(f"{where} has {key[:30]!r}: its keys are {', '.join(ranges)}")
        low, high = ranges[key]
        if type(value) not in (int, float) or not low <= value <= high:
            raise CalibrationError(f"{where}.{key} must be a number from {low:g} to {high:g}")
    if needs_all and len(values) < len(ranges):
        raise CalibrationError(f"{where} needs {', '.join(ranges)}")
    return {key: float(value) for key, value in values.items()}


def _table(rows: Any) -> tuple[ShotRow, ...]:
    if not isinstance(rows, list):
        raise CalibrationError("shot.table must be a list of rows")
    table = tuple(
        ShotRow(**_values(row, f"shot.table row {number}", ROW, needs_all=True))
        for number, row in enumerate(rows, 1)
    )
    if problems := table_problems(table):
        raise CalibrationError(f"shot.table: {problems[0]}")
    return table
