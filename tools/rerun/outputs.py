"""What the robot was asking of everything in each loop, and how two runs differ in that."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

# Below this, two computers' maths libraries differ by themselves.
SAME = 1e-9
# Each request's arguments, with their units.
ARGUMENTS = {
    "set_voltage": ("volts", "past limits"),
    "go_to": ("position (rad)", "velocity (rad/s)"),
    "spin_at": ("speed (rad/s)",),
    "drive": ("vx (m/s)", "vy (m/s)", "omega (rad/s)"),
    "point_wheels": ("angle (rad)",),
    "set_drive_voltage": ("drive volts",),
    "set_steer_voltage": ("steer volts",),
    "set": ("extension",),
}
OTHERS = ("fire gate", "gimbal bytes", "driver rumble", "operator rumble")
POSE = ("pose x (m)", "pose y (m)", "pose heading (rad)")


class Outputs:
    """A request stands until the next, so two runs agree whenever their latest requests do."""

    def __init__(self) -> None:
        self.latest: dict[str, tuple[Any, ...]] = {}  # by device
        self.alerts: Counter[str] = Counter()
        self.others: tuple[Any, ...] = ()

    def take(self, outputs: tuple[Any, ...]) -> None:
        requests, alerts, *others = outputs
        self.others = tuple(others)
        for request in requests:
            device, method = request[:2]
            if method == "engage_follower":
                device += f" follower {request[2] + 1}"
            self.latest[f"{device} zero" if method == "set_position" else device] = request[1:]
        for old, new in alerts:
            self.alerts -= Counter([old])
            self.alerts += Counter([new] if new else [])

    def same_as(self, other: "Outputs") -> bool:
        return (self.others, self.latest, self.alerts) == (other.others, other.latest, other.alerts)

    def named(self) -> dict[str, Any]:
        pose, *others = self.others
        values = dict(zip((*POSE, *OTHERS), (*pose, *others), strict=False))
        values["gimbal bytes"] = values["gimbal bytes"].hex()
        values["alerts"] = "; ".join(sorted(self.alerts))
        for device, (method, *arguments) in self.latest.items():
            if method in ("set_position", "engage_follower"):
                values[device] = arguments[-1]
            else:
                values[f"{device} request"] = method
                names = (f"{device} {name}" for name in ARGUMENTS.get(method, ()))
                values.update(zip(names, arguments, strict=False))
        return values


@dataclass
class Difference:
    output: str
    time: float  # of the first
    logged: Any
    rerun: Any
    loops: int = 0
    largest: float | None = None  # for a number


class Comparison:
    def __init__(self) -> None:
        self.loops = self.differing_loops = 0
        self.differences: dict[str, Difference] = {}  # in the order in which they began
        self.restart()

    def restart(self) -> None:
        self.logged, self.rerun = Outputs(), Outputs()

    def add(self, time: float, logged: tuple[Any, ...], rerun: tuple[Any, ...]) -> None:
        self.loops += 1
        self.logged.take(logged)
        self.rerun.take(rerun)
        if self.logged.same_as(self.rerun):
            return
        before, after, differs = self.logged.named(), self.rerun.named(), False
        for name in before | after:
            old, new = before.get(name), after.get(name)
            are_numbers = isinstance(old, int | float) and isinstance(new, int | float)
            gap = _gap(old, new, name == POSE[2]) if are_numbers else None
            # An argument that only one run has goes with a request that differs too.
            is_argument = (old is None or new is None) and " request" not in name and "(" in name
            if old == new or is_argument or (gap is not None and gap <= SAME):
                continue
            found = self.differences.setdefault(name, Difference(name, time, old, new))
            found.loops, differs = found.loops + 1, True
            if gap is not None:
                found.largest = max(found.largest or 0.0, gap)
        self.differing_loops += differs


def _gap(old: Any, new: Any, is_angle: bool) -> float | None:
    if not math.isfinite(old - new):
        return 0.0 if repr(float(old)) == repr(float(new)) else None
    return float(abs(math.remainder(old - new, math.tau) if is_angle else old - new))
