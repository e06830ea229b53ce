"""`tagshot calibrate LOG... --out FILE`."""

import argparse
import glob
import json
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from config.calibration.apply import check_made_for, measured_layout
from config.calibration.file import Calibration, CalibrationError, from_json, read_calibration
from config.calibration.fingerprint import HARDWARE, differences, fingerprint
from config.robot import RobotConfig
from hardware.storage import write_whole
from lib.layout import Layout
from tools.calibrate.fit import calibrate, keep_shot, no_longer_measured
from tools.calibrate.logs import Recording, read_log
from tools.calibrate.maps import limelight_map, wpilib_layout
from tools.calibrate.plot import draw
from tools.calibrate.survey import STEPS
from tools.calibrate.text import describe, not_shown
from tools.report import Report, UsageError, progress
from tools.robot_choice import add_robot_argument, chosen_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("logs", type=Path, nargs="+", metavar="LOG", help=".wpilog files of the routine or matches")
    add("--out", type=Path, required=True, metavar="FILE", help="usually deploy/calibration.json")
    add_robot_argument(parser)
    add("--no-field", action="store_true", help="leave the map of this field out of FILE")
    add("--json", action="store_true", help="print one JSON document")


def run(args: argparse.Namespace) -> Report:
    config, out = chosen_robot(args), args.out
    if out.is_dir() or out.suffix.lower() in (".wpilog", ".png", ".fmap", ".py"):
        raise UsageError(f"--out needs a name such as deploy/calibration.json, not {out}")
    paths = list({path.resolve(): path for path in _expanded(args.logs)}.values())
    with progress(STEPS * 2, "Fitting") as bar:
        recordings, notes = read_logs(config, paths, lambda: bar.update(STEPS / len(paths)))
        fit = calibrate(config, recordings, bar.update)
    if not fit.calibration.cameras:
        raise UsageError(
            " ".join([*fit.findings, "The logs show nothing: drive and turn with tags in view"])
        )
    earlier, previous = _earlier(out, config), out.with_name(f"{out.stem}-previous.json")
    if earlier.table and not fit.shots:
        keep_shot(fit, config, earlier)
        notes.append(f"These logs do not show the shot, so that of {out} was kept.")
    if lost := no_longer_measured(fit, earlier):
        fit.findings.append(
            f"The file that this replaces had measured {', '.join(lost)}, which these logs do not "
            f"show. Fit again with its logs as well, or go back to {previous.name}."
        )

    calibration = fit.calibration
    layout = measured_layout(Layout.official(config.layout), calibration)
    if args.no_field:
        calibration.tags = {}
    calibration.made = datetime.now().strftime("%Y-%m-%d %H:%M")
    sigmas = {line.name: line.sigma for line in fit.lines if line.measured is not None}
    sigmas |= {f"field.tags.{n}": fit.survey.tag_sigma[n].max() for n in sorted(calibration.tags)}
    content = calibration.to_json() | {
        "logs": [path.name for path in paths],
        "uncertainty": {name: float(f"{sigma:.2g}") for name, sigma in sigmas.items()},
    }
    try:
        check_made_for(from_json(content), config)
    except CalibrationError as error:
        raise UsageError(f"the robot would refuse this fit, because {error}") from None

    files = {
        out.with_suffix(".png"): draw(fit, [camera.name for camera in config.vision.cameras]),
        out.with_name(f"{out.stem}-layout.json"): _encoded(wpilib_layout(layout)),
        out.with_suffix(".fmap"): _encoded(limelight_map(layout)),
    }
    if out.is_file():
        files[previous] = out.read_bytes()
    files[out] = _encoded(content)  # last, so that a failure leaves the old one in place
    for path, data in files.items():
        write_whole(path, data)
    report = {
        "findings": fit.findings,
        "notes": notes,
        "left_as_typed": {n: how for how, names in not_shown(fit, config).items() for n in names},
        "files": [str(path) for path in files],
    }
    written = f"Wrote {out}, and beside it {', '.join(path.name for path in [*files][:-1])}"
    return Report(content | report, f"{describe(fit, config, notes)}\n\n{written}")


def read_logs(
    config: RobotConfig, paths: Sequence[Path], advance: Callable[[], object] = lambda: None
) -> tuple[list[Recording], list[str]]:
    """Refuses a log from another robot. Also returns what is worth saying about the rest."""
    ours, recordings, notes = fingerprint(config), [], []
    for path in paths:
        recordings.append(recording := read_log(path, Layout.official(config.layout)))
        advance()
        changed = differences(recording.constants, ours) if recording.constants else []
        strangers = sorted(recording.sightings.keys() - ours["camera names"])
        if len(strangers) == len(recording.sightings):
            changed = [f"its cameras are {', '.join(strangers)}"]
        elif not set(changed) & set(HARDWARE):
            if changed:
                notes.append(
                    f"{path.name} was logged with other values of {', '.join(changed)}. That is "
                    "fine if only the typing changed, and not the robot."
                )
            if strangers:
                notes.append(f"{path.name}: this robot has no {', '.join(strangers)}. Ignored.")
            if recording.cut_short:
                notes.append(f"{path.name} is cut short, and was read up to the cut.")
            continue
        raise UsageError(
            f"{path} is from another robot ({', '.join(changed[:3])}): name its constants with "
            "--robot"
        )
    return recordings, notes


def _expanded(paths: Sequence[Path]) -> Iterator[Path]:
    """Windows leaves a * to the program."""
    for path in paths:
        matches = [] if path.exists() else sorted(glob.glob(str(path)))
        yield from map(Path, matches or [str(path)])


def _earlier(out: Path, config: RobotConfig) -> Calibration:
    """An empty one, unless the robot would use the file."""
    try:
        check_made_for(earlier := read_calibration(out), config)
    except CalibrationError:
        return Calibration()
    return earlier


def _encoded(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, allow_nan=False) + "\n").encode()
