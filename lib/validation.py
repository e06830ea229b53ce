"""Checks any tree of dataclasses against its own annotations, naming each bad value."""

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
    if units is None:
        return
    for field in dataclasses.fields(value):
        item, unit = getattr(value, field.name), units.get(field.name, "")
        path = f"{name}.{field.name}" if name else field.name
        if dataclasses.is_dataclass(item):
            yield from unit_problems(item, signed, path)
        elif isinstance(item, tuple | list):
            for i, each in enumerate(item):
                if dataclasses.is_dataclass(each):
                    yield from unit_problems(each, signed, f"{path}[{i}]")
        elif unit == "radians":
            if abs(item) > LARGEST_ANGLE:
                yield f"{path} is in radians: did you mean math.radians({item:g})?"
        elif _is_number(item) and item < 0 and field.name not in signed:
            yield f"{path} must not be negative, and is {item:g}"


@functools.cache
def _units(kind: type) -> dict[str, str] | None:
    try:
        lines = [line for base in kind.__mro__[-2::-1] for line in inspect.getsourcelines(base)[0]]
    except (OSError, TypeError):  # with no source to read, any field may be an angle
        return None
    pairs = (line.split("=")[0].split("#")[0].partition(":") for line in lines)
    return {field.strip(): unit.strip() for field, _, unit in pairs}


def _problems(value: Any, hint: Any, name: str) -> Iterator[str]:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        attempts = [list(_problems(value, option, name)) for option in arguments]
        yield from attempts[0] if all(attempts) else ()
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
    elif isinstance(hint, type) and hint is not Any:
        if not isinstance(value, hint) or (hint is int and isinstance(value, bool)):
            yield f"{name} must be of type {hint.__name__}, not {value!r}"
        elif dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
            yield from field_problems(value, name)


def _is_number(value: Any) -> typing.TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
