import contextlib
import sys

import pytest

from tests.gimbal.helpers import PtyGimbal, QuickEye, tag_at
from tools.gimbal.rig import Rig


@pytest.fixture
def make_rig():
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(Rig(*args, **options))


@pytest.fixture
def rig(make_rig):
    """Connected and at rest, with tag 3 ahead and to the right, tag 7 left and tag 9 behind."""
    rig = make_rig(QuickEye({3: tag_at(20), 7: tag_at(-100, 2.0), 9: tag_at(175, 4.0)}))
    rig.run(1.0)
    return rig


@pytest.fixture
def pty_gimbal():
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(contextlib.closing(PtyGimbal(**options)))
