"""Checks for values that arrive as JSON, from the page or from a saved file."""

import json
from typing import Any


def json_object(text: str | bytes) -> dict[str, Any]:
    """Bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError("it is not valid JSON") from None
    if not isinstance(data, dict):
        raise ValueError("it is not a JSON object")
    return data


def number(data: Any, name: str, low: float, high: float) -> float:
    value = data.get(name) if isinstance(data, dict) else None
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}")
    return float(value)


def whole_number(data: Any, name: str, low: int, high: int) -> int:
    value = number(data, name, low, high)
    if value % 1:
        raise ValueError(f"{name} must be a whole number")
    return int(value)
