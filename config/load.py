"""Reads a robot from constants.py, from an example, or from any file of that shape."""

import dataclasses
import difflib
import importlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import compat
from config.mechanisms import Arm, Roller, Slide
from config.robot import RobotConfig
from lib.camera import Camera
from lib.text import decode
from lib.validation import ConstantsError

EXAMPLES = Path(__file__).with_name("examples")
LARGEST_FILE = 1_000_000  # bytes
WITHOUT = {
    "turret": ": write `turret = None` if the drivetrain aims",
    "hood": ": write `hood = FixedHood(angle=...)` if nothing moves",
}
_in_use: list[RobotConfig] = []


def example_names() -> list[str]:
    return sorted(file.stem.replace("_", "-") for file in EXAMPLES.glob("[a-z]*.py"))


def load_robot(robot: str | Path | None = None) -> RobotConfig:
    """Raises ConstantsError if the file cannot be read. `check_constants` judges its values."""
    return _in_use[-1] if _in_use and robot is None else from_values(read_values(robot))


@contextmanager
def using_robot(config: RobotConfig) -> Iterator[None]:
    """For a tool's `--robot`: meanwhile, this robot stands in for constants.py."""
    _in_use.append(config)
    try:
        yield
    finally:
        _in_use.pop()


def as_robot(config: Any) -> RobotConfig:
    """None is constants.py. A RobotConfig from the constants.py of release 0.1 is converted."""
    if config is None:
        return load_robot()
    return config if isinstance(config, RobotConfig) else compat.upgrade_config(config)


def read_values(robot: str | Path | None = None) -> dict[str, Any]:
    """The file's variables."""
    file = None if robot is None else _find(str(robot))
    try:
        return vars(_run(file) if file else importlib.import_module("constants"))
    except (Exception, SystemExit) as error:
        name = file.name if file else "constants.py"
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename).name == name]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        reason = error.msg if isinstance(error, SyntaxError) else str(error)
        if isinstance(error, NameError) and error.name in vars(sys.modules["config"]):
            reason += f": add {error.name} to the line `from config import ...`"
        where = f"{name}, line {line}" if line else name
        raise ConstantsError(f"{where}: {reason.replace('.__init__()', '')}") from None


def is_release_layout(values: dict[str, Any]) -> bool:
    """In release 0.1 the values were the defaults of classes that the file itself defined."""
    return isinstance(values.get("RobotConfig"), type) and "launcher" not in values


def from_values(values: dict[str, Any]) -> RobotConfig:
    if is_release_layout(values):
        return compat.upgrade_config(values["RobotConfig"])
    fields = [field for field in dataclasses.fields(RobotConfig) if field.name != "own"]
    known = {field.name: values[field.name] for field in fields if field.name in values}
    others = {k: v for k, v in values.items() if k not in known and not k.startswith("_")}
    used = {id(each) for value in known.values() for each in _contents(value)}
    unused = {name: value for name, value in others.items() if id(value) not in used}
    own = {name: entry for name, entry in unused.items() if isinstance(entry, Roller | Arm | Slide)}
    used |= {id(each) for each in _contents(own)}
    left_out = [field.name for field in fields if field.name not in known]
    problems = [
        f"`{field.name}` is missing{WITHOUT.get(field.name, '')}"
        for field in fields
        if field.name in left_out and field.default is dataclasses.MISSING
    ]
    for name, value in others.items():
        is_entry = type(value).__module__.startswith("config.") or isinstance(value, Camera)
        is_value = is_entry or isinstance(value, int | float | str)
        if is_value and (meant := difflib.get_close_matches(name.lower(), left_out, 1, 0.85)):
            problems.append(f"`{name}` is not used: did you mean `{meant[0]}`?")
        elif is_entry and id(value) not in used:
            problems.append(f"`{name}` is not used: your own mechanism is a Roller, Arm or Slide")
    if problems:
        raise ConstantsError("impossible constants: " + "; ".join(problems))
    return RobotConfig(**known, own=own)


def _contents(value: Any) -> list[Any]:
    """The value, and everything inside it."""
    inside: Any = value.values() if isinstance(value, dict) else ()
    if isinstance(value, tuple | list):
        inside = value
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        inside = [getattr(value, field.name) for field in dataclasses.fields(value)]
    return [value, *(each for item in inside for each in _contents(item))]


def _find(robot: str) -> Path | None:
    name = robot.strip().casefold().replace("_", "-")
    if name in example_names():
        return EXAMPLES / f"{name.replace('-', '_')}.py"
    if Path(robot).is_file():
        return Path(robot)
    if name == "default":
        return None
    listed = ", ".join(["default", *example_names()])
    raise ConstantsError(f"no robot {robot!r}: give a Python file, or one of {listed}")


def _run(file: Path) -> ModuleType:
    if file.stat().st_size > LARGEST_FILE:
        raise ValueError("it is over 1 MB, so it is not a robot's constants")
    module = ModuleType(f"robot_file_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # a dataclass looks its own module up
    exec(compile(decode(file.read_bytes()), str(file), "exec"), vars(module))
    return module
