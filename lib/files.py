"""Reads a file only if it is of a sensible size, so that a wrong one is refused at once."""

from pathlib import Path

KB, MB = 1000, 1000_000


class FileTooLarge(OSError):
    """The message is one line that names the file and the limit."""


def check_size(path: Path, size: int, limit: int, what: str) -> None:
    """`what` is the kind of file, such as "a shot file"."""
    if size > limit:
        most = f"{limit / MB:,.0f} MB" if limit >= MB else f"{limit / KB:.0f} kB"
        raise FileTooLarge(f"{path} is too large: {what} may be at most {most}")


def read_limited(path: Path, limit: int, what: str) -> bytes:
    """Never reads past the limit, so a pipe with no end is refused too."""
    with path.open("rb") as file:
        data = file.read(limit + 1)
    check_size(path, len(data), limit, what)
    return data
