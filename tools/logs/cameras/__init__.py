"""The kinds of camera that a log may hold.

To add one, write a module with `wanted(key, type)` and `find(log)`, which gives a LoggedCamera for
each camera of its kind, and list it in KINDS.
"""

from collections.abc import Mapping, Sequence

from lib.camera import Camera
from tools.logs.cameras import advantagekit, limelight, limelight2027, photon, solved_poses
from tools.logs.cameras.base import LoggedCamera
from tools.logs.choice import ARRAYS, Choice, candidates, flag
from tools.logs.reader import Log, is_called
from tools.report import UsageError

# The first row that finds a camera is used: a later one would be the same pictures again.
KINDS = (
    (limelight2027, limelight, photon),  # what the cameras themselves sent
    (advantagekit,),
    (solved_poses,),
)


def wanted(key: str, kind: str) -> bool:
    return any(module.wanted(key, kind) for row in KINDS for module in row)


def choose(
    log: Log, names: Sequence[str], mounts: Mapping[str, Camera] | None = None
) -> tuple[list[LoggedCamera], list[Choice], list[str]]:
    """`names` are the user's, if any: each is a camera's name or its key.

    A camera that needs a mount takes it from `mounts`, and is left out if it is not there. With
    None, only tags are wanted, so none is needed. The last result says what was left out.
    """
    rows: list[list[LoggedCamera]] = [[c for kind in row for c in kind.find(log)] for row in KINDS]
    needing = [c for row in rows for c in row if c.needs_mount and mounts is not None]
    for camera in needing:
        camera.given_mount = (mounts or {}).get(camera.name)
    lacking = [camera for camera in needing if not camera.given_mount]
    rows = [[camera for camera in row if camera not in lacking] for row in rows]
    unusable = _why_unusable(lacking, photon.unreadable(log))
    every = [camera for row in rows for camera in row]
    if unusable and (not every or any(_is_named(c, name) for c in lacking for name in names)):
        raise UsageError(" ".join(unusable))
    if not every:
        others = [key for key in log.kinds if "botpose" in key.lower()]
        raise UsageError(
            f"no camera in {log.path}: it has no {' or '.join(limelight.MEGATAGS)}, no "
            "PhotonVision packets, no PoseObservations, "
            "and no pose with 'vision' or 'camera' in its key. "
            + candidates(others or [k for k, kind in log.kinds.items() if kind in ARRAYS])
        )
    best = next(filter(None, rows))
    chosen: dict[str, LoggedCamera] = {}
    for camera in [_named(name, every) for name in names] or best:
        chosen.setdefault(camera.name, camera)
    cameras = [chosen[name] for name in sorted(chosen)]
    unused = tuple(flag("--camera", c.key) for c in best if c not in cameras)
    choices = [
        Choice("camera", c.key, c.trust, c.why, unused if c is cameras[-1] else ()) for c in cameras
    ]
    return cameras, choices, unusable


def _why_unusable(lacking: Sequence[LoggedCamera], unreadable: Sequence[str]) -> list[str]:
    reasons = []
    if lacking:
        names = ", ".join(sorted(camera.name for camera in lacking))
        reasons.append(
            f"The packets of {names} need each camera's mount: give --calibration FILE or --robot."
        )
    if unreadable:
        reasons.append(f"{unreadable[0]} is in a format other than PhotonVision 2025's and 2026's.")
    return reasons


def _is_named(camera: LoggedCamera, name: str) -> bool:
    return name.lower() == camera.name.lower() or is_called(camera.key, name)


def _named(name: str, cameras: list[LoggedCamera]) -> LoggedCamera:
    for camera in cameras:
        if _is_named(camera, name):
            return camera
    raise UsageError(f"no camera called {name}. {candidates(c.key for c in cameras)}")
