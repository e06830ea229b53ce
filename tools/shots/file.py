"""Reads recorded shots from a CSV, as the robot wrote it or as a spreadsheet saved it."""

import csv
import math
import re
import unicodedata
from pathlib import Path

from config import FixedHood
from config.robot import RobotConfig
from hardware.shot_store import SHOT_FILE_VERSION
from lib.text import decode
from tools.report import UsageError
from tools.shots.builder import Measured

COLUMNS = ("distance_m", "rps", "hood")
ALIASES = {"distancem": 0, "distance": 0, "rps": 1, "hood": 2, "hooddeg": 2, "version": 3}
UNITS = (r"m", r"rps", r"°|deg|degrees")
UNIT_WORDS = {"", "m", "metres", "meters", "rps", "rev/s", "deg", "degrees", "°"}
FARTHEST = 10.0  # metres


def read_shots(path: Path, config: RobotConfig) -> list[tuple[int, Measured]]:
    """Each shot with its line number, in the file's order."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{path} is a workbook: save it as CSV")
    try:
        needed = {0, 1} if isinstance(config.hood, FixedHood) else {0, 1, 2}
        rows, places = _rows(unicodedata.normalize("NFKC", decode(data)), needed)
        shots = [(line, _shot(line, cells, places, config)) for line, cells in rows]
    except (ValueError, csv.Error) as error:
        raise UsageError(f"{path}: {error}") from None
    if not shots:
        raise UsageError(f"{path}: there are no shots below the header")
    return shots


def _rows(text: str, needed: set[int]) -> tuple[list[tuple[int, list[str]]], dict[int, int]]:
    """The rows below the header, and which cell holds each column."""
    lines = text.split("\n")
    for start, line in enumerate(lines):
        for separator in ",;\t|":
            header = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            names = [re.sub(r"[^a-z]", "", cell.casefold()) for cell in header]
            known = [(ALIASES[name], i) for i, name in enumerate(names) if name in ALIASES]
            places = dict(known)
            if not places.keys() >= needed:
                continue
            if len(places) < len(known):
                raise ValueError(f"line {start + 1}: a column appears twice")
            body = [each + "\n" for each in lines[start + 1 :]]
            reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
            rows = []
            for cells in reader:
                number = start + 1 + reader.line_num
                if _is_decoration(cells, header):
                    continue
                if "".join(cells[len(header) :]).strip():
                    raise ValueError(
                        f"line {number} has more cells than the header: is there a decimal comma?"
                    )
                rows.append((number, cells + [""] * len(header)))
            return rows, places
    raise ValueError(f"no line has the headings {','.join(COLUMNS[: len(needed)])}")


def _is_decoration(cells: list[str], header: list[str]) -> bool:
    """A blank line, a repeated header, a row of units, a code fence or a comment. Never #N/A."""
    words = {cell.strip(" ()[]").casefold() for cell in cells}
    return cells == header or words <= UNIT_WORDS or bool(re.match(r"```|#\s", cells[0]))


def _shot(line: int, cells: list[str], places: dict[int, int], config: RobotConfig) -> Measured:
    version = cells[places[3]].strip() if 3 in places else ""
    if version and not re.fullmatch(rf"0*{SHOT_FILE_VERSION}([.,]0*)?", version):
        raise ValueError(
            f"line {line} is in format {version!r}; this Tagshot reads {SHOT_FILE_VERSION}"
        )
    hood = config.hood
    ranges = (
        (0.5, FARTHEST, "metres"),
        (1.0, config.launcher.max_rps, "turns per second"),
        (math.degrees(hood.rest_angle), math.degrees(hood.max_angle), "degrees from vertical"),
    )
    values = []
    for column, (low, high, unit) in enumerate(ranges):
        text = cells[places[column]].strip() if column in places else ""
        if not text and low == high:  # a fixed hood
            text = str(low)
        number = re.sub(rf"(?i)^'|\s*({UNITS[column]})$", "", text).replace(",", ".")
        if not re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", number):
            raise ValueError(f"line {line}: {COLUMNS[column]} is {text!r}, which is not a number")
        if not low - 0.01 <= float(number) <= high + 0.01:
            raise ValueError(
                f"line {line}: {COLUMNS[column]} is {text}, outside {low:g} to {high:g} {unit}"
            )
        values.append(float(number))
    return Measured(values[0], values[1], math.radians(values[2]))
