"""`tagshot bench pose`: our filter beside WPILib's estimator, all fed the same frames."""

import math
import random
from bisect import bisect
from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np

from config.load import load_robot
from lib.localization.config import LocalizerConfig
from lib.localization.estimator import KalmanEstimator
from lib.localization.frames import TAG_COUNT, Frame
from lib.localization.localizer import Localizer
from lib.maths import wrap
from sim.world.chassis import SHOVE_TIME
from sim.world.files import load_world
from sim.world.spec import CamerasSpec, FieldSpec, WorldSpec
from tools.bench.pose import baselines
from tools.bench.pose.baselines import Baseline, Trust, Tuning
from tools.bench.pose.drive import CAMERAS, MATCH, Recording, Rig, record, with_cameras
from tools.report import Report, progress, table

DEFAULT_RUNS = 3
RUN = MATCH  # seconds
SWEEP_RUNS, FINALISTS = 3, 3  # the sweep sees the first few seeds; its best few run on them all
CAMERA_SETS = {"three cameras": CAMERAS, "one camera": ("limelight-b",)}
FLAWED = WorldSpec(
    cameras=CamerasSpec(mount_deg=1.2, mount_m=0.015, focal=0.01, unreported_latency_s=0.02),
    field=FieldSpec(tag_m=0.010, structure_m=0.02),
)
# Whether there are shoves and reflections, and the world. None is the one that was asked for.
KINDS = {
    "calm": (False, None),
    "rough": (True, None),
    "flawed": (False, FLAWED),
    "flawed and rough": (True, FLAWED),
}
FIXED: dict[str, Trust] = {
    "odometry": baselines.odometry_alone,
    "limelight_example": baselines.limelight_example,
    "team_2412": baselines.team_2412,
}
BACK = 0.10  # metres of error that count as recovered
CHI_SQUARED_95 = 5.991


def follow(recording: Recording, cameras: tuple[str, ...], config: LocalizerConfig) -> np.ndarray:
    """Our filter. Rows: position error, squared Mahalanobis error and heading error, per loop."""
    estimator = KalmanEstimator(recording.layout, cameras, config)
    localizer = Localizer(
        recording.layout, dict.fromkeys(cameras), config, estimator, recording.mounts
    )
    waiting: list[Frame] = []
    rows = []
    for loop, (x, y, heading) in enumerate(recording.truth):
        now = recording.times[loop]
        localizer.add_odometry(recording.odometry[loop])
        waiting += recording.frames[loop]
        if localizer.due(now):
            localizer.fuse(waiting, now, loop >= recording.first)
            waiting = []
        pose = estimator.pose_at(math.inf)
        dx, dy = pose[0] - x, pose[1] - y
        xx, xy, yy = estimator.filter.position_covariance()
        distance = (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy)
        rows.append((math.hypot(dx, dy), distance, wrap(pose[2] - heading)))
    return np.array(rows[recording.first :]).T


def shove_recoveries(recording: Recording, errors: np.ndarray) -> list[float]:
    """Seconds from the end of each shove until the pose is back, where tags were in view then."""
    times, found = recording.times, []
    for start, _, _ in recording.shoves:
        end, later = bisect(times, start + SHOVE_TIME), bisect(times, start + SHOVE_TIME + 0.3)
        frames = [frame for loop in recording.frames[end:later] for frame in loop]
        with_tags = [f.time for f in frames if _has_tags(f)]
        if len(with_tags) >= 6 and max(with_tags) - min(with_tags) > 0.2:
            after = errors[end - recording.first :]
            back = next((i for i in range(len(after)) if after[i : i + 5].max() < BACK), len(after))
            found.append(back * (times[1] - times[0]))
    return found


def unseen_shoves(recording: Recording) -> np.ndarray:
    """In each loop, how far the robot has been shoved since the last picture with a tag in it.

    Neither wheels nor cameras have felt that, so it is error that no estimator can avoid.
    """
    last_seen, found = -math.inf, []
    for now, frames in zip(recording.times, recording.frames, strict=True):
        last_seen = max([last_seen, *(f.time for f in frames if _has_tags(f))])
        x = y = 0.0
        for start, dx, dy in recording.shoves:
            if last_seen < start < now:  # one that was seen to begin could be extrapolated
                share = min((now - start) / SHOVE_TIME, 1.0)
                x, y = x + dx * share, y + dy * share
        found.append(math.hypot(x, y))
    return np.array(found[recording.first :])


def carried_recovery(seed: int, cameras: tuple[str, ...]) -> float:
    """A disabled robot, its cameras resting, is set down 3 m away and turned to face the hub."""
    rng = random.Random(f"{seed} carried")
    with Rig(with_cameras(cameras), seed) as rig:
        side = rng.choice((-1, 1))
        x, hub_y = rng.uniform(1.9, 2.6), rig.field.blue.hub.y
        rig.chassis.place(x, hub_y - 1.5 * side, side * rng.uniform(0.4, 0.8))
        rig.run(5.0)
        gyro = rig.chassis.gyro_angle
        rig.chassis.place(x, hub_y + 1.5 * side, -side * rng.uniform(0.4, 0.8))
        if seed % 2:  # the harder case: not even the gyro noticed
            rig.chassis.gyro_angle = gyro
        began = last_wrong = rig.time
        while rig.time < began + 4.0:
            rig.step()
            if rig.error >= BACK:
                last_wrong = rig.time
        return last_wrong - began + rig.config.period


def ratio_interval(ours: list[float], theirs: list[float]) -> list[float]:
    """Where the ratio of RMS errors would lie nine times in ten, were the seeds drawn again.

    A few shoves in the dark make up most of a rough run's error, so the ratio varies a good deal.
    """
    draws = np.random.default_rng(0).integers(len(ours), size=(2000, len(ours)))
    ratios = np.sqrt(np.take(ours, draws).sum(1) / np.take(theirs, draws).sum(1))
    return np.percentile(ratios, (5, 95)).tolist()


class Scenario:
    """One kind of match with one set of cameras, over all the seeds."""

    def __init__(self, cameras: tuple[str, ...], sweep_runs: int) -> None:
        self._cameras, self._sweep_runs = cameras, sweep_runs
        self._waiting: list[Baseline] = []
        self._finalists: list[Tuning] = []
        self._squares: dict[str | Tuning, list[Any]] = defaultdict(list)
        self._inside: list[float] = []
        self._recoveries: list[float] = []
        self._worst = 0.0

    def add(self, recording: Recording) -> None:
        recording = recording.seen_by(self._cameras)
        errors, distances, headings = follow(recording, self._cameras, load_robot().vision.tuning)
        self._squares["tagshot"].append(np.mean(errors**2))
        self._squares["heading"].append(np.mean(headings**2))
        self._squares["unavoidable"].append(np.mean(unseen_shoves(recording) ** 2))
        self._inside.append(np.mean(distances < CHI_SQUARED_95))
        self._worst = max(self._worst, float(errors.max()))
        self._recoveries += shove_recoveries(recording, errors)
        self._waiting.append(Baseline(recording))
        if not self._finalists and len(self._waiting) == self._sweep_runs:
            self._finalists = baselines.sweep(
                lambda tuning: sum(np.mean(b.errors(tuning) ** 2) for b in self._waiting), FINALISTS
            )
        while self._finalists and self._waiting:
            baseline = self._waiting.pop(0)
            for name, trust in FIXED.items():
                self._squares[name].append(np.mean(baseline.errors(trust) ** 2))
            for tuning in self._finalists:
                self._squares[tuning].append(np.mean(baseline.errors(tuning) ** 2))

    def result(self) -> dict[str, Any]:
        rms = {name: math.sqrt(np.mean(squares)) for name, squares in self._squares.items()}
        best = min(self._finalists, key=rms.__getitem__)
        ratios = np.sqrt(np.divide(self._squares["tagshot"], self._squares[best]))
        return {
            "rms_m": {**{n: rms[n] for n in FIXED}, "best": rms[best], "tagshot": rms["tagshot"]},
            "ratio": rms["tagshot"] / rms[best],
            "ratio_interval": ratio_interval(self._squares["tagshot"], self._squares[best]),
            "worst_m": self._worst,
            "unavoidable_m": rms["unavoidable"],
            "ratio_by_seed": ratios.tolist(),
            "best_tuning": asdict(best),
            "heading_rms_deg": math.degrees(rms["heading"]),
            "inside_95_ellipse": float(np.mean(self._inside)),
            "shove_recovery_s": self._recoveries,
        }


def run(seed: int, runs: int | None, seconds: float = RUN) -> Report:
    seeds = range(seed, seed + (runs or DEFAULT_RUNS))
    results: dict[str, Any] = {}
    with progress(len(KINDS) * len(seeds), "Pose bench") as bar:
        for kind, (rough, world) in KINDS.items():
            scenarios = {
                f"{kind}, {name}": Scenario(cameras, min(SWEEP_RUNS, len(seeds)))
                for name, cameras in CAMERA_SETS.items()
            }
            for each in seeds:
                spec = world or load_world(None, each, load_robot())
                recording = record(with_cameras(CAMERAS), each, rough, seconds, spec)
                for scenario in scenarios.values():
                    scenario.add(recording)
                bar.update()
            results |= {name: scenario.result() for name, scenario in scenarios.items()}
    carried = {
        name: [carried_recovery(each, cameras) for each in seeds]
        for name, cameras in CAMERA_SETS.items()
    }
    data = {"seeds": list(seeds), "scenarios": results, "carried_recovery_s": carried}
    return Report(data, _describe(data, seconds))


def _has_tags(frame: Frame) -> bool:
    return bool(frame.megatag2 and frame.megatag2[TAG_COUNT])


def _describe(data: dict[str, Any], seconds: float) -> str:
    header = ["", "odometry", "Limelight example", "team 2412", "best tuning", "Tagshot", "ratio"]
    rows, recoveries = [], []
    for name, result in data["scenarios"].items():
        errors = [f"{100 * value:.1f}" for value in result["rms_m"].values()]
        errors += [f"{result['ratio']:.2f}", "{:.2f}-{:.2f}".format(*result["ratio_interval"])]
        errors.append(f"{100 * result['unavoidable_m']:.1f}")
        errors.append(f"{100 * result['worst_m']:.0f}")
        rows.append([name, *errors, f"{result['inside_95_ellipse']:.0%}"])
        recoveries.append((f"shoved ({name})", result["shove_recovery_s"]))
    recoveries += [(f"carried ({name})", t) for name, t in data["carried_recovery_s"].items()]
    times = [[name, len(t), f"{np.median(t):.2f}", f"{max(t):.2f}"] for name, t in recoveries if t]
    seeds = data["seeds"]
    return "\n".join(
        [
            f"Position RMS in cm over {seconds:.0f} s runs, seeds {seeds[0]}-{seeds[-1]}. "
            "The middle three are WPILib's estimator.",
            table([*header, "interval", "unavoidable", "worst", "in 95% ellipse"], rows),
            "Flawed: crooked mounts, lens errors, a misbuilt field and unreported latency.",
            "Interval: 90% of the ratios from redrawing these seeds. It needs 20 or more.",
            "Unavoidable: from shoves that began with no tag in view, until the next tag.",
            "",
            "Seconds until back within 10 cm, with tags in view.",
            table(["", "times", "median", "worst"], times),
        ]
    )
