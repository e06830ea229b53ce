"""`tagshot rerun`: a log's inputs through the robot program, beside the logged outputs."""

import argparse
import dataclasses
import math
import traceback
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from config.load import example_names, load_robot
from config.robot import RobotConfig
from hardware.inputs import Inputs
from hardware.shot_store import TRIM_FILE
from hardware.storage import data_directory
from runtime import record
from runtime.recorder import checksums
from sim import isolation
from tools.calibration_choice import chosen_calibration
from tools.report import Report, UsageError, progress, table
from tools.rerun.out_log import OutLog
from tools.rerun.outputs import Comparison, Difference
from tools.rerun.records import Records
from tools.rerun.robot import RerunRobot
from tools.robot_choice import (
    add_deploy_argument,
    add_robot_argument,
    chosen_robot,
    without_saved_files,
)

MOST_ROWS = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", type=Path, metavar="LOG", help="a .wpilog that Tagshot wrote")
    add_robot_argument(parser)
    add_deploy_argument(parser)
    add = parser.add_argument
    add("--calibration", metavar="FILE", help="in place of the one in the log, or `none`")
    add("--out", type=Path, metavar="FILE.wpilog", help="write both runs, for AdvantageScope")
    add("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    if args.out and args.out.exists() and args.out.samefile(args.log):
        raise UsageError("--out would replace the log itself: choose another name")
    if args.out and args.out.is_dir():
        raise UsageError(f"--out needs a file's name, and {args.out} is a folder")
    records = Records(args.log, keep_topics=bool(args.out))
    draft = args.out and args.out.with_name(f"{args.out.name}.unfinished")
    try:
        if draft:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.touch()
        rerun = Rerun(args, records, draft)
        if not rerun.comparison.loops:
            raise UsageError(f"{args.log} ends or is damaged before its first loop")
        if draft:
            draft.replace(args.out)
    finally:
        if draft:
            draft.unlink(missing_ok=True)
    return rerun.report()


class Rerun:
    def __init__(self, args: argparse.Namespace, records: Records, out: Path | None) -> None:
        self.comparison = Comparison()
        self._args, self._notes = args, list[str]()
        self._robot: RerunRobot | None = None
        self._changed: list[str] = []
        self._enabled_at: float | None = None
        with ExitStack() as stack:
            stack.enter_context(without_saved_files())
            isolation.begin()
            stack.callback(isolation.end)
            stack.callback(self._shut_down)
            self._out = OutLog(out, records.log) if out else None
            if self._out:
                stack.callback(self._out.close)
            bar = stack.enter_context(progress(len(records), "Rerunning"))
            for kind, data in records:
                if kind == record.START:
                    self._boot(data)
                elif kind == record.LOOPS and self._robot:
                    for inputs, logged in data:
                        self._loop(self._robot, inputs, logged)
                bar.update()
        if records.damaged_at is not None:
            self._notes.append(
                f"The log is damaged at {records.damaged_at:.1f} s, and read to there."
            )

    def report(self) -> Report:
        comparison, start = self.comparison, self._enabled_at or 0.0
        found = list(comparison.differences.values())
        data = {
            "loops": comparison.loops,
            "differing_loops": comparison.differing_loops,
            "changed_constants": self._changed,
            "differences": [_as_json(each, start) for each in found],
            "notes": self._notes,
        }
        lines = [*self._notes]
        if self._changed:
            lines.append(f"Constants that differ from the log's: {', '.join(self._changed)}.")
        if not found:
            return Report(data, "\n".join([*lines, f"All {comparison.loops} loops are identical."]))
        lines.append(
            f"{comparison.differing_loops} of {comparison.loops} loops differ. The first is at "
            f"{found[0].time - start:.2f} s from the first enable "
            f"({found[0].time:.2f} s in the log)."
        )
        rows = [
            [
                each.output,
                f"{each.time - start:.2f}",
                *_apart(each.logged, each.rerun),
                _short(each.largest or ""),
                each.loops,
            ]
            for each in found[:MOST_ROWS]
        ]
        header = ("Output", "First (s)", "Logged", "Rerun", "Largest gap", "Loops")
        more = [f"and {len(found) - MOST_ROWS} more: see --json"] * (len(found) > MOST_ROWS)
        return Report(data, "\n".join([*lines, "", table(header, rows), *more]))

    def _boot(self, start: dict[str, Any]) -> None:
        """As the robot did, with the files that it had."""
        self._shut_down()
        self._config = self._robot_for(start)
        folder, files = data_directory(), start["files"]
        (folder / TRIM_FILE).unlink(missing_ok=True)
        if trims := files.get("trims"):
            (folder / TRIM_FILE).write_bytes(trims[1])
        calibration = chosen_calibration(self._args) if self._args.calibration else None
        if not self._args.calibration and (logged := files.get("calibration")):
            calibration = folder / "calibration" / (Path(logged[0]).name.strip(".") or "unnamed")
            calibration.parent.mkdir(exist_ok=True)
            calibration.write_bytes(logged[1])
        self._robot, self._fits = RerunRobot(self._config, calibration), False
        self.comparison.restart()

    def _robot_for(self, start: dict[str, Any]) -> RobotConfig:
        """The one that was asked for. If none was, a log of an example is rerun on that example.

        An example with the devices of constants.py is not: that is a team's copy, since edited.
        """

        def changes(config: RobotConfig) -> list[str]:
            sums, logged = checksums(config), start["constants"]
            return [name for name in sums if sums[name] != logged.get(name) and name != "period"]

        def chosen(name: str | None) -> RobotConfig:
            return chosen_robot(argparse.Namespace(robot=name, deploy=self._args.deploy))

        config = chosen(self._args.robot)
        if changes(config) and not self._args.robot:
            examples = {name: load_robot(name) for name in example_names()}
            name = min(examples, key=lambda name: len(changes(examples[name])))
            is_nearer = 2 * len(changes(examples[name])) < len(changes(config))
            if is_nearer and _devices(examples[name]) != _devices(config):
                config = chosen(name)
                self._notes.append(f"The log is of the example robot {name}.")
        self._changed = changes(config)
        return dataclasses.replace(config, period=start["period"])

    def _loop(self, robot: RerunRobot, inputs: Inputs, logged: tuple[Any, ...]) -> None:
        if not self._fits:
            _check_devices(self._config, inputs)
            self._fits = True
        if self._enabled_at is None and inputs.station.mode != "disabled":
            self._enabled_at = inputs.time
        try:
            outputs = robot.loop(inputs)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            raise UsageError(
                f"the robot program raised {type(error).__name__} at {inputs.time:.2f} s in the "
                f"log, in {Path(place.filename).name}, line {place.lineno}: {error}"
            ) from None
        self.comparison.add(inputs.time, logged, outputs)
        if self._out:
            self._out.add(inputs.time, self.comparison)

    def _shut_down(self) -> None:
        if robot := self._robot:
            self._robot = None
            robot.close()


def _devices(config: RobotConfig) -> set[str]:
    cameras = (each.name for each in config.vision.cameras)
    return {*config.mechanisms, *config.encoders, *config.switches, *cameras}


def _check_devices(config: RobotConfig, inputs: Inputs) -> None:
    lacking = [
        *(f"the motor of {name}" for name in config.mechanisms if name not in inputs.motors),
        *(f"the encoder of {name}" for name in config.encoders if name not in inputs.encoders),
        *(place for place, each in config.switches.items() if each.channel not in inputs.switches),
    ]
    strangers = sorted(inputs.cameras.keys() - {each.name for each in config.vision.cameras})
    if lacking or strangers:
        why = f"it lacks {lacking[0]}" if lacking else f"it has the camera {strangers[0]}"
        raise UsageError(f"the log is of another robot, since {why}: give that robot with --robot")


def _as_json(each: Difference, start: float) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value

    return {
        "output": each.output,
        "t": round(each.time - start, 3),
        "log_time": each.time,
        "logged": plain(each.logged),
        "rerun": plain(each.rerun),
        "largest_gap": each.largest,
        "loops": each.loops,
    }


def _apart(first: Any, second: Any) -> tuple[str, str]:
    """With enough digits to show that they differ."""
    digits = next((n for n in range(6, 17) if _short(first, n) != _short(second, n)), 6)
    return _short(first, digits), _short(second, digits)


def _short(value: Any, digits: int = 6) -> str:
    text = (
        f"{value:.{digits}g}"
        if isinstance(value, float)
        else "none"
        if value is None
        else str(value)
    )
    return text if len(text) <= 32 else text[:29] + "..."
