"""The recorded shots and the operator's trims, kept where a deploy does not replace them."""

import itertools
import json
import math
import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from hardware.storage import write_whole
from lib.aiming import Trim
from lib.files import KB, read_limited
from lib.text import decode

SHOT_FILE, SHOT_FILE_VERSION = "shots.csv", 1
HEADER = b"distance_m,rps,hood,recorded,version"
TRIM_FILE, TRIM_FILE_VERSION = "trims.json", 1
FULL_SHOT_FILE, MAX_TRIM_FILE = 30 * KB, 10 * KB  # about 750 shots; trims take 50 bytes
MAX_TRIM = Trim(rps=15.0, hood=math.radians(10))


def append_shot(path: Path, distance: float, rps: float, hood_deg: float) -> Path:
    """A file that is full, or that a spreadsheet has rewritten, gives way to a numbered one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        chosen = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
        if chosen.exists() and chosen.stat().st_size > FULL_SHOT_FILE:
            continue
        old = chosen.read_bytes() if chosen.exists() else b""
        if not old or old.splitlines()[0] == HEADER:
            break
    when = datetime.now().isoformat(timespec="seconds")
    row = f"{distance:.3f},{rps:.2f},{hood_deg:.2f},{when},{SHOT_FILE_VERSION}\n".encode()
    with chosen.open("ab") as file:
        # A power cut or an editor may have left the last line open.
        file.write((HEADER + b"\n" if not old else b"" if old.endswith(b"\n") else b"\n") + row)
        file.flush()
        os.fsync(file.fileno())  # robots are switched off without warning
    return chosen


def read_trim(path: Path) -> Trim:
    """Raises ValueError or OSError."""
    data = json.loads(decode(read_limited(path, MAX_TRIM_FILE, "it")))
    if not isinstance(data, dict) or data.get("version") != TRIM_FILE_VERSION:
        raise ValueError(f"it is not version {TRIM_FILE_VERSION}")
    for key, most in (("rps", MAX_TRIM.rps), ("hood_deg", math.degrees(MAX_TRIM.hood))):
        if type(data.get(key)) not in (int, float) or not abs(data[key]) <= most + 1e-6:
            raise ValueError(f"{key} must be a number within {most:g} of zero")
    return Trim(float(data["rps"]), math.radians(data["hood_deg"]))


class ShotStore:
    def __init__(self, directory: Path) -> None:
        self.shot_path, self.trim_path = directory / SHOT_FILE, directory / TRIM_FILE
        self.problems: Mapping[str, str] = {}  # by file; replaced whole, for the read stage
        self._writer = ThreadPoolExecutor(max_workers=1)  # the roboRIO's flash can stall a write
        self.saved_trim = Trim()
        try:
            self.saved_trim = read_trim(self.trim_path)
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, ValueError, RecursionError) as error:
            self.problems = {TRIM_FILE: f"{TRIM_FILE} is ignored: {error}"}

    def add_shot(self, distance: float, rps: float, hood_deg: float) -> None:
        self._save(
            SHOT_FILE,
            "Shot not recorded",
            lambda: append_shot(self.shot_path, distance, rps, hood_deg),
        )

    def save_trim(self, trim: Trim) -> None:
        data = {
            "version": TRIM_FILE_VERSION,
            "rps": trim.rps,
            "hood_deg": round(math.degrees(trim.hood), 6),
        }
        self._save(TRIM_FILE, "Trims not saved", lambda: self._write_trim(json.dumps(data)))

    def close(self) -> None:
        self._writer.shutdown()

    def _write_trim(self, text: str) -> None:
        path = self.trim_path
        if "is ignored" in self.problems.get(TRIM_FILE, ""):
            path.replace(path.with_suffix(".unreadable"))  # it may be a newer release's
        write_whole(path, text.encode())

    def _save(self, name: str, failure: str, write: Callable[[], object]) -> None:
        def attempt() -> None:
            try:
                write()
                self.problems = {k: v for k, v in self.problems.items() if k != name}
            except OSError as error:
                self.problems = {**self.problems, name: f"{failure}: {error}"}

        self._writer.submit(attempt)
