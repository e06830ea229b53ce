"""`tagshot replay`: a log through the robot's own parser, gates and filter, in time order."""

import argparse
import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path

from config.calibration.apply import measured_tuning
from lib.camera import Camera
from lib.layout import Layout
from lib.localization.estimator import KalmanEstimator
from lib.localization.frames import Frame
from lib.localization.kalman import PoseFilter
from lib.localization.localizer import Localizer
from lib.pose import Odometry, PoseEstimate
from tools.calibration_choice import add_calibration_argument
from tools.logs.calibration import (
    calibrated_layout,
    calibrated_mounts,
    calibration_for,
    read_chosen,
)
from tools.logs.inputs import YAW_RATE, Inputs
from tools.logs.series import Thinned
from tools.logs.summary import CameraReport, describe
from tools.report import Report, UsageError, progress
from tools.robot_choice import add_robot_argument, chosen_robot

PICTURES = ("", ".png", ".svg", ".pdf", ".jpg", ".jpeg")
SILENCE = 0.2  # seconds without odometry that mean "unchanged": many loggers skip repeats
EARLY = 1.0  # seconds of frames before any odometry that are worth a note
TILTED = 3.0  # degrees
NO_TILT = (
    "This log does not say when the robot was tilted. If it ends on or just after a bump, "
    "ignore the roll and pitch as learned."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", type=Path, metavar="LOG", help="any team's .wpilog")
    add("--odometry", metavar="KEY", help="a pose, or the swerve modules' positions or speeds")
    add("--gyro", metavar="KEY", help="the heading that goes with the modules")
    add("--yaw-rate", metavar="KEY", help=f"the gyro's rate (default: {YAW_RATE}, if there)")
    add("--camera", metavar="KEY", action="append", help="use only this one (may be repeated)")
    add("--field", metavar="NAME", help="an AprilTagField or a layout file")
    add_robot_argument(parser)
    add_calibration_argument(parser)
    add("--csv", type=Path, metavar="FILE", help="write t,x,y,heading for each odometry sample")
    add("--plot", type=Path, metavar="FILE", help="draw the path and residuals (.png, .svg, .pdf)")
    add("--json", action="store_true", help="print the report as JSON")


def run(args: argparse.Namespace) -> Report:
    _check_outputs(args)
    vision = chosen_robot(args, with_table=False).vision
    inputs = Inputs(
        args.log,
        args.odometry,
        args.yaw_rate,
        gyro=getattr(args, "gyro", None),
        cameras=getattr(args, "camera", None) or (),
        field=args.field,
        mounts=calibrated_mounts(read_chosen(args), vision.cameras, ()),
    )
    calibration = calibration_for(args, inputs.mounts, inputs.notes)
    config = measured_tuning(vision.tuning, calibration)
    layout = calibrated_layout(calibration, inputs.field_name, inputs.layout, inputs.notes)
    if not inputs.has_megatag1:
        config = replace(config, gates=replace(config.gates, sent_heading_sigma=math.radians(2)))
    on_turret = [name for name, turret in inputs.mounts.items() if turret]
    stated = {mount.name: mount for mount in inputs.stated_mounts()}
    mounts = calibrated_mounts(calibration, list(stated.values()), on_turret)
    inputs.remounts = {m.name: (stated.get(m.name), m) for m in mounts if m != stated.get(m.name)}
    estimator = KalmanEstimator(layout, list(inputs.mounts), config, on_turret)
    localizer = Localizer(layout, inputs.mounts, config, estimator, mounts)
    cameras = {name: CameraReport() for name in inputs.mounts}
    for camera in inputs.cameras:
        if camera.noise_floor:
            gates = localizer.cameras[camera.name].gates
            gates.noise = replace(gates.noise, floor=camera.noise_floor)

    first_frame, _ = next(inputs.frames(), (math.inf, None))
    poses = Thinned(4)
    with ExitStack() as stack:
        bar = stack.enter_context(progress(inputs.samples, "Replaying"))
        csv = args.csv and stack.enter_context(args.csv.open("w", encoding="ascii", newline=""))
        if csv:
            csv.write("t,x,y,heading\n")
        for time, pose in _estimates(inputs, localizer, estimator.filter, cameras, layout):
            poses.add(time, pose.x, pose.y, pose.position_sigma)
            if csv:
                csv.write(f"{time:.6f},{pose.x:.5f},{pose.y:.5f},{pose.heading:.6f}\n")
            bar.update()
    if not poses.count:
        raise UsageError(f"{inputs.odometry.key} has no usable record: choose with --odometry")
    if (early := poses.values[0] - first_frame) > EARLY:
        inputs.notes.append(
            f"The cameras begin {early:.0f} s before the odometry. Their poses until then cannot "
            "be used, and count as future-timestamp."
        )
    if args.plot:
        from tools.logs.plot import draw  # matplotlib takes a second to import

        draw(args.plot, layout, poses.values, cameras)
    worst = max(math.hypot(*camera.steady_error()) for camera in cameras.values())
    reports = {name: camera.data(name, localizer, worst) for name, camera in cameras.items()}
    if not inputs.has_tilt and any(_seems_tilted(m, reports[m.name]["mount"]) for m in mounts):
        inputs.notes.append(NO_TILT)
    data = {
        "field": inputs.field_name,
        "odometry_key": inputs.odometry.key,
        "odometry_samples": poses.count,
        "odometry_resets": estimator.track.resets,
        "duration_s": time - poses.values[0],
        "final_pose": {"t": time, "x": pose.x, "y": pose.y, "heading": pose.heading},
        "trusted": pose.trusted,
        "cameras": reports,
        "choices": [asdict(choice) for choice in inputs.choices],
        "notes": inputs.notes,
    }
    return Report(data, describe(data))


def _estimates(
    inputs: Inputs,
    localizer: Localizer,
    pose_filter: PoseFilter,
    cameras: dict[str, CameraReport],
    layout: Layout,
) -> Iterator[tuple[float, PoseEstimate]]:
    """The estimate at each odometry sample, from the frames that had arrived by then."""
    arrivals = inputs.frames()
    coming = next(arrivals, None)
    last: Odometry | None = None

    def fuse(now: float, moving: bool) -> None:
        nonlocal coming
        frames: list[Frame] = []
        while coming and coming[0] <= now:
            heading = localizer.estimator.pose_at(coming[1].time)[2] if last else None
            frames.append(inputs.with_heading(coming[1], heading))
            cameras[coming[1].camera].add_frame(coming[1])
            coming = next(arrivals, None)
        for residual in localizer.fuse(frames, now, moving):
            name = residual.measurement.camera
            cameras[name].add_residual(residual, pose_filter.mount_shift(name))

    def stand_still(last: Odometry | None, until: float) -> None:
        while coming and coming[0] < until - SILENCE:
            if last is None:  # nothing to tie this frame to yet
                fuse(coming[0], False)
                continue
            now = max(coming[0], last.time) + SILENCE / 4
            last = last._replace(time=now, vx=0.0, vy=0.0, omega=0.0, yaw_rate=0.0)
            localizer.add_odometry(last)
            fuse(now, False)

    for odometry in inputs.motion():
        stand_still(last, odometry.time)
        localizer.add_odometry(odometry)
        localizer.estimator.fall_back_to(layout.length / 2, layout.width / 2, 0.0)
        if localizer.due(odometry.time):
            fuse(odometry.time, math.hypot(odometry.vx, odometry.vy) > 0.1)
        yield odometry.time, localizer.estimator.estimate()
        last = odometry
    stand_still(last, math.inf)  # so that the last frames are counted


def _seems_tilted(stated: Camera, learned: dict[str, float] | None) -> bool:
    return learned is not None and any(
        abs(learned[f"{axis}_deg"] - math.degrees(getattr(stated, axis))) > TILTED
        for axis in ("roll", "pitch")
    )


def _check_outputs(args: argparse.Namespace) -> None:
    """Before the long part, and before anything is overwritten."""
    if args.plot and args.plot.suffix.lower() not in PICTURES:
        raise UsageError(f"cannot draw {args.plot}: name a {', '.join(PICTURES[1:])} file")
    taken = [args.log, Path(args.field or args.log)]
    for output in filter(None, (args.csv, args.plot)):
        if output.suffix.lower() == ".wpilog" or any(_same(output, other) for other in taken):
            raise UsageError(f"will not write over {output}: give each output a file of its own")
        if output.is_dir() or not output.parent.is_dir():
            raise UsageError(f"cannot write {output}: it is a folder, or its folder is missing")
        taken.append(output)


def _same(a: Path, b: Path) -> bool:
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()
