"""Keeps native libraries' chatter out of a tool's output."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout


@contextmanager
def stdout_to(descriptor: int) -> Iterator[None]:
    """WPILib and Phoenix print from native code, so the file descriptor itself is moved."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(descriptor, 1)
    try:
        # On Windows, Python's own console writer cannot follow the descriptor to a file.
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)
