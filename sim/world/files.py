"""Finds a world by its preset's name, or reads and checks a world file."""

import difflib
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

from config.robot import RobotConfig
from lib.text import decode
from lib.validation import ConstantsError
from sim.world.presets import PRESETS, draw_preset
from sim.world.spec import CamerasSpec, Event, MountSpec, WorldSpec

VERSION = 1
LARGEST_FILE = 200_000  # bytes
OTHER_ROBOTS = 5
FASTEST_PUSH = 10.0  # m/s
QUOTES = "\"'"
SECTIONS = ("build", "fuel", "battery", "cameras", "field", "opponents")
# For each kind of event, the keys that it must have and those that it may have.
EVENT_KEYS = {
    "turret_slip": (("deg",), ()),
    "jam": ((), ()),
    "cover": (("seconds",), ("camera",)),
    "knock": (("camera",), ("yaw_deg", "pitch_deg")),
    "push": (("seconds",), ("x_m", "y_m")),
}

WorldChoice = WorldSpec | str | Path | None
_in_use: list[WorldChoice] = []


class WorldError(ConstantsError):
    """The message is one line that names the bad key."""


def load_world(
    world: WorldChoice = None, seed: int = 0, robot: RobotConfig | None = None
) -> WorldSpec:
    """`seed` draws a preset's errors. Given the `robot`, a camera that it lacks is refused."""
    if world is None:
        world = _in_use[-1] if _in_use else None
    if world is None or (isinstance(world, str) and world.strip().lower() in PRESETS):
        return draw_preset((world or "plain").strip().lower(), seed, robot)
    try:
        spec = world if isinstance(world, WorldSpec) else _parse(_read(Path(world)))
        if robot:
            _check_cameras(spec, [camera.name for camera in robot.vision.cameras])
    except WorldError as error:
        source = "world" if isinstance(world, WorldSpec) else f"world {str(world)!r}"
        raise WorldError(f"{source}: {error}") from None
    return spec


@contextmanager
def using_world(world: WorldChoice) -> Iterator[None]:
    """For a tool's `--world`: meanwhile, this world stands in for the plain one."""
    _in_use.append(world)
    try:
        yield
    finally:
        _in_use.pop()


def _read(file: Path) -> dict[str, Any]:
    try:
        if not file.is_file():
            raise WorldError(f"neither a file nor one of: {', '.join(PRESETS)}")
        with file.open("rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise WorldError(f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise WorldError(f"too large for a world file (over {LARGEST_FILE // 1000} kB)")
    try:
        return tomllib.loads(decode(data).translate(str.maketrans("\u201c\u201d\u2212", '""-')))
    except (ValueError, RecursionError) as error:
        raise WorldError(f"not TOML: {error}") from None


def _parse(document: dict[str, Any]) -> WorldSpec:
    version = document.get("version")
    if version is None:
        raise WorldError(f"version is missing: begin the file with `version = {VERSION}`")
    if version != VERSION or isinstance(version, bool):
        raise WorldError(f"version must be {VERSION}, not {_shown(version)}")
    _check_keys(document, ("version", "seed", *SECTIONS, "event"), "")
    values = _values(WorldSpec, {"seed": document["seed"]} if "seed" in document else {}, "")
    kinds = get_type_hints(WorldSpec)
    for name in SECTIONS:
        table = document.get(name, {})
        if not isinstance(table, dict):
            raise WorldError(f"{name} must be a section, headed [{name}]")
        values[name] = (
            _cameras(table)
            if name == "cameras"
            else kinds[name](**_values(kinds[name], table, f"{name}."))
        )
    events = document.get("event", [])
    if not (isinstance(events, list) and all(isinstance(each, dict) for each in events)):
        raise WorldError("each event must be a section, headed [[event]]")
    spec = WorldSpec(
        **values, events=tuple(_event(each, f"event {i}: ") for i, each in enumerate(events, 1))
    )
    if spec.opponents.defenders + spec.opponents.others > OTHER_ROBOTS:
        raise WorldError(
            f"opponents.defenders and opponents.others must add up to at most {OTHER_ROBOTS}"
        )
    return spec


def _cameras(table: dict[str, Any]) -> CamerasSpec:
    shared = [key for key in get_type_hints(CamerasSpec) if key != "named"]
    named = {
        name: MountSpec(**_values(MountSpec, mount, f"cameras.{name}."))
        for name, mount in table.items()
        if isinstance(mount, dict) and name not in shared
    }
    rest = {key: value for key, value in table.items() if key not in named}
    _check_keys(rest, shared, "cameras.")
    return CamerasSpec(**_values(CamerasSpec, rest, "cameras."), named=named)


def _event(table: dict[str, Any], where: str) -> Event:
    kind = table.get("kind")
    if not (isinstance(kind, str) and kind in EVENT_KEYS):
        given = "" if kind is None else f", not {_shown(kind)}"
        raise WorldError(f"{where}kind must be one of {', '.join(EVENT_KEYS)}{given}")
    needed, optional = EVENT_KEYS[kind]
    _check_keys(table, ("at", "kind", *needed, *optional), where)
    for key in ("at", *needed):
        if key not in table:
            raise WorldError(f"{where}{key} is missing, and a {kind} needs it")
    event = Event(**_values(Event, table, where))
    if abs(complex(event.x_m, event.y_m)) > FASTEST_PUSH * event.seconds:
        raise WorldError(f"{where}x_m, y_m and seconds make a push of over {FASTEST_PUSH:g} m/s")
    return event


def _values(kind: type, table: dict[str, Any], where: str) -> dict[str, Any]:
    """The table's values, checked against the types and ranges of the dataclass `kind`."""
    hints = get_type_hints(kind, include_extras=True)
    _check_keys(table, hints, where)
    return {key: _value(value, hints[key], where + key) for key, value in table.items()}


def _value(value: Any, hint: Any, name: str) -> Any:
    if not hasattr(hint, "__metadata__"):
        if not isinstance(value, str):
            raise WorldError(f"{name} must be a name in quotes, not {_shown(value)}")
        return value
    kind, least, most = get_args(hint)

    def fits(number: Any) -> bool:
        return type(number) in (int, float) and least <= number <= most

    if get_origin(kind) is tuple:
        wanted = "[low, high], each"
        pair = isinstance(value, list) and len(value) == 2
        if pair and all(map(fits, value)) and value[0] <= value[1]:
            return float(value[0]), float(value[1])
    elif int in (kind, *get_args(kind)):
        wanted = "a whole number"
        if fits(value) and value == int(value):
            return int(value)
    else:
        wanted = "a number"
        if fits(value):
            return float(value)
    raise WorldError(f"{name} must be {wanted} from {least} to {most}, not {_shown(value)}")


def _check_keys(table: dict[str, Any], known: Collection[str], where: str) -> None:
    for key in table:
        if key not in known:
            close = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
            raise WorldError(f"{where}{_shown(key).strip(QUOTES)} is not a key here: {hint}")


def _check_cameras(spec: WorldSpec, cameras: list[str]) -> None:
    for name in (*spec.cameras.named, *(event.camera for event in spec.events)):
        if name is not None and name not in cameras:
            has = ", ".join(cameras) or "none"
            raise WorldError(f"the robot has no camera named {_shown(name)} (it has {has})")


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
