"""What became of each camera's frames in a replay, and what that says about the camera."""

import math
from statistics import median
from typing import Any

from lib.localization.estimator import KalmanEstimator
from lib.localization.frames import LATENCY, Frame, Reason
from lib.localization.health import LEAN_ALARM
from lib.localization.localizer import Localizer
from lib.localization.observation import Residual
from lib.maths import rotate
from subsystems.vision.learned import learned_mount
from tools.logs.series import Thinned
from tools.report import table

MIN_FRAMES = 50  # for a hint
STEADY_METRES, STEADY_RADIANS = 0.04, math.radians(1)
MOUNT_HEADER = ("x m", "y m", "z m", "roll deg", "pitch deg", "yaw deg", "unreported latency s")
NOT_REJECTED = (Reason.ACCEPTED, Reason.TWIN_USED, Reason.SKIPPED)


class CameraReport:
    def __init__(self) -> None:
        self._points, self._offsets = Thinned(5), Thinned(2)
        self.points = self._points.values  # time, x, y, residual and 1 if accepted, for the plot
        self._latency = self._residual = 0.0
        self._timed = self._accepted = 0

    def add_frame(self, frame: Frame) -> None:
        values = frame.megatag2 or frame.megatag1 or ()
        if len(values) > LATENCY and 0 <= values[LATENCY] < 1e4:
            self._latency += values[LATENCY]
            self._timed += 1

    def add_residual(
        self, residual: Residual, mount_shift: tuple[float, float] = (0.0, 0.0)
    ) -> None:
        m, dx, dy = residual.measurement, residual.dx, residual.dy
        self._points.add(m.time, m.x, m.y, math.hypot(dx, dy), residual.accepted)
        if residual.accepted:
            self._residual += math.hypot(dx, dy)
            self._accepted += 1
        # What the filter has learned to allow for is still a disagreement.
        learned_x, learned_y = rotate(*mount_shift, m.heading)
        dx, dy = dx + learned_x, dy + learned_y
        sight = math.atan2(m.tags_y - m.y, m.tags_x - m.x)
        self._offsets.add(*rotate(dx, dy, -sight))  # along the line of sight, and across it

    def steady_error(self) -> tuple[float, float]:
        """Its median residual, along the line of sight and across it."""
        if not self._offsets.count:
            return 0.0, 0.0
        return median(self._offsets.values[::2]), median(self._offsets.values[1::2])

    def data(self, name: str, localizer: Localizer, worst: float = 0.0) -> dict[str, Any]:
        """`worst` is the largest steady error of any camera."""
        record = localizer.cameras[name]
        modes = {
            mode: {
                "frames": counts.total(),
                "accepted": counts[Reason.ACCEPTED],
                "other_megatag_used": counts[Reason.TWIN_USED],
                "not_needed": counts[Reason.SKIPPED],
                "rejected": {r.value: n for r, n in counts.most_common() if r not in NOT_REJECTED},
            }
            for mode, counts in zip(("megatag1", "megatag2"), record.counts, strict=True)
        }
        mount_error = localizer.estimator.mount_error(name)
        return {
            **modes,
            "latency_ms": self._latency / self._timed if self._timed else None,
            "mean_residual_m": self._residual / self._accepted if self._accepted else None,
            "mount_yaw_error_deg": math.degrees(mount_error),
            "mount": _mount(localizer, name),
            "hint": self._hint(localizer, name, mount_error, worst),
        }

    def _hint(
        self, localizer: Localizer, name: str, mount_error: float, worst: float
    ) -> str | None:
        record = localizer.cameras[name]
        counts = record.counts[0] + record.counts[1]
        if (
            counts[Reason.INCONSISTENT] + counts[Reason.OFF_FIELD]
            > counts[Reason.ACCEPTED] / 3 + 10
        ):
            return "its poses do not fit this field: check --field and the camera's own map"
        if self._offsets.count < MIN_FRAMES:
            return None
        # Each camera is compared with the others: a shared error may be the heading's.
        others = [localizer.estimator.mount_error(n) for n in localizer.cameras if n != name]
        apart = min((abs(mount_error - other) for other in others), default=math.inf)
        if abs(mount_error) > STEADY_RADIANS and apart > STEADY_RADIANS:
            side = "left" if mount_error > 0 else "right"
            degrees = abs(math.degrees(mount_error))
            return f"it points about {degrees:.1f} deg {side} of its stated yaw: check its mount"
        if record.gates.lean > LEAN_ALARM:
            degrees = math.degrees(record.gates.lean)
            return f"it shows the robot tilted {degrees:.1f} deg: check its pitch and roll"
        along, across = self.steady_error()
        # A bad camera drags the pose, which gives the good ones a smaller error the other way.
        if math.hypot(along, across) > max(STEADY_METRES, worst / 2):
            way = "nearer to" if along > 0 else "further from"
            return (
                f"it steadily puts the robot {abs(along):.2f} m {way} "
                f"the tags and {abs(across):.2f} m to the {'left' if across > 0 else 'right'}: "
                "check its position on the robot and its calibration"
            )
        if self._offsets.count > 2 * self._accepted:
            return "most of its poses disagree with the estimate: check its mount"
        return None


def _mount(localizer: Localizer, name: str) -> dict[str, float] | None:
    """Where the camera was found to be, and its unreported latency. None with no stated mount."""
    stated, estimator = localizer.cameras[name].gates.mount, localizer.estimator
    if stated is None or not isinstance(estimator, KalmanEstimator):
        return None
    mount = learned_mount(estimator, stated)
    found = {"x": mount.x, "y": mount.y, "z": mount.z}
    found |= {f"{key}_deg": math.degrees(getattr(mount, key)) for key in ("roll", "pitch", "yaw")}
    return found | {"latency_s": estimator.filter.latency(name)}


def describe(data: dict[str, Any]) -> str:
    """The JSON report, for reading."""
    rows, reasons, hints, mounts = [], [], [], []
    for name, camera in data["cameras"].items():
        latency, residual = camera["latency_ms"], camera["mean_residual_m"]
        shared = [
            "-" if latency is None else f"{latency:.0f}",
            "-" if residual is None else f"{100 * residual:.1f}",
        ]
        for mode, label in (("megatag1", "MT1"), ("megatag2", "MT2")):
            counts = camera[mode]
            if mode == "megatag2" and not counts["frames"]:
                continue
            rejected = counts["rejected"]
            used = counts["accepted"], counts["other_megatag_used"], counts.get("not_needed", 0)
            rows.append(
                [f"{name} {label}", counts["frames"], *used, sum(rejected.values()), *shared]
            )
            shared = ["", ""]
            if rejected:
                listed = ", ".join(f"{reason} {count}" for reason, count in rejected.items())
                reasons.append(f"  {name} {label}: {listed}")
        if mount := camera.get("mount"):
            mounts.append([name, *(f"{v:.{1 if 'deg' in k else 3}f}" for k, v in mount.items())])
        if camera["hint"]:
            hints.append(f"Hint for {name}: {camera['hint']}.")
    header = ["camera", "frames", "accepted", "other mode used", "not needed", "rejected"]
    end = data["final_pose"]
    lines = [
        *(line for choice in data.get("choices", ()) for line in _choice_lines(choice)),
        "",
        f"{data['odometry_samples']} odometry samples over {data['duration_s']:.1f} s from "
        f"{data['odometry_key']}, on {data['field']}. Odometry resets: {data['odometry_resets']}.",
        "",
        table([*header, "latency ms", "residual cm"], rows),
        *(["", "Rejected, by reason:", *reasons] if reasons else []),
        *(["", table(["as learned", *MOUNT_HEADER], mounts)] if mounts else []),
        "",
        f"Final pose: x {end['x']:.3f} m, y {end['y']:.3f} m, "
        f"heading {math.degrees(end['heading']):.1f} deg"
        + ("" if data["trusted"] else " (not trusted)"),
        *hints,
        *data["notes"],
    ]
    return "\n".join(lines).encode("ascii", "backslashreplace").decode()


def _choice_lines(choice: dict[str, Any]) -> list[str]:
    head = f"{choice['what'].capitalize() + ':':9} {choice['chosen']}"
    others = [f"{'':9} or {flag}" for flag in choice["others"]]
    return [f"{head} ({choice['trust']} trust: {choice['why']})", *others]
