"""Checks any tree of dataclasses against its own annotations, naming each bad value."""

import contextlib
import dataclasses
import functools
import inspect
import math
import types
import typing
from collections.abc import Container, Iterator
from typing import Any

# An angle beyond this was surely typed in degrees. A turret may travel more than one turn.
LARGEST_ANGLE = 1.25 * math.tau
SMALLEST, LARGEST = 1e-18, 1e6  # of any number but zero


class ConstantsError(ValueError):
    """The robot refuses to start. The message is one line that names each bad constant."""


def field_problems(value: Any, name: str = "") -> Iterator[str]:
    """Wrong types, numbers that are not finite, and each `min_x` that is above its `max_x`."""
    hints = typing.get_type_hints(type(value))
    prefix = f"{name}." if name else ""
    for field, hint in hints.items():
        if typing.get_origin(hint) is not typing.ClassVar:
            yield from _problems(getattr(value, field), hint, prefix + field)
    for field in hints:
        partner = field.replace("min_", "max_", 1)
        low, high = getattr(value, field), getattr(value, partner, None)
        if partner != field and _is_number(low) and _is_number(high) and low > high:
            yield f"{prefix}{field} ({low:.4g}) is above {prefix}{partner} ({high:.4g})"


def unit_problems(value: Any, signed: Container[str], name: str = "") -> Iterator[str]:
    """Degrees where radians belong, and negative numbers other than angles and those `signed`.

    At run time each of wpimath's units is plain `float`, so the units are read from the source.
    """
    kind: Any = type(value)
    units = _units(kind)
    for field in dataclasses.fields(value):
        item, unit = getattr(value, field.name), units.get(field.name)
        path = f"{name}.{field.name}" if name else field.name
        if dataclasses.is_dataclass(item):
            yield from unit_problems(item, signed, path)
        elif isinstance(item, tuple | list | dict):
            for key, each in item.items() if isinstance(item, dict) else enumerate(item):
                if dataclasses.is_dataclass(each):
                    yield from unit_problems(each, signed, f"{path}[{key!r}]")
        elif unit == "radians":
            if abs(item) > LARGEST_ANGLE:
                yield f"{path} is in radians: did you mean math.radians({item:g})?"
        elif unit and _is_number(item) and item < 0 and field.name not in signed:
            yield f"{path} must not be negative, and is {item:g}"


@functools.cache
def _units(kind: type) -> dict[str, str]:
    """Each field's annotation as it is written. A class with no source to read adds none."""
    lines = []
    for base in kind.__mro__[-2::-1]:
        with contextlib.suppress(OSError, TypeError):
            lines += inspect.getsourcelines(base)[0]
    pairs = (line.split("=")[0].split("#")[0].partition(":") for line in lines)
    return {field.strip(): unit.strip() for field, _, unit in pairs}


def _problems(value: Any, hint: Any, name: str) -> Iterator[str]:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        kinds = [each for each in arguments if isinstance(each, type)]
        if matching := [kind for kind in kinds if isinstance(value, kind)]:
            yield from _problems(value, matching[0], name)
        elif all(map(list, (_problems(value, option, name) for option in arguments))):
            names = " or ".join(each.__name__.removesuffix("Type") for each in arguments)
            yield f"{name} must be of type {names}, not {_shown(value)}"
    elif origin is dict:
        if not isinstance(value, dict):
            yield f'{name} must be a dict, such as {{"name": ...}}'
            return
        for key, item in value.items():
            yield from _problems(key, arguments[0], f"each name in {name}")
            yield from _problems(item, arguments[1], f"{name}[{key!r}]")
    elif origin is tuple:
        if not isinstance(value, tuple | list):
            yield f"{name} must be a tuple (a single item needs a comma after it)"
            return
        hints = arguments[:1] * len(value) if arguments[-1] is ... else arguments
        if len(hints) != len(value):
            yield f"{name} must have {len(hints)} values, not {len(value)}"
        for i, (item, item_hint) in enumerate(zip(value, hints, strict=False)):
            yield from _problems(item, item_hint, f"{name}[{i}]")
    elif hint is float:
        if not _is_number(value):
            yield f"{name} must be a finite number, not {value!r}"
        elif value and not SMALLEST <= abs(value) <= LARGEST:
            yield f"{name} is too {'large' if abs(value) > 1 else 'small'} to be meant: {value:g}"
    elif isinstance(hint, type) and hint is not Any:
        if not isinstance(value, hint) or (hint is int and isinstance(value, bool)):
            yield f"{name} must be of type {hint.__name__}, not {_shown(value)}"
        elif isinstance(value, int) and abs(value) > LARGEST:
            yield f"{name} is too large to be meant"
        elif dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
            yield from field_problems(value, name)


def _shown(value: Any) -> str:
    return type(value).__name__ if dataclasses.is_dataclass(value) else repr(value)


def _is_number(value: Any) -> typing.TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
