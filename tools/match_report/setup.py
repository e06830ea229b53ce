"""The robot as typed and as calibrated, from what it wrote in its log at start-up."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

from config.calibration.apply import maps, measured_camera, measured_layout
from config.calibration.file import Calibration
from config.calibration.fingerprint import fingerprint
from config.robot import RobotConfig
from lib.camera import Camera
from lib.layout import Layout
from tools.logs.field import DEFAULT_FIELD, FIELDS
from tools.match_report.topics import Topics
from tools.report import UsageError

MOST_CAMERAS = 8


@dataclass
class Setup:
    """What the robot took itself to be. A log of release 0.1 says little: the rest is None."""

    layout: Layout
    field_name: str
    pivots: dict[str, tuple[float, ...]]  # of the turret, for each camera that rides on it
    typed_mounts: dict[str, Camera] = field(default_factory=dict)
    mounts: dict[str, Camera] = field(default_factory=dict)  # with any calibration
    wheel_radius: float | None = None  # as typed
    wheel_scale: float = 1.0  # from any calibration
    launcher_kv: float | None = None
    typed_feed_delay: float | None = None
    feed_delay: float | None = None  # with any calibration
    period: float | None = None
    unknown_map: bool = False  # it ran with a measured map of the field, which `layout` lacks
    turret_zero: str = ""  # the name of its kind
    ran_with_turret_zero: float = 0.0  # degrees, from the calibration that was on the robot
    turret_shift: float = 0.0  # degrees of the learned offset that --calibration accounts for


def read_setup(topics: Topics, calibration: Calibration | None, robot: RobotConfig | None) -> Setup:
    """`calibration` replaces the one that the robot ran with, as the thing to compare with.

    `robot` serves only for a log that does not describe its own.
    """
    vision, own = (_json(topics.last_text(f"/{key}/Setup")) for key in ("Vision", "Calibration"))
    typed, used = _object(own.get("constants")), _object(own.get("in_force"))
    if robot and not typed:
        typed = fingerprint(robot)
    name = str(vision.get("field"))
    name = name if name in FIELDS else DEFAULT_FIELD
    turrets = _object(vision.get("turrets"))
    pivots = {key: pivot for key, value in turrets.items() if (pivot := _numbers(value, 2))}
    zero, wheels = typed.get("turret.zero"), _numbers(typed.get("the swerve's wheels"), 2)
    setup = Setup(
        Layout.official(FIELDS[name]),
        name,
        pivots,
        typed_mounts=_mounts({key.removeprefix("camera "): v for key, v in typed.items()}),
        wheel_radius=_positive(wheels[0]) if wheels else None,
        wheel_scale=_positive(used.get("wheel_scale")) or 1.0,
        launcher_kv=_positive(used.get("launcher_kv")),
        feed_delay=_positive(used.get("feed_delay")),
        typed_feed_delay=_positive(typed.get("shot.feed_delay")),
        ran_with_turret_zero=sum(_numbers([own.get("turret_zero_deg")], 1)),
        period=_positive(used.get("period")),
        unknown_map=used.get("mapped") is True,
        turret_zero=str(zero[0]) if isinstance(zero, list) and zero else "",
    )
    setup.mounts = setup.typed_mounts | _mounts(_object(used.get("cameras")))
    for mount in setup.mounts.values():
        if mount.on_turret:  # a damaged log may have lost where the turret is
            pivots.setdefault(mount.name, (0.0, 0.0))
    if calibration:
        _use(calibration, setup)
    return setup


def _use(calibration: Calibration, setup: Setup) -> None:
    if setup.typed_mounts and (others := sorted(calibration.cameras.keys() - setup.typed_mounts)):
        raise UsageError(
            f"the calibration is another robot's: the log has no camera {others[0][:40]!r}"
        )
    setup.mounts = {
        name: measured_camera(mount, calibration.cameras.get(name, {}))
        for name, mount in setup.typed_mounts.items()
    }
    setup.wheel_scale = calibration.drive.get("wheel_scale", 1.0)
    setup.feed_delay = calibration.shot.get("feed_delay_s", setup.typed_feed_delay)
    setup.turret_shift = calibration.turret.get("zero_deg", 0.0) - setup.ran_with_turret_zero
    if calibration.tags and maps(calibration, setup.field_name, setup.layout):
        setup.layout = measured_layout(setup.layout, calibration)
    setup.unknown_map = False


def _mounts(values: dict[str, Any]) -> dict[str, Camera]:
    mounts: dict[str, Camera] = {}
    for name, value in values.items():
        row = _numbers(value, 7) or _numbers(value, 8)
        if row and name.isprintable() and len(mounts) < MOST_CAMERAS:
            x, y, z, roll, pitch, yaw, on_turret, latency = (*row, 0.0)[:8]
            mounts[name] = Camera(name, x, y, z, pitch, yaw, roll, bool(on_turret), latency)
    return mounts


def _json(text: str) -> dict[str, Any]:
    try:
        return _object(json.loads(text))
    except (ValueError, RecursionError):
        return {}


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _numbers(value: Any, count: int) -> tuple[float, ...]:
    """Empty unless it is a list of that many sensible numbers."""
    if not (isinstance(value, list) and len(value) == count):
        return ()
    sensible = all(isinstance(each, int | float) and abs(each) < 1e3 for each in value)
    return tuple(map(float, value)) if sensible and math.isfinite(sum(value)) else ()


def _positive(value: Any) -> float | None:
    (number,) = _numbers([value], 1) or (0.0,)
    return number if number > 1e-4 else None
