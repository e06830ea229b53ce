"""Reads one JSON file of an auto, and says where in it a number is missing."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

LARGEST_FILE = 500_000  # bytes, for an auto, a path or the settings. Real ones are under 20 kB.


class BadFile(Exception):
    """The message names the file and says what is wrong with it."""


@contextmanager
def blaming(file_name: str) -> Iterator[None]:
    """Turns whatever goes wrong inside into a BadFile."""
    try:
        yield
    except BadFile:
        raise
    except FileNotFoundError:
        raise BadFile(f"{file_name} is missing") from None
    except KeyError as error:
        raise BadFile(f"{file_name} has no {error}") from None
    except json.JSONDecodeError as error:
        raise BadFile(f"{file_name} is not JSON at line {error.lineno}: {error.msg}") from None
    except Exception as error:
        raise BadFile(f"{file_name} is broken: {error}") from None


def files_in(folder: Path, suffix: str) -> dict[str, Path]:
    """By name without the suffix. Hidden files, such as macOS leaves, are passed over."""
    found = (file for file in sorted(folder.glob("*")) if not file.name.startswith("."))
    return {file.stem: file for file in found if file.suffix.lower() == suffix}


def find_file(folder: Path, name: str, suffix: str) -> Path | None:
    """Windows ignores letter case and the roboRIO does not. macOS stores an accent apart."""
    files = files_in(folder, suffix)
    alike = (file for each, file in files.items() if _plain(each) == _plain(name))
    return files.get(name) or next(alike, None)


def read_json(file: Path, largest: int = LARGEST_FILE) -> dict[str, Any]:
    if (size := file.stat().st_size) > largest:
        raise ValueError(f"it is {size / 1e6:.1f} MB, and the limit is {largest / 1e6:g} MB")
    if not file.is_file():
        raise ValueError("it is not an ordinary file")
    raw = file.read_bytes()
    if not raw.strip():
        raise ValueError("it is empty")
    if conflict := re.search(rb"(?m)^<{7} ", raw):
        line = raw.count(b"\n", 0, conflict.start()) + 1
        raise ValueError(f"it has a git merge conflict at line {line}")
    try:
        data = json.loads(raw)  # any Unicode form
    except UnicodeDecodeError:
        data = json.loads(raw.decode("cp1252", errors="replace"))
    if not isinstance(data, dict):
        raise ValueError("it is not a file from the PathPlanner or Choreo app")
    return data


def check_shape(data: Any, shape: Any, where: str = "") -> None:
    """A shape is `float`, a list of one shape, or a dict of them, where "key?" may be left out."""
    if shape is float:
        number(data, where)
    elif not isinstance(data, type(shape)):
        kind = "a list" if isinstance(shape, list) else "an object"
        raise ValueError(f"{where} should be {kind}, not {_shown(data)}")
    elif isinstance(shape, list):
        for index, item in enumerate(data):
            check_shape(item, shape[0], f"{where}[{index}]")
    else:
        for key, inner in shape.items():
            name = key.removesuffix("?")
            place = f"{where}.{name}" if where else name
            if name == key and name not in data:
                raise KeyError(place)
            if name == key or data.get(name) is not None:
                check_shape(data[name], inner, place)


def number(value: Any, where: str) -> float:
    try:
        if not isinstance(value, bool) and math.isfinite(result := float(value)):
            return result
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{where} should be a number, not {_shown(value)}")


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _shown(value: Any) -> str:
    return json.dumps(value)[:30]
