"""What every subcommand shares: its result, its errors, its progress bar and argument types."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm


class UsageError(Exception):
    """Bad input. The message is one line that names the cause."""


@dataclass(frozen=True)
class Report:
    data: Any  # printed with --json
    text: str  # printed without it


def progress(total: float, description: str, unit: str = "") -> tqdm:
    """A bar on standard error. It redraws rarely when that is not a terminal."""
    return tqdm(
        total=total,
        desc=description,
        unit=unit,
        leave=False,
        delay=0.5,
        mininterval=0.2 if sys.stderr.isatty() else 5.0,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
    )


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Plain text columns: the first to the left, the rest to the right."""
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if i else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


def whole_number(text: str, least: int = 0) -> int:
    try:
        value = int(text)
    except ValueError:
        value = least - 1
    if value < least:
        raise argparse.ArgumentTypeError(f"expected a whole number from {least} up, not {text!r}")
    return value


def count(text: str) -> int:
    return whole_number(text, least=1)
