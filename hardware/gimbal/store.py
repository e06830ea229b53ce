"""The tag map and the calibration, kept where a deploy does not replace them."""

import json
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from lib.files import MB, read_limited
from lib.gimbal.calibration import Calibration
from lib.gimbal.checks import json_object
from lib.gimbal.tag_map import Place, map_from_json, places_to_json

VERSION = 1
MAX_FILE = 1 * MB  # a map of every tag on the field is under 10 kB
MAP_FILE, CALIBRATION_FILE = "gimbal-map.json", "gimbal-calibration.json"

T = TypeVar("T")


class GimbalStore:
    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self._writer = ThreadPoolExecutor(max_workers=1)  # flash can stall for longer than a loop
        self._unreadable: set[str] = set()
        self._problems = {MAP_FILE: "", CALIBRATION_FILE: ""}
        self.tag_map = self._load(MAP_FILE, map_from_json) or {}
        self.calibration = self._load(CALIBRATION_FILE, Calibration.from_json) or Calibration()

    @property
    def problem(self) -> str:
        return self._problems[CALIBRATION_FILE] or self._problems[MAP_FILE]

    def save_map(self, tag_map: dict[int, Place]) -> None:
        self.tag_map = tag_map
        self._writer.submit(self._write, MAP_FILE, {"tags": places_to_json(tag_map.items())})

    def save_calibration(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._writer.submit(self._write, CALIBRATION_FILE, calibration.to_json())

    def close(self) -> None:
        self._writer.shutdown()

    def _load(self, name: str, parse: Callable[[dict[str, Any]], T]) -> T | None:
        try:
            data = json_object(read_limited(self._directory / name, MAX_FILE, "it"))
            if data.get("version") != VERSION:
                raise ValueError(f"it is not version {VERSION}")
            return parse(data)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError) as error:
            self._unreadable.add(name)
            self._problems[name] = f"{name} is ignored: {error}"
            return None

    def _write(self, name: str, data: dict[str, Any]) -> None:
        """A power cut leaves the old file or the new one, never half of either."""
        path = self._directory / name
        draft = path.with_suffix(".tmp")
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                json.dump({"version": VERSION} | data, file, indent=2)
                file.flush()
                os.fsync(file.fileno())
            if name in self._unreadable and path.exists():
                path.replace(path.with_suffix(".unreadable"))  # it may be a newer version's
            self._unreadable.discard(name)
            draft.replace(path)
            self._problems[name] = ""
        except OSError as error:
            self._problems[name] = f"{name} could not be saved: {error.strerror}"
