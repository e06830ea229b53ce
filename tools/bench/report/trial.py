"""Plays one case, and notes what was truly wrong in it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from config.robot import RobotConfig
from lib.game import Alliance
from sim.full_match import play
from sim.match import Match
from tools.bench.report.cases import Case
from tools.match_report.series import Span
from tools.robot_choice import without_saved_files

STALL, STALLS = 0.09, 30  # seconds that a late loop takes, and how many of them there are


class TrueCamera(NamedTuple):
    on_turret: bool
    place: tuple[float, ...]  # metres from where it is typed, on each axis
    angles: tuple[float, ...]  # degrees of roll, pitch and yaw from the same, at power-on
    focal: float
    fps: float


@dataclass
class Truth:
    case: Case
    wheel_scale: float
    cameras: dict[str, TrueCamera]
    jams: list[
        Span
    ]  # from when a ball wedged, at the first feed after its event, until it was free
    contact: float  # seconds touching another robot

    @property
    def has_turret_camera(self) -> bool:
        """Without one, nothing shows where a turret really points."""
        return any(camera.on_turret for camera in self.cameras.values())


def play_case(case: Case, robot: RobotConfig, seed: int, log: Path) -> Truth:
    """Odd seeds are red."""
    alliance = Alliance.RED if seed % 2 else Alliance.BLUE
    jams: list[Span] = []
    stalls, was_jammed, size = 0, False, 0
    with (
        without_saved_files(),
        Match(robot, alliance, seed, log=log, world=case.world) as match,
    ):
        world = match.world

        def each_loop() -> None:
            nonlocal stalls, was_jammed, size
            now = world.events.clock(match.time)
            if world.shooter.is_jammed and not was_jammed:
                jams.append(Span(now, now))
            if was_jammed := world.shooter.is_jammed:
                jams[-1] = Span(jams[-1].start, now)
            if case.stalls_at is not None and now > case.stalls_at and stalls < STALLS:
                stalls += 1
                match.step(STALL)
            if case.cut_at is not None and now > case.cut_at and not size:
                size = log.stat().st_size

        result = play(match, seed, each_loop)
        cameras = {}
        for typed in robot.vision.cameras:
            true = world.cameras.camera(typed.name)
            place = zip(true.place, (typed.x, typed.y, typed.z), strict=True)
            angles = zip(true.built_angles, (typed.roll, typed.pitch, typed.yaw), strict=True)
            cameras[typed.name] = TrueCamera(
                typed.on_turret,
                tuple(a - b for a, b in place),
                tuple(math.degrees(a - b) for a, b in angles),
                true.focal_error,
                1 / true.period,
            )
        wheel_scale = world.chassis.wheel_scale
    if size:
        with log.open("r+b") as file:
            file.truncate(size - 3)  # inside a record, as a power cut leaves it
    return Truth(case, wheel_scale, cameras, jams, result.contact_time)
