"""Trimming the shot between matches, and writing down the ones that scored."""

import itertools
import math
import os
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from commands.shooting.shooter import Shooter
from hardware.storage import data_directory
from lib.aiming import Trim
from lib.maths import clamp
from runtime.alerts import INFO, Notice

RPS_STEP, HOOD_STEP = 0.5, math.radians(0.5)
MAX_TRIM = Trim(rps=15.0, hood=math.radians(10))
SHOT_FILE_VERSION = 1
HEADER = b"distance_m,rps,hood,recorded,version"
NOTICE_TIME = 5.0


def append_shot(path: Path, distance: float, rps: float, hood_deg: float) -> Path:
    """A file that a spreadsheet has rewritten is left alone, and a numbered one is used instead."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        chosen = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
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


class ShotTuning:
    def __init__(self, shooter: Shooter) -> None:
        self.path = data_directory() / "shots.csv"
        self._shooter = shooter
        self._writer = ThreadPoolExecutor(max_workers=1)  # the roboRIO's flash can stall a write
        self._writing: Future[Path] | None = None
        self._notice = Notice(INFO)
        self._clear_at = 0.0

    def step(self, rps_steps: int, hood_steps: int) -> None:
        """Changes the manual shot if that is running, and otherwise the trim on the table."""
        shooter, rps, hood = self._shooter, rps_steps * RPS_STEP, hood_steps * HOOD_STEP
        if shooter.manual.running:
            shooter.manual.step(rps, hood)
            return
        trim = shooter.planner.trim
        shooter.planner.trim = Trim(
            clamp(trim.rps + rps, -MAX_TRIM.rps, MAX_TRIM.rps),
            clamp(trim.hood + hood, -MAX_TRIM.hood, MAX_TRIM.hood),
        )

    def clear_trim(self) -> None:
        self._shooter.planner.trim = Trim()

    def start_manual(self) -> None:
        """Takes over from the present shot, if there is one, so that nothing jumps."""
        shooter = self._shooter
        if shooter.orchestrator.running and (shot := self._present_shot()):
            _, shooter.manual.rps, shooter.manual.hood_angle = shot
        shooter.manual.schedule()

    def record(self) -> None:
        shot = self._present_shot()
        if shot is None:
            self._tell("Shot not recorded: the distance to our hub is unknown, or this is a pass")
            return
        distance, rps, hood = shot[0], shot[1], math.degrees(shot[2])
        self._writing = self._writer.submit(append_shot, self.path, distance, rps, hood)
        self._tell(f"Recorded {distance:.2f} m, {rps:.1f} rps, hood {hood:.1f} deg")

    def update(self, now: float) -> None:
        if self._writing is not None and self._writing.done():
            error, self._writing = self._writing.exception(), None
            if error:
                self._tell(f"Shot not recorded: {error}")
        if now > self._clear_at:
            self._notice.show("")

    def close(self) -> None:
        self._writer.shutdown()

    def _present_shot(self) -> tuple[float, float, float] | None:
        """Distance, rps and hood, as they would be standing still."""
        shooter = self._shooter
        solution = shooter.planner.solution()
        if solution is None or not solution.at_hub:
            return None
        if not (solution.pose.trusted or shooter.camera.sees_hub):
            return None
        distance, trim = solution.aim.distance, shooter.planner.trim
        if shooter.manual.running:
            return distance, shooter.manual.rps, shooter.manual.hood_angle
        shot = shooter.planner.table.lookup(distance)
        return distance, shot.rps + trim.rps, math.radians(shot.hood_deg) + trim.hood

    def _tell(self, text: str) -> None:
        self._notice.show(text)
        self._clear_at = self._shooter.parts.match.now + NOTICE_TIME
