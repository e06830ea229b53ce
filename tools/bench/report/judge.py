"""Says which faults a match truly had, and compares a report's findings with them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tools.bench.report.trial import Truth
from tools.match_report.finding import Finding

TO_SHOW = 4  # seconds with a tag in view, within which a slip or a knock must be placed


class Fault(NamedTuple):
    kind: str
    part: str  # how the finding's part must begin
    is_clear: bool  # it must be found. A smaller one may be, since it is still a true difference
    start: float = -math.inf  # the finding's time must lie between these
    end: float = math.inf

    def matches(self, finding: Finding) -> bool:
        named = finding.kind == self.kind and finding.part.startswith(self.part)
        return named and self.start <= finding.t <= self.end


class Verdict(NamedTuple):
    found: list[Fault]
    missed: list[Fault]
    invented: list[Finding]  # a fault that was not there, or the wrong part or time for one


def judge(truth: Truth, findings: list[Finding], seen: Mapping[str, Sequence[float]]) -> Verdict:
    """`seen` has, for each camera, the times of its pictures that held a tag."""
    faults = [*_built(truth), *_events(truth, seen)]
    clear = [fault for fault in faults if fault.is_clear]
    found = [fault for fault in clear if any(map(fault.matches, findings))]
    return Verdict(
        found,
        [fault for fault in clear if fault not in found],
        [each for each in findings if not any(fault.matches(each) for fault in faults)],
    )


def _built(truth: Truth) -> Iterator[Fault]:
    world = truth.case.world
    build, cameras, battery = world.build, world.cameras, world.battery
    # The size of each fault, the most that the plain world has of it, and the least that is clear.
    sizes = [
        ("turret_zero", "Turret", build.turret_zero_deg * truth.has_turret_camera, 0, 3),
        ("backlash", "Turret", build.backlash_deg * truth.has_turret_camera, 0, 1),
        ("launcher_kv", "Launcher", build.launcher_kv - 1, 0, 0.04),
        ("feed_delay", "Feeder", build.feed_delay_s - 0.1, 0, 0.07),
        ("wheel_radius", "Drive wheels", truth.wheel_scale - 1, 0.03, 0.035),
        ("pigeon_tilt", "Pigeon", build.pigeon_tilt_deg, 0, 1.2),
        ("drive_lag", "Drivetrain", build.drive_lag_s, 0, 0.1),
        ("battery", "Battery", max(battery.ohms, (12 - battery.volts) / 30), 0, 0.022),
        ("unreported_latency", "Camera", cameras.unreported_latency_s, 0, 0.015),
        ("latency", "Camera", cameras.latency_s[0], 0.02, 0.058),
        ("fps", "Camera", 1 / min(each.fps for each in truth.cameras.values()), 1 / 30, 1 / 25),
        ("field", "Field", max(world.field.tag_m, world.field.structure_m / 3), 0.003, 0.01),
        ("defence", "Defence", truth.contact, 0, 20),
        ("traffic", "Other robots", world.opponents.defenders + world.opponents.others, 0, 4),
        ("push", "Push", min(truth.contact, 1), 0, 2),
    ]
    for name, camera in truth.cameras.items():
        sizes += [
            ("mount", f"Camera {name}", max(map(abs, camera.angles)), 1, 2),
            ("mount", f"Camera {name}", max(map(abs, camera.place)), 0.015, 0.04),
            ("focal", f"Camera {name}", camera.focal, 0, 0.015),
        ]
    most: dict[tuple[str, str], bool] = {}
    for kind, part, size, usual, clear in sizes:
        if abs(size) > usual + 1e-9:
            most[kind, part] = most.get((kind, part), False) or abs(size) >= clear
    return (Fault(kind, part, is_clear) for (kind, part), is_clear in most.items())


def _events(truth: Truth, seen: Mapping[str, Sequence[float]]) -> Iterator[Fault]:
    def shown_by(name: str, at: float) -> float:
        """A camera's fault shows only when it next faces a tag."""
        seconds = sorted({math.ceil(time) for time in seen[name] if time > at})
        return max(seconds[:TO_SHOW], default=at)

    case = truth.case
    riders = [name for name, camera in truth.cameras.items() if camera.on_turret]
    for event in case.world.events:
        start, camera = event.at - 1, f"Camera {event.camera}" if event.camera else "Cameras"
        if event.kind == "turret_slip" and riders:
            yield Fault("turret_slip", "Turret", True, start, shown_by(riders[0], event.at))
        elif event.kind == "knock" and event.camera:
            yield Fault("knock", camera, True, start, shown_by(event.camera, event.at))
        elif event.kind == "cover":
            yield Fault("cover", camera, True, start - 2, event.at + event.seconds)
        elif event.kind == "push":
            yield Fault("push", "Push", True, start, event.at + event.seconds + 2)
    # A ball that wedges just as the gate shuts is not felt until the feeder next runs.
    yield from (Fault("jam", "Feeder", True, start, end + 2) for start, end in truth.jams)
    if case.stalls_at is not None:
        yield Fault("loop", "Loop", True, case.stalls_at, case.stalls_at + 3)
    if case.cut_at is not None:
        yield Fault("cut_short", "Power", True, case.cut_at - 3, case.cut_at + 1)
