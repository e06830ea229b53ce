"""Reads recorded shots from a CSV, as the robot wrote it or as a spreadsheet saved it."""

import csv
import math
import re
import unicodedata
from pathlib import Path

from config import FixedHood
from config.robot import RobotConfig
from hardware.shot_store import SHOT_FILE_VERSION
from lib.files import KB, FileTooLarge, read_limited
from lib.text import decode
from tools.report import UsageError
from tools.shots.builder import Measured

COLUMNS = ("distance_m", "rps", "hood")
ALIASES = {"distancem": 0, "distance": 0, "rps": 1, "hood": 2, "hooddeg": 2, "version": 3}
UNITS = (r"m", r"rps", r"°|deg|degrees")
# What a row of units may say under each column, and what the column is in.
UNIT_CELLS = (
    (r"m|met(re|er)s?", "metres"),
    (r"rps|hz|(r|rev|revs|rot|rotations|turns?|1) ?(/|per ) ?s(ec|econd)?", "turns per second"),
    (r"(°|o|degs?|degrees?)( from vertical)?", "degrees from vertical"),
)
NO_UNIT = r"[-\u2010-\u2015\u2212:_. ]*|n/a|none|units?|unitless"
UNIT_WORDS = {"", "m", "metres", "meters", "rps", "rev/s", "deg", "degrees", "°"}
MAX_SHOT_FILE = 200 * KB  # about 5,000 shots
MAX_SHOTS, MAX_TITLE_LINES = 1000, 200
FARTHEST = 10.0  # metres


def read_shots(path: Path, config: RobotConfig) -> list[tuple[int, Measured]]:
    """Each shot with its line number, in the file's order."""
    try:
        data = read_limited(path, MAX_SHOT_FILE, "a shot file")
    except FileTooLarge as error:
        raise UsageError(str(error)) from None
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
    if len(shots) > MAX_SHOTS:
        raise UsageError(f"{path} is too large: a shot file may have at most {MAX_SHOTS:,} shots")
    if not shots:
        raise UsageError(f"{path}: there are no shots below the header")
    return shots


def _rows(text: str, needed: set[int]) -> tuple[list[tuple[int, list[str]]], dict[int, int]]:
    """The rows below the header, and which cell holds each column."""
    lines = text.split("\n")
    for start, line in enumerate(lines[:MAX_TITLE_LINES]):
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
            rows: list[tuple[int, list[str]]] = []
            for cells in reader:
                number = start + 1 + reader.line_num
                if _is_decoration(cells, header):
                    continue
                if _is_units(number, cells + [""] * len(header), places, first=not rows):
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


def _is_units(line: int, cells: list[str], places: dict[int, int], first: bool) -> bool:
    """Whether this is a row of units. Above the first shot, one that names others is refused."""
    units = {c: cells[i].strip(" ()[]").casefold() for c, i in places.items() if c < len(COLUMNS)}
    wrong = [
        c for c, unit in units.items() if not re.fullmatch(f"{UNIT_CELLS[c][0]}|{NO_UNIT}", unit)
    ]
    if wrong and first and not re.search(r"[0-9#]", "".join(units[c] for c in wrong)):
        if any(re.fullmatch(r"[-+.,0-9]*[0-9].*", unit) for unit in units.values()):
            return False  # a shot with a word in it
        raise ValueError(
            f"line {line} gives {COLUMNS[wrong[0]]} in {units[wrong[0]]!r}: "
            f"convert that column to {UNIT_CELLS[wrong[0]][1]}"
        )
    return not wrong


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
