"""Fits the cameras, wheels, gyro, turret and tags to what the cameras saw."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from config.robot import RobotConfig
from lib.camera import Camera
from lib.game import structure_names
from lib.layout import Layout
from tools.calibrate.first_guess import (
    FEWEST_SIGHTINGS,
    UNFIT,
    by_odometry,
    guess_mount,
    guess_path,
)
from tools.calibrate.logs import Recording
from tools.calibrate.residuals import motion_at, of_sightings
from tools.calibrate.solver import MOST_STEPS, Solver
from tools.calibrate.stretch import Stretch, stretches
from tools.calibrate.unknowns import MOUNT, Unknowns
from tools.report import UsageError

PATH_STEPS, LAST_STEPS = 3, 2
STEPS = PATH_STEPS + MOST_STEPS + LAST_STEPS
WORST_FIT = math.radians(1.5)  # the median error in a tag's direction


@dataclass
class Survey:
    parts: list[Stretch]
    unknowns: Unknowns
    tag_sigma: np.ndarray  # by number and axis
    # A row for each sighting: its camera's index, then its errors, with typed and fitted values.
    before: np.ndarray
    after: np.ndarray
    findings: list[str]


def survey(
    config: RobotConfig, recordings: Sequence[Recording], advance: Callable[[], object]
) -> Survey:
    """`advance` is called at most STEPS times."""
    layout, cameras = Layout.official(config.layout), config.vision.cameras
    pivot, structures = complex(*config.muzzle), structure_names(layout)
    tags = np.zeros((max(layout.tags) + 1, 3))
    tags[list(layout.tags)] = [tag[:3] for tag in layout.tags.values()]
    parts = [part for each in recordings for part in stretches(each, cameras, layout.tags)]
    if not parts:
        raise UsageError("the logs are too short: none has three seconds of odometry")

    findings: list[str] = []
    hubs = [number for number, name in structures.items() if name.endswith("hub")]
    guesses = [
        _guess(each, i, pivot, parts, tags, hubs, findings) for i, each in enumerate(cameras)
    ]
    paths = [(part, guess_path(part, guesses, pivot, tags, structures)) for part in parts]
    misplaced = sorted({tag for _, found in paths for tag in found or ()})
    for part in parts:
        part.seen = part.seen.where(~np.isin(part.seen.tag, misplaced))
    parts = [part for part, found in paths if found is not None and len(part.seen)]
    if not parts:
        raise UsageError(
            " ".join([*findings, "The cameras saw too few tags: drive where they see a hub"])
        )
    if misplaced:
        findings.append(
            f"Tags {', '.join(map(str, misplaced))} do not stand where the field has them, and "
            "were left out. Cover them, or the robot's pose will jump."
        )

    unknowns = Unknowns(cameras, pivot, tags, structures, parts)
    _start_from(guesses, parts, unknowns)
    solver, fixed = Solver(parts, unknowns), np.zeros(len(unknowns.value), bool)
    solver.solve(fixed, MOST_STEPS, advance)
    unknowns.sigma = np.sqrt(np.diag(solver.covariance))
    both = solver.covariance[unknowns.structures, unknowns.tags]
    own = unknowns.sigma[unknowns.structures] ** 2 + unknowns.sigma[unknowns.tags] ** 2

    # The robot will use typed values for what was not shown, so the rest must suit those.
    scales = unknowns.wheel_scale, unknowns.gyro_scale
    used = np.array([*unknowns.cameras[:, : len(MOUNT)].flat, *unknowns.pivot, *scales])
    far = np.abs(unknowns.value - unknowns.typed) > 4 * unknowns.sigma
    unknowns.spread[far] = np.maximum(unknowns.spread, 2.1 * unknowns.sigma)[far]
    fixed[used] = ~unknowns.is_shown(used)
    solver.solve(fixed, LAST_STEPS, advance)
    after = _errors(parts, unknowns)
    if np.median(np.hypot(after[:, 1], after[:, 2])) > WORST_FIT:
        raise UsageError(
            "no calibration explains these logs: check `layout`, and that the robot drives and "
            "turns the way that its odometry says"
        )
    before = _errors_as_typed(parts, unknowns, advance)
    return Survey(parts, unknowns, np.sqrt(own + 2 * both), before, after, findings)


def _guess(
    camera: Camera,
    index: int,
    pivot: complex,
    parts: Sequence[Stretch],
    tags: np.ndarray,
    hubs: Sequence[int],
    findings: list[str],
) -> Camera:
    """Drops the sightings of a camera that saw too little, or that no mount explains."""
    if sum(int((part.seen.camera == index).sum()) for part in parts) >= FEWEST_SIGHTINGS:
        guess = guess_mount(camera, index, pivot, parts, tags, hubs)
        other = replace(camera, on_turret=not camera.on_turret)
        if guess.error > UNFIT / 4 and (
            guess_mount(other, index, pivot, parts, tags, hubs).error < guess.error / 2
        ):
            findings.append(
                f"Camera {camera.name} moves as if it were {'on' if other.on_turret else 'not on'} "
                "the turret, and was left out. Check `on_turret`, and whether two cameras have "
                "each other's names."
            )
        elif guess.error > UNFIT:
            findings.append(
                f"No mount explains what camera {camera.name} saw, so it was left out. Check that "
                "it is tight, and that its pipeline is set for 165.1 mm tags."
            )
        else:
            return guess.camera
    for part in parts:
        part.seen = part.seen.where(part.seen.camera != index)
    return camera


def _start_from(guesses: Sequence[Camera], parts: Sequence[Stretch], unknowns: Unknowns) -> None:
    value, index = unknowns.value, unknowns.turret_camera
    for indices, guess in zip(unknowns.cameras, guesses, strict=True):
        value[indices[: len(MOUNT)]] = [getattr(guess, name) for name in MOUNT]
        angles = indices[3:6]  # by the shorter way round from the typed ones
        value[angles] -= np.round((value - unknowns.typed)[angles] / math.tau) * math.tau
    if index is None:
        return
    x, y, yaw = unknowns.cameras[index, [0, 1, 5]]
    turn = value[yaw] - unknowns.typed[yaw]
    lens = complex(value[x], value[y]) * np.exp(-1j * turn)
    value[[x, y, yaw]] = lens.real, lens.imag, unknowns.typed[yaw]
    pivot = complex(*value[unknowns.pivot])
    for part in parts:
        seen = part.seen.where(part.seen.camera == index)
        time = seen.time - guesses[index].latency
        place, heading, *_ = motion_at(part, unknowns, time)
        found = by_odometry(part, seen, guesses, pivot) - part.at(part.place, time)
        found = found * np.exp(-1j * part.at(part.heading, time)) - pivot
        expected = (unknowns.official[seen.tag, :2] @ (1, 1j) - place) * np.exp(-1j * heading)
        errors, windows = np.angle((expected - pivot) / found), unknowns.turret_offsets(part, time)
        for window in np.unique(windows):
            value[window] = turn + np.median(errors[windows == window])


def _errors(parts: Sequence[Stretch], unknowns: Unknowns) -> np.ndarray:
    return np.concatenate(
        [np.column_stack((p.seen.camera, of_sightings(p, unknowns).error)) for p in parts]
    )


def _errors_as_typed(
    parts: Sequence[Stretch], unknowns: Unknowns, advance: Callable[[], object]
) -> np.ndarray:
    """With the path that suits the typed values best, so that the comparison is fair."""
    value, paths = unknowns.value, [(part.true_place, part.twist) for part in parts]
    fixed, free = np.ones(len(value), bool), list(unknowns.gyro_bias.values())
    fixed[free] = False
    unknowns.value = np.where(fixed, unknowns.typed, value)
    Solver(parts, unknowns).solve(fixed, PATH_STEPS, advance)
    errors = _errors(parts, unknowns)
    unknowns.value = value
    for part, path in zip(parts, paths, strict=True):
        part.true_place, part.twist = path
    return errors
