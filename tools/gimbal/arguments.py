"""Argument types that the gimbal's three commands share."""

import argparse
from collections.abc import Callable


def between(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if low <= (value := float(text)) <= high:
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(
            f"expected a number from {low:g} to {high:g}, not {text!r}"
        )

    return parse


def whole_between(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and low <= int(text) <= high:
            return int(text)
        raise argparse.ArgumentTypeError(
            f"expected a whole number from {low} to {high}, not {text!r}"
        )

    return parse
