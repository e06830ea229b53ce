"""One match as the robot saw it: all that the checks and the page start from."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from config.calibration.file import Calibration
from config.robot import RobotConfig
from lib.game import Field
from tools.logs import cameras
from tools.match_report.pictures import Pictures, read_pictures
from tools.match_report.series import Series, Span, inside, spans
from tools.match_report.setup import MOST_CAMERAS, read_setup
from tools.match_report.topics import ENABLED, FIELD_ATTACHED, POSE, Topics
from tools.report import UsageError

STEP = 0.02  # seconds between the moments at which the match is looked at
LONGEST_FEED = 0.6  # seconds after the feeder stops in which a ball may still leave


class Played:
    def __init__(
        self, path: Path, calibration: Calibration | None = None, robot: RobotConfig | None = None
    ) -> None:
        self.name = "".join(each if each.isprintable() else "?" for each in path.name)
        self.topics = topics = Topics(path)
        self.numbers, self.end = topics.numbers, topics.end
        self.setup = read_setup(topics, calibration, robot)
        try:
            self.field = Field(self.setup.layout)
        except KeyError:
            raise UsageError(f"{path} was not made on this season's field") from None
        self.learns = bool(topics.names_under("/Vision/Learned"))  # release 0.1 did not
        self.alerts = topics.alerts()
        self.times = np.arange(0.0, self.end, STEP)
        self.control = topics.control.over(self.times, 0).astype(int)
        self.enabled = self.control & ENABLED > 0
        self.on_field = bool((self.control & FIELD_ATTACHED).any())
        self.pose, self.odometry = self._track(POSE), self._track("/Drive/Odometry")
        if not self.pose:
            raise UsageError(f"{path} is damaged: it holds no pose that can be read")
        self.trusted = self.numbers("/Vision/Trusted").over(self.times) > 0
        self.blocked_by = topics.texts("/Shooter/BlockedBy").over(self.times, "Shooter is off")
        self.firing = self._firing() & self.enabled
        self.feeding = self.spans(self.firing & (self.blocked_by == ""))

    @property
    def ends_enabled(self) -> bool:
        return bool(self.enabled[-1]) and self.topics.log_end <= self.end + 1e-6

    @cached_property
    def driven(self) -> np.ndarray:
        """Metres so far, at each of `times`."""
        steps = np.diff((self.odometry or self.pose).between(self.times)[:, :2], axis=0)
        return np.cumsum(np.append(0, np.minimum(np.hypot(*steps.T), 10 * STEP)))

    def spans(self, true: np.ndarray, join: float = 0.0) -> list[Span]:
        """`true` has a value for each of `times`."""
        return spans(self.times, true, self.end, join)

    def learned(self, name: str, width: int = 1) -> np.ndarray | None:
        """Where a learned value settled: its median over the last third of the match."""
        series = self.numbers(name, width)
        return series.typical(self.end * 2 / 3, self.end) if series else None

    def gate_seconds(self) -> dict[str, float]:
        """How long each reason held fire while it was asked to shoot, longest first. "" is open."""
        reasons, counts = np.unique(self.blocked_by[self.firing], return_counts=True)
        return {str(reasons[i]): float(counts[i] * STEP) for i in np.argsort(-counts)}

    @cached_property
    def shots(self) -> np.ndarray | None:
        """When a ball slowed the launcher. None for a log that cannot say."""
        if not self.numbers("/Shooter/Firing"):
            return None
        dips: set[float] = set()
        for row in self.topics.rows("/Mechanisms/Launcher/DipTimes"):
            dips.update(round(at - self.topics.zero, 2) for at in row if abs(at) < 1e9)
            if len(dips) > len(self.times):
                break
        times = np.array(sorted(dips))
        return times[inside(times, (Span(a, b + LONGEST_FEED) for a, b in self.feeding))]

    @cached_property
    def cameras(self) -> list[Pictures]:
        setup = self.setup
        found: dict[str, Pictures] = {}
        logged = [each for kind in cameras.KINDS[0] for each in kind.find(self.topics.log)]
        for camera in logged:
            name, on_turret = camera.name, camera.name in setup.pivots
            is_ours = name in setup.mounts or (name.isprintable() and not setup.mounts)
            if is_ours and name not in found and len(found) < MOST_CAMERAS:
                mount = setup.mounts.get(name) or camera.mount(setup.layout, on_turret)
                frames = camera.frames(setup.layout)
                mount = mount and replace(mount, on_turret=on_turret)
                found[name] = read_pictures(name, mount, frames, setup.layout, self.topics)
        for name in setup.mounts.keys() - found.keys():
            found[name] = read_pictures(name, setup.mounts[name], (), setup.layout, self.topics)
        return [found[name] for name in sorted(found)]

    def _firing(self) -> np.ndarray:
        """Whether a trigger was held. Release 0.1 logged only whether the shooter was on."""
        if held := self.numbers("/Shooter/Firing"):
            return held.at(self.times) > 0
        return self.blocked_by != "Shooter is off"

    def _track(self, name: str) -> Series:
        """Its heading does not wrap, so that it can be interpolated."""
        track = self.numbers(name, 3)
        if track:
            track.values[:, 2] = np.unwrap(track.values[:, 2])
        return track
