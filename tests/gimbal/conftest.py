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
    """Connected and looking ahead. Tag 3 is ahead and to the right, tag 7 left and tag 9 behind."""
    rig = make_rig(QuickEye({3: tag_at(20), 7: tag_at(-100, 2.0), 9: tag_at(175, 4.0)}))
    rig.run(0.1)
    rig.gimbal.aim(0.0, rig.config.search_pitch)
    rig.run(0.9)
    return rig


@pytest.fixture
def pty_gimbal():
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(contextlib.closing(PtyGimbal(**options)))
