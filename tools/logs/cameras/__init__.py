"""The kinds of camera that a log may hold.

To add one, write a module with `wanted(key, type)` and `find(log)`, which gives a LoggedCamera for
each camera of its kind, and list it in KINDS.
"""

from collections.abc import Sequence

from tools.logs.cameras import advantagekit, limelight, solved_poses
from tools.logs.cameras.base import LoggedCamera
from tools.logs.choice import ARRAYS, Choice, candidates, flag
from tools.logs.reader import Log, is_called
from tools.report import UsageError

# The first row that finds a camera is used: a later one would be the same pictures again.
KINDS = (
    (limelight,),  # what the cameras themselves sent
    (advantagekit,),
    (solved_poses,),
)


def wanted(key: str, kind: str) -> bool:
    return any(module.wanted(key, kind) for row in KINDS for module in row)


def choose(log: Log, names: Sequence[str]) -> tuple[list[LoggedCamera], list[Choice]]:
    """`names` are the user's, if any: each is a camera's name or its key."""
    rows: list[list[LoggedCamera]] = [[c for kind in row for c in kind.find(log)] for row in KINDS]
    every = [camera for row in rows for camera in row]
    if not every:
        others = [key for key in log.kinds if "botpose" in key.lower()]
        raise UsageError(
            f"no camera in {log.path}: it has no {' or '.join(limelight.MEGATAGS)}, no "
            "PoseObservations, and no pose with 'vision' or 'camera' in its key. "
            + candidates(others or [k for k, kind in log.kinds.items() if kind in ARRAYS])
        )
    best = next(filter(None, rows))
    chosen: dict[str, LoggedCamera] = {}
    for camera in [_named(name, every) for name in names] or best:
        chosen.setdefault(camera.name, camera)
    cameras = [chosen[name] for name in sorted(chosen)]
    unused = tuple(flag("--camera", c.key) for c in best if c not in cameras)
    return cameras, [
        Choice("camera", c.key, c.trust, c.why, unused if c is cameras[-1] else ()) for c in cameras
    ]


def _named(name: str, cameras: list[LoggedCamera]) -> LoggedCamera:
    for camera in cameras:
        if name.lower() == camera.name.lower() or is_called(camera.key, name):
            return camera
    raise UsageError(f"no camera called {name}. {candidates(c.key for c in cameras)}")
