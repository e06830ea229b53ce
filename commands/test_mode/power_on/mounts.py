"""Compares each camera's measured mount with its line in constants.py."""

import math
from collections.abc import Mapping, Sequence
from statistics import median

from commands.test_mode.power_on.mount_fit import Mount
from commands.test_mode.power_on.part import DEGREES, MILLIMETRES, Finding, change
from lib.camera import Camera
from lib.maths import rotate, wrap

PLACE_SLACK, ANGLE_SLACK = 0.06, math.radians(3)
ANGLES = ("roll", "pitch", "yaw")
# Each is a factor that turns the typed value into the true one.
BLUNDERS = {-1.0: "its sign is wrong", 0.0254: "it was typed in inches"}
ANGLE_BLUNDERS = {-1.0: "its sign is wrong"}


def judge_mounts(
    cameras: Sequence[Camera],
    mounts: Mapping[str, Mount | None],
    tag_heights: Mapping[int, float],
    pivot: tuple[float, float],
    turret_angle: float | None,
) -> list[Finding]:
    def measured(name: str, typed: Camera) -> dict[str, float]:
        """The camera of this name, in the terms of the line `typed`. Unknowns are left out."""
        if (mount := mounts.get(name)) is None:
            return {}
        values = {"roll": mount.roll, "pitch": mount.pitch}
        if zs := [tag_heights[t] - up for t, up in mount.tags_above.items() if t in tag_heights]:
            values["z"] = median(zs)
        if not typed.on_turret:
            return values | {"x": mount.x, "y": mount.y, "yaw": mount.yaw}
        if turret_angle is None:
            return values
        x, y = rotate(mount.x - pivot[0], mount.y - pivot[1], -turret_angle)
        return values | {"x": x, "y": y, "yaw": wrap(mount.yaw - turret_angle)}

    def fits(name: str, typed: Camera) -> bool:
        values = measured(name, typed)
        return "yaw" in values and not _wrong(typed, values)

    misfits = [camera.name for camera in cameras if not fits(camera.name, camera)]
    found = []
    for i, camera in enumerate(cameras):
        line, values = f"vision.cameras[{i}]", measured(camera.name, camera)
        other = next((name for name in misfits if fits(name, camera)), None)
        if other and camera.name in misfits:
            why = f"the camera in this place answers to that, not to {camera.name}"
            found.append(change(f"{line}.name", f'"{other}"', why))
        elif not values:
            why = "it saw too little of any tag that kept still. Move one nearer, and repeat"
            found.append(Finding("WATCH", f"{line}, {camera.name}, was not measured: {why}"))
        elif wrong := _wrong(camera, values):
            found += [_correction(line, camera, field, values[field]) for field in wrong]
        else:
            found.append(Finding("PASS", f"{line}, {camera.name}, is right in {', '.join(values)}"))
    return found


def _agree(field: str, a: float, b: float) -> bool:
    return abs(wrap(a - b)) <= ANGLE_SLACK if field in ANGLES else abs(a - b) <= PLACE_SLACK


def _wrong(camera: Camera, values: Mapping[str, float]) -> list[str]:
    return [f for f, value in values.items() if not _agree(f, getattr(camera, f), value)]


def _correction(line: str, camera: Camera, field: str, value: float) -> Finding:
    typed, why = getattr(camera, field), "by the tags. Check that with a tape or a level"
    for factor, blunder in (ANGLE_BLUNDERS if field in ANGLES else BLUNDERS).items():
        # Near zero, any small factor would seem to explain it.
        if _agree(field, typed * factor, value) and (factor < 0 or abs(typed) > 0.6):
            value, why = typed * factor, blunder
            break
    if camera.on_turret and field in ("x", "y"):
        why += ", unless turret.pivot is wrong"
    unit = DEGREES if field in ANGLES else MILLIMETRES
    return change(f"{line}.{field}", unit.code(value), f"for {camera.name}, {why}")
